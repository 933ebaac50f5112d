/*
 * The readers of the parts of aslad.conf. Each takes a setting that may be NULL, reports what is
 * wrong with it and carries on, leaving defaults in place of bad values.
 */
#ifndef COMMON_CONFIG_SECTIONS_H
#define COMMON_CONFIG_SECTIONS_H

#include "common/config/config.h"
#include "common/config/keys.h"
#include "common/config/value.h"

struct reading {
    struct source *source;
    struct config *config;
    const config_setting_t *root;
    VEC(const config_setting_t *) interfaces; /* where each of the router's was written */
    const config_setting_t *bfd;              /* the default for every interface */
    size_t overrides;
    size_t members;
    size_t unknown_names;
    /* A value that settings_check relies on was refused, so its verdict would mislead. */
    bool basis_unsound;
};

/* router.c */
void read_router(struct reading *reading, struct keys *top);
void read_levels(struct source *source, const config_setting_t *setting, enum levels *levels);

/* prefixes.c. The router's level and its algorithms must have been read. */
bool read_prefix(struct source *source, const config_setting_t *setting, struct prefix *prefix);
void read_prefixes(struct source *source, const config_setting_t *list, struct settings *router);
void read_redistribution(struct source *source, const config_setting_t *list,
                         struct settings *router);
void read_ranges(struct source *source, const config_setting_t *list, prefix_vec *ranges);

/* segment_routing.c. The router's algorithms must have been read. */
void read_segment_routing(struct source *source, const config_setting_t *group,
                          struct settings *router);
/* 0 or a flex-algo. It warns of one that is not in `joined`, the set that the key `list` gives. */
void read_flex_number(struct source *source, const config_setting_t *setting, const u32_vec *joined,
                      const char *list, uint8_t *algorithm);

/* route_protocols.c. The name is NULL for a number that has none. */
bool read_route_protocol(struct source *source, const config_setting_t *setting, uint8_t *protocol);
const char *route_protocol_name(uint8_t protocol);

/* interface.c */
extern const char *const network_names[NETWORK_POINT_TO_POINT + 1];
void read_interface_name(struct source *source, const config_setting_t *setting,
                         char name[INTERFACE_ALTNAME_SIZE]);
void read_interfaces(struct reading *reading, const config_setting_t *list);

/* further_links.c */
void read_inter_as(struct source *source, const config_setting_t *group, struct inter_as *inter_as);
void read_members(struct reading *reading, const config_setting_t *list, member_vec *members);

/* link_te.c */
extern const char *const carrier_names[LINK_NEIGHBOR_ATTRIBUTES + 1];
enum quantity attribute_quantity(enum attribute attribute);
void read_link_te(struct reading *reading, const config_setting_t *group, struct link_te *te);

/* authentication.c */
#define KEY_LEFT_OUT "(left out)" /* stands for a key in a printed configuration */
void read_keychain(struct reading *reading, const config_setting_t *setting, keychain *chain);

/* applications.c. "any" is allowed only where `any` is not NULL. */
void read_applications(struct source *source, const config_setting_t *list, struct app_set *set,
                       bool *any);
struct app_set default_applications(void);
void read_migration(struct source *source, const config_setting_t *setting,
                    struct migration *migration);

/* groups.c. The names come first: the others look them up. */
void read_admin_group_names(struct reading *reading, const config_setting_t *group);
void read_admin_groups(struct reading *reading, const config_setting_t *list,
                       struct admin_groups *groups);
void read_number_set(struct source *source, const config_setting_t *list, uint32_t least,
                     uint32_t most, u32_vec *set);
void read_srlgs(struct source *source, const config_setting_t *list, u32_vec *srlgs);

/* paths.c */
void read_hook(struct reading *reading, const config_setting_t *group);
void read_lfa(struct reading *reading, const config_setting_t *group);
void read_fast_reroute(struct keys *top, struct settings *router);
void read_flex_algo(struct reading *reading, const config_setting_t *group);

/* Passes on the result of an allocation, and makes a failure an error. */
static inline bool allocated(struct source *source, const config_setting_t *at, bool succeeded)
{
    if (!succeeded)
        source_error(source, at, "out of memory");
    return succeeded;
}

#endif
