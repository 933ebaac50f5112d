/* The findings about SRLG TLVs that are void or about no link, and identifiers in words. */
#include "lib/te/check.h"
#include "lib/wire/codes.h"

#include <stdio.h>

enum {
    /* Where many links share an identifier, the one that was meant is sought among so many. */
    LINKS_COMPARED = 64
};

struct srlg_check {
    struct finding_place place;
    const struct lsdb *db;
    const struct node_view *view;
    struct id_index links; /* under each single identifier, and under none */
    u32_vec found;
};

static const char *const id_names[LINK_ID_TYPE_COUNT] = {"link IDs", "local-ipv4", "remote-ipv4",
                                                         "local-ipv6", "remote-ipv6"};

static struct id_text id_value(const struct link_ids *ids, enum link_id_type type)
{
    struct id_text text;
    struct reader numbers = link_ids_get(ids, LINK_ID_NUMBERS);
    if (type != LINK_ID_NUMBERS) {
        struct prefix address = link_ids_address(ids, type);
        return address_text(&address);
    }
    uint32_t local = read_u32(&numbers);
    snprintf(text.text, sizeof text.text, "%u/%u", local, read_u32(&numbers));
    return text;
}

static void add_ids(struct sentence *text, const struct link_ids *ids, unsigned types)
{
    const char *separator = "";
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++) {
        if (!(types >> type & 1))
            continue;
        sentence_add(text, "%s%s %s", separator, id_names[type], id_value(ids, type).text);
        separator = ", ";
    }
    if (!types)
        sentence_add(text, "no identifier");
}

struct sentence describe_link_ids(const struct link_ids *ids)
{
    struct sentence text = {{0}};
    add_ids(&text, ids, ids->present);
    return text;
}

static unsigned types_equal(const struct link_ids *a, const struct link_ids *b)
{
    unsigned types = 0;
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++)
        types |= (unsigned)readers_equal(link_ids_get(a, type), link_ids_get(b, type)) << type;
    return types & a->present & b->present;
}

static struct link_ids one_of(const struct link_ids *ids, enum link_id_type type)
{
    struct link_ids one = {0};
    if (type < LINK_ID_TYPE_COUNT && link_ids_has(ids, type))
        link_ids_set(&one, type, link_ids_get(ids, type).at);
    return one;
}

static bool index_links(struct srlg_check *check)
{
    for (uint32_t i = 0; i < check->view->links.count; i++) {
        const struct link *link = &check->view->links.at[i];
        for (enum link_id_type type = 0; type <= LINK_ID_TYPE_COUNT; type++) {
            struct link_ids one = one_of(&link->ids, type);
            if (link->kind <= LINK_NEIGHBOR_ATTRIBUTES &&
                (one.present || type == LINK_ID_TYPE_COUNT) &&
                !id_index_add(&check->links, link->to, &one, i))
                return false;
        }
    }
    id_index_sort(&check->links);
    return true;
}

/* Of the links to its neighbour, the one with the most identifiers in common; or NULL. */
static bool find_closest(struct srlg_check *check, const struct srlg_tlv *srlg,
                         const struct link **closest)
{
    int most = -1;
    *closest = NULL;
    check->found.count = 0;
    for (enum link_id_type type = 0; type <= LINK_ID_TYPE_COUNT; type++) {
        struct link_ids one = one_of(&srlg->ids, type);
        if (!id_index_find(&check->links, srlg->neighbor, &one, check->found.count + LINKS_COMPARED,
                           &check->found))
            return false;
    }
    VEC_EACH (const uint32_t, index, &check->found) {
        const struct link *link = &check->view->links.at[*index];
        int equal = __builtin_popcount(types_equal(&link->ids, &srlg->ids));
        if (equal > most) {
            *closest = link;
            most = equal;
        }
    }
    return true;
}

static bool report_without_link(struct srlg_check *check, const struct srlg_tlv *srlg)
{
    struct finding_place place = check->place;
    struct sentence why = {{0}};
    if (!find_closest(check, srlg, &place.link))
        return false;
    unsigned differing = place.link ? place.link->ids.present & srlg->ids.present &
                                          ~types_equal(&place.link->ids, &srlg->ids)
                                    : 0;
    add_ids(&why, &srlg->ids, differing ? differing : srlg->ids.present);
    if (place.link) {
        sentence_add(&why, ", where the closest link has ");
        add_ids(&why, &place.link->ids, differing ? differing : place.link->ids.present);
    } else {
        sentence_add(&why, ", and no link leads there");
    }
    finding_report(&place, "srlg-without-link", "RFC 9479 4.3",
                   "the SRLGs of a TLV %u towards %s match no advertised link: it has %s",
                   srlg->type, finding_node_name(check->db, srlg->neighbor).text, why.text);
    return true;
}

static void report_flaw(const struct srlg_check *check, const struct srlg_tlv *srlg,
                        enum srlg_flaw flaw)
{
    if (flaw == SRLG_NO_IDENTIFIER || flaw == SRLG_REPEATED_IDENTIFIER)
        finding_report(&check->place, "srlg-identifiers", "RFC 9479 4.3",
                       "a TLV 238 towards %s has %s, and is ignored",
                       finding_node_name(check->db, srlg->neighbor).text,
                       flaw == SRLG_NO_IDENTIFIER ? "no link identifier"
                                                  : "one type of link identifier twice");
    else if (flaw == SRLG_UNKNOWN_FLAGS)
        finding_report(&check->place, "srlg-flags", "RFC 6119 4.4",
                       "a TLV 139 towards %s has a reserved flag set, and is ignored",
                       finding_node_name(check->db, srlg->neighbor).text);
}

static bool mark_those_with_links(struct srlg_check *check, u64_vec *marks)
{
    if (!VEC_RESIZE(marks, words_for(check->view->srlgs.count)))
        return false;
    VEC_EACH (const struct link, link, &check->view->links) {
        if (!view_find_srlgs(check->view, link, false, &check->found))
            return false;
        VEC_EACH (const uint32_t, index, &check->found)
            set_bit(marks->at, *index);
    }
    return true;
}

bool check_srlgs(const struct finding_place *place, const struct lsdb *db,
                 const struct node_view *view, enum rules rules)
{
    if (view->srlgs.count == 0)
        return true;
    struct srlg_check check = {*place, db, .view = view};
    u64_vec has_link = {0};
    bool done = mark_those_with_links(&check, &has_link) && index_links(&check);
    for (size_t i = 0; done && i < view->srlgs.count; i++) {
        const struct srlg_tlv *srlg = &view->srlgs.at[i].tlv;
        enum srlg_flaw flaw = srlg_flaw_under(srlg, rules);
        if (flaw != SRLG_VALID)
            report_flaw(&check, srlg, flaw);
        else if (!bit_is_set(has_link.at, i))
            done = report_without_link(&check, srlg);
    }
    VEC_FREE(&has_link);
    VEC_FREE(&check.links.keys);
    VEC_FREE(&check.found);
    return done;
}
