#include "common/report/page.h"

#include "common/report/cell.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum {
    PAGE_ROWS = 4096, /* after so many, widths can only grow */
    GAP = 2,
    HANGING_INDENT = 4,
    LEAST_LAST_WIDTH = 32,
    USUAL_MARGIN = 100, /* for a terminal that does not tell */
    LEAST_MARGIN = 40,
    WIDEST_ALIGNED = 60, /* without a margin, a wider cell moves the rest of its own row only */
};

static size_t terminal_width(int fd)
{
    struct winsize size = {0};
    if (fd < 0 || !isatty(fd))
        return 0;
    if (ioctl(fd, TIOCGWINSZ, &size) != 0 || size.ws_col == 0)
        return USUAL_MARGIN;
    return MAX_OF(size.ws_col, LEAST_MARGIN);
}

static size_t margin_of(struct report *report)
{
    if (!report->page.knows_margin)
        report->page.margin = report->markup ? 0 : terminal_width(fileno(report->out));
    report->page.knows_margin = true;
    return report->page.margin;
}

bool report_is_on_terminal(struct report *report)
{
    return margin_of(report) > 0;
}

/* What is left of a line after `used` columns, as a limit: 0 is none. */
static size_t room_after(const struct page *page, size_t used)
{
    return page->margin ? page->margin - MIN_OF(used, page->margin - 1) : 0;
}

static size_t limit_of(const struct page *page, const struct column *column)
{
    return column->limit * page->margin / 100;
}

static size_t column_count(const struct table *table)
{
    size_t count = 0;
    while (count < REPORT_MAX_COLUMNS && table->columns[count].title)
        count++;
    return count;
}

static size_t octet_width(char octet)
{
    return octet == CELL_GAP[0] ? GAP : ((uint8_t)octet & 0xc0) != 0x80;
}

/* A number and its unit stay on one line. */
static bool is_unit(const char *word)
{
    static const char *const units[] = {"%",    "us",   "ms",   "s",   "b/s",
                                        "kb/s", "Mb/s", "Gb/s", "Tb/s"};
    size_t length = strcspn(word, " ,;\n" CELL_GAP);
    for (size_t i = 0; length <= 4 && i < COUNT_OF(units); i++)
        if (strlen(units[i]) == length && memcmp(word, units[i], length) == 0)
            return true;
    return false;
}

/* One line of a cell. */
struct piece {
    const char *start;
    const char *end;
    size_t width;
};

/* Takes what fits: up to a gap if there is one, else to a word's end. A word is never cut. */
static struct piece take_piece(const char **text, size_t limit)
{
    struct piece piece = {*text, *text, 0};
    struct piece at_gap = {0};
    struct piece at_word = {0};
    for (; *piece.end && *piece.end != '\n'; piece.width += octet_width(*piece.end++)) {
        if (*piece.end == CELL_GAP[0])
            at_gap = at_word = piece;
        else if (*piece.end == ' ' ? !is_unit(piece.end + 1) : piece.width && piece.end[-1] == ',')
            at_word = piece;
        if (limit && piece.width + octet_width(*piece.end) > limit && at_word.width) {
            piece = at_gap.width ? at_gap : at_word;
            break;
        }
    }
    *text = piece.end + (*piece.end == ' ' || *piece.end == '\n' || *piece.end == CELL_GAP[0]);
    return piece;
}

static void measure(struct page *page, const struct column *column, size_t index, const char *text)
{
    while (*text) {
        size_t width = MAX_OF(strlen(column->title), page->widths[index]);
        struct piece piece = take_piece(&text, limit_of(page, column));
        bool is_aligned = page->margin || piece.width <= WIDEST_ALIGNED;
        page->widths[index] = MAX_OF(width, is_aligned ? piece.width : 0);
    }
}

static void print_piece(FILE *out, size_t indent, struct piece piece)
{
    while (indent--)
        putc_unlocked(' ', out);
    for (const char *at = piece.start; at < piece.end; at++) {
        if (*at == CELL_GAP[0])
            putc_unlocked(' ', out);
        putc_unlocked(*at == CELL_GAP[0] ? ' ' : *at, out);
    }
}

/* Prints the next line of each cell. Returns whether any has more. */
static bool print_line(const struct report *report, const char **cells, size_t count)
{
    size_t start = 0;
    size_t printed = 0;
    bool has_more = false;
    for (size_t i = 0; i < count; i++) {
        const struct column *column = &report->table->columns[i];
        size_t width = report->page.widths[i];
        if (width == 0)
            continue;
        bool is_last = i + 1 == column_count(report->table);
        struct piece piece = take_piece(&cells[i], is_last ? room_after(&report->page, start)
                                                           : limit_of(&report->page, column));
        size_t at = start + (column->right && piece.width < width ? width - piece.width : 0);
        if (piece.width) {
            at = MAX_OF(at, printed ? printed + GAP : 0);
            print_piece(report->out, at - printed, piece);
            printed = at + piece.width;
        }
        start += width + GAP;
        has_more |= *cells[i] != '\0';
    }
    putc_unlocked('\n', report->out);
    return has_more;
}

