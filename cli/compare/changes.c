#include "cli/compare/changes.h"

#include "cli/show/finding_row.h"
#include "cli/show/link_row.h"

static json_t *node_findings(const struct comparand *side, const struct lsdb *db, uint32_t node)
{
    return finding_set(findings_of_node(db, node, side->viewpoints[0].rules));
}

struct raised_key {
    char text[sizeof "2/" + sizeof(struct id_text)];
};

static struct raised_key raised_key(const struct lsdb *db, uint32_t node)
{
    struct raised_key key;
    snprintf(key.text, sizeof key.text, "%c/%s", '0' + db->level,
             node_id_text(db->nodes.at[node].id).text);
    return key;
}

/* As they were reported, so that each is cleared in the words in which it was raised. */
static json_t *earlier_findings(const struct changes *changes, const struct lsdb *db, uint32_t node)
{
    json_t *raised = json_object_get(changes->raised, raised_key(db, node).text);
    return raised ? json_incref(raised) : node_findings(&changes->comparison.old, db, node);
}

/* Takes over `earlier`. */
static void update_findings(struct changes *changes, const struct lsdb *db, uint32_t node,
                            json_t *earlier)
{
    json_t *present = node_findings(&changes->comparison.new, db, node);
    if (json_object_size(present))
        put(changes->raised, raised_key(db, node).text, json_incref(present));
    else
        json_object_del(changes->raised, raised_key(db, node).text);
    compare_findings(&changes->comparison, earlier, present);
}

/* A pass over a large database takes longer than the daemon waits for a reader. */
static void visit(struct changes *changes, const struct lsdb *db, uint32_t node)
{
    if (changes->client)
        control_read_ahead(changes->client);
    comparand_read(&changes->comparison.new, &changes->comparison, db, node);
}

struct newcomers {
    struct changes *changes;
    struct app_set apps;
};

static void announce_to_newcomers(void *context, const struct lsdb *db, uint32_t node)
{
    const struct newcomers *newcomers = context;
    visit(newcomers->changes, db, node);
    announce_values(&newcomers->changes->comparison, newcomers->apps);
}

/* Zero-length masks may have applied to a new application all along, on any link. */
static void follow_new_apps(struct changes *changes)
{
    if (query_has(changes->query, WITH(APP)))
        return;
    struct newcomers newcomers = {
        changes, app_set_minus(apps_named(&changes->comparison.new.view), changes->apps)};
    changes->apps = app_set_union(changes->apps, newcomers.apps);
    if (!app_set_empty(newcomers.apps))
        query_each_node(changes->query, NULL, announce_to_newcomers, &newcomers);
}

static struct level_basis basis_of(const struct lsdb *db, uint32_t node)
{
    struct level_basis basis;
    need_memory(level_basis_find(db, node, &basis));
    return basis;
}

void changes_take_lsp(struct changes *changes, struct lsp *lsp)
{
    struct comparison *comparison = &changes->comparison;
    struct lsdb *db = &changes->query->source->database.levels[lsp->level - 1];
    struct level_findings *level = &changes->levels[lsp->level - 1];
    struct lsp *replaced = lsdb_find(db, lsp->id);
    if (replaced && !lsp_contents_differ(replaced, lsp)) {
        need_memory(lsdb_store(db, lsp));
        return;
    }
    /* The earlier view points into the LSP that is replaced, so that one is held meanwhile. */
    uint32_t node = lsdb_hold_node(db, lsp_id_node(lsp->id));
    need_memory(node != NO_INDEX);
    comparand_read(&comparison->old, comparison, db, node);
    json_t *findings = earlier_findings(changes, db, node);
    struct level_basis basis = basis_of(db, node);
    replaced = replaced ? lsp_hold(replaced) : NULL;
    need_memory(lsdb_store(db, lsp));
    if (lsp->purged)
        lsdb_remove(db, lsp);
    comparand_read(&comparison->new, comparison, db, node);
    compare_node(comparison, changes->apps);
    update_findings(changes, db, node, findings);
    level->is_stale |= level_census_change(&level->census, basis, basis_of(db, node));
    lsp_release(replaced);
    lsdb_release_node(db, node);
    follow_new_apps(changes);
}

static json_t *scan_level(const struct changes *changes, size_t index)
{
    return finding_set(findings_of_level(&changes->query->source->database.levels[index]));
}

void changes_check_levels(struct changes *changes)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        struct level_findings *level = &changes->levels[i];
        if (!level->is_stale)
            continue;
        json_t *old = level->present;
        level->present = scan_level(changes, i);
        level->is_stale = false;
        compare_findings(&changes->comparison, old, json_incref(level->present));
    }
}

static void read_node_again(void *context, const struct lsdb *db, uint32_t node)
{
    struct changes *changes = context;
    struct comparison *comparison = &changes->comparison;
    visit(changes, db, node);
    comparand_read(&comparison->old, comparison, db, node);
    compare_node(comparison, changes->apps);
    if (comparison->old.viewpoints[0].rules != comparison->new.viewpoints[0].rules)
        update_findings(changes, db, node, earlier_findings(changes, db, node));
}

void changes_take_settings(struct changes *changes)
{
    struct comparand *old = &changes->comparison.old;
    struct comparand *new = &changes->comparison.new;
    comparand_read_viewpoints(new, changes->query);
    if (memcmp(old->viewpoints, new->viewpoints, sizeof old->viewpoints) != 0)
        query_each_node(changes->query, NULL, read_node_again, changes);
    comparand_read_viewpoints(old, changes->query);
}

static void announce_node(void *context, const struct lsdb *db, uint32_t node)
{
    struct changes *changes = context;
    visit(changes, db, node);
    compare_node(&changes->comparison, changes->apps);
    update_findings(changes, db, node, NULL);
}

static void count_node(void *context, const struct lsdb *db, uint32_t node)
{
    struct changes *changes = context;
    if (changes->client)
        control_read_ahead(changes->client);
    level_census_change(&changes->levels[db->level - 1].census, (struct level_basis){0},
                        basis_of(db, node));
}

static void write_event(struct comparison *comparison, json_t *event)
{
    report_event(comparison->query->report, event);
}

void changes_begin(struct changes *changes, const struct query *query,
                   struct control_client *client, bool announce)
{
    *changes = (struct changes){
        query, client, apps_in_use(query), {query, .report = write_event}, .raised = json_object()};
    comparand_read_viewpoints(&changes->comparison.old, query);
    comparand_read_viewpoints(&changes->comparison.new, query);
    if (announce)
        query_each_node(query, NULL, announce_node, changes);
    query_each_node(query, NULL, count_node, changes);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        changes->levels[i].present = scan_level(changes, i);
        if (announce)
            compare_findings(&changes->comparison, NULL, json_incref(changes->levels[i].present));
    }
}

void changes_free(struct changes *changes)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        json_decref(changes->levels[i].present);
    json_decref(changes->raised);
    comparison_free(&changes->comparison);
}
