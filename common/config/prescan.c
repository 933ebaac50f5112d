#include "common/config/prescan.h"

#include "common/config/synonyms.h"
#include "common/config/units.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

struct scan {
    struct lexer *lexer;
    struct source *source;
    u8_vec *out;
    size_t values;
    unsigned depth;
    bool out_of_memory;
};

struct seen_key {
    char name[SOURCE_MAX_KEY_LENGTH + 1];
    struct origin origin;
};

typedef VEC(struct seen_key) seen_keys;

static void scan_value(struct scan *scan, struct origin origin, bool in_list);

static void note_memory(struct scan *scan, bool enough)
{
    if (enough)
        return;
    scan->out_of_memory = true;
    lexer_stop(scan->lexer, scan->lexer->origin, "out of memory");
}

static void emit(struct scan *scan, const char *text)
{
    note_memory(scan, u8_vec_append(scan->out, text, strlen(text)));
}

static const char *token_text(const struct scan *scan)
{
    return (const char *)scan->lexer->text.at;
}

static bool token_in(const struct scan *scan, const char *tokens)
{
    return scan->lexer->token != TOKEN_END && strchr(tokens, scan->lexer->token);
}

static bool at_close(const struct scan *scan)
{
    return scan->lexer->token == TOKEN_END || token_in(scan, "}])");
}

/* Skips to the next of `separators`, line or closing bracket that is not inside brackets. */
static void skip_rest(struct scan *scan, const char *separators)
{
    size_t depth = 0;
    while (scan->lexer->token != TOKEN_END) {
        if (!depth && (at_close(scan) || token_in(scan, separators) || scan->lexer->starts_line))
            return;
        depth += token_in(scan, "{[(");
        depth -= token_in(scan, "}])");
        lexer_next(scan->lexer);
    }
}

static void syntax_error(struct scan *scan, struct origin origin, const char *cause)
{
    if (scan->lexer->token != TOKEN_FAULTY && !scan->lexer->stopped)
        source_error_at(scan->source, origin, "%s", cause);
}

static bool is_boolean(const char *word)
{
    return strcasecmp(word, "true") == 0 || strcasecmp(word, "false") == 0;
}

/* Writes the number in a form that libconfig cannot wrap. */
static bool emit_number(struct scan *scan, const char *word)
{
    double number;
    const char *rest = number_parse(word, &number);
    if (!rest || (*rest && strcasecmp(rest, "L") != 0 && strcasecmp(rest, "LL") != 0))
        return false;
    char text[40];
    if (number != floor(number) || fabs(number) > 0x1p53)
        snprintf(text, sizeof text, "%.17e", number);
    else
        snprintf(text, sizeof text, "%lld%s", (long long)number,
                 fabs(number) > INT32_MAX ? "L" : "");
    emit(scan, text);
    return true;
}

/* Words that can mean only one thing need no quotes. */
static bool emit_known_word(struct scan *scan, const char *word)
{
    const char *ours = synonym_of(word);
    if (!ours)
        return false;
    bool is_text = !is_boolean(ours);
    emit(scan, is_text ? "\"" : "");
    emit(scan, is_text ? word : ours);
    emit(scan, is_text ? "\"" : "");
    return true;
}

static void scan_strings(struct scan *scan, bool in_list)
{
    emit(scan, "\"");
    for (bool first = true; scan->lexer->token == TOKEN_STRING; first = false) {
        if (in_list && !first)
            source_warning_at(scan->source, scan->lexer->origin,
                              "two strings in a row are joined into one; is a comma missing?");
        VEC_EACH (const uint8_t, octet, &scan->lexer->text) {
            char text[8] = {(char)*octet};
            if (*octet < ' ' || *octet > '~' || *octet == '"' || *octet == '\\')
                snprintf(text, sizeof text, "\\x%02X", *octet);
            emit(scan, text);
        }
        lexer_next(scan->lexer);
    }
    emit(scan, "\"");
}

