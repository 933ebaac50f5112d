#include "cli/input/printout/text/lines.h"

#include "cli/base/complain.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    ESCAPE = 0x1b,
    TAB_WIDTH = 8,
    LONGEST_PAGER = 100,
    LONGEST_TIME_STAMP = 40,
    LATIN_1_NO_BREAK_SPACE = 0xa0,
};

static size_t length_of_any(const char *text, const char *const *choices, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (text[0] == choices[i][0] && strncasecmp(text, choices[i], strlen(choices[i])) == 0)
            return strlen(choices[i]);
    return 0;
}

/* What a terminal or a web page adds, and does not show. */
static size_t invisible_length(const char *text)
{
    static const char *const marks[] = {"<b>", "</b>", "\xef\xbb\xbf", "\xe2\x80\x8b", "\f", "\a"};
    if (text[0] != ESCAPE)
        return length_of_any(text, marks, COUNT_OF(marks));
    if (text[1] == ']') /* a window's title */
        return strchr(text, '\a') ? strcspn(text, "\a") + 1 : strlen(text);
    if (text[1] == '(' && text[2])
        return 3;
    if (text[1] != '[')
        return text[1] == '=' || text[1] == '>' ? 2 : 0;
    size_t length = 2 + strspn(text + 2, "0123456789;?");
    return text[length] ? length + 1 : length;
}

