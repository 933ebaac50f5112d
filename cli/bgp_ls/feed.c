#include "cli/bgp_ls/feed.h"

#include "cli/base/complain.h"
#include "lib/base/hash.h"

enum {
    /* One turn's work, after which the daemon and the timers are looked at again. */
    TURN_NODES = 256,
    TURN_OCTETS = 64 << 10,
    MAX_RENAMED = 4096,
};

struct told_object {
    uint64_t digest; /* of the attribute */
    node_id remote;  /* of a link */
    size_t nlri_length;
};

/* While it has objects, the node is held, so that its index stays its own. */
struct told_node {
    struct told_object *objects; /* in the encoder's order; their NLRIs follow in the same block */
    size_t count;
    uint64_t omissions; /* a digest */
    bool must_repeat;
};

static struct lsdb *lsdb_of(const struct feed *feed, size_t level_index)
{
    return &feed->settings.database->levels[level_index];
}

static bool covers(const struct feed *feed, size_t level_index)
{
    return feed->settings.levels & lsdb_of(feed, level_index)->level;
}

static void owe_all(struct feed *feed)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        feed->levels[i].next = 0;
        feed->levels[i].owed = covers(feed, i) ? (uint32_t)lsdb_of(feed, i)->nodes.count : 0;
    }
}

void feed_end_learning(struct feed *feed)
{
    feed->settings.is_learning = false;
    owe_all(feed);
}

void feed_begin(struct feed *feed, const struct feed_settings *settings,
                const struct bgp_path *path, size_t max_message_length)
{
    *feed =
        (struct feed){*settings, *path,
                      .encoder = {path->autonomous_system, settings->identifier, settings->rules,
                                  settings->unwanted,
                                  .room = max_message_length - bgp_announcement_overhead(path)}};
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        lsdb_mark_all_changed(lsdb_of(feed, i));
        feed->levels[i].reachable = (struct reachable){lsdb_of(feed, i), .root = settings->root};
        if (settings->reachable_only)
            reachable_after(&feed->levels[i].reachable, settings->root);
    }
    owe_all(feed);
}

void feed_free(struct feed *feed)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        struct feed_level *level = &feed->levels[i];
        for (uint32_t node = 0; node < level->told.count; node++) {
            if (level->told.at[node].count)
                lsdb_release_node(lsdb_of(feed, i), node);
            free(level->told.at[node].objects);
        }
        VEC_FREE(&level->told);
        VEC_FREE(&level->renamed);
        reachable_free(&level->reachable);
    }
    ls_encoder_free(&feed->encoder);
    *feed = (struct feed){0};
}

static void mark_links_to_renamed(struct feed_level *level, struct lsdb *db)
{
    u64_vec *renamed = &level->renamed;
    VEC_SORT(renamed, compare_u64);
    for (uint32_t node = 0; renamed->count && node < level->told.count; node++) {
        const struct told_node *told = &level->told.at[node];
        for (size_t i = 0; i < told->count; i++)
            if (VEC_FIND(renamed, &told->objects[i].remote, compare_u64))
                bitset_add(&db->changed, node);
    }
    renamed->count = 0;
}

static uint64_t router_ids_digest(struct feed *feed, const struct lsdb *db, node_id id)
{
    static const struct prefix none[FAMILY_COUNT];
    struct node_reading *reading = &feed->encoder.neighbor;
    uint32_t node = lsdb_find_node(db, id);
    need_memory(node == NO_INDEX || node_read(reading, db, node));
    return hash_octets(db->seed, node == NO_INDEX ? none : reading->router_id, sizeof none);
}

void feed_take_lsp(struct feed *feed, struct database *database, struct lsp *lsp)
{
    struct lsdb *db = &database->levels[lsp->level - 1];
    node_id id = lsp_id_node(lsp->id);
    bool needs_reach = feed && feed->settings.reachable_only;
    uint64_t before = feed ? router_ids_digest(feed, db, id) : 0;
    if (needs_reach)
        reachable_before(&feed->levels[db->level - 1].reachable, id);
    need_memory(lsdb_store(db, lsp));
    if (lsp->purged)
        lsdb_remove(db, lsp);
    if (needs_reach)
        reachable_after(&feed->levels[db->level - 1].reachable, id);
    if (!feed || router_ids_digest(feed, db, id) == before)
        return;
    struct feed_level *level = &feed->levels[db->level - 1];
    need_memory(VEC_ADD(&level->renamed, id));
    if (level->renamed.count == MAX_RENAMED)
        mark_links_to_renamed(level, db);
}

void feed_take_rules(struct feed *feed, enum rules rules)
{
    for (size_t i = 0; rules != feed->encoder.rules && i < LEVEL_COUNT; i++)
        lsdb_mark_all_changed(lsdb_of(feed, i));
    feed->encoder.rules = rules;
}

void feed_repeat(struct feed *feed)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        lsdb_mark_all_changed(lsdb_of(feed, i));
        VEC_EACH (struct told_node, told, &feed->levels[i].told)
            told->must_repeat = true;
    }
}

