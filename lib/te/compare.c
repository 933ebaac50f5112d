#include "lib/te/compare.h"

#include <stdio.h>

const char *reading_key_name(unsigned key)
{
    if (key < ATTR_COUNT)
        return attribute_table[key].name;
    return key == KEY_SRLGS ? "srlgs" : "rsvp";
}

bool reading_has(const struct link_values *values, unsigned key)
{
    struct admin_groups groups;
    switch (key) {
    case KEY_SRLGS:
        return values->srlgs.count > 0;
    case KEY_RSVP:
        return values->rsvp != RSVP_DISABLED;
    case ATTR_ADMIN_GROUP:
        return link_values_groups(values, &groups) && admin_groups_words(&groups) > 0;
    default:
        return link_values_has(values, key);
    }
}

struct phrase describe_key(const struct link_values *values, unsigned key)
{
    struct phrase state;
    if (key != KEY_RSVP)
        return key == KEY_SRLGS ? describe_numbers(&values->srlgs)
                                : describe_attribute(values, key);
    snprintf(state.text, sizeof state.text, "%s", rsvp_state_name(values->rsvp));
    return state;
}

unsigned readings_differ(const struct link_values *before, const struct link_values *after)
{
    unsigned keys = 0;
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++) {
        if (link_values_agree(before, after, attribute))
            continue;
        bool has_value = reading_has(before, attribute) || reading_has(after, attribute);
        keys |= 1U << (has_value ? (unsigned)attribute : KEY_FORM);
    }
    if (!u32_sets_equal(&before->srlgs, &after->srlgs))
        keys |= 1U << KEY_SRLGS;
    if (before->rsvp != after->rsvp)
        keys |= 1U << KEY_RSVP;
    if (before->source != after->source ||
        (after->srlgs.count && before->srlg_source != after->srlg_source))
        keys |= 1U << KEY_FORM;
    return keys;
}

unsigned keys_of_use_to(enum app app)
{
    unsigned keys = (1U << KEY_COUNT) - 1;
    for (enum attribute attribute = 0; app != APP_RSVP_TE && attribute < ATTR_COUNT; attribute++)
        if (attribute_table[attribute].rsvp_only)
            keys &= ~(1U << attribute);
    return keys;
}

static const struct link *next_link(const struct link_pairing *pairing, size_t side)
{
    const struct node_view *view = pairing->views[side];
    return pairing->taken[side] < view->links.count ? &view->links.at[pairing->taken[side]] : NULL;
}

bool link_pairing_next(struct link_pairing *pairing)
{
    const struct link *before = next_link(pairing, 0);
    const struct link *after = next_link(pairing, 1);
    int order = before && after ? link_compare(before, after) : 0;
    pairing->before = order <= 0 ? before : NULL;
    pairing->after = order >= 0 ? after : NULL;
    pairing->taken[0] += pairing->before != NULL;
    pairing->taken[1] += pairing->after != NULL;
    return before || after;
}
