/*
 * Typed values out of a source's tree. Each function stores the value and returns true, or leaves
 * the default in place and returns false: silently if `setting` is NULL, otherwise with an error.
 */
#ifndef COMMON_CONFIG_VALUE_H
#define COMMON_CONFIG_VALUE_H

#include "common/config/source.h"
#include "common/config/units.h"
#include "lib/base/time.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): `item` is a name. */
#define VALUE_EACH(item, aggregate)                                                                \
    for (const config_setting_t *item, *item##_of = (aggregate); item##_of; item##_of = NULL)      \
        for (unsigned item##_index = 0;                                                            \
             (item = config_setting_get_elem(item##_of, item##_index)) != NULL; item##_index++)
/* NOLINTEND(bugprone-macro-parentheses) */

bool value_is_group(struct source *source, const config_setting_t *setting);
bool value_is_list(struct source *source, const config_setting_t *setting);
/* As value_bool, but it says nothing about a value of another kind. */
bool value_try_bool(const config_setting_t *setting, bool *value);
bool value_bool(struct source *source, const config_setting_t *setting, bool *value);
/* The text belongs to the tree. */
bool value_string(struct source *source, const config_setting_t *setting, const char **text);
/* As a careless paste leaves it. */
bool value_has_outer_space(const char *text);
/* One of `count` words, in any letter case, or a synonym of it. */
bool value_keyword(struct source *source, const config_setting_t *setting, const char *const *words,
                   size_t count, unsigned *index);

/* The limits and the result are in the quantity's base unit. */
bool value_number(struct source *source, const config_setting_t *setting, enum quantity quantity,
                  double least, double most, double *value);
bool value_u32(struct source *source, const config_setting_t *setting, uint32_t least,
               uint32_t most, uint32_t *value);
bool value_time(struct source *source, const config_setting_t *setting, enum quantity quantity,
                usec least, usec most, usec *value);

/*
 * Reports "KEY must be WANTED, not VALUE", and returns false. What follows a semicolon in `wanted`
 * is advice, and goes last. It never shows a secret.
 */
bool value_refuse(struct source *source, const config_setting_t *setting, const char *wanted, ...)
    PRINTF_LIKE(3, 4);
/* The same, and suggests the nearest of `words`. */
bool value_refuse_word(struct source *source, const config_setting_t *setting, const char *wanted,
                       const char *const *words, size_t count);

/* The setting's key, or that of the list that it is in. */
const char *value_key(const config_setting_t *setting);
/* True under any key that may hold a password, where no message may quote the file. */
bool value_is_secret(const config_setting_t *setting);

#endif