/* The encoder's result, as it is remembered. */
static struct told_node summarise(const struct ls_encoder *encoder)
{
    struct told_node told = {.count = encoder->objects.count};
    size_t size = told.count * sizeof *told.objects;
    VEC_EACH (const struct ls_omission, omission, &encoder->omissions) {
        const struct ls_subject *subject = &omission->subject;
        uint64_t place = subject->link ? hash_number(subject->link->to, subject->link->identity)
                                       : hash_octets(0, &subject->prefix, sizeof subject->prefix);
        told.omissions += hash_octets(place, omission->reason, strlen(omission->reason));
    }
    if (told.count == 0)
        return told;
    VEC_EACH (const struct ls_object, object, &encoder->objects)
        size += object->nlri_length;
    told.objects = malloc(size);
    need_memory(told.objects != NULL);
    struct writer nlris =
        writer_of(told.objects + told.count, size - told.count * sizeof *told.objects);
    for (size_t i = 0; i < told.count; i++) {
        const struct ls_object *object = &encoder->objects.at[i];
        struct reader attribute = ls_object_attribute(encoder, object);
        told.objects[i] = (struct told_object){
            hash_octets(encoder->db->seed, attribute.at, attribute.left),
            object->subject.link ? object->subject.link->to : UINT64_MAX, object->nlri_length};
        write_octets(&nlris, ls_object_nlri(encoder, object).at, object->nlri_length);
    }
    return told;
}

/* A walk over what a node was told. */
struct cursor {
    const struct told_node *told;
    size_t index;
    struct reader nlri; /* empty at the end */
};

static struct cursor cursor_of(const struct told_node *told)
{
    if (told->count == 0)
        return (struct cursor){.told = told};
    return (struct cursor){told, 0,
                           reader_of(told->objects + told->count, told->objects[0].nlri_length)};
}

static void cursor_advance(struct cursor *cursor)
{
    cursor->nlri.at += cursor->nlri.left;
    cursor->index++;
    cursor->nlri.left =
        cursor->index < cursor->told->count ? cursor->told->objects[cursor->index].nlri_length : 0;
}

/* Moves on to that NLRI, or to where it would be. */
static bool cursor_finds(struct cursor *cursor, struct reader nlri)
{
    while (cursor->nlri.left && ls_compare_nlris(cursor->nlri, nlri) < 0)
        cursor_advance(cursor);
    return readers_equal(cursor->nlri, nlri);
}

/* Announcements go first, so that a link whose descriptors change is never missing. */
static void write_differences(const struct feed *feed, const struct told_node *before,
                              const struct told_node *after, u8_vec *output)
{
    const struct ls_encoder *encoder = &feed->encoder;
    struct cursor old = cursor_of(before);
    for (struct cursor new = cursor_of(after); new.nlri.left; cursor_advance(&new))
        if (!cursor_finds(&old, new.nlri) || before->must_repeat ||
            before->objects[old.index].digest != after->objects[new.index].digest)
            bgp_write_announcement(output, &feed->path, new.nlri,
                                   ls_object_attribute(encoder, &encoder->objects.at[new.index]));
    struct cursor new = cursor_of(after);
    for (old = cursor_of(before); old.nlri.left; cursor_advance(&old))
        if (!cursor_finds(&new, old.nlri))
            bgp_write_withdrawal(output, old.nlri);
}

static void update_node(struct feed *feed, struct lsdb *db, uint32_t node, u8_vec *output)
{
    struct feed_level *level = &feed->levels[db->level - 1];
    need_memory(VEC_RESIZE(&level->told, db->nodes.count));
    bool is_wanted = !feed->settings.reachable_only || bitset_has(&level->reachable.nodes, node);
    ls_encode(&feed->encoder, db, is_wanted ? node : NO_INDEX);
    struct told_node before = level->told.at[node];
    struct told_node after = level->told.at[node] = summarise(&feed->encoder);
    write_differences(feed, &before, &after, output);
    if (after.omissions != before.omissions)
        VEC_EACH (const struct ls_omission, omission, &feed->encoder.omissions)
            feed->settings.omitted(feed->settings.database, &feed->encoder, omission);
    if (after.count)
        need_memory(lsdb_hold_node(db, db->nodes.at[node].id) != NO_INDEX);
    if (before.count)
        lsdb_release_node(db, node);
    feed->objects += after.count - before.count;
    free(before.objects);
}

/* Going round, so that no node that keeps changing can hold up the others, or End-of-RIB. */
static void write_level(struct feed *feed, struct lsdb *db, u8_vec *output)
{
    struct feed_level *level = &feed->levels[db->level - 1];
    size_t limit = output->count + TURN_OCTETS;
    mark_links_to_renamed(level, db);
    for (size_t turn = 0; turn < TURN_NODES && output->count < limit; turn++) {
        uint32_t node = bitset_next(&db->changed, level->next);
        if (node < level->next || node >= level->owed)
            level->owed = 0;
        if (node == NO_INDEX)
            return;
        bitset_remove(&db->changed, node);
        level->next = node + 1;
        update_node(feed, db, node, output);
    }
}

bool feed_has_work(const struct feed *feed)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        if (covers(feed, i) && lsdb_of(feed, i)->changed.count)
            return true;
    return !feed->has_sent_all && !feed->settings.is_learning;
}

void feed_write(struct feed *feed, u8_vec *output)
{
    bool owes_any = feed->settings.is_learning;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        if (covers(feed, i))
            write_level(feed, lsdb_of(feed, i), output);
        owes_any |= feed->levels[i].owed > 0;
    }
    if (!owes_any && !feed->has_sent_all)
        bgp_write_withdrawal(output, reader_of(NULL, 0));
    feed->has_sent_all |= !owes_any;
}
