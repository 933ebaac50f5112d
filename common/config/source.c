#include "common/config/source.h"

#include "common/config/file.h"
#include "common/config/prescan.h"

#include <stdarg.h>
#include <string.h>
#include <unistd.h>

enum {
    MESSAGE_SIZE = 1024,
    MOST_ERRORS_HEARD = 5000, /* repeats take no room, but they do take time */
};

static size_t file_order(const struct source *source, const char *path)
{
    size_t order = 0;
    while (order < source->files.count && strcmp(source->files.at[order], path) != 0)
        order++;
    return order;
}

const char *source_keep_name(struct source *source, const char *path)
{
    size_t order = file_order(source, path);
    if (order < source->files.count)
        return source->files.at[order];
    char *copy = strdup(path);
    if (copy && VEC_ADD(&source->files, copy))
        return copy;
    free(copy);
    return NULL;
}

/* libconfig's own line numbers know nothing of includes, and lag for the items of a list. */
static struct origin *attach_origins(config_setting_t *setting, struct origin *next)
{
    config_setting_set_hook(setting, next++);
    for (int i = 0; i < config_setting_length(setting); i++)
        next = attach_origins(config_setting_get_elem(setting, (unsigned)i), next);
    return next;
}

static void forget_messages(struct source *source)
{
    VEC_EACH (struct message, message, &source->messages)
        free(message->text);
    VEC_FREE(&source->messages);
    source->messages_lost = false;
}

/* One message in place of an error on every line. Nothing of the file is used. */
static void refuse_foreign_format(struct source *source, u8_vec *clean)
{
    forget_messages(source);
    source_error_at(source, source->origins.at[0],
                    "this looks like %s, but the syntax must be libconfig's: key = \"text\"; group "
                    "= { ... }; list = ( ... );",
                    source->foreign_format);
    source->damaged = true;
    source->origins.count = 1;
    clean->at[0] = '\0';
}

static struct source *parse(const char *name, const void *text, size_t length)
{
    struct source *source = calloc(1, sizeof *source);
    if (!source)
        return NULL;
    config_init(&source->tree);
    source->may_open_files = !text;
    bool parsed = source_keep_name(source, name) != NULL;
    if (parsed) {
        struct lexer lexer;
        u8_vec clean = {0};
        lexer_open(&lexer, source, text, length);
        parsed = prescan(&lexer, &clean);
        lexer_close(&lexer);
        if (parsed && source->errors && source->foreign_format)
            refuse_foreign_format(source, &clean);
        parsed = parsed && config_read_string(&source->tree, (const char *)clean.at);
        file_forget(&clean);
    }
    if (!parsed) {
        source_free(source);
        return NULL;
    }
    attach_origins(config_root_setting(&source->tree), source->origins.at);
    return source;
}

struct source *source_read(const char *path)
{
    return parse(path, NULL, 0);
}

struct source *source_from_text(const char *name, const void *text, size_t length)
{
    return parse(name, length ? text : "", length);
}

void source_free(struct source *source)
{
    if (!source)
        return;
    config_destroy(&source->tree);
    forget_messages(source);
    VEC_EACH (char *, name, &source->files)
        free(*name);
    VEC_FREE(&source->files);
    VEC_FREE(&source->origins);
    free(source);
}

const config_setting_t *source_root(const struct source *source)
{
    return config_root_setting(&source->tree);
}

static struct origin origin_of(const config_setting_t *setting)
{
    while (setting && !config_setting_get_hook(setting))
        setting = config_setting_parent(setting);
    return setting ? *(const struct origin *)config_setting_get_hook(setting) : (struct origin){0};
}

