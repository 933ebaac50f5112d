#include "cli/export/twin/trial.h"

#include "common/config/print.h"
#include "common/config/source.h"
#include "lib/te/send.h"

/* The router's stages are restated on the interface, where they have the same effect. */
static json_t *with_stages(json_t *interface, const struct migration *router)
{
    json_t *given = json_object_get(interface, "migration");
    json_t *stages = json_pack("{ss}", "stage", stage_table[router->stage].name);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (router->app[app] && !(app_predates_asla(app) && json_object_get(given, "stage")))
            put_text(stages, app_name(app).text, stage_table[router->app[app]].name);
    json_object_update(stages, given);
    json_t *whole = json_copy(interface);
    put_text(whole, "name", "eth0");
    put(whole, "migration", stages);
    return whole;
}

static struct config *load(json_t *interface, const struct migration *router)
{
    json_t *whole = json_pack("{ss sb s[o]}", "net", "49.0001.0000.0000.0001.00", "multi-part",
                              true, "interfaces", with_stages(interface, router));
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    need_memory(out != NULL);
    config_print(whole, out);
    need_memory(fclose(out) == 0);
    struct source *source = source_from_text("trial", text, length);
    need_memory(source != NULL);
    struct config *config = config_from_tree(source, source_root(source));
    source_free(source);
    free(text);
    json_decref(whole);
    return config;
}

static bool store_as_lsp(struct lsdb *db, const struct entries *entries)
{
    uint8_t octets[PDU_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    pdu_begin(&out, PDU_LSP, db->level);
    write_number(&out, 0, 2);
    lsp_summary_write(&out, &(struct lsp_summary){.sequence = 1, .lifetime = UINT16_MAX});
    write_number(&out, LSP_TYPE_LEVEL_2, 1);
    VEC_EACH (const struct entry, entry, &entries->list) {
        size_t mark = write_tlv_begin(&out, entry->type);
        write_number(&out, entry->topology, entry->topology ? 2 : 0);
        write_octets(&out, entries->octets.at + entry->offset, entry->length);
        write_length_end(&out, mark);
    }
    pdu_set_length(&out, PDU_LSP);
    struct pdu pdu;
    if (out.failed || pdu_parse(writer_contents(&out), &pdu) != DROP_NONE)
        return false;
    struct lsp *lsp = lsp_new(&pdu, 0);
    need_memory(lsp && lsdb_store(db, lsp));
    return true;
}

bool trial_run(struct trial *trial, const struct migration *router, json_t *interface,
               const struct link_ids *ids, uint16_t topology)
{
    *trial = (struct trial){0};
    lsdb_init(&trial->db, LEVEL_2, 0);
    struct config *config = load(interface, router);
    if (!config)
        return false;
    const struct interface_settings *loaded = config->router.interfaces.at;
    struct link_plan plan = plan_link(&loaded->te, &config->router.migration, &loaded->migration);
    struct sent_link link = {.neighbor = node_of(2, 0), .metric = DEFAULT_METRIC, .ids = *ids};
    struct entries entries = {0};
    send_link(&entries, &plan, &link, topology, true);
    trial->needs_multi_part = entries.list.count > 1;
    send_srlgs(&entries, &plan, &link);
    need_memory(!entries.failed);
    bool stored = store_as_lsp(&trial->db, &entries);
    need_memory(!stored || view_build(&trial->view, &trial->db, lsdb_find_node(&trial->db, 0)));
    entries_free(&entries);
    config_free(config);
    return stored && trial->view.links.count == 1;
}

void trial_free(struct trial *trial)
{
    view_free(&trial->view);
    lsdb_free(&trial->db);
}
