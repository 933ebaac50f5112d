#include "config.h"

#include "cli/export/html/page.h"

#include "cli/audit/audit.h"
#include "cli/core/search.h"
#include "cli/export/html/map.h"
#include "cli/export/html/markup.h"
#include "cli/export/provenance.h"
#include "cli/judge/impact.h"
#include "cli/judge/plan.h"
#include "cli/lab/base/files.h"
#include "cli/suppose/supposition.h"

enum {
    WORST_FAILURES = 5 /* of each view */
};

/* The verdict comes first on the page and last in time, so the sections wait in memory. */
struct page_writer {
    struct html_report html;
    struct query query; /* that writes to it */
    struct text verdict;
    struct text sections;
};

PRINTF_LIKE(5, 6)
static void add_verdict(struct page_writer *page, const char *section, const char *subject,
                        const char *class, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(page->verdict.out, "<a href=\"#%s\" class=\"%s\"><small>%s</small><strong>", section,
            class, subject);
    vfprintf(page->verdict.out, format, arguments);
    fputs("</strong></a>\n", page->verdict.out);
    va_end(arguments);
}

static void next_section(struct page_writer *page, const char *id, const char *title)
{
    fprintf(page->sections.out, "</section>\n<section id=\"%s\">\n<h2>%s</h2>\n", id, title);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void write_map(struct page_writer *page)
{
    static const char *const keys[][2] = {{"asla", "values from an ASLA"},
                                          {"any-application", "from one for any application"},
                                          {"legacy-flag", "legacy, by the L-flag"},
                                          {"legacy", "legacy values"},
                                          {"none", "no values"},
                                          {"half", "usable one way"},
                                          {"excluded", "excluded"},
                                          {"outside", "not in the algorithm"},
                                          {"overloaded", "overloaded"}};
    FILE *out = page->sections.out;
    fputs("<section id=\"map\">\n<h2>Map</h2>\n<div id=\"controls\">\n"
          "<label>View <select id=\"view\"></select></label>\n"
          "<label>From <input id=\"from\" list=\"routers\" placeholder=\"router\"></label>\n"
          "<label>to <input id=\"to\" list=\"routers\" placeholder=\"router\"></label>\n"
          "<span><button id=\"nearer\" aria-label=\"Zoom in\">+</button>\n"
          "<button id=\"farther\" aria-label=\"Zoom out\">&minus;</button>\n"
          "<button id=\"reset\">Reset</button></span><datalist id=\"routers\"></datalist>\n</div>\n"
          "<p class=\"hint\">Click two routers for their path, or a link for its values. Of two "
          "costs, the first is from the left end. Drag to "
          "move; double-click, or Ctrl and the wheel, to zoom.</p>\n",
          out);
    map_write(out, &page->query);
    fputs("<div id=\"legend\">\n", out);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        fprintf(out, "<span class=\"%s\">%s</span>\n", keys[i][0], keys[i][1]);
    fputs("</div>\n<div id=\"panel\" aria-live=\"polite\"></div>\n", out);
}

static void write_stages(struct page_writer *page, json_t *plan)
{
    json_t *apps = json_object_get(plan, "applications"), *rows = json_object_get(plan, "stages");
    struct table table = {
        "stages", "No routers.",
        .columns = {{"ROUTER", "node", .format = cell_node}, {"ID", .key = "node"}}};
    next_section(page, "stages", "Each router's stage");
    for (size_t i = 0; i < MIN_OF(json_array_size(apps), REPORT_MAX_COLUMNS - 2); i++) {
        const char *app = json_string_value(json_array_get(apps, i));
        table.columns[2 + i] = (struct column){app, .key = app};
    }
    if (!page->query.source->lab_sockets)
        report_line(page->query.report, "%s",
                    json_array_size(apps)
                        ? "It is told from what the router sends, by its link that has come least "
                          "far. One that sends both forms may read either."
                        : "No link has values for an application that can migrate.");
    report_rows(page->query.report, &table, rows);
}

static bool write_plan(struct page_writer *page)
{
    struct options options = *page->query.options;
    struct query query = page->query;
    char subject[64];
    options.to = query_has(&query, WITH(TO)) ? options.to : STAGE_ASLA_ONLY;
    options.given =
        (options.given | WITH(TO)) & ~(WITH(ALGORITHM) | WITH(METRIC) | WITH_CONSTRAINTS);
    query.options = &options;
    json_t *plan = migration_plan(&query);
    if (!plan)
        return false;
    size_t steps = json_array_size(json_object_get(plan, "steps"));
    snprintf(subject, sizeof subject, "Migration to %s", stage_table[options.to].name);
    if (!json_is_true(json_object_get(plan, "safe")))
        add_verdict(page, "plan", subject, "bad", "Not safe as it stands");
    else
        add_verdict(page, "plan", subject, "good", steps ? "Safe in %zu step%s" : "No step is left",
                    steps, plural(steps));
    write_stages(page, plan);
    next_section(page, "plan", "The plan");
    plan_report(&query, plan);
    json_decref(plan);
    return true;
}

static bool write_findings(struct page_writer *page)
{
    const struct html_report *html = &page->html;
    next_section(page, "findings", "Findings");
    if (run_audit(&page->query) == OUTCOME_ERROR)
        return false;
    if (html->errors || html->warnings)
        add_verdict(page, "findings", "Audit", html->errors ? "bad" : "doubt",
                    "%zu error%s, %zu warning%s", html->errors, plural(html->errors),
                    html->warnings, plural(html->warnings));
    else if (gaps_exist(&page->query.gaps) ||
             (page->query.source->coverage.blind_spots & BLIND_LINK_ATTRIBUTES))
        add_verdict(page, "findings", "Audit", "doubt", "No fault in what is here");
    else
        add_verdict(page, "findings", "Audit", "good", "No error or warning");
    return true;
}

static bool write_failures(struct page_writer *page)
{
    next_section(page, "failures", "The worst single failures");
    if (report_network_impact(&page->query, WORST_FAILURES) == OUTCOME_ERROR)
        return false;
    size_t lost = page->html.most_pairs_lost;
    add_verdict(page, "failures", "Worst single failure", lost ? "doubt" : "good",
                lost ? "Cuts off %zu pair%s" : "Cuts nobody off", lost, plural(lost));
    return true;
}

static void write_gaps(struct page_writer *page)
{
    const struct query *query = &page->query;
    const struct gaps *gaps = &query->gaps;
    bool is_whole = !gaps_exist(gaps);
    add_verdict(page, is_whole ? "map" : "gaps", "Database", is_whole ? "good" : "bad",
                is_whole ? "No gap is seen" : "Incomplete");
    if (is_whole)
        return;
    next_section(page, "gaps", "What the database lacks");
    report_line(query->report, "Routers and links may be missing from everything above.");
    json_t *missing = missing_json(&gaps->missing);
    if (gaps->missing.count)
        report_paragraph(query->report, "These LSPs are missing or outdated: ", cell_node, missing);
    json_decref(missing);
    if (gaps->unread)
        report_line(query->report, "Frames, lines or LSPs that could not be read: %zu.",
                    gaps->unread);
    if (gaps->is_cut_short)
        report_line(query->report, "A printout seems to be cut short.");
}

static void write_lines(FILE *out, const char *before, const char *const *lines)
{
    for (fputs(before, out); *lines; lines++)
        fprintf(out, "%s\n", *lines);
}

static void write_page(FILE *out, struct page_writer *page, const char *verdict,
                       const char *sections)
{
    struct provenance source = provenance_of(&page->query);
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
          "'unsafe-inline'; script-src 'unsafe-inline'\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n<title>IS-IS report: ",
          out);
    write_html(out, source.text);
    write_lines(out, "</title>\n<style>\n", page_css);
    fputs("</style>\n</head>\n<body>\n<header>\n<h1>IS-IS report</h1>\n", out);
    report_line(page->query.report, "From %s.", source.text);
    supposition_report(&page->query);
    fprintf(out, "</header>\n<nav id=\"verdict\" aria-label=\"Verdict\">\n%s</nav>\n%s</section>\n",
            verdict, sections);
    write_lines(out, "<footer>Written by aslactl " PACKAGE_VERSION ".</footer>\n<script>\n",
                map_js);
    fputs("</script>\n</body>\n</html>\n", out);
}

