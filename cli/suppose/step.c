#include "cli/suppose/step.h"

#include "cli/suppose/node_edit.h"
#include "lib/te/migration.h"

/* The mask of an ASLA, as octets; empty for any other sub-TLV. */
static struct reader mask_of(struct tlv sub)
{
    struct app_mask mask;
    struct reader rest = sub.value;
    bool is_asla = sub.type == SUB_ASLA && app_mask_read(&rest, &mask);
    return reader_of(sub.value.at, is_asla ? sub.value.left - rest.left : 0);
}

/* A step gives each value an ASLA of its own. No router would, and the link would outgrow its TLV.
 */
static void join_sub_tlvs(u8_vec *out, const struct link *link)
{
    struct reader open_mask = {0};
    size_t length_at = 0;
    for (uint32_t i = 0; i < link->part_count; i++) {
        struct reader in = link->parts[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);) {
            struct reader mask = mask_of(sub);
            bool joins = mask.left && readers_equal(mask, open_mask) &&
                         out->at[length_at] + sub.value.left <= TLV_MAX_LENGTH / 2;
            read_block(&sub.value, joins ? mask.left : 0);
            need_memory((joins || (VEC_ADD(out, sub.type) && VEC_ADD(out, 0))));
            length_at = joins ? length_at : out->count - 1;
            out->at[length_at] += (uint8_t)sub.value.left;
            need_memory(u8_vec_append(out, sub.value.at, sub.value.left));
            open_mask = mask;
        }
    }
}

static void replace_link(struct node_edit *edit, const struct stepped_link *stepped,
                         const struct node_view *view, const struct link *made)
{
    const struct link *old = stepped->old_link;
    struct link link = *old;
    struct link_part part = old->parts[0];
    u8_vec sub_tlvs = {0};
    join_sub_tlvs(&sub_tlvs, made);
    part.sub_tlvs = reader_of(sub_tlvs.at, sub_tlvs.count);
    link.ids = made->ids;
    link.parts = &part;
    link.part_count = 1;
    node_edit_drop_link(edit, old, link_parallel_count(old));
    node_edit_drop_srlgs(edit, stepped->old_view, old);
    for (uint32_t i = 0; i < link_parallel_count(old); i++)
        node_edit_add_link(edit, &link);
    VEC_EACH (const struct srlg_advert, advert, &view->srlgs)
        if (!advert->tlv.flaw && (advert->tlv.values.left || advert->tlv.type == TLV_APP_SRLG))
            node_edit_add_srlgs(edit, &advert->tlv);
    VEC_FREE(&sub_tlvs);
}

static void step_link(struct node_edit *edit, struct stepped_link *stepped,
                      const struct migration_step *step, const struct known_router *known)
{
    struct link_origin origin;
    struct rehearsal rehearsal = {0};
    const struct node_view *sent = &rehearsal.preview.view;
    if (known && origin_of_link(known, stepped->old_link, &origin))
        need_memory(rehearse_step(&rehearsal, step, stepped, &origin));
    if (sent->links.count) {
        replace_link(edit, stepped, sent, sent->links.at);
    } else {
        need_memory(step_make(stepped, step, GUESS_LEGACY_FOLLOWS | GUESS_ZERO_LENGTH_FOLLOWS));
        replace_link(edit, stepped, &stepped->view, &stepped->link);
    }
    preview_free(&rehearsal.preview);
}

void suppose_step(struct database *database, node_id router, const struct migration_step *step,
                  const known_router_vec *all_known)
{
    const struct known_router *known = known_router_find(all_known, router);
    struct node_view view = {0};
    struct stepped_link stepped = {0};
    for (struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++) {
        struct node_edit edit = {0};
        uint32_t node = lsdb_find_live_node(db, router);
        if (node == NO_INDEX)
            continue;
        need_memory(view_build_parts(&view, db, node, PARTS_JOINED));
        VEC_EACH (const struct link, link, &view.links) {
            if (link->kind != LINK_NEIGHBOR || link->parts->tlv_type == TLV_NARROW_NEIGHBORS)
                continue;
            need_memory(step_begin(&stepped, step, &view, link));
            step_link(&edit, &stepped, step, known);
        }
        node_edit_apply(&edit, &db->nodes.at[node], db);
    }
    if (known) {
        known->config->router.migration.app[step->app] = (uint8_t)step->to;
        VEC_EACH (struct interface_settings, interface, &known->config->router.interfaces)
            interface->migration.app[step->app] = (uint8_t)step->to;
    }
    view_free(&view);
    stepped_link_free(&stepped);
}

bool stage_is_open_to(enum app app, enum stage stage)
{
    return app_predates_asla(app) || stage >= STAGE_ASLA_ONLY ||
           REFUSE("%s has no stage %s: it is asla-only or legacy-flag (RFC 9479 6.1)",
                  app_name(app).text, stage_table[stage].name);
}

static void step_everywhere(const struct query *query, enum app app, const known_router_vec *known,
                            struct readings *before, struct readings *after)
{
    struct database *database = &query->source->database;
    struct migration_step step = {app, query->options->to, .rules = query_rules(query)};
    u64_vec routers = routers_of(database);
    if (!query->options->stage && app_predates_asla(app) &&
        (!query_daemon_stage(query, app) || query_daemon_stage(query, app) == step.to))
        before->usual.stages[app] = (uint8_t)migration_previous_stage(step.to);
    after->usual.stages[app] = (uint8_t)step.to;
    VEC_EACH (struct router_reading, reading, &after->routers)
        reading->stages[app] = (uint8_t)step.to;
    VEC_EACH (const uint64_t, router, &routers) {
        step.stages[app] = reading_of(before, *router)->stages[app];
        suppose_step(database, *router, &step, known);
    }
    VEC_FREE(&routers);
}

bool suppose_named_step(const struct query *query, struct readings *before, struct readings *after)
{
    bool is_named = query_has(query, WITH(APP));
    known_router_vec known;
    if (is_named && !stage_is_open_to(query->options->app, query->options->to))
        return false;
    known_routers_fetch(&known, query->source);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (is_named ? app == query->options->app : app_predates_asla(app))
            step_everywhere(query, app, &known, before, after);
    known_routers_free(&known);
    return true;
}
