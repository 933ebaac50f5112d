#include "tests/support/sending.h"

#include "lib/isis/pack.h"

static struct settings_problem latest;

struct settings *one_link_settings(enum stage stage)
{
    static struct settings settings;
    struct interface_settings interface;
    settings_free(&settings);
    settings_init(&settings);
    settings.system = 1;
    settings.migration.stage = (uint8_t)stage;
    interface_settings_init(&interface);
    memcpy(interface.name, "eth0", 5);
    interface.network = NETWORK_POINT_TO_POINT;
    interface.te.enabled = true;
    assert_true(VEC_ADD(&settings.interfaces, interface));
    return &settings;
}

struct te_profile *add_override(struct link_te *te, struct app_set apps)
{
    assert_true(VEC_ADD(&te->overrides, (struct te_profile){.applications = apps}));
    return &te->overrides.at[te->overrides.count - 1];
}

void give(struct te_profile *profile, enum attribute attribute, double number)
{
    profile->given |= 1U << attribute;
    if (attribute == ATTR_ADMIN_GROUP)
        admin_groups_add(&profile->groups, (unsigned)number);
    for (size_t i = 0; i < attribute_table[attribute].numbers; i++)
        profile->numbers[attribute][i] = number;
}

void give_srlgs(struct te_profile *profile, uint32_t first, uint32_t count)
{
    profile->srlgs_given = true;
    for (uint32_t i = 0; i < count; i++)
        assert_true(VEC_ADD(&profile->srlgs, first + i));
    u32_set_normalise(&profile->srlgs);
}

struct link_ids ids_of(const char *notation)
{
    struct link_ids ids = {0};
    struct reader in = hex("%s", notation);
    enum link_id_type type;
    for (struct tlv sub; read_tlv(&in, &sub) && link_id_type_from_code(sub.type, &type);)
        link_ids_set(&ids, type, sub.value.at);
    return ids;
}

static void note_problem(void *context, const struct settings_problem *problem)
{
    struct text *text = context;
    text_add(text, "%s%s:%s", text->at[0] ? " " : "", problem->is_error ? "error" : "warning",
             problem->key);
    latest = *problem;
}

const char *problems_of(const struct settings *settings)
{
    static struct text text;
    text.at[0] = '\0';
    bool passed = settings_check(settings, note_problem, &text);
    assert_int_equal(passed, !strstr(text.at, "error"));
    return text.at;
}

const char *last_problem(void)
{
    return latest.message;
}

struct sent store_entries(struct entries *entries, size_t lsp_size)
{
    struct packing packing = {.room = lsp_size - LSP_HEADER_LENGTH};
    home_vec homes = {0};
    assert_true(pack_entries(entries, &homes, &packing) && packing.left_out == 0);
    lsdb_free(level_2);
    for (size_t i = packing.count; i-- > 0;) {
        assert_true(packed_fragment(&packing, i).left <= packing.room);
        store_lsp((struct lsp_header){.id = router_lsp(1, (uint8_t)i)},
                  packed_fragment(&packing, i));
    }
    struct sent sent = {0, packing.count, copy_of(packing.octets.at, packing.used[0])};
    VEC_FREE(&packing.octets);
    VEC_FREE(&homes);
    entries_free(entries);
    return sent;
}

struct sent send_link_as(const struct settings *settings, struct link_ids ids, uint16_t topology,
                         enum link_kind kind, struct prefix router_id)
{
    const struct interface_settings *interface = settings->interfaces.at;
    struct link_plan plan = plan_link(&interface->te, &settings->migration, &interface->migration);
    struct sent_link link = {1, node_of(2, 0),        interface->metric, ids, kind,
                             7, &interface->inter_as, router_id};
    struct entries entries = {0};
    unsigned left_out = send_link(&entries, &plan, &link, topology,
                                  settings->multi_part[neighbor_tlv_type(kind, topology)]);
    if (kind <= LINK_NEIGHBOR_ATTRIBUTES)
        send_srlgs(&entries, &plan, &link);
    if (topology) {
        uint8_t octets[4];
        struct writer topologies = writer_of(octets, sizeof octets);
        write_number(&topologies, topology, 4); /* the standard one, and this */
        entries_add(&entries, (struct entry){.type = 229}, &topologies);
    }
    struct sent sent = store_entries(&entries, settings->lsp_size);
    sent.left_out = left_out;
    return sent;
}

struct sent send_one_link(const struct settings *settings, struct link_ids ids, uint16_t topology)
{
    return send_link_as(settings, ids, topology, LINK_NEIGHBOR, (struct prefix){0});
}