enum outcome export_html(const struct query *query)
{
    struct page_writer page = {.query = *query};
    struct search search = {0};
    bool is_sound = (!query->from && !query_has(query, WITH(AROUND) | WITH(RADIUS))) ||
                    REFUSE("the report is of the whole network: choose routers on its map");
    is_sound = is_sound &&
               (!query_has(query, WITH(FOLLOW)) || REFUSE("only a capture can --follow")) &&
               search_begin(&search, query);
    search_free(&search);
    if (!is_sound)
        return OUTCOME_ERROR;
    text_open(&page.verdict);
    page.html.report =
        (struct report){text_open(&page.sections), .database = query->report->database,
                        .group_names = query->report->group_names, .markup = &html_markup};
    page.query.report = &page.html.report;
    write_map(&page);
    is_sound = write_plan(&page) && write_findings(&page) && write_failures(&page);
    write_gaps(&page);
    char *verdict = text_close(&page.verdict), *sections = text_close(&page.sections);
    page.html.report.out = query->report->out;
    if (is_sound)
        write_page(query->report->out, &page, verdict, sections);
    report_finish(&page.html.report);
    query->report->out_of_memory |= page.html.report.out_of_memory;
    free(verdict);
    free(sections);
    return is_sound ? OUTCOME_DONE : OUTCOME_ERROR;
}
