#include "cli/links/names.h"

#include "cli/base/complain.h"
#include "common/report/cell.h"

#include <strings.h>

static struct id_text address_label(const struct physical_link *link)
{
    struct link_ids addresses = link->ids;
    addresses.present &= (uint8_t) ~(1U << LINK_ID_NUMBERS);
    return link_ids_text(&addresses);
}

/* The identifier that one end gives it (RFC 5307 1.1); "" for none. */
static struct id_text number_label(const struct physical_link *link, node_id end)
{
    struct reader numbers = link_ids_get(&link->ids, LINK_ID_NUMBERS);
    uint32_t near = read_u32(&numbers);
    uint32_t number = end == link->near ? near : read_u32(&numbers);
    struct id_text label = {""};
    if (number)
        snprintf(label.text, sizeof label.text, "id=%u", number);
    return label;
}

static struct id_text metric_label(const struct physical_link *link)
{
    struct id_text label;
    snprintf(label.text, sizeof label.text, "metric=%u",
             link->metrics[link->metrics[0] == NO_METRIC]);
    return label;
}

static struct id_text plain_label(const struct physical_link *link)
{
    struct id_text label = address_label(link);
    label = label.text[0] ? label : number_label(link, link->near);
    return label.text[0] ? label : metric_label(link);
}

static bool is_alike(const struct physical_links *links, uint32_t index, uint32_t other)
{
    const struct physical_link *a = &links->list.at[index];
    const struct physical_link *b = other < links->list.count ? &links->list.at[other] : NULL;
    return b && a->near == b->near && a->far == b->far &&
           strcmp(plain_label(a).text, plain_label(b).text) == 0;
}

/*
 * An address, "id=7" or "metric=10". Links that have the same lie side by side, and are counted
 * where no identifier tells them apart: "metric=10#2".
 */
static struct id_text label_of(const struct physical_links *links, uint32_t index)
{
    const struct physical_link *link = &links->list.at[index];
    struct id_text label = plain_label(link);
    uint32_t place = 1;
    if (!is_alike(links, index, index - 1) && !is_alike(links, index, index + 1))
        return label;
    if (number_label(link, link->near).text[0] && address_label(link).text[0])
        return number_label(link, link->near);
    while (is_alike(links, index, index - place))
        place++;
    size_t used = MIN_OF(strlen(label.text), sizeof label.text - sizeof "#4294967295");
    snprintf(label.text + used, sizeof label.text - used, "#%u", place);
    return label;
}

static bool has_label(const struct physical_links *links, uint32_t index, const char *text)
{
    const struct physical_link *link = &links->list.at[index];
    struct prefix wanted;
    if (!prefix_parse(text, &wanted))
        return strcasecmp(text, strchr(text, '#') ? label_of(links, index).text
                                                  : plain_label(link).text) == 0;
    wanted = address_of(wanted.family, wanted.octets);
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++) {
        struct prefix address = link_ids_address(&link->ids, type);
        if (link_ids_has(&link->ids, type) && prefix_compare(&address, &wanted) == 0)
            return true;
    }
    return false;
}

/* The two routers may use one identifier for different links, so it is B's only if it is not A's.
 */
static bool add_between(const struct physical_links *links, node_id a, node_id b, const char *label,
                        u32_vec *found)
{
    struct link_range range = physical_links_between(links, a, b);
    size_t before = found->count;
    for (int pass = 0; pass < 2 && found->count == before; pass++)
        for (uint32_t i = range.first; i < range.end; i++)
            if (!label ||
                (*label &&
                 !strcasecmp(label, number_label(&links->list.at[i], pass ? b : a).text)) ||
                (pass && has_label(links, i, label)))
                need_memory(VEC_ADD(found, i));
    return found->count > before;
}

static bool leads_to_lan_of(const struct physical_links *links, uint32_t index, node_id router)
{
    node_id lan = links->list.at[index].far;
    struct link_range ports = physical_links_between(links, router, lan);
    return node_pseudonode(lan) && ports.first < ports.end;
}

bool physical_links_named(const struct physical_links *links, node_id a, node_id b,
                          const char *label, u32_vec *found)
{
    struct link_range from_a = physical_links_from(links, a);
    bool is_found = a != b && add_between(links, a, b, label, found);
    if (a == b || (is_found && label))
        return is_found;
    for (uint32_t i = from_a.first; i < from_a.end; i++) {
        node_id lan = links->list.at[i].far;
        if (leads_to_lan_of(links, i, b))
            is_found |= add_between(links, a, lan, label, found) ||
                        (label && add_between(links, b, lan, label, found));
    }
    return is_found;
}

json_t *physical_link_json(const struct physical_links *links, uint32_t index)
{
    const struct physical_link *link = &links->list.at[index];
    struct link_range parallel = physical_links_between(links, link->near, link->far);
    struct link_range from_near = physical_links_from(links, link->near);
    bool is_alone = parallel.end - parallel.first == 1;
    for (uint32_t i = from_near.first; links->ports.count && i < from_near.end; i++)
        is_alone &= node_pseudonode(link->far) || !leads_to_lan_of(links, i, link->far);
    return json_sprintf("%s,%s%s%s", node_id_text(link->near).text, node_id_text(link->far).text,
                        is_alone ? "" : ",", is_alone ? "" : label_of(links, index).text);
}

void cell_physical_link(struct report *report, json_t *value)
{
    for (const char *rest = json_string_value(value); *rest;) {
        size_t length = strcspn(rest, ",");
        json_t *part = json_stringn_nocheck(rest, length);
        cell_node(report, part);
        json_decref(part);
        cell_add(report, rest[length] ? "," : "");
        rest += length + (rest[length] != '\0');
    }
}
