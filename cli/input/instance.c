#include "cli/input/instance.h"

#include "cli/base/complain.h"
#include "lib/wire/codes.h"

#include <stdio.h>
#include <strings.h>

enum {
    LEAST_REPEATS_TO_REMOVE = 1024
};

struct instance_name instance_name_of_tag(const char *tag)
{
    struct instance_name name = {.is_tag = true};
    text_make_safe(name.text, sizeof name.text, tag, strlen(tag));
    return name;
}

/* RFC 8202 3.1. */
struct instance_name instance_name_of_pdu(const struct pdu *pdu)
{
    struct instance_name name = {.text = "0"};
    struct reader value = {0};
    find_tlv(pdu->tlvs, TLV_INSTANCE, &value);
    unsigned number = read_u16(&value);
    unsigned topology = read_u16(&value);
    if (number && topology)
        snprintf(name.text, sizeof name.text, "%u/%u", number, topology);
    else if (number)
        snprintf(name.text, sizeof name.text, "%u", number);
    return name;
}

/* RFC 8202 3.1, 3.6.1 and 5. */
bool instance_is_well_named(const struct pdu *pdu, bool must_name)
{
    struct reader name;
    if (!find_tlv(pdu->tlvs, TLV_INSTANCE, &name))
        return !must_name;
    struct reader fields = name;
    bool is_valid = read_u16(&fields) != 0 && fields.left == 2;
    bool has_own_topology = read_u16(&fields) != 0;
    struct reader in = pdu->tlvs;
    for (struct tlv tlv; is_valid && read_tlv(&in, &tlv);) {
        if (tlv.type == TLV_INSTANCE)
            is_valid = readers_equal(tlv.value, name);
        else if (tlv.type == TLV_MT_NEIGHBORS || tlv.type == TLV_MT_IPV4_PREFIXES ||
                 tlv.type == TLV_MT_IPV6_PREFIXES)
            is_valid = !has_own_topology;
    }
    return is_valid;
}

bool instance_is_default(const struct instance_name *name)
{
    return name->is_tag ? strcasecmp(name->text, "default") == 0 : strcmp(name->text, "0") == 0;
}

bool instance_answers_to(const struct instance_name *name, const char *wanted)
{
    size_t length = strlen(wanted);
    if (strncasecmp(name->text, wanted, length) == 0 &&
        (name->text[length] == '\0' || (name->text[length] == '/' && !name->is_tag)))
        return true;
    return instance_is_default(name) &&
           (strcmp(wanted, "0") == 0 || strcasecmp(wanted, "default") == 0);
}

static bool may_be_standard(const struct instance_name *name)
{
    return name->is_tag || instance_is_default(name);
}

bool instances_may_merge(const struct instance_name *a, const struct instance_name *b)
{
    return strcmp(a->text, b->text) == 0 || (may_be_standard(a) && may_be_standard(b));
}

void recording_free(recording_vec *recording)
{
    VEC_EACH (struct recorded_lsp, copy, recording)
        lsp_release(copy->lsp);
    VEC_FREE(recording);
}

bool take_captured_lsp(struct database *database, const struct pdu *lsp, usec time)
{
    struct lsdb *db = &database->levels[lsp->level - 1];
    struct lsp_summary offered = lsp_summary_of_pdu(lsp);
    struct lsp *held = lsdb_find(db, offered.id);
    struct lsp_summary ours = held ? lsp_summarise(held, time) : offered;
    if (held && held->expires <= time)
        lsdb_remove(db, held);
    else if (held && lsp_summary_compare(&offered, &ours) <= 0)
        return false;
    need_memory(database_take_newest(database, lsp, time) == DROP_NONE);
    return true;
}

void instance_free(struct instance *instance)
{
    database_free(&instance->database);
    VEC_FREE(&instance->listed);
    recording_free(&instance->recording);
}

size_t instance_lsp_count(const struct instance *instance)
{
    return lsdb_count(&instance->database.levels[0]) + lsdb_count(&instance->database.levels[1]);
}

static int compare_newest_first(const void *left, const void *right)
{
    const struct listed_lsp *a = left;
    const struct listed_lsp *b = right;
    if (a->level != b->level)
        return ORDER_OF(a->level, b->level);
    if (a->summary.id != b->summary.id)
        return ORDER_OF(a->summary.id, b->summary.id);
    return lsp_summary_compare(&b->summary, &a->summary);
}

void listed_lsps_normalise(listed_lsp_vec *listed)
{
    size_t kept = 0;
    VEC_SORT(listed, compare_newest_first);
    VEC_EACH (const struct listed_lsp, entry, listed)
        if (kept == 0 || listed->at[kept - 1].level != entry->level ||
            listed->at[kept - 1].summary.id != entry->summary.id)
            listed->at[kept++] = *entry;
    listed->count = kept;
}

void instance_list(struct instance *instance, struct listed_lsp entry)
{
    need_memory(VEC_ADD(&instance->listed, entry));
    /* A DIS repeats its CSNPs every few seconds, so a long capture is mostly repeats. */
    if (instance->listed.count > 2 * instance->listed_unique + LEAST_REPEATS_TO_REMOVE) {
        listed_lsps_normalise(&instance->listed);
        instance->listed_unique = instance->listed.count;
    }
}

static void merge_level(struct lsdb *from, struct lsdb *to, usec delay, usec now)
{
    VEC_EACH (struct lsp *, slot, &from->slots) {
        struct lsp *lsp = *slot;
        if (!lsp)
            continue;
        lsp_hold(lsp);
        lsdb_remove(from, lsp);
        lsp->expires += delay;
        const struct lsp *held = lsdb_find(to, lsp->id);
        struct lsp_summary offered = lsp_summarise(lsp, now);
        struct lsp_summary ours = held ? lsp_summarise(held, now) : offered;
        if (!held || lsp_summary_compare(&offered, &ours) > 0)
            need_memory(lsdb_store(to, lsp));
        else
            lsp_release(lsp);
    }
}

void instance_merge_into(struct instance *instance, struct database *database,
                         listed_lsp_vec *listed, usec now)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        merge_level(&instance->database.levels[i], &database->levels[i],
                    instance->has_times ? 0 : now, now);
    need_memory(database_copy_aliases(database, &instance->database));
    VEC_EACH (const struct listed_lsp, entry, &instance->listed)
        need_memory(VEC_ADD(listed, *entry));
}
