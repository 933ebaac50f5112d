#include "lib/isis/pack.h"

#include "lib/wire/codes.h"
#include "lib/wire/list.h"

enum {
    HOMELESS = MAX_FRAGMENTS
};

/* Entries are written in the order given, so a fragment's octets do not depend on its history. */
struct packer {
    struct packing *packing;
    struct list_writer lists[MAX_FRAGMENTS];
    size_t promised[MAX_FRAGMENTS];        /* to entries that are at home there but yet to come */
    size_t promised_firmly[MAX_FRAGMENTS]; /* to those that are not carried */
    bool failed;
};

static int compare_homes(const void *a, const void *b)
{
    return ORDER_OF(((const struct home *)a)->key, ((const struct home *)b)->key);
}

static size_t home_of(const home_vec *homes, const struct entry *entry)
{
    /* ISO 10589 7.3.4 and RFC 5120 7.1 want these in fragment 0. They come first, so they fit. */
    if (entry->type == TLV_AREAS || entry->type == TLV_PROTOCOLS || entry->type == TLV_TOPOLOGIES)
        return 0;
    struct home wanted = {.key = entry->key};
    const struct home *home =
        homes->count ? bsearch(&wanted, homes->at, homes->count, sizeof wanted, compare_homes)
                     : NULL;
    return home ? home->fragment : HOMELESS;
}

/* Its length, and its share of a TLV's header, rounded up. */
static size_t promise_for(const struct entry *entry)
{
    return entry->length + (entry->shares_tlv ? 1U + entry->length / 64U : TLV_HEADER_LENGTH);
}

static bool try_fragment(struct packer *packer, size_t number, const struct entry *entry,
                         struct reader octets, size_t spare)
{
    struct packing *packing = packer->packing;
    if (packing->used[number] + octets.left + spare > packing->room)
        return false;
    if (number >= packing->count) {
        if (!VEC_RESIZE(&packing->octets, (number + 1) * packing->room)) {
            packer->failed = true;
            return false;
        }
        packing->count = number + 1;
    }
    struct writer out = {packing->octets.at + number * packing->room, packing->used[number],
                         packing->room - spare, false};
    struct list_writer list = entry->shares_tlv ? packer->lists[number] : (struct list_writer){0};
    list.out = &out;
    if (!list_add(&list, entry->type, entry->topology, octets))
        return false;
    list.out = NULL;
    packer->lists[number] = list;
    packing->used[number] = (uint16_t)out.used;
    return true;
}

static size_t place(struct packer *packer, const struct entries *entries, const struct entry *entry,
                    size_t home)
{
    struct reader octets = reader_of(entries->octets.at + entry->offset, entry->length);
    if (home != HOMELESS) {
        packer->promised[home] -= promise_for(entry);
        packer->promised_firmly[home] -= entry->is_carried ? 0 : promise_for(entry);
        if (try_fragment(packer, home, entry, octets, 0))
            return home;
    }
    for (size_t number = 0; number < MAX_FRAGMENTS; number++)
        if (try_fragment(packer, number, entry, octets, packer->promised[number]))
            return number;
    for (size_t number = 0; !entry->is_carried && number < MAX_FRAGMENTS; number++)
        if (try_fragment(packer, number, entry, octets, packer->promised_firmly[number]))
            return number;
    return HOMELESS;
}

bool pack_entries(const struct entries *entries, home_vec *homes, struct packing *packing)
{
    struct packer packer = {.packing = packing};
    home_vec fresh = {0};
    packing->count = 1;
    if (entries->failed || !VEC_RESIZE(&packing->octets, packing->room) ||
        !VEC_RESERVE(&fresh, entries->list.count))
        return false;
    VEC_EACH (const struct entry, entry, &entries->list) {
        size_t home = home_of(homes, entry);
        if (home == HOMELESS)
            continue;
        packer.promised[home] += promise_for(entry);
        packer.promised_firmly[home] += entry->is_carried ? 0 : promise_for(entry);
    }
    VEC_EACH (const struct entry, entry, &entries->list) {
        size_t number = place(&packer, entries, entry, home_of(homes, entry));
        if (number == HOMELESS)
            packing->left_out++;
        else
            fresh.at[fresh.count++] = (struct home){entry->key, (uint8_t)number};
    }
    if (packer.failed) {
        VEC_FREE(&fresh);
        return false;
    }
    VEC_SORT(&fresh, compare_homes);
    VEC_FREE(homes);
    *homes = fresh;
    return true;
}
