#include "cli/input/sink.h"

#include "cli/base/complain.h"
#include "cli/input/export_tlv.h"
#include "lib/wire/codes.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    QUOTED_LINE_SIZE = 120
};

void sink_init(struct sink *sink, struct data_source *source, const char *wanted_instance)
{
    *sink = (struct sink){wanted_instance, source, .seed = source->database.levels[0].seed};
}

static void free_instances(instance_vec *instances)
{
    VEC_EACH (struct instance, instance, instances)
        instance_free(instance);
    VEC_FREE(instances);
}

void sink_free(struct sink *sink)
{
    free_instances(&sink->found);
    free_instances(&sink->chosen);
    free_instances(&sink->passed_over);
}

void sink_tell(const struct sink *sink, const char *format, ...)
{
    va_list arguments;
    if (sink->only_times)
        return;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", sink->name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

void sink_unread_line(struct sink *sink, size_t line, const char *why, const char *text)
{
    sink_unread_frames(sink, 1);
    if (++sink->unread_lines > SINK_MAX_NAMED_LINES || sink->only_times)
        return;
    char quoted[QUOTED_LINE_SIZE];
    text_make_safe(quoted, sizeof quoted, text, strnlen(text, sizeof quoted));
    fprintf(stderr, "%s:%zu: %s%s%s\n", sink->name, line, why, quoted[0] ? ": " : "", quoted);
}

void sink_tell_line(const struct sink *sink, size_t line, const char *remark)
{
    if (!sink->only_times)
        fprintf(stderr, "%s:%zu: %s\n", sink->name, line, remark);
}

void sink_unread_frames(struct sink *sink, size_t count)
{
    sink->source->coverage.unread += count;
}

void sink_cannot_show(struct sink *sink, unsigned spots)
{
    sink->source->coverage.blind_spots |= spots;
}

void sink_time(struct sink *sink, usec time)
{
    struct data_source *source = sink->source;
    sink->is_too_late = sink->only_times || (source->until && time > source->until);
    if (time != SINK_NO_TIME && (time < source->first_time || source->first_time == SINK_NO_TIME))
        source->first_time = time;
    source->last_time = MAX_OF(source->last_time, time);
}

/* NULL past the limit. */
static struct instance *find_instance(struct sink *sink, const struct instance_name *name)
{
    VEC_EACH (struct instance, instance, &sink->found)
        if (strcmp(instance->name.text, name->text) == 0)
            return instance;
    if (sink->found.count == SINK_MAX_INSTANCES) {
        sink_unread_frames(sink, 1);
        return NULL;
    }
    need_memory(VEC_ADD(&sink->found, (struct instance){.name = *name}));
    struct instance *added = &sink->found.at[sink->found.count - 1];
    database_init(&added->database, sink->seed);
    return added;
}

void sink_lsp(struct sink *sink, const char *instance, const struct pdu *lsp, usec time)
{
    struct instance_name name =
        instance && instance[0] ? instance_name_of_tag(instance) : instance_name_of_pdu(lsp);
    struct instance *owner = find_instance(sink, &name);
    sink_time(sink, time);
    sink->has_timeless_lsp |= time == SINK_NO_TIME;
    if (!owner || sink->is_too_late)
        return;
    if (sink->source->keeps_recording) {
        struct recorded_lsp copy = {time, lsp_new(lsp, time)};
        need_memory(copy.lsp && VEC_ADD(&owner->recording, copy));
    }
    owner->has_times |= time != SINK_NO_TIME;
    take_captured_lsp(&owner->database, lsp, time);
}

void sink_hostname(struct sink *sink, const char *instance, system_id system, struct reader name)
{
    struct instance_name owner_name =
        instance[0] ? instance_name_of_tag(instance) : instance_name_of_pdu(&(struct pdu){0});
    struct instance *owner = find_instance(sink, &owner_name);
    need_memory(!owner || database_add_alias(&owner->database, system, name));
}

void sink_group_name(struct sink *sink, struct reader name, unsigned group)
{
    json_t **names = &sink->source->coverage.group_names;
    char key[SAFE_TEXT_SIZE];
    text_make_safe(key, sizeof key, name.at, name.left);
    *names = *names ? *names : json_object();
    json_t *known = json_object_get(*names, key);
    if (!known || json_integer_value(known) != group)
        need_memory(json_object_set_new_nocheck(*names, key,
                                                known ? json_null() : json_integer(group)) == 0);
}

static void take_caveat(struct sink *sink, struct instance *owner, const struct caveat *caveat)
{
    if (caveat->unread)
        sink_tell(sink, "it was exported from a source of which %u %s not read", caveat->unread,
                  caveat->unread == 1 ? "frame or line was" : "frames or lines were");
    sink_unread_frames(sink, caveat->unread);
    sink_cannot_show(sink, caveat->blind_spots);
    need_memory(!caveat->name.left ||
                database_add_alias(&owner->database, caveat->system, caveat->name));
}

bool sink_snp(struct sink *sink, const struct pdu *snp)
{
    struct instance_name name = instance_name_of_pdu(snp);
    struct instance *owner = find_instance(sink, &name);
    struct reader tlvs = snp->tlvs;
    bool is_whole = true;
    for (struct tlv tlv; owner && read_tlv(&tlvs, &tlv);) {
        struct caveat caveat;
        if (caveat_read(tlv, &caveat))
            take_caveat(sink, owner, &caveat);
        if (tlv.type != TLV_LSP_ENTRIES || sink->is_too_late)
            continue;
        while (tlv.value.left >= LSP_SUMMARY_LENGTH)
            instance_list(owner, (struct listed_lsp){snp->level, lsp_summary_read(&tlv.value)});
        is_whole &= tlv.value.left == 0;
    }
    return is_whole && !tlvs.failed;
}

void sink_begin_file(struct sink *sink, const char *name)
{
    sink->name = name;
    sink->unread_lines = 0;
}

static bool was_chosen_before(const struct sink *sink, const struct instance_name *name)
{
    VEC_EACH (const struct instance, earlier, &sink->chosen)
        if (instance_lsp_count(earlier))
            return strcmp(earlier->name.text, name->text) == 0;
    return false;
}

/* The highest is read, and the first of equals; 0 is not read at all. */
static int preference(const struct sink *sink, const struct instance *instance)
{
    const struct instance_name *name = &instance->name;
    if (sink->wanted && !instance_answers_to(name, sink->wanted))
        return 0;
    if (sink->wanted ? strcmp(name->text, sink->wanted) == 0 : instance_is_default(name))
        return instance_lsp_count(instance) ? 5 : 2;
    if (instance_lsp_count(instance) == 0)
        return 1;
    return was_chosen_before(sink, name) ? 4 : 3;
}

static struct instance *preferred(const struct sink *sink, const instance_vec *instances)
{
    struct instance *best = NULL;
    VEC_EACH (struct instance, instance, instances)
        if (preference(sink, instance) > (best ? preference(sink, best) : 0))
            best = instance;
    return best;
}

static void name_other_instances(const struct sink *sink, const struct instance *chosen)
{
    size_t named = 0;
    VEC_EACH (const struct instance, other, &sink->found) {
        if (other == chosen || instance_lsp_count(other) == 0)
            continue;
        if (named++)
            fputs(", ", stderr);
        else if (chosen)
            fprintf(stderr, "%s: read instance %s; --instance chooses another: ", sink->name,
                    chosen->name.text);
        else
            fprintf(stderr, "%s: no instance \"%s\"; it has: ", sink->name, sink->wanted);
        fputs(other->name.text, stderr);
    }
    if (named)
        fputc('\n', stderr);
}

static void pass_over(struct data_source *source, const struct instance *other)
{
    VEC_EACH (const struct instance_name, name, &source->other_instances)
        if (strcmp(name->text, other->name.text) == 0)
            return;
    need_memory(!instance_lsp_count(other) || VEC_ADD(&source->other_instances, other->name));
}

void sink_end_file(struct sink *sink)
{
    if (sink->only_times) {
        free_instances(&sink->found);
        return;
    }
    if (sink->unread_lines > SINK_MAX_NAMED_LINES)
        sink_tell(sink, "%zu more lines were not understood",
                  sink->unread_lines - SINK_MAX_NAMED_LINES);
    if (sink->found.count == SINK_MAX_INSTANCES)
        sink_tell(sink, "only its first %d instances are read", SINK_MAX_INSTANCES);
    struct instance *chosen = preferred(sink, &sink->found);
    /* Whoever names an instance knows of the others, unless the name fits several. */
    if (!chosen || !sink->wanted || strchr(chosen->name.text, '/'))
        name_other_instances(sink, chosen);
    if (chosen) {
        need_memory(VEC_ADD(&sink->chosen, *chosen));
        *chosen = sink->found.at[--sink->found.count];
    }
    VEC_EACH (struct instance, other, &sink->found) {
        if (!other->name.is_tag && preference(sink, other)) {
            need_memory(VEC_ADD(&sink->passed_over, *other));
        } else {
            pass_over(sink->source, other);
            instance_free(other);
        }
    }
    VEC_FREE(&sink->found);
}

struct replayed_lsp {
    struct recorded_lsp copy;
    size_t place; /* in the files, which decides among equal times */
};

typedef VEC(struct replayed_lsp) replay_vec;

static int compare_times(const void *left, const void *right)
{
    const struct replayed_lsp *a = left, *b = right;
    return a->copy.time != b->copy.time ? ORDER_OF(a->copy.time, b->copy.time)
                                        : ORDER_OF(a->place, b->place);
}

static void keep_news(struct data_source *source, replay_vec *copies)
{
    struct database newest;
    database_init(&newest, source->database.levels[0].seed);
    VEC_SORT(copies, compare_times);
    VEC_EACH (const struct replayed_lsp, each, copies) {
        struct recorded_lsp copy = each->copy;
        struct pdu pdu;
        if (pdu_parse(reader_of(copy.lsp->octets, copy.lsp->length), &pdu) == DROP_NONE &&
            take_captured_lsp(&newest, &pdu, copy.time))
            need_memory(VEC_ADD(&source->recording, copy) && lsp_hold(copy.lsp));
    }
    database_free(&newest);
}

/* False if it is another instance than the one that is read. */
static bool merge(struct data_source *source, struct instance *instance, replay_vec *copies)
{
    if (!instances_may_merge(&instance->name, &source->instance)) {
        pass_over(source, instance);
        return false;
    }
    instance_merge_into(instance, &source->database, &source->coverage.listed, source->now);
    VEC_EACH (const struct recorded_lsp, copy, &instance->recording) {
        struct replayed_lsp next = {*copy, copies->count};
        need_memory(VEC_ADD(copies, next));
    }
    return true;
}

static void drop_expired(struct lsdb *db, usec now)
{
    VEC_EACH (struct lsp *, slot, &db->slots)
        if (*slot && !(*slot)->purged && (*slot)->expires <= now)
            lsdb_remove(db, *slot);
}

bool sink_merge(struct sink *sink)
{
    struct data_source *source = sink->source;
    const struct instance *leader = preferred(sink, &sink->chosen);
    if (!leader)
        return false;
    source->instance = leader->name;
    if (source->last_time != SINK_NO_TIME)
        source->now = source->until ? source->until : source->last_time;
    bool has_lsps = instance_lsp_count(leader) > 0;
    replay_vec copies = {0};
    VEC_EACH (struct instance, instance, &sink->chosen)
        if (!merge(source, instance, &copies) && instance_lsp_count(instance))
            complain("read instance %s; --instance chooses another: %s", leader->name.text,
                     instance->name.text);
    VEC_EACH (struct instance, instance, &sink->passed_over)
        merge(source, instance, &copies);
    listed_lsps_normalise(&source->coverage.listed);
    keep_news(source, &copies);
    VEC_FREE(&copies);
    for (size_t i = 0; i < LEVEL_COUNT && source->until; i++)
        drop_expired(&source->database.levels[i], source->now);
    if (!has_lsps && source->until && source->until < source->last_time)
        complain("no LSP had been captured by that time");
    return has_lsps;
}
