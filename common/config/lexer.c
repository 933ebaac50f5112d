#include "common/config/lexer.h"

#include "common/config/file.h"
#include "common/config/foreign.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

static const char punctuation[] = "=:;,{}[]()";
static const char include_word[] = "@include";

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

void lexer_stop(struct lexer *lexer, struct origin origin, const char *format, ...)
{
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!lexer->stopped)
        source_error_at(lexer->source, origin, "%s", text);
    lexer->stopped = lexer->source->damaged = true;
    lexer->token = TOKEN_END;
}

static void add_text(struct lexer *lexer, const char *text, size_t length)
{
    if (!u8_vec_append(&lexer->text, text, length) || !VEC_ADD(&lexer->text, 0))
        lexer_stop(lexer, lexer->origin, "out of memory");
    else
        lexer->text.count--;
}

static void enter_file(struct lexer *lexer, struct lexer_file *file)
{
    lexer->size_left -= file->text.count;
    const char *problem = file_normalise(&file->text, &file->origin.line);
    if (problem) {
        source_error_at(lexer->source, file->origin, "%s", problem);
        lexer->source->damaged = true;
        file_forget(&file->text);
        return;
    }
    file->origin.line = 1;
    file->next = (const char *)file->text.at;
    if (lexer->includes == 0)
        lexer->source->foreign_format = foreign_format(file->next);
    lexer->files[lexer->depth++] = *file;
    lexer->starts_line = true;
}

static void refuse_size(struct lexer *lexer, struct origin origin)
{
    lexer_stop(lexer, origin, "the file is too large: the limit is %d MiB, includes counted",
               SOURCE_MAX_SIZE >> 20);
}

void lexer_open(struct lexer *lexer, struct source *source, const void *text, size_t length)
{
    *lexer = (struct lexer){.source = source, .size_left = SOURCE_MAX_SIZE};
    struct lexer_file file = {.origin = {.file = source->files.at[0]}};
    const char *problem = NULL;
    if (!text)
        problem = file_read(file.origin.file, SOURCE_MAX_SIZE, &file.text, &file.status);
    else if (length > SOURCE_MAX_SIZE)
        problem = file_too_large;
    else if (!u8_vec_append(&file.text, text, length))
        problem = "out of memory";

    if (problem == file_too_large)
        refuse_size(lexer, (struct origin){.file = file.origin.file, .line = 1});
    else if (problem)
        lexer_stop(lexer, file.origin, "cannot read the file: %s", problem);
    if (problem)
        file_forget(&file.text);
    else
        enter_file(lexer, &file);
}

void lexer_close(struct lexer *lexer)
{
    while (lexer->depth)
        file_forget(&lexer->files[--lexer->depth].text);
    file_forget(&lexer->text);
}

/* Text pasted from a web page has no-break spaces, and joined files a byte-order mark. */
static size_t space_length(const char *text)
{
    if (isspace((unsigned char)*text))
        return 1;
    if (starts_with(text, "\xc2\xa0"))
        return 2;
    return starts_with(text, "\xef\xbb\xbf") ? 3 : 0;
}

static bool starts_comment(const char *text)
{
    return text[0] == '#' || (text[0] == '/' && (text[1] == '/' || text[1] == '*'));
}

static void advance(struct lexer *lexer, struct lexer_file *file, size_t length)
{
    for (; length; length--) {
        if (*file->next++ == '\n') {
            file->origin.line++;
            lexer->starts_line = true;
        }
    }
}

static void skip_block_comment(struct lexer *lexer, struct lexer_file *file)
{
    struct origin start = file->origin;
    bool reopened = false;
    for (advance(lexer, file, 2); !starts_with(file->next, "*/"); advance(lexer, file, 1)) {
        if (!*file->next) {
            lexer_stop(lexer, start, "unclosed comment: this /* has no */");
            return;
        }
        reopened |= starts_with(file->next, "/*") && isspace((unsigned char)file->next[-1]);
    }
    advance(lexer, file, 2);
    if (reopened)
        source_warning_at(lexer->source, start,
                          "this comment runs over another /*; is its own */ missing?");
}

static void skip_blanks(struct lexer *lexer, struct lexer_file *file)
{
    for (;;) {
        if (space_length(file->next))
            advance(lexer, file, space_length(file->next));
        else if (starts_with(file->next, "/*"))
            skip_block_comment(lexer, file);
        else if (starts_comment(file->next))
            file->next += strcspn(file->next, "\n");
        else
            return;
    }
}

/* Returns what follows the escape. As in libconfig, a backslash that starts none is itself. */
static const char *read_escape(const char *at, char *octet)
{
    static const char letters[] = "nrtf\\\"";
    static const char meanings[] = "\n\r\t\f\\\"";
    const char *letter = at[1] ? strchr(letters, at[1]) : NULL;
    if (letter) {
        *octet = meanings[letter - letters];
        return at + 2;
    }
    if (tolower((unsigned char)at[1]) == 'x' && isxdigit((unsigned char)at[2]) &&
        isxdigit((unsigned char)at[3])) {
        *octet = (char)strtoul((const char[]){at[2], at[3], '\0'}, NULL, 16);
        return at + 4;
    }
    *octet = '\\';
    return at + 1;
}

static int refuse(struct lexer *lexer, const char *cause)
{
    source_error_at(lexer->source, lexer->origin, "%s", cause);
    return TOKEN_FAULTY;
}

