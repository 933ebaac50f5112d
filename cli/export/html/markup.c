#include "cli/export/html/markup.h"

#include "common/report/cell.h"

enum {
    MOST_UNSCROLLED = 40, /* rows */
    LONGEST_UNWRAPPED = 40,
};

void write_html(FILE *out, const char *safe_text)
{
    for (const char *at = safe_text; *at; at++) {
        if (strchr("<>&\"", *at))
            fprintf(out, "&#%d;", *at);
        else
            fputc(*at, out);
    }
}

/* A cell that is one of these words has it as its class, and so its colour. */
static const char *class_of(const struct column *column, const char *text)
{
    static const char *const words[] = {"error",    "warning",     "note",
                                        "legacy",   "legacy-flag", "advertise-both",
                                        "use-asla", "asla-only",   "mixed"};
    for (size_t i = 0; column->key && i < COUNT_OF(words); i++)
        if (strcmp(text, words[i]) == 0 && column->format != cell_node)
            return words[i];
    return NULL;
}

static void write_cell(FILE *out, const struct column *column, const char *text)
{
    const char *class = class_of(column, text);
    fputs(column->right                      ? "<td class=\"right\">"
          : strlen(text) > LONGEST_UNWRAPPED ? "<td class=\"long\">"
                                             : "<td>",
          out);
    if (class)
        fprintf(out, "<span class=\"%s\">", class);
    write_html(out, text);
    fputs(class ? "</span></td>" : "</td>", out);
}

static void count_cell(struct html_report *html, const char *key, const char *text)
{
    bool is_severity = strcmp(key, "severity") == 0;
    html->errors += is_severity && strcmp(text, "error") == 0;
    html->warnings += is_severity && strcmp(text, "warning") == 0;
    if (strcmp(key, "pairs-lost") == 0)
        html->most_pairs_lost = MAX_OF(html->most_pairs_lost, strtoull(text, NULL, 10));
}

/* As in text, a column in which every cell is empty is left out. */
static void write_rows(struct report *report)
{
    FILE *out = report->out;
    const struct column *columns = report->table->columns;
    const char *cells = (const char *)report->page.text.at;
    fprintf(out, "<div class=\"table%s\"><table>\n<thead><tr>",
            report->page.rows > MOST_UNSCROLLED ? " tall" : "");
    for (size_t i = 0; i < REPORT_MAX_COLUMNS; i++)
        if (report->page.widths[i])
            fprintf(out, "<th%s>%s</th>", columns[i].right ? " class=\"right\"" : "",
                    columns[i].title);
    fputs("</tr></thead>\n", out);
    for (size_t row = 0; row < report->page.rows; row++) {
        fputs("<tbody><tr>", out);
        for (size_t i = 0; i < REPORT_MAX_COLUMNS && columns[i].title; i++) {
            const char *text = next_cell(&cells);
            count_cell((struct html_report *)report, columns[i].key ? columns[i].key : "", text);
            if (report->page.widths[i])
                write_cell(out, &columns[i], text);
        }
        const char *beneath = next_cell(&cells);
        if (*beneath) {
            fprintf(out, "</tr>\n<tr><td class=\"beneath\" colspan=\"%d\">", REPORT_MAX_COLUMNS);
            write_html(out, beneath);
            fputs("</td>", out);
        }
        fputs("</tr></tbody>\n", out);
    }
    fputs("</table></div>\n", out);
}

static void write_paragraph(struct report *report, const char *text)
{
    text += strspn(text, "\n");
    if (!*text)
        return;
    const char *tag = strncmp(text, "Step ", strlen("Step ")) == 0 ? "h3" : "p";
    fprintf(report->out, "<%s>", tag);
    write_html(report->out, text);
    fprintf(report->out, "</%s>\n", tag);
}

const struct markup html_markup = {write_rows, write_paragraph};
