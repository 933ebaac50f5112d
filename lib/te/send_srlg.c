/* A link's SRLGs, in TLVs that may always repeat (RFC 5307 1.4, RFC 9479 4.3). */
#include "lib/base/hash.h"
#include "lib/te/grouping.h"
#include "lib/te/send.h"
#include "lib/wire/codes.h"
#include "lib/wire/srlg.h"

enum {
    SRLG_SIZE = 4
};

struct sender {
    struct entries *entries;
    const struct link_plan *plan;
    const struct sent_link *link;
    u32_vec values;     /* every SRLG that some mask must carry; a set */
    demand_vec demands; /* by value; then one for those who need an empty TLV */
    placement_vec placements;
};

static const u32_vec no_srlgs = {0};

/* `header` begins each TLV. One is sent even for no values. */
static void send_values(struct sender *sender, uint8_t type, struct writer header,
                        const u32_vec *values)
{
    struct entry entry = {.key = hash_octets(sender->link->key, header.start, header.used),
                          .type = type};
    size_t sent = 0;
    do {
        struct writer out = header;
        while (sent < values->count && writer_room(&out) >= SRLG_SIZE)
            write_number(&out, values->at[sent++], SRLG_SIZE);
        entries_add(sender->entries, entry, &out);
        entry.key++;
    } while (sent < values->count);
}

static void send_legacy(struct sender *sender, const u32_vec *values)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer header = writer_of(octets, sizeof octets);
    uint8_t type = srlg_write_legacy_header(&header, sender->link->neighbor, &sender->link->ids);
    send_values(sender, type, header, values);
}

static void send_for(struct sender *sender, struct app_set apps, bool legacy_flag,
                     const u32_vec *values)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer header = writer_of(octets, sizeof octets);
    srlg_write_app_header(&header, sender->link->neighbor, &sender->link->ids, apps, legacy_flag);
    send_values(sender, TLV_APP_SRLG, header, values);
}

static size_t header_size(const struct sender *sender)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer header = writer_of(octets, sizeof octets);
    struct app_set nobody = {0};
    srlg_write_app_header(&header, sender->link->neighbor, &sender->link->ids, nobody, false);
    return TLV_HEADER_LENGTH + header.used - app_mask_size(nobody);
}

static bool find_demands(struct sender *sender, struct app_set apps)
{
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (!app_set_has(apps, app))
            continue;
        VEC_EACH (const uint32_t, value, plan_srlgs(sender->plan, app))
            if (!VEC_ADD(&sender->values, *value))
                return false;
        u32_set_normalise(&sender->values);
    }
    if (!VEC_RESIZE(&sender->demands, sender->values.count + 1))
        return false;
    for (enum app app = 0; app < APP_COUNT; app++) {
        const u32_vec *own = app_set_has(apps, app) ? plan_srlgs(sender->plan, app) : NULL;
        if (own && own->count == 0)
            app_set_add(&sender->demands.at[sender->values.count].apps, app);
        for (size_t i = 0, next = 0; own && next < own->count; i++) {
            if (sender->values.at[i] != own->at[next])
                continue;
            app_set_add(&sender->demands.at[i].apps, app);
            sender->demands.at[i].size = SRLG_SIZE;
            next++;
        }
    }
    if (app_set_empty(sender->demands.at[sender->values.count].apps))
        sender->demands.count--;
    return true;
}

static bool send_specific(struct sender *sender, struct app_set apps)
{
    const placement_vec *placements = &sender->placements;
    u32_vec values = {0};
    bool sent = find_demands(sender, apps) && VEC_RESERVE(&values, sender->values.count) &&
                group_demands(&sender->demands, header_size(sender), (struct app_set){0}, true,
                              &sender->placements);
    for (size_t i = 0; sent && i < placements->count;) {
        struct app_set mask = placements->at[i].mask;
        values.count = 0;
        for (; i < placements->count && app_set_equal(placements->at[i].mask, mask); i++)
            if (placements->at[i].demand < sender->values.count)
                values.at[values.count++] = sender->values.at[placements->at[i].demand];
        send_for(sender, mask, false, &values);
    }
    VEC_FREE(&values);
    return sent;
}

/* Those who would read something else if no TLV 238 named them. */
static struct app_set who_needs_a_tlv(const struct link_plan *plan, const u32_vec *legacy,
                                      const u32_vec *any)
{
    struct app_set apps = {0};
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (!app_set_has(plan->sends_asla, app))
            continue;
        const u32_vec *own = plan_srlgs(plan, app);
        if (any->count ? !u32_sets_equal(own, any) : own->count || legacy->count)
            app_set_add(&apps, app);
    }
    return apps;
}

static const u32_vec *legacy_srlgs(const struct link_plan *plan)
{
    return plan_has_legacy(plan) ? plan_srlgs(plan, plan_legacy_sender(plan)) : &no_srlgs;
}

bool srlgs_need_link_numbers(const struct link_plan *plan, const struct link_ids *ids)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer header = writer_of(octets, sizeof octets);
    return srlg_write_legacy_header(&header, 0, ids) == TLV_IPV6_SRLG &&
           legacy_srlgs(plan)->count * SRLG_SIZE > writer_room(&header);
}

void send_srlgs(struct entries *entries, const struct link_plan *plan, const struct sent_link *link)
{
    struct sender sender = {.entries = entries, .plan = plan, .link = link};
    const u32_vec *legacy = legacy_srlgs(plan);
    const u32_vec *any = plan->any_sends_asla ? plan_srlgs(plan, APP_ANY) : &no_srlgs;
    if (legacy->count)
        send_legacy(&sender, legacy);
    if (any->count || (plan->any_sends_flag && legacy->count))
        send_for(&sender, (struct app_set){0}, plan->any_sends_flag, any);
    if (!app_set_empty(plan->sends_flag) && !plan->any_sends_flag && (legacy->count || any->count))
        send_for(&sender, plan->sends_flag, true, &no_srlgs);
    struct app_set apps = who_needs_a_tlv(plan, legacy, any);
    if (!app_set_empty(apps) && !send_specific(&sender, apps))
        entries->failed = true;
    VEC_FREE(&sender.values);
    VEC_FREE(&sender.demands);
    VEC_FREE(&sender.placements);
}