static int refuse_unclosed_string(struct lexer *lexer)
{
    static const char cause[] = "unclosed string: this line has a \" too few or too many";
    lexer->source->damaged = true;
    /* If it swallowed a bracket, all that follows would be misread. */
    if (strpbrk((const char *)lexer->text.at, "{}[]()"))
        lexer_stop(lexer, lexer->origin, cause);
    else
        refuse(lexer, cause);
    return TOKEN_FAULTY;
}

static int read_string(struct lexer *lexer, struct lexer_file *file)
{
    const char *start = ++file->next;
    while (*file->next && *file->next != '"' && *file->next != '\n') {
        char octet = *file->next;
        file->next = octet == '\\' ? read_escape(file->next, &octet) : file->next + 1;
        add_text(lexer, &octet, 1);
    }
    if (lexer->stopped)
        return TOKEN_END;
    if (*file->next != '"')
        return refuse_unclosed_string(lexer);
    if (!file_is_utf8(start, (size_t)(file->next++ - start)))
        return refuse(lexer, "this string is not UTF-8; save the file as UTF-8, "
                             "or write the octets as \\xNN");
    if (memchr(lexer->text.at, 0, lexer->text.count))
        return refuse(lexer, "a string cannot hold \\x00");
    const char *odd = foreign_character(start, (size_t)(file->next - start));
    if (odd)
        source_warning_at(lexer->source, lexer->origin,
                          "this string holds %s, which is read as part of it", odd);
    return TOKEN_STRING;
}

static int read_word(struct lexer *lexer, struct lexer_file *file)
{
    const char *start = file->next;
    while (*file->next && *file->next != '"' && !strchr(punctuation, *file->next) &&
           !space_length(file->next) && !starts_comment(file->next))
        file->next++;
    add_text(lexer, start, (size_t)(file->next - start));
    const char *odd = foreign_character(start, (size_t)(file->next - start));
    if (!odd)
        return TOKEN_WORD;
    source_error_at(lexer->source, lexer->origin, "this line has %s; type it again", odd);
    return TOKEN_FAULTY;
}

static const char *read_included(struct lexer *lexer, const char *path, struct lexer_file *file)
{
    if (!lexer->source->may_open_files)
        return "includes are not allowed here";
    const char *problem = file_read(path, lexer->size_left, &file->text, &file->status);
    if (problem)
        return problem;
    for (size_t i = 0; i < lexer->depth; i++) {
        const struct stat *outer = &lexer->files[i].status;
        if (outer->st_dev == file->status.st_dev && outer->st_ino == file->status.st_ino)
            return "it would include itself";
    }
    file->origin.file = source_keep_name(lexer->source, path);
    return file->origin.file ? NULL : "out of memory";
}

static void include(struct lexer *lexer, const char *name)
{
    if (++lexer->includes > SOURCE_MAX_INCLUDES || lexer->depth == SOURCE_MAX_DEPTH) {
        lexer_stop(lexer, lexer->origin, "too many includes: the limit is %d, nested %d files deep",
                   SOURCE_MAX_INCLUDES, SOURCE_MAX_DEPTH);
        return;
    }
    struct lexer_file file = {0};
    char *path = file_beside(lexer->origin.file, name);
    const char *problem = path ? read_included(lexer, path, &file) : "out of memory";
    if (problem == file_too_large)
        refuse_size(lexer, lexer->origin);
    else if (problem)
        source_error_at(lexer->source, lexer->origin, "cannot include \"%s\": %s",
                        path ? path : name, problem);
    if (problem) {
        lexer->source->damaged = true;
        file_forget(&file.text);
    } else {
        enter_file(lexer, &file);
    }
    free(path);
}

static void read_include(struct lexer *lexer, struct lexer_file *file)
{
    file->next += strlen(include_word);
    file->next += strspn(file->next, " \t");
    if (*file->next != '"') {
        refuse(lexer, "a bad include: write @include \"FILE\"");
        file->next += strcspn(file->next, "\n");
    } else if (read_string(lexer, file) == TOKEN_STRING) {
        file->next += *file->next == ';';
        include(lexer, (const char *)lexer->text.at);
        return;
    }
    lexer->source->damaged = true;
}

static int read_token(struct lexer *lexer, struct lexer_file *file)
{
    if (*file->next == '"')
        return read_string(lexer, file);
    if (!strchr(punctuation, *file->next))
        return read_word(lexer, file);
    char mark = *file->next++;
    return mark == ':' ? '=' : mark;
}

void lexer_next(struct lexer *lexer)
{
    bool may_include = lexer->token != '=';
    lexer->starts_line = false;
    lexer->token = TOKEN_END;
    while (lexer->depth && !lexer->stopped) {
        struct lexer_file *file = &lexer->files[lexer->depth - 1];
        skip_blanks(lexer, file);
        lexer->origin = file->origin;
        lexer->text.count = 0;
        add_text(lexer, "", 0);
        if (lexer->stopped)
            return;
        if (!*file->next) {
            file_forget(&lexer->files[--lexer->depth].text);
            lexer->starts_line = true;
        } else if ((may_include || lexer->starts_line) &&
                   strncasecmp(file->next, include_word, strlen(include_word)) == 0) {
            read_include(lexer, file);
        } else {
            int token = read_token(lexer, file);
            lexer->token = lexer->stopped ? TOKEN_END : token;
            return;
        }
    }
}
