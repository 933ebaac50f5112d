#include "cli/export/picture/lines.h"

#include "cli/export/picture/style.h"

#define SMALL "<font point-size=\"9\" color=\"" FAINT "\">"

/* What a tooltip can list: the attributes, and some more. */
enum {
    ROW_SRLGS = ATTR_COUNT,
    ROW_SOURCE,
    ROW_EXCLUDED,
    ROW_FINDING,
    ROW_STAND_IN,
    ROW_IDENTIFIER,
    ROW_METRIC,
    ROW_COUNT,
};

static struct phrase phrase_of(const char *text)
{
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s", text);
    return phrase;
}

static struct phrase describe_cuts(uint32_t cuts)
{
    struct phrase phrase = {"none"};
    size_t used = 0;
    for (enum cut cut = 0; cut < CUT_COUNT && used < sizeof phrase.text; cut++)
        if (cuts >> cut & 1)
            used += (size_t)snprintf(phrase.text + used, sizeof phrase.text - used, "%s%s",
                                     used ? ", " : "", cut_name(cut));
    return phrase;
}

static struct phrase describe_row(const struct link_end *end, const struct link_values *values,
                                  unsigned row)
{
    switch (row) {
    case ROW_SRLGS:
        return describe_numbers(&values->srlgs);
    case ROW_SOURCE:
        return phrase_of(source_name(end->source));
    case ROW_EXCLUDED:
        return describe_cuts(end->cuts);
    case ROW_FINDING:
        return phrase_of(end->finding ? end->finding : "none");
    case ROW_STAND_IN:
        return phrase_of(end->is_stand_in ? "the igp metric" : "none");
    case ROW_IDENTIFIER:
        return phrase_of(end->link->ids.present ? link_ids_text(&end->link->ids).text : "none");
    case ROW_METRIC:
        return end->link->kind == LINK_BUNDLE_MEMBER ? phrase_of("none")
                                                     : describe_number(UNIT_METRIC, end->metric);
    default:
        return link_values_has(values, row) ? describe_attribute(values, row) : phrase_of("none");
    }
}

static const char *row_name(unsigned row)
{
    static const char *const names[] = {
        "srlgs", "source", "excluded by", "finding", "for lack of a te-metric:", "link", "metric"};
    return row < ATTR_COUNT ? attribute_table[row].name : names[row - ATTR_COUNT];
}

/* Where the ends differ, a value is "ours | theirs". */
static void write_tooltip(FILE *out, const struct scene *scene, const struct line *line,
                          struct link_values *values)
{
    const struct query *query = scene->search->query;
    const struct link_end *ends[] = {line->near,
                                     end_is_of_router(line->far) ? line->far : line->near};
    fputs(", tooltip=\"from ", out);
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (scene_shows_application(scene))
            need_memory(link_read(ends[i]->supposed_view, ends[i]->supposed_link,
                                  scene->search->te.viewpoint, &values[i], NULL));
        if (i > 0 && ends[1] == ends[0])
            continue;
        fputs(i ? " | from " : "", out);
        write_quoted(out, query_name(query, ends[i]->view->id).text);
    }
    if (line->count > 1)
        fprintf(out, "\\none of %u links", line->count);
    for (unsigned i = 0; i < ROW_COUNT; i++) {
        unsigned row = (i + ROW_IDENTIFIER) % ROW_COUNT;
        struct phrase ours = describe_row(ends[0], &values[0], row);
        struct phrase theirs = describe_row(ends[1], &values[1], row);
        if (strcmp(ours.text, theirs.text) != 0)
            fprintf(out, "\\n%s %s | %s", row_name(row), ours.text, theirs.text);
        else if (strcmp(ours.text, "none") != 0)
            fprintf(out, "\\n%s %s", row_name(row), ours.text);
    }
    fputc('"', out);
}

/* A router that takes no part says so itself. */
static const char *reason_for(const struct line *line)
{
    uint32_t cuts = line->near->cuts | line->far->cuts;
    enum cut first = (enum cut)__builtin_ctz(cuts);
    if (cuts >> CUT_NOT_PARTICIPATING & 1)
        return "";
    return first == CUT_NO_METRIC ? "no metric" : cut_name(first);
}