static size_t wide_space_length(const char *text)
{
    static const char *const spaces[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xe3\x80\x80"};
    return length_of_any(text, spaces, COUNT_OF(spaces));
}

/* The control sequence that moves the cursor left, after its escape character. */
static size_t cursor_left_length(const char *text)
{
    size_t digits = text[0] == '[' ? strspn(text + 1, "0123456789") : 0;
    return digits && text[1 + digits] == 'D' ? digits + 2 : 0;
}

static size_t pager_length(const char *text)
{
    static const char *const pagers[] = {
        "--More--",
        "-- More --",
        "---- More ----",
        "<--- More --->",
        "(END)",
        "Press any key to continue (Q to quit)",
        "Press Q to quit, Enter to print next line or any other key to print next page.",
    };
    static const char junos[] = "---(more";
    size_t length = length_of_any(text, pagers, COUNT_OF(pagers));
    if (strncmp(text, junos, sizeof junos - 1) == 0) {
        length = sizeof junos - 1 + strspn(text + sizeof junos - 1, " 0123456789%");
        return strncmp(text + length, ")---", 4) == 0 ? length + 4 : 0;
    }
    if (length && text[length] == '(')
        length += strspn(text + length, "(0123456789%)");
    if (length && cursor_left_length(text + length)) { /* a log has dropped the escapes */
        length += cursor_left_length(text + length);
        length += strspn(text + length, " ");
        length += cursor_left_length(text + length);
    }
    return length;
}

static bool is_pager_with_more(const char *text)
{
    return pager_length(text) && text[0] != '(' && !memmem(text, pager_length(text), "100%", 4);
}

static bool is_plain(char character)
{
    return character >= ' ' && character <= '~' && character != '<' && character != '^';
}

/* Leaves what the screen showed. True if a pager has wiped its prompt, and the prompt's spaces. */
static bool render(char *text)
{
    static const char *const backspaces[] = {"\b", "^H"};
    static const char *const erasures[] = {"\x1b[K", "\x1b[0K", "\x1b[2K"};
    bool has_paged = false;
    char *to = text;
    while (is_plain(*to))
        to++;
    for (const char *from = to; *from;) {
        if (is_plain(*from)) {
            *to++ = *from++;
            continue;
        }
        size_t backspace = length_of_any(from, backspaces, COUNT_OF(backspaces));
        size_t length = backspace + length_of_any(from, erasures, COUNT_OF(erasures));
        size_t steps = backspace > 0;
        if (*from == ESCAPE && cursor_left_length(from + 1)) {
            length = 1 + cursor_left_length(from + 1);
            steps = strtoul(from + 2, NULL, 10);
        }
        bool is_within_character = to > text && (uint8_t)to[-1] > '~';
        if (length) {
            from += length;
            *to = '\0';
            const char *shown = to - text < LONGEST_PAGER ? text + strspn(text, " ") : "";
            has_paged |= is_pager_with_more(shown);
            if (pager_length(shown) || strcmp(shown, ":") == 0) /* the second is less's */
                to = text;
            else
                to -= MIN_OF(steps, (size_t)(to - text));
        } else if ((length = invisible_length(from)) > 0) {
            from += length;
        } else if ((length = wide_space_length(from)) > 0 ||
                   ((uint8_t)*from == LATIN_1_NO_BREAK_SPACE && !is_within_character)) {
            from += MAX_OF(length, 1);
            *to++ = ' ';
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    return has_paged;
}

/* In `shape`, 0 stands for any digit. */
static size_t shape_length(const char *text, const char *shape)
{
    size_t at = 0;
    for (; shape[at]; at++)
        if (shape[at] == '0' ? !isdigit((unsigned char)text[at]) : text[at] != shape[at])
            return 0;
    return at;
}

/* "[Tue Mar 04 10:00:00]", "2025-03-04T10:00:00.123Z " or "10:00:00: ". */
static size_t time_stamp_length(const char *text)
{
    if (text[0] == '[') {
        size_t end = strcspn(text, "]");
        for (size_t at = 1; at < end && end < LONGEST_TIME_STAMP && text[end]; at++)
            if (shape_length(text + at, "0:00:00"))
                return end + 1 + (text[end + 1] == ' ');
        return 0;
    }
    size_t at = shape_length(text, "0000-00-00 ") + shape_length(text, "0000-00-00T");
    size_t time = shape_length(text + at, "00:00:00");
    if (!time)
        return 0;
    at += time;
    at += text[at] == '.' || text[at] == ',' ? 1 + strspn(text + at + 1, "0123456789") : 0;
    at += text[at] == 'Z' || text[at] == ':';
    return text[at] == ' ' ? at + 1 : 0;
}

/* A logging terminal's time stamp, a mail's quoting, or the mark of an added line. */
static char *skip_margin(char *text)
{
    text += time_stamp_length(text);
    while (text[0] == '>' && text[1] != '"') /* that is the tail of a string of JSON */
        text += 1 + (text[1] == ' ');
    return text + (text[0] == '+' && text[1] == ' ');
}

static void squeeze_spaces(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (*from != ' ' && *from != '\t')
            *to++ = *from;
        else if (to > text && to[-1] != ' ')
            *to++ = ' ';
    }
    to -= to > text && to[-1] == ' ';
    *to = '\0';
}

static struct line make_line(char *text, uint32_t number, bool *has_paged)
{
    *has_paged = render(text);
    text = skip_margin(text);
    struct line line = {.number = number, .width = (uint16_t)strlen(text)};
    for (; line.width && text[line.width - 1] == ' '; line.width--)
        line.ends_in_space = true;
    int indent = 0;
    for (; *text == ' ' || *text == '\t'; text++)
        indent += *text == ' ' ? 1 : TAB_WIDTH - indent % TAB_WIDTH;
    indent +=
        text[0] == '+' && isalpha((unsigned char)text[1]); /* Huawei's mark is in the margin */
    size_t pager = text[0] == LOST_INDENT_MARK ? 1 : pager_length(text);
    *has_paged |= pager && is_pager_with_more(text);
    line.indent = (int16_t)(pager ? UNKNOWN_INDENT : MIN_OF(indent, INT16_MAX));
    line.text = text + pager;
    squeeze_spaces(line.text);
    return line;
}

char *line_as_shown(char *text)
{
    render(text);
    text = skip_margin(text);
    size_t indent = strspn(text, " "), pager = pager_length(text + indent);
    return pager ? text + indent + pager : text;
}

/* A web page leaves one space of any indentation, which then tells nothing. */
static void forget_squeezed_indents(line_vec *lines)
{
    VEC_EACH (const struct line, line, lines)
        if (line->indent > 1)
            return;
    VEC_EACH (struct line, line, lines)
        line->indent = 0;
}

/* UTF-16 or UTF-32. A log of telnet has NULs too, but only after its carriage returns. */
static bool is_wide(const uint8_t *at, size_t count)
{
    if (count < 2 || !at[0] || (at[0] >= 0xfe && at[1] >= 0xfe && at[0] != at[1]))
        return true;
    for (size_t i = 1; !at[1] && i < MIN_OF(count, (size_t)LONGEST_PAGER); i++)
        if (!at[i] && at[i - 1] != '\r')
            return true;
    return false;
}

void lines_mark_returns(u8_vec *text)
{
    uint8_t *at = text->at;
    if (is_wide(at, text->count) || !memchr(at, '\n', text->count) ||
        (!memchr(at, '\r', text->count) && !memchr(at, '\0', text->count)))
        return;
    size_t kept = 0;
    for (size_t i = 0; i < text->count; i++) {
        /* Telnet pads a return with a NUL (RFC 854), and SR OS its pager's prompt. */
        if (at[i] == '\0' && (at[kept - 1] == RETURN_MARK || at[kept - 1] == ')'))
            continue;
        at[kept++] = at[i] == '\r' ? RETURN_MARK : at[i];
    }
    text->count = kept;
}

enum line_limit lines_split(char *text, line_vec *lines, uint32_t *number)
{
    static const char ends[] = {'\n', RETURN_MARK, '\0'};
    bool begins_line = true;
    for (*number = 0; *text;) {
        size_t length = strcspn(text, ends);
        char *next = text + length + (text[length] != '\0');
        *number += begins_line;
        begins_line = text[length] == '\n';
        if (*number > PRINTOUT_MAX_LINES || lines->count == PRINTOUT_MAX_LINES)
            return TOO_MANY_LINES;
        if (length > PRINTOUT_MAX_LINE_LENGTH)
            return LINE_TOO_LONG;
        text[length] = '\0';
        bool has_paged;
        struct line line = make_line(text, *number, &has_paged);
        if (has_paged && lines->count)
            lines->at[lines->count - 1].is_before_pager = true;
        if (line.text[0])
            need_memory(VEC_ADD(lines, line));
        text = next;
    }
    forget_squeezed_indents(lines);
    return LINES_FIT;
}
