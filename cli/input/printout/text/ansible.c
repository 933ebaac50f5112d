#include "cli/input/printout/text/ansible.h"

#include "cli/base/complain.h"
#include "cli/input/printout/text/scan.h"
#include "lib/base/hash.h"

#include <stdio.h>

enum {
    NARROWEST_MARGIN = 40,
    REPEAT_DISTANCE = 64, /* in outputs, from one in `stdout` to its like in `stdout_lines` */
};

struct log_line {
    const char *text;
    size_t indent;
    size_t width;
};

enum place {
    OUTSIDE,
    IN_RESULT,
    IN_BLOCK, /* after YAML's "|" */
};

struct reading {
    struct ansible_log *log;
    const struct log_line *first, *line, *last;
    size_t margin;
    bool cuts_words; /* a line that ends at the margin goes on without a space */
    long cut_votes;  /* the breaks at the margin, less those before it */
    bool is_log;

    enum place place;
    size_t brackets; /* that are open */
    size_t column;   /* of the dash of the open list, or of what the block belongs to */
    u8_vec scalar;
    char command[TLV_MAX_LENGTH]; /* that asked for a database */
    bool is_command_new;

    struct ansible_output output;
    bool is_open;
    size_t body;                      /* where the output starts, after its prompt */
    size_t newlines, newlines_before; /* in the text, and before the output */
};