static const char *why_no_value(const struct scan *scan)
{
    if (scan->lexer->token != TOKEN_WORD)
        return "a value is missing";
    const char *word = token_text(scan);
    if (word[0] == '\'' || strncmp(word, "\xe2\x80", 2) == 0)
        return "text goes in plain double quotes (\"), not single or typographic ones";
    if (isdigit((unsigned char)word[0]))
        return "this is not a plain number; an address, or a number with a unit, goes in "
               "double quotes";
    return "this value is not true, false or a number; text goes in double quotes";
}

static bool scan_scalar(struct scan *scan, bool in_list)
{
    if (scan->lexer->token == TOKEN_STRING) {
        scan_strings(scan, in_list);
        return true;
    }
    if (scan->lexer->token != TOKEN_WORD)
        return false;
    if (!emit_number(scan, token_text(scan)) && !emit_known_word(scan, token_text(scan)))
        return false;
    lexer_next(scan->lexer);
    return true;
}

/* Returns NULL, or why the token is no key. */
static const char *read_key(const struct scan *scan, struct seen_key *key)
{
    if (scan->lexer->token == TOKEN_STRING)
        return "a key was expected here, and keys have no quotes";
    if (scan->lexer->token != TOKEN_WORD)
        return "a key was expected here, as in key = value;";
    const char *word = token_text(scan);
    if (scan->lexer->text.count > SOURCE_MAX_KEY_LENGTH)
        return "this key is too long: the limit is 63 characters";
    if (!isalpha((unsigned char)word[0]) || is_boolean(word))
        return "a key was expected here: it starts with a letter, and is not true or false";
    for (size_t i = 0; word[i]; i++) {
        if (!isalnum((unsigned char)word[i]) && word[i] != '-' && word[i] != '_')
            return "a key may hold only letters, digits, - and _";
        key->name[i] = (char)tolower((unsigned char)word[i]);
    }
    return NULL;
}

static bool is_new_key(struct scan *scan, seen_keys *seen, const struct seen_key *key)
{
    VEC_EACH (const struct seen_key, earlier, seen) {
        if (strcmp(earlier->name, key->name) == 0) {
            source_error_at(scan->source, key->origin, "duplicate key \"%s\": it is also at %s",
                            key->name, origin_place(earlier->origin, key->origin).text);
            return false;
        }
    }
    if (seen->count == SOURCE_MAX_KEYS)
        lexer_stop(scan->lexer, key->origin, "too many keys in one group: the limit is %d",
                   SOURCE_MAX_KEYS);
    note_memory(scan, VEC_ADD(seen, *key));
    return true;
}

static void scan_setting(struct scan *scan, seen_keys *seen)
{
    struct seen_key key = {.origin = scan->lexer->origin};
    const char *problem = read_key(scan, &key);
    if (!problem) {
        lexer_next(scan->lexer);
        if (scan->lexer->token != '=')
            problem = "an = must follow the key, as in key = value;";
    } else {
        scan->lexer->starts_line = false;
    }
    if (problem) {
        syntax_error(scan, key.origin, problem);
        scan->source->damaged = true;
        scan->lexer->starts_line &= scan->lexer->token != '{';
        skip_rest(scan, ";");
        return;
    }
    size_t text_before = scan->out->count;
    size_t origins_before = scan->source->origins.count;
    bool is_new = is_new_key(scan, seen, &key);
    emit(scan, key.name);
    emit(scan, "=");
    lexer_next(scan->lexer);
    scan_value(scan, key.origin, false);
    emit(scan, ";");
    if (!is_new) {
        scan->out->count = text_before;
        scan->source->origins.count = origins_before;
    }
}

static void scan_settings(struct scan *scan)
{
    seen_keys seen = {0};
    while (!at_close(scan)) {
        if (token_in(scan, ";,"))
            lexer_next(scan->lexer);
        else
            scan_setting(scan, &seen);
    }
    VEC_FREE(&seen);
}

