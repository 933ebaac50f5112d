#include "lib/isis/groups.h"

enum {
    MOST_OBJECTS = 1 << OBJECT_NUMBER_BITS,
    EPOCHS = 1 << (OBJECT_ID_BITS - OBJECT_NUMBER_BITS),
};

static uint32_t find_by_digest(const struct groups *groups, uint64_t digest)
{
    for (uint32_t number = 0; number < groups->digests.count; number++)
        if (groups->digests.at[number] == digest &&
            groups->objects.at[number].users < MOST_ROUTES_OF_GROUP &&
            !groups->objects.at[number].is_moving)
            return number;
    return NO_INDEX;
}

static bool is_free(const struct groups *groups, uint32_t number)
{
    const struct shared_object *object = &groups->objects.at[number];
    return !groups->digests.at[number] && !object->users && !object->is_written &&
           !object->members.count;
}

/* The object is queued to be written. */
static uint32_t add_object(struct groups *groups, uint64_t digest, struct shared_object object)
{
    uint32_t number = 0;
    while (number < groups->objects.count && !is_free(groups, number))
        number++;
    size_t count = MAX_OF(groups->objects.count, (size_t)number + 1);
    if (number == MOST_OBJECTS || !VEC_RESERVE(&groups->urgent, groups->urgent.count + 1 + count) ||
        !VEC_RESERVE(&groups->objects, count) || !VEC_RESIZE(&groups->digests, count))
        return NO_INDEX;
    groups->objects.count = count;
    groups->objects.at[number] = object;
    groups->digests.at[number] = digest;
    groups->urgent.at[groups->urgent.count++] = number;
    groups->needs_tidying = true;
    return number;
}

void groups_hold(struct groups *groups, uint32_t number)
{
    groups->objects.at[number].users++;
}

void groups_release(struct groups *groups, uint32_t number)
{
    groups->needs_tidying |= --groups->objects.at[number].users == 0;
}

static void release_members(struct groups *groups, u32_vec *members)
{
    VEC_EACH (const uint32_t, member, members)
        groups_release(groups, *member);
    VEC_FREE(members);
}

