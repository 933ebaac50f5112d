#include "common/config/foreign.h"

#include "lib/base/vec.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

enum {
    LINES_LOOKED_AT = 2000,
    LINE_SIZE = 128,
};

/* The first format that has a matching line wins. */
static const struct format {
    const char *name;
    /* Characters that rule it out, as ours are full of them. NULL: only one of our settings does,
     * since a router's banners and encoded keys may hold anything. */
    const char *never;
    const char *patterns[10];
} formats[] = {
    {"XML", ";", {"<[?a-z]*>"}},
    {"a Junos configuration",
     NULL,
     {"set protocols *", "set interfaces *", "set system *", "protocols {", "isis {",
      "interfaces {", "system {", "family iso*", "interface *[;{]"}},
    {"an FRR, Cisco or Arista configuration",
     NULL,
     {"router isis*", "ip router isis *", "ipv6 router isis *", "frr version *", "frr defaults *",
      "isis enable *", "interface [a-zA-Z]*[!:;{]"}},
    {"JSON", "=;", {"\"*\":*", "\"*\" :*", "[{[]*\"*\":*"}},
    {"an INI or TOML file", ";{", {"\\[[a-zA-Z]*]", "\\[\\[[a-zA-Z]*]]"}},
    {"YAML", "=;", {"---", "- *", "[a-zA-Z]*:", "[a-zA-Z]*: *"}},
};

/* Copies the next line without its indent or comment, and returns where the one after starts. */
static const char *take_line(const char *text, char line[LINE_SIZE])
{
    text += strspn(text, " \t");
    size_t length = MIN_OF(strcspn(text, "#\n"), (size_t)LINE_SIZE - 1);
    if (*text == '!' || strncmp(text, "//", 2) == 0 || strncmp(text, "description ", 12) == 0)
        length = 0;
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    memcpy(line, text, length);
    line[length] = '\0';
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* What a string holds says nothing about the syntax around it. */
static bool has_unquoted(const char *line, const char *characters)
{
    for (bool quoted = false; *line; line++) {
        quoted ^= *line == '"';
        if (!quoted && strchr(characters, *line))
            return true;
    }
    return false;
}

static bool starts_with_setting(const char *line)
{
    size_t key = strspn(line, "abcdefghijklmnopqrstuvwxyz-");
    return key > 0 && line[key + strspn(line + key, " \t")] == '=';
}

static bool looks_like(const char *text, const struct format *format)
{
    bool matches = false;
    for (size_t count = 0; *text && count < LINES_LOOKED_AT; count++) {
        char line[LINE_SIZE];
        text = take_line(text, line);
        if (format->never ? has_unquoted(line, format->never) : starts_with_setting(line))
            return false;
        for (size_t i = 0; i < COUNT_OF(format->patterns) && format->patterns[i]; i++)
            matches = matches || fnmatch(format->patterns[i], line, 0) == 0;
    }
    return matches;
}

const char *foreign_format(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (looks_like(text, &formats[i]))
            return formats[i].name;
    return NULL;
}

const char *foreign_character(const char *text, size_t length)
{
    /* UTF-8 sorts as its characters do. */
    static const struct {
        const char *first;
        const char *last;
        const char *name;
    } ranges[] = {
        {"\u00ad", "\u00ad", "an invisible soft hyphen (U+00AD)"},
        {"\u2000", "\u200a", "a typographic space (U+2000 to U+200A)"},
        {"\u200b", "\u200b", "an invisible zero-width space (U+200B)"},
        {"\u200c", "\u200d", "an invisible zero-width joiner (U+200C or U+200D)"},
        {"\xe2\x80\x8e", "\xe2\x80\x8f", "an invisible direction mark (U+200E or U+200F)"},
        {"\u2010", "\u2015", "a typographic dash (U+2010 to U+2015)"},
        {"\u2028", "\u202f", "an invisible separator or direction mark (U+2028 to U+202F)"},
        {"\u2060", "\u206f", "an invisible zero-width character (U+2060 to U+206F)"},
        {"\u2212", "\u2212", "a typographic minus (U+2212)"},
        {"\u3000", "\u3000", "an ideographic space (U+3000)"},
        {"\ufeff", "\ufeff", "an invisible zero-width no-break space (U+FEFF)"},
    };
    for (size_t at = 0; at < length; at++) {
        for (size_t i = 0; (unsigned char)text[at] >= 0xc2 && i < COUNT_OF(ranges); i++) {
            size_t size = strlen(ranges[i].first);
            if (size <= length - at && memcmp(text + at, ranges[i].first, size) >= 0 &&
                memcmp(text + at, ranges[i].last, size) <= 0)
                return ranges[i].name;
        }
    }
    return NULL;
}
