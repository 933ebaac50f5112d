/*
 * A line goes on in the next if that one is nothing by itself and the two together are something.
 * Where the first piece is something too ("Metric: 1", then "0"), the text must show a margin.
 */
#include "cli/base/complain.h"
#include "cli/input/printout/dialects/grammar.h"
#include "lib/base/hash.h"

enum {
    NARROWEST_MARGIN = 40,
    MOST_PIECES = 5,
    REMEMBERED_LINES = 1024,
};

enum standing {
    UNKNOWN,
    ONLY_VALUES, /* known, but it might as well be the tail of another line */
    LABELLED,
};

/* How pieces are joined, in the order of trying. */
enum seam {
    BY_MARGIN,
    SPACED,
    TIGHT,
};

struct unwrapping {
    const struct grammar *grammar;
    const line_vec *lines;
    u8_vec standings;
    size_t margin; /* SIZE_MAX if nothing shows one */
    char joined[MOST_PIECES * (PRINTOUT_MAX_LINE_LENGTH + 1)];
};

static enum standing standing_of(const struct grammar *grammar, struct line *line)
{
    const struct ready_rule *ready = grammar_find(grammar, line->text);
    line->first_rule = ready ? ready->number : UINT8_MAX;
    if (!ready)
        return UNKNOWN;
    bool is_bare = ready->pattern.begins_with_value && ready->rule->opens != EL_LSP;
    return is_bare ? ONLY_VALUES : LABELLED;
}

/* Most lines of a large printout are like one not long before, and need no matching. */
static void find_standings(struct unwrapping *text, line_vec *lines)
{
    uint32_t recent[REMEMBERED_LINES] = {0};
    need_memory(VEC_RESIZE(&text->standings, lines->count));
    for (uint32_t i = 0; i < lines->count; i++) {
        struct line *line = &lines->at[i];
        uint32_t *like = &recent[hash_octets(0, line->text, strlen(line->text)) % REMEMBERED_LINES];
        if (*like < i && strcmp(lines->at[*like].text, line->text) == 0) {
            line->first_rule = lines->at[*like].first_rule;
            text->standings.at[i] = text->standings.at[*like];
        } else {
            text->standings.at[i] = (uint8_t)standing_of(text->grammar, line);
        }
        *like = i;
    }
}

/* The greatest width at which more lines seem to break than there are wider lines. */
static size_t find_margin(const struct unwrapping *text)
{
    uint32_t all[PRINTOUT_MAX_LINE_LENGTH + 1] = {0};
    uint32_t broken[PRINTOUT_MAX_LINE_LENGTH + 1] = {0};
    size_t widest = 0;
    for (size_t i = 0; i + 1 < text->lines->count; i++) {
        if (strspn(text->lines->at[i].text, "-=") >
            NARROWEST_MARGIN) /* no mailer wraps a ruled line */
            continue;
        widest = MAX_OF(widest, text->lines->at[i].width);
        all[text->lines->at[i].width]++;
        broken[text->lines->at[i].width] += text->standings.at[i + 1] != LABELLED;
    }
    size_t wider = 0;
    for (size_t width = widest; width >= NARROWEST_MARGIN; width--) {
        if (broken[width] > wider)
            return width;
        wider += all[width];
    }
    return SIZE_MAX;
}

/* A break between words drops the spaces there, which may be many. */
static bool may_break_after(const struct unwrapping *text, size_t at)
{
    const struct line *line = &text->lines->at[at];
    bool is_tail = text->standings.at[at + 1] == UNKNOWN && text->margin != SIZE_MAX;
    return line->width >= text->margin || ((is_tail || line->width > text->margin / 2) &&
                                           (line[1].indent == 0 || line->ends_in_space));
}

/* A piece that ends at the margin was cut within a word, unless the cut met a space. */
static bool has_space_after(const struct unwrapping *text, const struct line *line, enum seam seam)
{
    if (seam != BY_MARGIN)
        return seam == SPACED;
    return line->width != text->margin || line[1].indent != 0 || line->ends_in_space;
}

static const struct ready_rule *join(struct unwrapping *text, const struct line *first,
                                     size_t count, enum seam seam)
{
    char *end = text->joined;
    for (const struct line *piece = first; piece < first + count; piece++) {
        end = stpcpy(end, piece->text);
        if (piece + 1 == first + count)
            break;
        if (end - text->joined > 1 && strcmp(end - 2, " \\") == 0) /* IOS XE's own mark */
            end--;
        else if (has_space_after(text, piece, seam))
            *end++ = ' ';
    }
    return grammar_find(text->grammar, text->joined);
}

/* The most lines, from this one, that could be pieces of one. */
static size_t most_pieces(const struct unwrapping *text, size_t at)
{
    bool is_known = text->standings.at[at] != UNKNOWN;
    size_t count = 1;
    for (; count < MOST_PIECES && at + count < text->lines->count; count++) {
        size_t last = at + count - 1;
        bool is_long = text->lines->at[last].width >= NARROWEST_MARGIN;
        if (text->standings.at[at + count] == LABELLED)
            return count + (!is_known && is_long);
        if (!may_break_after(text, last) && (is_known || (count > 1 && !is_long)))
            break;
    }
    return count;
}

static bool takes_any_ending(const struct rule *rule)
{
    return strstr(rule->pattern, "$rest") || strstr(rule->pattern, "$command") ||
           strstr(rule->pattern, "$show");
}

/* How many lines, from this one, make one. If more than one, `joined` holds it. */
static size_t count_pieces(struct unwrapping *text, size_t at)
{
    const struct line *first = &text->lines->at[at];
    bool is_known = text->standings.at[at] != UNKNOWN;
    enum seam last = is_known || first->width < NARROWEST_MARGIN ? SPACED : TIGHT;
    for (size_t count = most_pieces(text, at); count > 1; count--) {
        for (enum seam seam = BY_MARGIN; seam <= last; seam++) {
            const struct ready_rule *ready = join(text, first, count, seam);
            /* That a pattern which takes any ending takes this one proves nothing. */
            if (ready && (!takes_any_ending(ready->rule) ||
                          first->width + 1 + strcspn(first[1].text, " ") > text->margin))
                return count;
        }
    }
    return 1;
}

void grammar_unwrap(const struct grammar *grammar, line_vec *lines)
{
    struct unwrapping text = {.grammar = grammar, .lines = lines};
    find_standings(&text, lines);
    text.margin = find_margin(&text);
    size_t kept = 0;
    for (size_t at = 0, count; at < lines->count; at += count) {
        count = count_pieces(&text, at);
        /* The pieces lie in order in one buffer, and together they had at least this much room. */
        if (count > 1) {
            memcpy(lines->at[at].text, text.joined, strlen(text.joined) + 1);
            lines->at[at].first_rule = 0;
        }
        lines->at[at].is_before_pager = lines->at[at + count - 1].is_before_pager;
        lines->at[kept++] = lines->at[at];
    }
    lines->count = kept;
    VEC_FREE(&text.standings);
}