static bool take_members(struct groups *groups, const struct route_change *route,
                         const struct backup_hop *backup, u32_vec *members)
{
    size_t count = route->hop_count + (backup->hop.ifindex != 0);
    if (!VEC_RESERVE(members, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct backup_hop member =
            i < route->hop_count ? (struct backup_hop){.hop = route->hops[i]} : *backup;
        if (i == 0 && route->repair.count)
            member.repair = route->repair;
        uint32_t number = find_by_digest(groups, backup_digest(&member));
        if (number == NO_INDEX)
            number = add_object(groups, backup_digest(&member),
                                (struct shared_object){.member = member});
        if (number == NO_INDEX) {
            release_members(groups, members);
            return false;
        }
        groups_hold(groups, members->at[members->count++] = number);
    }
    return true;
}

uint32_t groups_take(struct groups *groups, const struct route_change *route,
                     const struct backup_hop *backup)
{
    uint64_t digest = group_digest(route_digest(route), backup_digest(backup));
    uint32_t number = find_by_digest(groups, digest);
    u32_vec members = {0};
    if (number != NO_INDEX || !take_members(groups, route, backup, &members))
        return number;
    number = add_object(
        groups, digest,
        (struct shared_object){.has_backup = backup->hop.ifindex != 0, .members = members});
    if (number == NO_INDEX)
        release_members(groups, &members);
    return number;
}

void groups_move(struct groups *groups, uint32_t number, const struct route_change *route,
                 const struct backup_hop *backup)
{
    u32_vec members = {0};
    if (!take_members(groups, route, backup, &members))
        return;
    struct shared_object *group = &groups->objects.at[number];
    release_members(groups, &group->members);
    group->members = members;
    group->has_backup = backup->hop.ifindex != 0;
    group->is_moving = groups->needs_tidying = true;
    groups->digests.at[number] = group_digest(route_digest(route), backup_digest(backup));
}

static struct shared_object *object_with_id(const struct groups *groups, uint32_t id)
{
    uint32_t number = id % MOST_OBJECTS;
    return id == object_id(groups, number) && number < groups->objects.count &&
                   groups->objects.at[number].is_written
               ? &groups->objects.at[number]
               : NULL;
}

uint32_t groups_find(const struct groups *groups, uint32_t id)
{
    const struct shared_object *object = object_with_id(groups, id);
    return object && object->members.count && !object->is_gone ? id % MOST_OBJECTS : NO_INDEX;
}

static void lose(struct groups *groups, uint32_t number)
{
    struct shared_object *object = &groups->objects.at[number];
    if (object->is_written && !object->is_gone)
        groups->urgent.at[groups->urgent.count++] = number;
    object->is_gone = groups->needs_tidying = true;
    object->is_moving = false;
    groups->digests.at[number] = 0;
}

/* A group that has lost a member is no longer what any route wants. With the last, it goes itself.
 */
static void follow_members(struct groups *groups)
{
    for (uint32_t number = 0; number < groups->objects.count; number++) {
        struct shared_object *group = &groups->objects.at[number];
        size_t lost = 0;
        VEC_EACH (const uint32_t, member, &group->members)
            lost += groups->objects.at[*member].is_gone;
        if (lost) {
            groups->digests.at[number] = 0;
            group->is_moving = false;
        }
        if (lost && lost == group->members.count)
            lose(groups, number);
    }
}

bool groups_lose(struct groups *groups,
                 bool (*is_lost)(const void *context, const struct next_hop *hop),
                 const void *context)
{
    bool has_lost = false;
    for (int has_stack = 0; has_stack <= 1; has_stack++) { /* those that carry traffic go first */
        for (uint32_t number = 0; number < groups->objects.count; number++) {
            const struct shared_object *object = &groups->objects.at[number];
            if (groups->digests.at[number] && !object->members.count &&
                !object->member.repair.count == !has_stack &&
                is_lost(context, &object->member.hop)) {
                lose(groups, number);
                has_lost = true;
            }
        }
    }
    follow_members(groups);
    return has_lost;
}

static void describe(struct groups *groups, uint32_t number, struct object_change *change)
{
    struct shared_object *object = &groups->objects.at[number];
    *change = (struct object_change){object_id(groups, number), object->is_gone,
                                     object->is_written,        object->member,
                                     object->members.count,     .has_backup = object->has_backup};
    for (size_t i = 0; i < object->members.count; i++)
        change->members[i] = object_id(groups, object->members.at[i]);
    object->is_written = !object->is_gone;
    object->is_moving = false;
}

/* Groups move before anything is removed, and go before their members do. */
static bool next_to_tidy(struct groups *groups, struct object_change *change)
{
    for (int turn = 0; turn < 3; turn++) {
        for (uint32_t number = 0; number < groups->objects.count; number++) {
            struct shared_object *object = &groups->objects.at[number];
            if (turn == 0 ? !object->is_moving || !object->users
                          : object->users || is_free(groups, number) ||
                                (turn == 1) != (object->members.count > 0))
                continue;
            bool is_there = object->is_written;
            object->is_gone = turn > 0;
            describe(groups, number, change);
            if (turn > 0) {
                groups->digests.at[number] = 0;
                release_members(groups, &object->members);
            }
            if (is_there)
                return true;
        }
    }
    while (groups->strangers.count) {
        *change = (struct object_change){groups->strangers.at[--groups->strangers.count],
                                         .removes = true};
        if (!object_with_id(groups, change->id))
            return true;
    }
    groups->needs_tidying = false;
    return false;
}

bool groups_next_change(struct groups *groups, bool tidies, struct object_change *change)
{
    while (groups->urgent_done < groups->urgent.count) {
        uint32_t number = groups->urgent.at[groups->urgent_done++];
        if (groups->objects.at[number].is_gone != groups->objects.at[number].is_written)
            continue;
        describe(groups, number, change);
        return true;
    }
    groups->urgent.count = groups->urgent_done = 0;
    return tidies && groups->needs_tidying && next_to_tidy(groups, change);
}

static bool has_members(const struct groups *groups, const struct shared_object *group,
                        const struct object_change *found)
{
    size_t count = 0;
    VEC_EACH (const uint32_t, member, &group->members)
        if (!groups->objects.at[*member].is_gone &&
            (count == found->member_count || found->members[count++] != object_id(groups, *member)))
            return false;
    return count == found->member_count;
}

bool groups_found(struct groups *groups, const struct object_change *found)
{
    struct shared_object *object = object_with_id(groups, found->id);
    if (!object) {
        groups->needs_tidying = true;
        return VEC_ADD(&groups->strangers, found->id);
    }
    object->is_seen = object->members.count
                          ? found->member_count > 0
                          : backup_digest(&found->member) == backup_digest(&object->member);
    if (object->members.count && !object->is_moving && !has_members(groups, object, found))
        groups->digests.at[found->id % MOST_OBJECTS] = 0;
    return true;
}

static void choose_epoch(struct groups *groups)
{
    unsigned used = 1;
    VEC_EACH (const uint32_t, id, &groups->strangers)
        used |= 1U << (*id >> OBJECT_NUMBER_BITS);
    groups->epoch = 1;
    while (groups->epoch < EPOCHS - 1 && used >> groups->epoch & 1)
        groups->epoch++;
}

bool groups_end_audit(struct groups *groups)
{
    bool differs = false;
    for (uint32_t number = 0; number < groups->objects.count; number++) {
        struct shared_object *object = &groups->objects.at[number];
        if (object->is_written && !object->is_seen)
            lose(groups, number);
        differs |= object->users && !groups->digests.at[number];
        object->is_seen = false;
    }
    follow_members(groups);
    u32_set_normalise(&groups->strangers);
    if (!groups->epoch)
        choose_epoch(groups);
    return differs;
}

void groups_free(struct groups *groups)
{
    VEC_EACH (struct shared_object, object, &groups->objects)
        VEC_FREE(&object->members);
    VEC_FREE(&groups->objects);
    VEC_FREE(&groups->digests);
    VEC_FREE(&groups->urgent);
    VEC_FREE(&groups->strangers);
}
