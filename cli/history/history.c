/* It plays the capture's LSPs into an empty database, through the comparison that `watch` uses. */
#include "cli/history/history.h"

#include "cli/base/progress.h"
#include "cli/compare/changes.h"
#include "cli/compare/diff_table.h"
#include "cli/history/churn.h"
#include "cli/input/moment.h"
#include "lib/wire/codes.h"

struct replay {
    struct data_source mirror;
    struct query query; /* of the mirror */
    struct changes changes;
    struct diff_rows rows;
    struct churn churn;
    node_id only;  /* whose events are wanted; or NO_NODE */
    size_t lsps;   /* that have been played */
    bool is_first; /* copy of its LSP: that may be news to the capture alone, so it is no churn */
    usec next_expiry; /* no LSP expires before it */
};

static bool concerns(const json_t *event, node_id node)
{
    static const char *const keys[] = {"node", "from", "to"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (strcmp(text_at(event, keys[i]), node_id_text(node).text) == 0)
            return true;
    return node == NO_NODE;
}

static void take_event(struct comparison *comparison, json_t *event)
{
    struct replay *replay = comparison->context;
    if (!concerns(event, replay->only)) {
        json_decref(event);
    } else if (replay->query.report->json) {
        report_event(replay->query.report, event);
    } else {
        if (!replay->is_first)
            churn_count(&replay->churn, event, replay->lsps);
        diff_table_add(&(struct comparison){.context = &replay->rows}, event);
    }
}

static struct lsp *purge_of(const struct lsp *lsp)
{
    struct pdu pdu;
    pdu_parse(reader_of(lsp->octets, lsp->length), &pdu);
    struct lsp *copy = lsp_new(&pdu, 0);
    need_memory(copy != NULL);
    copy->expires = lsp->expires;
    copy->purged = true;
    return copy;
}

/* A router that has gone keeps its name. */
static struct lsp *admit(struct replay *replay, struct lsp *lsp)
{
    struct reader name;
    if (find_tlv(lsp_tlvs(lsp), TLV_HOSTNAME, &name) && !lsp->purged)
        need_memory(
            database_add_alias(&replay->mirror.database, node_system(lsp_id_node(lsp->id)), name));
    replay->next_expiry = MIN_OF(replay->next_expiry, lsp->expires);
    return lsp_hold(lsp);
}

static void play(struct replay *replay, struct lsp *lsp, usec time)
{
    if (time != replay->changes.comparison.time)
        changes_check_levels(&replay->changes);
    replay->changes.comparison.time = time;
    replay->lsps++;
    replay->is_first = !lsdb_find(&replay->mirror.database.levels[lsp->level - 1], lsp->id);
    changes_take_lsp(&replay->changes, lsp);
    diff_table_flush(&replay->rows);
}

static int compare_expiries(const void *left, const void *right)
{
    const struct lsp *a = *(struct lsp *const *)left, *b = *(struct lsp *const *)right;
    return a->expires != b->expires ? ORDER_OF(a->expires, b->expires) : ORDER_OF(a->id, b->id);
}

/* A capture need not hold the purge of an LSP whose lifetime ends. */
static void expire(struct replay *replay, usec time)
{
    VEC(struct lsp *) purges = {0};
    if (time < replay->next_expiry)
        return;
    replay->next_expiry = NEVER;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (struct lsp *const, slot, &replay->mirror.database.levels[i].slots) {
            if (*slot && (*slot)->expires > time)
                replay->next_expiry = MIN_OF(replay->next_expiry, (*slot)->expires);
            else if (*slot)
                need_memory(VEC_ADD(&purges, purge_of(*slot)));
        }
    }
    VEC_SORT(&purges, compare_expiries);
    for (size_t i = 0; i < purges.count; i++)
        play(replay, purges.at[i], purges.at[i]->expires);
    VEC_FREE(&purges);
}

/* A recording begins with the database as it stood, all at one time. Returns how many those are. */
static size_t take_snapshot(struct replay *replay, const recording_vec *recording)
{
    size_t count = 0;
    for (; count < recording->count && recording->at[count].time == recording->at[0].time;
         count++) {
        struct lsp *lsp = recording->at[count].lsp;
        struct lsdb *db = &replay->mirror.database.levels[lsp->level - 1];
        if (lsdb_find(db, lsp->id))
            break;
        if (query_covers_level(&replay->query, lsp->level) && !lsp->purged)
            need_memory(lsdb_store(db, admit(replay, lsp)));
    }
    return count;
}

static void play_all(struct replay *replay, const struct data_source *source)
{
    const recording_vec *recording = &source->recording;
    size_t first = query_has(&replay->query, WITH(SNAPSHOT)) ? 0 : take_snapshot(replay, recording);
    struct progress progress = progress_begin("LSPs played", recording->count - first);
    changes_begin(&replay->changes, &replay->query, NULL, false);
    replay->changes.comparison.report = take_event;
    replay->changes.comparison.context = replay;
    for (const struct recorded_lsp *copy = recording->at + first;
         copy < recording->at + recording->count; copy++) {
        expire(replay, copy->time - 1);
        if (query_covers_level(&replay->query, copy->lsp->level))
            play(replay, admit(replay, copy->lsp), copy->time);
        progress_step(&progress);
    }
    expire(replay, source->now);
    changes_check_levels(&replay->changes);
    progress_end(&progress);
    changes_free(&replay->changes);
}

enum outcome run_history(struct query *query)
{
    const struct data_source *source = query->source;
    struct report *report = query->report;
    struct table table = {"events", diff_table.if_empty,
                          .columns = {{"TIME", "time", .format = cell_time}}};
    struct replay replay = {
        .query = *query, .rows.report = report, .only = NO_NODE, .next_expiry = NEVER};
    if (query->from && query_look_up(query, query->from, &replay.only) != OUTCOME_DONE)
        return OUTCOME_ERROR;
    data_source_init(&replay.mirror, NULL);
    replay.query.source = &replay.mirror;
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        replay.mirror.database.levels[i].mode = source->database.levels[i].mode;
    need_memory(database_copy_aliases(&replay.mirror.database, &source->database));
    memcpy(table.columns + 1, diff_table.columns, sizeof table.columns - sizeof *table.columns);
    report->database = &replay.mirror.database;
    report->names_findings = query_has(query, WITH(DETAIL));
    report_line(report, "From %s to %s\n", moment_text(source->first_time).text,
                moment_text(source->now).text);
    if (!report->json)
        report_table(report, &table);
    play_all(&replay, source);
    if (!report->json) {
        report_table_end(report);
        churn_finish(&replay.churn, report);
        gaps_name_instance(source, report);
    }
    report->database = &source->database;
    data_source_free(&replay.mirror);
    return OUTCOME_DONE;
}
