#include "cli/input/printout/lines.h"

#include "cli/failure.h"

#include <string.h>
#include <strings.h>

enum {
    ESCAPE = 0x1b,
    TAB_WIDTH = 8,
    LONGEST_PAGER = 100,
    SHORTEST_TIME_STAMP = 8,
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

static size_t pager_length(const char *text)
{
    static const char *const pagers[] = {
        "--More--",
        "-- More --",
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
    return length;
}

static bool is_plain(char character)
{
    return character >= ' ' && character <= '~' && character != '<';
}

/* Leaves what the screen showed. A pager that wipes its prompt takes the prompt's spaces along. */
static void render(char *text)
{
    static const char erase[] = "\x1b[K";
    char *to = text;
    for (const char *from = text; *from;) {
        size_t length = 0;
        if (is_plain(*from)) {
            *to++ = *from++;
            continue;
        }
        if (*from == '\b' || strncmp(from, erase, sizeof erase - 1) == 0) {
            bool is_backspace = *from == '\b';
            from += is_backspace ? 1 : sizeof erase - 1;
            *to = '\0';
            if (to - text < LONGEST_PAGER && pager_length(text + strspn(text, " ")))
                to = text;
            else if (is_backspace && to > text)
                to--;
        } else if ((length = invisible_length(from)) > 0) {
            from += length;
        } else if ((length = wide_space_length(from)) > 0) {
            from += length;
            *to++ = ' ';
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
}

/* A logging terminal's time stamp, a mail's quoting, or the mark of an added line. */
static char *skip_margin(char *text)
{
    size_t stamp = text[0] == '[' ? strspn(text + 1, "0123456789-/:.T ") : 0;
    if (stamp >= SHORTEST_TIME_STAMP && text[stamp + 1] == ']')
        text += stamp + 2 + (text[stamp + 2] == ' ');
    while (text[0] == '>')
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

static struct line make_line(char *text, uint32_t number)
{
    render(text);
    text = skip_margin(text);
    struct line line = {.number = number, .width = (uint16_t)strlen(text)};
    for (; line.width && text[line.width - 1] == ' '; line.width--)
        line.ends_in_space = true;
    int indent = 0;
    for (; *text == ' ' || *text == '\t'; text++)
        indent += *text == ' ' ? 1 : TAB_WIDTH - indent % TAB_WIDTH;
    size_t pager = pager_length(text);
    line.indent = (int16_t)(pager ? UNKNOWN_INDENT : MIN_OF(indent, INT16_MAX));
    line.text = text + pager;
    squeeze_spaces(line.text);
    return line;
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

enum line_limit lines_split(char *text, line_vec *lines, uint32_t *number)
{
    for (*number = 0; *text;) {
        size_t length = strcspn(text, "\n");
        char *next = text + length + (text[length] != '\0');
        if (++*number > PRINTOUT_MAX_LINES)
            return TOO_MANY_LINES;
        if (length > PRINTOUT_MAX_LINE_LENGTH)
            return LINE_TOO_LONG;
        text[length] = '\0';
        struct line line = make_line(text, *number);
        if (line.text[0])
            need_memory(VEC_ADD(lines, line));
        text = next;
    }
    forget_squeezed_indents(lines);
    return LINES_FIT;
}