/* Warnings have half the room, so that they cannot crowd out the errors. */
static void keep_message(struct source *source, struct origin origin, bool is_error,
                         const char *format, va_list arguments)
{
    bool has_room =
        is_error ? source_has_room(source) : source->messages.count < SOURCE_MAX_MESSAGES / 2;
    source->errors += is_error;
    if (origin.faulty)
        return;
    if (!has_room) {
        source->messages_lost = true;
        return;
    }
    char text[MESSAGE_SIZE] = "";
    size_t used = (size_t)snprintf(text, sizeof text, "%s", is_error ? "" : "warning: ");
    vsnprintf(text + used, sizeof text - used, format, arguments);
    if (!origin.file)
        origin.file = source->files.at[0];
    VEC_EACH (const struct message, kept, &source->messages)
        if (kept->origin.line == origin.line && kept->origin.file == origin.file &&
            strcmp(kept->text, text) == 0)
            return;
    struct message message = {origin, file_order(source, origin.file), source->messages.count,
                              strdup(text)};
    if (!message.text || !VEC_ADD(&source->messages, message)) {
        free(message.text);
        source->messages_lost = true;
    }
}

void source_error_at(struct source *source, struct origin origin, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    keep_message(source, origin, true, format, arguments);
    va_end(arguments);
}

void source_warning_at(struct source *source, struct origin origin, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    keep_message(source, origin, false, format, arguments);
    va_end(arguments);
}

void source_error(struct source *source, const config_setting_t *at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    keep_message(source, origin_of(at), true, format, arguments);
    va_end(arguments);
}

void source_warning(struct source *source, const config_setting_t *at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    keep_message(source, origin_of(at), false, format, arguments);
    va_end(arguments);
}

size_t source_errors(const struct source *source)
{
    return source->errors;
}

bool source_is_whole(const struct source *source)
{
    return !source->damaged;
}

bool source_has_room(const struct source *source)
{
    return source->messages.count < SOURCE_MAX_MESSAGES && source->errors < MOST_ERRORS_HEARD;
}

bool source_may_open_files(const struct source *source)
{
    return source->may_open_files;
}

static int compare_messages(const void *first, const void *second)
{
    const struct message *a = first;
    const struct message *b = second;
    if (a->file_order != b->file_order)
        return ORDER_OF(a->file_order, b->file_order);
    if (a->origin.line != b->origin.line)
        return ORDER_OF(a->origin.line, b->origin.line);
    return ORDER_OF(a->order, b->order);
}

/* Backslashes are spared, since messages use them to show how to write an escape. */
static void print_safely(FILE *out, const char *text)
{
    while (*text) {
        char safe[4 * MESSAGE_SIZE];
        size_t length = strcspn(text, "\\");
        text_make_safe(safe, sizeof safe, text, length);
        fputs(safe, out);
        for (text += length; *text == '\\'; text++)
            fputc('\\', out);
    }
}

static void print_message(FILE *out, struct origin origin, const char *text)
{
    print_safely(out, origin.file);
    if (origin.line)
        fprintf(out, ":%u", origin.line);
    fputs(": ", out);
    print_safely(out, text);
    fputc('\n', out);
}

bool source_report(struct source *source, FILE *messages)
{
    VEC_SORT(&source->messages, compare_messages);
    VEC_EACH (const struct message, message, &source->messages)
        print_message(messages, message->origin, message->text);
    if (source->messages_lost)
        print_message(messages, (struct origin){.file = source->files.at[0]},
                      "there are more messages than can be shown; mend these first");
    forget_messages(source);
    return source->errors == 0;
}

struct place_text origin_place(struct origin other, struct origin at)
{
    struct place_text place;
    if (other.file && other.file != at.file)
        snprintf(place.text, sizeof place.text, "%s:%u", other.file, other.line);
    else
        snprintf(place.text, sizeof place.text, "line %u", other.line);
    return place;
}

struct place_text source_place(const config_setting_t *other, const config_setting_t *at)
{
    return origin_place(origin_of(other), origin_of(at));
}

bool source_is_hexadecimal(const config_setting_t *number)
{
    return origin_of(number).hexadecimal;
}

char *source_path(const config_setting_t *string)
{
    const char *file = origin_of(string).file;
    return file_beside(file ? file : "", config_setting_get_string(string));
}

char *source_absolute_path(const config_setting_t *string)
{
    char *path = source_path(string);
    if (!path || path[0] == '/')
        return path;
    char *folder = getcwd(NULL, 0);
    char *whole = NULL;
    if (folder && asprintf(&whole, "%s/%s", folder, path) < 0)
        whole = NULL;
    free(folder);
    free(path);
    return whole;
}
