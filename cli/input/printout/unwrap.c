/*
 * A line goes on in the next if that one is nothing by itself and the two together are something.
 * Where the first piece is something too ("Metric: 1", then "0"), it must also reach the margin.
 */
#include "cli/failure.h"
#include "cli/input/printout/grammar.h"

enum {
    NARROWEST_MARGIN = 40,
    MOST_PIECES = 5,
};

enum standing {
    UNKNOWN,
    ONLY_VALUES, /* known, but it might as well be the tail of another line */
    LABELLED,
};

struct unwrapping {
    const struct grammar *grammar;
    const line_vec *lines;
    u8_vec standings;
    size_t margin; /* SIZE_MAX if nothing shows one */
    char joined[MOST_PIECES * (PRINTOUT_MAX_LINE_LENGTH + 1)];
};

static enum standing standing_of(const struct grammar *grammar, const char *text)
{
    const struct ready_rule *ready = grammar_find(grammar, text);
    if (!ready)
        return UNKNOWN;
    bool is_bare = pattern_begins_with_value(&ready->pattern) && ready->rule->opens != EL_LSP;
    return is_bare ? ONLY_VALUES : LABELLED;
}

/* The greatest width at which more lines seem to break than there are wider lines. */
static size_t find_margin(const struct unwrapping *text)
{
    uint32_t all[PRINTOUT_MAX_LINE_LENGTH + 1] = {0};
    uint32_t broken[PRINTOUT_MAX_LINE_LENGTH + 1] = {0};
    for (size_t i = 0; i + 1 < text->lines->count; i++) {
        all[text->lines->at[i].width]++;
        broken[text->lines->at[i].width] += text->standings.at[i + 1] != LABELLED;
    }
    size_t wider = 0;
    for (size_t width = PRINTOUT_MAX_LINE_LENGTH; width >= NARROWEST_MARGIN; width--) {
        if (broken[width] > wider)
            return width;
        wider += all[width];
    }
    return SIZE_MAX;
}

static bool reaches_margin(const struct unwrapping *text, const struct line *line)
{
    return line->width + 1 + strcspn(line[1].text, " ") > text->margin;
}

/* A piece that ends at the margin was cut within a word, unless the cut met a space. */
static bool breaks_within_word(const struct unwrapping *text, const struct line *line)
{
    return line->width == text->margin && line[1].indent == 0 && !line->ends_in_space;
}

static bool join(struct unwrapping *text, const struct line *first, size_t count, bool is_tight)
{
    char *end = text->joined;
    for (const struct line *piece = first; piece < first + count; piece++) {
        end = stpcpy(end, piece->text);
        if (piece + 1 == first + count)
            break;
        if (end - text->joined > 1 && strcmp(end - 2, " \\") == 0) /* IOS XE's own mark */
            end--;
        else if (!is_tight && !breaks_within_word(text, piece))
            *end++ = ' ';
    }
    return grammar_find(text->grammar, text->joined) != NULL;
}

/* How many lines, from this one, make one. If more than one, `joined` holds it. */
static size_t count_pieces(struct unwrapping *text, size_t at)
{
    const struct line *first = &text->lines->at[at];
    bool is_known = text->standings.at[at] != UNKNOWN;
    size_t count = 1;
    while (count < MOST_PIECES && at + count < text->lines->count &&
           text->standings.at[at + count] != LABELLED &&
           (reaches_margin(text, &first[count - 1]) || (!is_known && count == 1)))
        count++;
    for (; count > 1; count--)
        if (join(text, first, count, false) || (!is_known && join(text, first, count, true)))
            break;
    return count;
}

void grammar_unwrap(const struct grammar *grammar, line_vec *lines)
{
    struct unwrapping text = {.grammar = grammar, .lines = lines};
    need_memory(VEC_RESIZE(&text.standings, lines->count));
    for (size_t i = 0; i < lines->count; i++)
        text.standings.at[i] = (uint8_t)standing_of(grammar, lines->at[i].text);
    text.margin = find_margin(&text);
    size_t kept = 0;
    for (size_t at = 0, count; at < lines->count; at += count) {
        count = count_pieces(&text, at);
        /* The pieces lie in order in one buffer, and together they had at least this much room. */
        if (count > 1)
            memcpy(lines->at[at].text, text.joined, strlen(text.joined) + 1);
        lines->at[kept++] = lines->at[at];
    }
    lines->count = kept;
    VEC_FREE(&text.standings);
}
