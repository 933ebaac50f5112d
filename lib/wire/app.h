/* Applications, and the bit masks that name them on the wire (RFC 9479 4.1). */
#ifndef LIB_WIRE_APP_H
#define LIB_WIRE_APP_H

#include "lib/wire/octets.h"

/* The standard ones are numbered as their bits are; user-N is APP_USER_0 + N. */
enum app {
    APP_RSVP_TE,
    APP_SR_POLICY,
    APP_LFA,
    APP_FLEX_ALGO,
    APP_USER_0,
    APP_COUNT = APP_USER_0 + 64,
};

/* Bit n of `standard` is application n; bit n of `user` is user-n. */
struct app_set {
    uint64_t standard;
    uint64_t user;
};

struct app_name {
    char text[12];
};

struct app_name app_name(enum app app);
/* In any letter case, as are all the library's keywords. */
bool app_parse(const char *text, enum app *app);

/* RFC 9479 6.1: only these were deployed with legacy advertisements. */
static inline bool app_predates_asla(enum app app)
{
    return app < APP_FLEX_ALGO;
}

static inline struct app_set app_set_of(enum app app)
{
    if (app < APP_USER_0)
        return (struct app_set){.standard = UINT64_C(1) << app};
    return (struct app_set){.user = UINT64_C(1) << (app - APP_USER_0)};
}

static inline struct app_set app_set_union(struct app_set a, struct app_set b)
{
    return (struct app_set){a.standard | b.standard, a.user | b.user};
}

static inline struct app_set app_set_minus(struct app_set a, struct app_set b)
{
    return (struct app_set){a.standard & ~b.standard, a.user & ~b.user};
}

static inline struct app_set app_set_common(struct app_set a, struct app_set b)
{
    return (struct app_set){a.standard & b.standard, a.user & b.user};
}

static inline bool app_set_empty(struct app_set set)
{
    return !set.standard && !set.user;
}

static inline bool app_set_equal(struct app_set a, struct app_set b)
{
    return a.standard == b.standard && a.user == b.user;
}

static inline bool app_set_within(struct app_set inner, struct app_set outer)
{
    return app_set_empty(app_set_minus(inner, outer));
}

static inline bool app_set_has(struct app_set set, enum app app)
{
    return app_set_within(app_set_of(app), set);
}

static inline void app_set_add(struct app_set *set, enum app app)
{
    *set = app_set_union(*set, app_set_of(app));
}

/* The lowest application of a set that is not empty. */
static inline enum app app_set_first(struct app_set set)
{
    return (enum app)(set.standard ? __builtin_ctzll(set.standard)
                                   : APP_USER_0 + __builtin_ctzll(set.user));
}

enum {
    APP_MASK_MAX_LENGTH = 8
};

struct app_mask {
    struct app_set apps; /* the known bits only */
    bool legacy_flag;
    bool has_unknown_bits;
    bool has_undefined_bits; /* those of them that are in the standard mask */
    uint8_t standard_length; /* as sent: up to 127 */
    uint8_t user_length;
};

static inline bool app_mask_is_zero_length(const struct app_mask *mask)
{
    return mask->standard_length == 0 && mask->user_length == 0;
}

/* False when the masks overrun `in`. */
bool app_mask_read(struct reader *in, struct app_mask *mask);
/* With the least lengths; an empty set gives the two zero-length masks. */
void app_mask_write(struct writer *out, struct app_set apps, bool legacy_flag);
size_t app_mask_size(struct app_set apps);

#endif
