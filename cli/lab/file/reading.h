/* What the parts of the lab file's reader share. */
#ifndef CLI_LAB_FILE_READING_H
#define CLI_LAB_FILE_READING_H

#include "cli/lab/file/contents.h"
#include "common/config/source.h"

struct draft {
    config_t tree;
    const config_setting_t *entry;
    VEC(const config_setting_t *) ends; /* its entries in `ends`, by interface */
};

struct lab_reading {
    struct source *source;
    struct labfile *lab;
    const config_setting_t *defaults;
    const config_setting_t *link_defaults;
    struct draft *drafts; /* by router */
    unsigned lans;
    u32_vec algorithms; /* a set: all that any router names; only in a lab that has data-planes */
};

static inline const config_setting_t *member(const config_setting_t *group, const char *key)
{
    return group ? config_setting_get_member(group, key) : NULL;
}

static inline const config_setting_t *either(const config_setting_t *first,
                                             const config_setting_t *second)
{
    return first ? first : second;
}

/* An entry is a group with the key, or else just that key's value. */
const config_setting_t *entry_main_value(struct lab_reading *reading, const config_setting_t *entry,
                                         const char *key, const char *example);
/* `name` holds LAB_NAME_SIZE octets. */
bool read_lab_name(struct lab_reading *reading, const config_setting_t *setting, char *name);
/* `interface` is NULL for the router's own lines. */
void read_frr_lines(struct lab_reading *reading, const config_setting_t *list, size_t router,
                    const char *interface);

#endif