/* Long names can leave the last column too little room. Then it goes under its row. */
static bool last_column_fits(const struct page *page, size_t count)
{
    size_t start = 0;
    for (size_t i = 0; i + 1 < count; i++)
        start += page->widths[i] ? page->widths[i] + GAP : 0;
    return !page->margin ||
           start + MIN_OF(page->widths[count - 1], (size_t)LEAST_LAST_WIDTH) <= page->margin;
}

static void print_beneath(const struct report *report, const char *text)
{
    FILE *out = report->out;
    while (*text) {
        print_piece(out, HANGING_INDENT,
                    take_piece(&text, room_after(&report->page, HANGING_INDENT)));
        putc_unlocked('\n', out);
    }
}

static void print_page(struct report *report)
{
    struct page *page = &report->page;
    if (report->markup) {
        if (!report->out_of_memory)
            report->markup->rows(report);
        page->rows = page->text.count = 0;
        return;
    }
    size_t count = column_count(report->table);
    const char *cells[REPORT_MAX_COLUMNS] = {0};
    for (size_t i = 0; i < count; i++)
        cells[i] = report->table->columns[i].title;
    size_t in_line = count == 0 || last_column_fits(page, count) ? count : count - 1;
    if (!page->has_titles)
        print_line(report, cells, in_line);
    page->has_titles = true;
    const char *text = (const char *)page->text.at;
    for (; page->rows > 0 && !report->out_of_memory; page->rows--) {
        for (size_t i = 0; i < count; i++, text += strlen(text) + 1)
            cells[i] = text;
        while (print_line(report, cells, in_line))
            continue;
        if (in_line < count)
            print_beneath(report, cells[in_line]);
        fputs(text, report->out);
        text += strlen(text) + 1;
    }
    page->rows = page->text.count = 0;
}

static void end_cell(struct report *report)
{
    report->out_of_memory |= !VEC_ADD(&report->page.text, 0);
}

void cell_make_paragraph(struct report *report, size_t mark, size_t indent)
{
    end_cell(report);
    char *copy = report->out_of_memory ? NULL : strdup((const char *)report->page.text.at + mark);
    report->out_of_memory |= !copy;
    report->page.text.count = mark;
    for (const char *rest = copy; rest && *rest;) {
        size_t start = rest == copy ? indent : indent + HANGING_INDENT;
        struct piece piece =
            take_piece(&rest, margin_of(report) ? room_after(&report->page, start) : 0);
        cell_printf(report, "%*s", (int)start, "");
        report->out_of_memory |=
            !u8_vec_append(&report->page.text, piece.start, (size_t)(piece.end - piece.start));
        cell_add(report, "\n");
    }
    free(copy);
}

void report_paragraph(struct report *report, const char *lead, cell_format *format, json_t *value)
{
    if (report->json)
        return;
    page_end(report);
    cell_add(report, lead);
    format(report, value);
    if (report->markup)
        end_cell(report);
    else
        cell_make_paragraph(report, 0, 0);
    if (report->markup && !report->out_of_memory)
        report->markup->paragraph(report, (const char *)report->page.text.at);
    else if (!report->out_of_memory)
        fwrite(report->page.text.at, 1, report->page.text.count, report->out);
    report->page.text.count = 0;
}

/* So that grep finds all of a row. */
static void join_lines(struct page *page, size_t start)
{
    for (size_t at = start; at < page->text.count; at++)
        if (page->text.at[at] == '\n')
            page->text.at[at] = (uint8_t)CELL_GAP[0];
}

void page_add_row(struct report *report, json_t *row)
{
    struct page *page = &report->page;
    size_t count = column_count(report->table);
    for (size_t i = 0; i < count; i++) {
        const struct column *column = &report->table->columns[i];
        json_t *value = column->key ? json_object_get(row, column->key) : row;
        size_t start = page->text.count;
        if (value)
            (column->format ? column->format : cell_plain)(report, value);
        if (!margin_of(report))
            join_lines(page, start);
        end_cell(report);
        if (!report->out_of_memory)
            measure(page, column, i, (const char *)page->text.at + start);
    }
    if (report->table->beneath)
        report->table->beneath(report, row);
    end_cell(report);
    if (++page->rows == PAGE_ROWS)
        print_page(report);
}

void page_end(struct report *report)
{
    if (report->page.rows)
        print_page(report);
    report->page = (struct page){.text = report->page.text};
}
