#include "cli/lab/words.h"

#include "cli/base/complain.h"
#include "cli/lab/running/session.h"

#include <string.h>

enum {
    LONGEST_SHOWN = 80
};

static void write_value(FILE *out, const char *value)
{
    if ((*value && strchr("[({\"", *value)) || strcasecmp(value, "true") == 0 ||
        strcasecmp(value, "false") == 0) {
        fputs(value, out);
        return;
    }
    fputc('"', out);
    for (; *value; value++)
        fprintf(out, "%s%c", *value == '"' || *value == '\\' ? "\\" : "", *value);
    fputc('"', out);
}

/* "te.delay=5ms" becomes te = { delay = "5ms" }; the file's own syntax passes as it is. */
static void write_setting(FILE *out, const char *word)
{
    size_t length = strcspn(word, "= \t\n");
    if (word[length] != '=' || word[strlen(word) - 1] == ';') {
        fputs(word, out);
        return;
    }
    size_t depth = 0;
    for (size_t i = 0; i < length; i++) {
        depth += word[i] == '.';
        if (word[i] == '.')
            fputs(" = { ", out);
        else
            fputc(word[i], out);
    }
    fputs(" = ", out);
    write_value(out, word + length + 1);
    while (depth--)
        fputs("; }", out);
    fputc(';', out);
}

/* A misspelt key may have a password for its value too. */
static bool may_hold_secret(const char *word)
{
    return strcasestr(word, "auth") || strcasestr(word, "key") || strcasestr(word, "pass") ||
           strcasestr(word, "secret");
}

struct source *word_read(const char *word)
{
    char name[LONGEST_SHOWN + sizeof "'...'"];
    struct text setting;
    write_setting(text_open(&setting), word);
    char *text = text_close(&setting);
    int shown =
        (int)MIN_OF(strcspn(word, may_hold_secret(word) ? "=: \t\n{\"" : "\n"), LONGEST_SHOWN);
    snprintf(name, sizeof name, "'%.*s%s'", shown, word, word[shown] ? "..." : "");
    struct source *source = source_from_text(name, text, setting.length);
    free(text);
    need_memory(source != NULL);
    return source;
}

static const char *after_line_number(const char *text)
{
    size_t digits = *text == ':' ? strspn(text + 1, "0123456789") : 0;
    return digits ? text + 1 + digits : text;
}

/* What follows, if `text` begins with the path of a router's aslad.conf from inside or outside the
 * lab. */
static const char *after_config_path(const char *text)
{
    static const char file[] = "/aslad.conf";
    size_t length = *text == '/' ? strcspn(text, ": \n") : 0;
    bool is_ours = length > strlen(file) && memmem(text, length, LAB_FOLDER, strlen(LAB_FOLDER)) &&
                   memcmp(text + length - strlen(file), file, strlen(file)) == 0;
    return is_ours ? after_line_number(text + length) : NULL;
}

void words_print_messages(const char *messages, const char *router)
{
    for (const char *at = messages; *at;) {
        const char *rest = after_config_path(at);
        if (rest)
            fprintf(stderr, "router %s", router);
        else
            fputc(*at, stderr);
        at = rest ? rest : *at == '\'' ? after_line_number(at + 1) : at + 1;
    }
}

bool words_report(struct source *source, const char *router)
{
    struct text messages;
    bool sound = source_report(source, text_open(&messages));
    words_print_messages(text_close(&messages), router);
    free(messages.octets);
    return sound;
}