static void scan_elements(struct scan *scan, struct origin opened)
{
    for (bool first = true; !at_close(scan); first = false) {
        emit(scan, first ? "" : ",");
        scan_value(scan, scan->lexer->origin, true);
        if (token_in(scan, "=;"))
            lexer_stop(scan->lexer, scan->lexer->origin,
                       "the list that opens at %s is not closed, or holds more than values and "
                       "commas; settings go in { }",
                       origin_place(opened, scan->lexer->origin).text);
        else if (scan->lexer->token == ',')
            lexer_next(scan->lexer);
        else if (!at_close(scan))
            syntax_error(scan, scan->lexer->origin, "a comma is missing before this value");
    }
}

/* An array becomes a list, in which libconfig lets types mix. */
static void scan_brackets(struct scan *scan)
{
    struct lexer *lexer = scan->lexer;
    struct origin opened = lexer->origin;
    size_t inside = scan->source->origins.count;
    int open = lexer->token;
    int close = open == '{' ? '}' : open == '[' ? ']' : ')';
    if (++scan->depth > SOURCE_MAX_DEPTH)
        lexer_stop(lexer, opened, "brackets nest too deeply: the limit is %d", SOURCE_MAX_DEPTH);
    lexer_next(lexer);
    emit(scan, open == '{' ? "{" : "(");
    if (open == '{')
        scan_settings(scan);
    else
        scan_elements(scan, opened);
    emit(scan, open == '{' ? "}" : ")");
    /* With a bracket missing, settings end up in the wrong group: say nothing about them. */
    if (lexer->token != close && !lexer->stopped)
        for (size_t i = inside; i < scan->source->origins.count; i++)
            scan->source->origins.at[i].faulty = true;
    if (lexer->token == TOKEN_END)
        lexer_stop(lexer, opened, "unclosed bracket: this %c has no %c", open, close);
    else if (lexer->token != close)
        lexer_stop(lexer, lexer->origin, "found %c where the %c at %s needs its %c", lexer->token,
                   open, origin_place(opened, lexer->origin).text, close);
    lexer_next(lexer);
    scan->depth--;
}

static void scan_value(struct scan *scan, struct origin origin, bool in_list)
{
    size_t index = scan->source->origins.count;
    origin.hexadecimal = token_in(scan, (const char[]){TOKEN_WORD, TOKEN_STRING, 0}) &&
                         strncasecmp(token_text(scan), "0x", 2) == 0;
    note_memory(scan, VEC_ADD(&scan->source->origins, origin));
    if (++scan->values > SOURCE_MAX_VALUES)
        lexer_stop(scan->lexer, origin, "too many values: the limit is %d", SOURCE_MAX_VALUES);
    bool faulty = false;
    if (token_in(scan, "{[(")) {
        scan_brackets(scan);
    } else if (!scan_scalar(scan, in_list)) {
        syntax_error(scan, origin, why_no_value(scan));
        emit(scan, "false");
        faulty = true;
        scan->lexer->starts_line = false;
        skip_rest(scan, in_list ? ",;" : ";");
    }
    if (faulty && !scan->out_of_memory)
        scan->source->origins.at[index].faulty = true;
}

bool prescan(struct lexer *lexer, u8_vec *out)
{
    struct scan scan = {.lexer = lexer, .source = lexer->source, .out = out};
    struct origin root = {.file = scan.source->files.at[0], .line = 1};
    lexer->origin = root;
    note_memory(&scan, VEC_ADD(&scan.source->origins, root));
    lexer_next(lexer);
    scan_settings(&scan);
    if (lexer->token != TOKEN_END)
        lexer_stop(lexer, lexer->origin, "this %c closes nothing", lexer->token);
    return !scan.out_of_memory && VEC_ADD(out, 0);
}