static bool starts(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* A NUL follows, and is not counted. */
static void put_part(u8_vec *out, const char *text, size_t length)
{
    need_memory(u8_vec_append(out, text, length) && VEC_ADD(out, '\0'));
    out->count--;
}

static void put(u8_vec *out, const char *text)
{
    put_part(out, text, strlen(text));
}

static void put_character(u8_vec *out, unsigned character)
{
    put(out, (char[]){(char)character, '\0'});
}

static void add_line(struct reading *in, const struct log_line *line, const char *text)
{
    u8_vec *out = &in->log->text;
    if (!in->is_open) {
        in->output.start = out->count;
        in->newlines_before = in->newlines;
    }
    for (; in->newlines < (size_t)(line - in->first); in->newlines++)
        put(out, "\n");
    if (!in->is_open) {
        put(out, ANSIBLE_PROMPT);
        put(out, in->place == OUTSIDE ? "" : in->command);
        put_character(out, RETURN_MARK);
        in->body = out->count;
    }
    in->is_open = true;
    put(out, text);
    put_character(out, RETURN_MARK);
}

static bool is_wanted(struct reading *in, const char *body)
{
    if (!has_lsp_id(body) && !strstr(body, "System ID"))
        return false;
    for (in->output.digest = 0; *body; body++)
        if ((uint8_t)*body > ' ')
            in->output.digest = hash_number(in->output.digest, (uint8_t)*body);
    size_t count = in->log->outputs.count;
    for (size_t i = count - MIN_OF(count, (size_t)REPEAT_DISTANCE); i < count; i++)
        if (in->log->outputs.at[i].digest == in->output.digest)
            return false;
    return true;
}

static void end_output(struct reading *in, bool is_whole)
{
    u8_vec *out = &in->log->text;
    if (in->is_open && is_wanted(in, (char *)out->at + in->body)) {
        need_memory(VEC_ADD(&in->log->outputs, in->output));
        put(out, is_whole ? ANSIBLE_PROMPT "\v" : "");
        in->is_command_new = false;
    } else if (in->is_open) {
        out->count = in->output.start;
        in->newlines = in->newlines_before;
    }
    in->is_open = false;
}

/* Of several commands it is not known which printed what, so then only a filter is remembered. */
static void take_command(struct reading *in, const char *text, size_t length)
{
    char command[sizeof in->command];
    if (!starts(text, "sh") && !starts(text, "dis") && !starts(text, "vtysh"))
        return;
    snprintf(command, sizeof command, "%.*s", (int)MIN_OF(length, sizeof command), text);
    if (!strstr(command, "isis") || !(strstr(command, " da") || strstr(command, " lsdb")))
        return;
    if (!in->is_command_new || strchr(command, '|'))
        memcpy(in->command, command, sizeof command);
    else if (strcmp(in->command, command) != 0 && !strchr(in->command, '|'))
        in->command[0] = '\0';
    in->is_command_new = true;
}

/* A string of many lines is an output by itself. Others are the lines of one, in a list. */
static void take_scalar(struct reading *in, const struct log_line *line, bool is_whole)
{
    const char *text = (const char *)in->scalar.at;
    bool is_output = strchr(text, RETURN_MARK) != NULL;
    if (is_output)
        end_output(in, true);
    else
        take_command(in, text, in->scalar.count);
    add_line(in, line, text);
    if (is_output || !is_whole)
        end_output(in, is_whole);
}

/* "ok: [r1] => ..." or "r1 | SUCCESS => ...": where the host's name starts; or NULL. */
static const char *host_of_result(const struct log_line *line)
{
    static const char *const states[] = {"ok: [", "changed: [", "fatal: [", "failed: [",
                                         "skipping: ["};
    const char *text = line->text + line->indent;
    if (starts(text, "p=") && strstr(text, "| ")) /* as log_path has it */
        text = strstr(text, "| ") + 2;
    for (size_t i = 0; i < COUNT_OF(states); i++)
        if (starts(text, states[i]) && isalnum((uint8_t)text[strlen(states[i])]))
            return text + strlen(states[i]);
    const char *state = text + strcspn(text, " ");
    return starts(state, " | SUCCESS") || starts(state, " | CHANGED") ||
                   starts(state, " | FAILED") || starts(state, " | UNREACHABLE")
               ? text
               : NULL;
}

static bool is_heading(const struct log_line *line)
{
    const char *text = line->text + line->indent;
    return starts(text, "TASK [") || starts(text, "PLAY ") || starts(text, "p=") ||
           host_of_result(line);
}

/* With its colon. In column 1, where a wrapped line goes on, only Ansible's own keys count. */
static size_t key_length(const struct log_line *line, const char *text)
{
    size_t length = strcspn(text, ": \"'");
    if (text[length] != ':' || (text[length + 1] && text[length + 1] != ' '))
        return 0;
    bool is_own = memmem(text, length, "stdout", 6) || starts(text, "stderr") ||
                  starts(text, "msg:") || starts(text, "warnings:") || starts(text, "failed:");
    bool is_variable = islower((uint8_t)*text) &&
                       strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789_.[]") == length;
    return (is_own && isalpha((uint8_t)*text)) || (is_variable && text > line->text) ? length + 1
                                                                                     : 0;
}

static bool begins_node(const struct log_line *line)
{
    const char *text = line->text + line->indent;
    return starts(text, "- ") || key_length(line, text) || is_heading(line);
}

/* Goes on to the next line, which YAML or a terminal has made of the rest of this one. */
static const char *unfold(struct reading *in)
{
    const struct log_line *before = in->line++;
    u8_vec *scalar = &in->scalar;
    bool is_at_margin = before->width == in->margin;
    bool is_folded = in->line->indent && !in->brackets;
    const char *end = (const char *)scalar->at + scalar->count;
    in->cut_votes += is_folded ? 0 : is_at_margin ? 1 : -1;
    if (in->line->indent == in->line->width) {
        put_character(scalar, RETURN_MARK);
    } else if (!is_folded && (in->line->indent || (is_at_margin && in->cuts_words))) {
        return in->line->text;
    } else if (scalar->count >= 2 && starts(end - 2, "\\n") && !is_folded) {
        put_character(scalar, LOST_INDENT_MARK);
    } else if (!scalar->count || end[-1] != RETURN_MARK) {
        put(scalar, " ");
    }
    return in->line->text + in->line->indent;
}

static void read_bare(struct reading *in, const char *text)
{
    for (put(&in->scalar, text); in->line < in->last; put(&in->scalar, unfold(in))) {
        const struct log_line *next = in->line + 1;
        bool was_full = in->margin >= NARROWEST_MARGIN &&
                        in->line->width + 1 + strcspn(next->text, " ") > in->margin;
        if (next->indent == next->width || begins_node(next) || !(next->indent || was_full))
            return;
    }
}

/* With its escapes. Returns the text after it; NULL if it breaks off. */
static const char *read_quoted(struct reading *in, const char *text, bool has_escapes)
{
    char quote = *text++;
    for (bool is_escaped = false;;) {
        for (size_t length; *text; text += length) {
            if (*text == quote && !is_escaped && (has_escapes || text[1] != quote))
                return text + 1;
            text += *text == quote && !has_escapes;
            is_escaped = has_escapes && !is_escaped && *text == '\\';
            length = is_escaped ? 1 : 1 + strcspn(text + 1, "\"'\\");
            put_part(&in->scalar, text, length);
        }
        if (in->line == in->last || is_heading(in->line + 1))
            return NULL;
        if (is_escaped && !in->brackets && (in->line[1].indent || in->line->width != in->margin)) {
            in->scalar.at[--in->scalar.count] = '\0'; /* YAML 1.2 7.3.1: an escaped line break */
            is_escaped = false;
            in->line++;
            text = in->line->text + in->line->indent;
        } else {
            size_t length = in->scalar.count;
            text = unfold(in);
            is_escaped &= in->scalar.count == length;
        }
    }
}

/* RFC 8259 7 and YAML 1.2 5.7. UTF-8 takes less room than the escape did. */
static void unescape(u8_vec *scalar)
{
    static const char letters[] = "ntrbe_0af", meanings[] = "\v\t \b\x1b    ";
    char *to = (char *)scalar->at;
    for (const char *from = to; *from; from++) {
        if (*from != '\\' || !from[1]) {
            *to++ = *from;
            continue;
        }
        const char *letter = strchr(letters, *++from);
        size_t digits = *from == 'u' ? 4 : *from == 'x' ? 2 : 0;
        if (!digits || count_hex_digits(from + 1) < digits) {
            *to++ = *(letter ? &meanings[letter - letters] : from);
            continue;
        }
        uint64_t code = hex_value(from + 1, digits);
        from += digits;
        if (code >= 0x800)
            *to++ = (char)(0xe0 | code >> 12);
        if (code >= 0x80)
            *to++ = (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3f) : 0xc0 | code >> 6);
        *to++ = (char)(code >= 0x80   ? 0x80 | (code & 0x3f)
                       : code == '\n' ? RETURN_MARK
                       : code         ? code
                                      : ' ');
    }
    *to = '\0';
    scalar->count = (size_t)(to - (char *)scalar->at);
}

