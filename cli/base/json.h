/* Building and reading JSON objects. */
#ifndef CLI_BASE_JSON_H
#define CLI_BASE_JSON_H

#include <jansson.h>
#include <stdint.h>

/* Rows are built with these. The allocator ends the program when memory runs out. */
static inline void put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new_nocheck(object, key, value);
}

/* For the program's own words, and for text that has been made safe. */
static inline void put_text(json_t *object, const char *key, const char *text)
{
    put(object, key, json_string_nocheck(text));
}

static inline void put_number(json_t *object, const char *key, uint64_t number)
{
    put(object, key, json_integer((json_int_t)number));
}

static inline void append_text(json_t *list, const char *text)
{
    json_array_append_new(list, json_string_nocheck(text));
}

/* "" where there is none. */
static inline const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static inline json_int_t number_at(const json_t *object, const char *key)
{
    return (json_int_t)json_number_value(json_object_get(object, key));
}

#endif
