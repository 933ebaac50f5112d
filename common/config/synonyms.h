/* The words that other routers and other file formats use for our values. */
#ifndef COMMON_CONFIG_SYNONYMS_H
#define COMMON_CONFIG_SYNONYMS_H

/* Our word for it, as "true" for "yes" and "2" for "level-2-only"; or NULL if it has none. */
const char *synonym_of(const char *text);

#endif
