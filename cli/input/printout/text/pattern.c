#include "cli/input/printout/text/pattern.h"

#include "cli/input/printout/text/placeholders.h"

#include <stdlib.h>

/* Compiled, a pattern is in lower case without spaces, and a placeholder is one octet. */
enum {
    FIRST_PLACEHOLDER = 0x80,
    /* What stands for "{a}?", "{a}*" and "{a}+" at the end of a group. */
    END_ONCE = 1,
    END_OPTIONAL,
    END_ANY,
    END_SOME,
};

static uint8_t compile_token(const char **source)
{
    static const char counts[] = "?*+";
    const char *at = (*source)++;
    if (*at == '}') {
        const char *count = at[1] ? strchr(counts, at[1]) : NULL;
        *source += count != NULL;
        return (uint8_t)(count ? END_OPTIONAL + (count - counts) : END_ONCE);
    }
    if (*at != '$')
        return ascii_lower(*at);
    struct slice name = {at + 1, strspn(at + 1, "abcdefghijklmnopqrstuvwxyz0123456789_")};
    int placeholder = placeholder_named(name);
    if (placeholder == NO_PLACEHOLDER)
        abort();
    *source += name.length;
    return (uint8_t)(FIRST_PLACEHOLDER + placeholder);
}

static bool ends_alternative(uint8_t token)
{
    return token <= END_SOME || token == '|';
}

/* From within an alternative to the token that ends it. */
static const uint8_t *alternative_end(const uint8_t *code)
{
    for (size_t depth = 0; *code && (depth || !ends_alternative(*code)); code++) {
        depth += *code == '{';
        depth -= *code <= END_SOME;
    }
    return code;
}

static const uint8_t *group_end(const uint8_t *code)
{
    while (*code == '{' || *code == '|')
        code = alternative_end(code + 1);
    return code;
}

static uint64_t bit_of(uint8_t character)
{
    return UINT64_C(1) << character % 64;
}

static void add_initials(struct pattern *pattern, const uint8_t *code)
{
    if (*code >= FIRST_PLACEHOLDER || ends_alternative(*code)) {
        pattern->begins_with_value = true;
        pattern->seconds = UINT64_MAX;
    } else if (*code != '{') {
        pattern->initials[strlen(pattern->initials)] = (char)*code;
        bool is_text = code[1] < FIRST_PLACEHOLDER && code[1] != '{' && !ends_alternative(code[1]);
        pattern->seconds |= is_text ? bit_of(code[1]) : UINT64_MAX;
    } else {
        for (; *code == '{' || *code == '|'; code = alternative_end(code + 1))
            add_initials(pattern, code + 1);
        if (*code == END_OPTIONAL || *code == END_ANY)
            add_initials(pattern, code + 1);
    }
}

void pattern_compile(struct pattern *pattern, const char *source)
{
    *pattern = (struct pattern){0};
    size_t used = 0;
    while (*(source += strspn(source, " "))) {
        if (used == PATTERN_SIZE - 1)
            abort();
        pattern->code[used++] = compile_token(&source);
    }
    add_initials(pattern, pattern->code);
}

static const char *match_sequence(const uint8_t *code, const char *text, struct fields *fields);

static const char *match_choice(const uint8_t *code, const char *text, struct fields *fields)
{
    struct field_extent before = fields->extent;
    for (; *code == '{' || *code == '|'; code = alternative_end(code + 1)) {
        const char *after = match_sequence(code + 1, text, fields);
        if (after)
            return after;
        fields->extent = before;
    }
    return NULL;
}

static const char *match_group(const uint8_t *code, uint8_t end, const char *text,
                               struct fields *fields)
{
    const char *after = match_choice(code, text, fields);
    if (!after)
        return end == END_OPTIONAL || end == END_ANY ? text : NULL;
    while (end >= END_ANY && after && after > text) {
        text = after;
        after = match_choice(code, text, fields);
    }
    return after ? after : text;
}

static const char *match_sequence(const uint8_t *code, const char *text, struct fields *fields)
{
    for (; text && !ends_alternative(*code); code++) {
        text += *text == ' ';
        if (*code >= FIRST_PLACEHOLDER) {
            text = placeholder_scan(*code - FIRST_PLACEHOLDER, text, fields);
        } else if (*code == '{') {
            const uint8_t *end = group_end(code);
            text = match_group(code, *end, text, fields);
            code = end;
        } else {
            text = ascii_lower(*text) == *code ? text + 1 : NULL;
        }
    }
    return text;
}

bool pattern_match(const struct pattern *pattern, const char *text, struct fields *fields)
{
    if (text[0] && !(pattern->seconds & bit_of(ascii_lower(text[1 + (text[1] == ' ')]))))
        return false;
    fields->extent = (struct field_extent){0};
    text = match_sequence(pattern->code, text, fields);
    return text && *text == '\0';
}