static struct phrase cost_label(const struct scene *scene, const struct link_end *end)
{
    struct phrase cost = describe_path_cost(scene->search->te.metric, end->cost), marked;
    snprintf(marked.text, sizeof marked.text, STAND_IN("%.40s"), cost.text);
    return end->is_stand_in && scene->te_metrics ? marked : cost;
}

static struct phrase describe_line(const struct scene *scene, const struct line *line)
{
    const struct link_end *end = line->near;
    if (line->state == LINE_FAILED)
        return phrase_of("failed");
    if (line->state == LINE_ASIDE)
        return phrase_of(link_kind_name(end->link->kind));
    if (line->state == LINE_HALF_EXCLUDED && end->cuts)
        end = line->far;
    if (line->state == LINE_EXCLUDED || (line->far && !end_is_of_router(end)))
        return phrase_of(reason_for(line));
    if (!end_is_of_router(end) || end->cuts)
        return phrase_of("");
    if (end->is_weighed)
        return cost_label(scene, end);
    return scene->search->te.metric == METRIC_IGP
               ? describe_path_cost(scene->search->te.metric, end->metric)
               : phrase_of("");
}

/* No arrow would do: which way a line runs on paper is Graphviz's choice. */
static void write_both_costs(FILE *out, const struct scene *scene, const struct line *line)
{
    const struct link_end *ends[] = {line->near, line->far};
    struct node_name names[] = {query_name(scene->search->query, ends[0]->view->id),
                                query_name(scene->search->query, ends[1]->view->id)};
    size_t shorter = strlen(names[1].text) < strlen(names[0].text);
    fprintf(out, "%s " SMALL "from ", cost_label(scene, ends[shorter]).text);
    write_html(out, names[shorter].text);
    fprintf(out, "</font><br/>%s " SMALL "back</font>", cost_label(scene, ends[!shorter]).text);
}

/* A cost stands on white, so that its own line does not strike it through. */
static void write_label(FILE *out, const struct scene *scene, const struct line *line)
{
    struct phrase text = describe_line(scene, line);
    if (!text.text[0] && line->count == 1)
        return;
    fputs(", label=<<table border=\"0\" cellspacing=\"0\" cellpadding=\"1\" "
          "bgcolor=\"white\"><tr><td>",
          out);
    if (line->far && line_has_uneven_costs(line))
        write_both_costs(out, scene, line);
    else
        fputs(text.text, out);
    if (line->count > 1)
        fprintf(out, " (%u links)", line->count);
    fputs("</td></tr></table>>", out);
}

static void write_colour(FILE *out, const struct scene *scene, const struct line *line)
{
    const char *fixed =
        line->is_on_path && !scene_shows_application(scene) ? INK : line_styles[line->state].colour;
    const char *tail = fixed ? fixed : source_colours[line->near->source];
    const char *head =
        fixed || !end_is_of_router(line->far) ? tail : source_colours[line->far->source];
    fprintf(out, "color=\"%s%s%s\"", tail, head == tail ? "" : ";0.5:", head == tail ? "" : head);
}

static void write_arrow(FILE *out, const char *key, const char *arrow, const struct link_end *end)
{
    bool has_finding = end && end->finding;
    fprintf(out, ", %s=%s%s%s", key, arrow ? arrow : "", has_finding ? "diamond" : "",
            arrow || has_finding ? "" : "none");
}

static void write_arrows(FILE *out, const struct line *line)
{
    const struct line_style *style = &line_styles[line->state];
    bool is_reversed = line->state == LINE_HALF_EXCLUDED && line->near->cuts;
    if (!style->far_arrow && !line->near->finding && !(line->far && line->far->finding))
        return;
    fputs(", dir=both", out);
    write_arrow(out, "arrowtail", is_reversed ? style->far_arrow : style->near_arrow, line->near);
    write_arrow(out, "arrowhead", is_reversed ? style->near_arrow : style->far_arrow, line->far);
}

void line_write_attributes(FILE *out, const struct scene *scene, const struct line *line,
                           struct link_values *values)
{
    write_colour(out, scene, line);
    if (scene->lines.count <= MAX_LABELLED_LINES || line->is_on_path)
        write_label(out, scene, line);
    fputs(line_styles[line->state].attributes, out);
    write_arrows(out, line);
    if (line->is_on_path)
        fputs(", penwidth=6, arrowsize=0.5, fontname=\"Helvetica-Bold\"", out);
    write_tooltip(out, scene, line, values);
}
