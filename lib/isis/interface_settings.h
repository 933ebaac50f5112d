/* What a router is told about one interface. */
#ifndef LIB_ISIS_INTERFACE_SETTINGS_H
#define LIB_ISIS_INTERFACE_SETTINGS_H

#include "lib/base/time.h"
#include "lib/te/link_settings.h"
#include "lib/te/stage.h"
#include "lib/wire/auth.h"
#include "lib/wire/ids.h"

enum {
    INTERFACE_NAME_SIZE = 16,
    INTERFACE_ALTNAME_SIZE = 128,
    MAX_MEMBERS = 256, /* of one bundle */
    DEFAULT_METRIC = 10,
};

enum network_type {
    NETWORK_BROADCAST,
    NETWORK_POINT_TO_POINT,
};

struct bfd_settings {
    usec interval; /* 0: BFD is off */
    uint32_t multiplier;
};

/* RFC 8668. */
struct bundle_member {
    uint32_t id;
    char name[INTERFACE_ALTNAME_SIZE]; /* of its port; if empty, it is taken to work */
    struct link_te te;
};

typedef VEC(struct bundle_member) member_vec;

struct interface_settings {
    char name[INTERFACE_ALTNAME_SIZE]; /* the device's own, or an alternative one */
    const char *pattern; /* that it was made from, with which it shares its vectors; or NULL */
    enum network_type network;
    enum levels levels; /* LEVEL_NONE: the router's */
    bool passive;
    bool ipv4;
    bool ipv6;
    bool advertise_prefixes;
    bool hello_padding;
    uint8_t priority;          /* 0 to 127 */
    uint32_t metric;           /* 1 to 2^24 - 1; 0 too when passive */
    usec hello_interval;       /* 50 ms to 600 s */
    uint32_t hello_multiplier; /* 2 to 100 */
    usec csnp_interval;        /* 1 to 600 s */
    struct bfd_settings bfd;
    keychain hello_keys;
    struct migration migration; /* overrides what is sent on this link */
    struct link_te te;
    struct inter_as inter_as;
    member_vec members;
};

/* The defaults. It does not allocate. */
void interface_settings_init(struct interface_settings *interface);
void interface_settings_free(struct interface_settings *interface);

static inline bool name_is_pattern(const char *name)
{
    return strpbrk(name, "*?[") != NULL;
}

/* Wipes the secrets, and frees them. */
void keychain_forget(keychain *keys);

#endif
