/* Text as it was pasted, made into lines: without pagers, colours, quoting and blank lines. */
#ifndef CLI_INPUT_PRINTOUT_TEXT_LINES_H
#define CLI_INPUT_PRINTOUT_TEXT_LINES_H

#include "lib/base/vec.h"

enum {
    PRINTOUT_MAX_LINE_LENGTH = 4096,
    PRINTOUT_MAX_LINES = 8000000,
    UNKNOWN_INDENT = -1,     /* a pager's prompt was left on the line */
    RETURN_MARK = '\v',      /* ends a line on the screen, but not in the file */
    LOST_INDENT_MARK = 0x1f, /* begins a line whose indentation is unknown */
};

struct line {
    char *text;      /* trimmed, with single spaces */
    uint32_t number; /* in the file */
    int16_t indent;
    uint16_t width;     /* on the screen, up to its last word */
    uint8_t first_rule; /* no rule before this one matches it */
    bool ends_in_space : 1;
    bool is_before_pager : 1; /* there was more to come */
};

typedef VEC(struct line) line_vec;

enum line_limit {
    LINES_FIT,
    LINE_TOO_LONG,
    TOO_MANY_LINES,
};

/* Before file_normalise, so that a pager's carriage returns and NULs are no lines and no fault. */
void lines_mark_returns(u8_vec *text);
/* Works in place on text that file_normalise has passed. `*number` is the last line looked at. */
enum line_limit lines_split(char *text, line_vec *lines, uint32_t *number);
/* One line, in place: without colours, margin and pager, but with its spaces. */
char *line_as_shown(char *text);

#endif