/* One key, value or bracket. Returns the text after it. */
static const char *read_token(struct reading *in, const char *text)
{
    const struct log_line *line = in->line;
    in->scalar.count = 0;
    put(&in->scalar, "");
    if (strchr("[]{}", *text)) {
        end_output(in, true);
        in->brackets = strchr("[{", *text) ? in->brackets + 1 : in->brackets - (in->brackets > 0);
        return text + 1;
    }
    text += in->brackets && starts(text, "u'"); /* as Python 2 prints a list */
    if (*text == '"' || *text == '\'') {
        bool has_escapes = *text == '"' || in->brackets;
        text = read_quoted(in, text, has_escapes);
        if (has_escapes)
            unescape(&in->scalar);
        if (text && *text == ':')
            end_output(in, true);
        else
            take_scalar(in, line, text != NULL);
        return text ? text + (*text == ':') : "";
    }
    if (!in->brackets) {
        read_bare(in, text);
        take_scalar(in, line, true);
        return "";
    }
    put_part(&in->scalar, text, strcspn(text, ",]}"));
    if (in->is_open) /* it stands among the lines of a list, perhaps for some that are left out */
        add_line(in, line, (const char *)in->scalar.at);
    return text + in->scalar.count;
}

static void read_tokens(struct reading *in, const char *text)
{
    while (*(text += strspn(text, " \t,")))
        text = read_token(in, text);
}

/* YAML's dashes and key, and then the value. */
static void read_node(struct reading *in, const char *text)
{
    size_t dashes = 0, column = in->line->indent;
    for (; starts(text, "- "); text += 1 + strspn(text + 1, " "), dashes++)
        column = (size_t)(text - in->line->text);
    size_t key = key_length(in->line, text);
    if (key || dashes > 1 || (dashes && column > 1 && column < in->column))
        end_output(in, true);
    in->column = key ? (size_t)(text - in->line->text) : column;
    text += key + strspn(text + key, " ");
    if (*text == '|' && !text[1 + strspn(text + 1, "+-123456789 ")]) {
        end_output(in, true);
        in->place = IN_BLOCK;
        return;
    }
    read_tokens(in, text);
    if (key)
        end_output(in, in->line < in->last);
}

static void begin_result(struct reading *in, const char *host)
{
    end_output(in, true);
    in->place = OUTSIDE;
    in->brackets = 0;
    in->command[0] = '\0';
    in->is_command_new = false;
    if (!host)
        return;
    in->is_log = true;
    snprintf(in->output.host, sizeof in->output.host, "%.*s", (int)strcspn(host, "] "), host);
    const char *body = strstr(host, "=>"), *item = strstr(host, "(item=");
    if (item && (!body || item < body + 4)) {
        item += strlen("(item=");
        body = strstr(item, ") =>");
        take_command(in, item, body ? (size_t)(body - item) : strlen(item));
        in->place = IN_RESULT; /* although the line may have been wrapped before its arrow */
    }
    if (body) {
        in->place = IN_RESULT;
        read_tokens(in, strchr(body, '>') + 1);
    }
}

/* A result that was saved without its first line has this key. */
static bool names_stdout(const char *text)
{
    const char *key = strstr(text, "stdout");
    if (!key || (*text != '{' && *text != '[' && strcspn(text, " ") < (size_t)(key - text)))
        return false;
    return key[strcspn(key, ": ")] == ':';
}

static void read_line(struct reading *in)
{
    const struct log_line *line = in->line;
    const char *text = line->text + line->indent;
    if (is_heading(line)) {
        begin_result(in, host_of_result(line));
        return;
    }
    if ((in->place == OUTSIDE && names_stdout(text)) ||
        (in->place == IN_BLOCK && line->indent <= in->column && begins_node(line))) {
        end_output(in, true);
        in->place = IN_RESULT;
        in->is_log = true;
    }
    if (in->place == IN_RESULT && in->brackets)
        read_tokens(in, text);
    else if (in->place == IN_RESULT && (begins_node(line) || strchr("\"'[]{}", *text)))
        read_node(in, text);
    else
        add_line(in, line, line->text);
}

/* Ansible's `copy` saves `stdout_lines` as a bare list. */
static bool is_list(const char *text)
{
    const char *first = text + strspn(text, "[ \n\v");
    return text[strspn(text, " \n\v")] == '[' &&
           (*first == '"' || *first == '\'' || starts(first, "u'"));
}

static void read_lines(struct reading *in)
{
    in->log->text.count = in->log->outputs.count = 0;
    for (in->line = in->first; in->line <= in->last; in->line++)
        if (in->line->indent < in->line->width)
            read_line(in);
    end_output(in, false);
    put(&in->log->text, "");
    VEC_FREE(&in->scalar);
}

/* After carriage returns within a line, what was written last. */
static struct log_line as_shown(char *text)
{
    const char *shown = "";
    for (char *piece; (piece = strsep(&text, "\v"));) {
        piece = line_as_shown(piece);
        shown = piece[strspn(piece, " \t")] || !*shown ? piece : shown;
    }
    return (struct log_line){shown, strspn(shown, " \t"), strlen(shown)};
}

bool ansible_log_read(struct ansible_log *log, const char *text)
{
    *log = (struct ansible_log){0};
    if (!is_list(text) && !strstr(text, "stdout") && !strstr(text, "=>") && !strstr(text, "rc=0"))
        return false;
    char *copy = strdup(text);
    need_memory(copy != NULL);
    VEC(struct log_line) lines = {0};
    struct reading start = {log, .cuts_words = true, .is_log = is_list(text),
                            .place = is_list(text) ? IN_RESULT : OUTSIDE};
    char *rest = copy;
    do {
        struct log_line line = as_shown(strsep(&rest, "\n"));
        need_memory(VEC_ADD(&lines, line));
        start.margin = MAX_OF(start.margin, line.width);
    } while (rest && lines.count < PRINTOUT_MAX_LINES);
    start.first = lines.at;
    start.last = lines.at + lines.count - 1;
    while (start.last > start.first && start.last->indent == start.last->width)
        start.last--;
    struct reading in = start;
    read_lines(&in);
    if (in.cut_votes < 0) {
        in = start;
        in.cuts_words = false;
        read_lines(&in);
    }
    VEC_FREE(&lines);
    free(copy);
    return in.is_log && !rest;
}

void ansible_log_free(struct ansible_log *log)
{
    VEC_FREE(&log->text);
    VEC_FREE(&log->outputs);
}
