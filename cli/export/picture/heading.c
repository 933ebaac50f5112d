#include "cli/export/picture/heading.h"

#include "cli/export/picture/style.h"
#include "cli/export/provenance.h"
#include "cli/suppose/supposition.h"

#define ROW "<tr><td>"
#define ROW_END "</td></tr>\n"

enum {
    KEYS_IN_A_ROW = 3,
    TEXT_SIZE = 11,
    /* A large picture is looked at from afar. */
    NODES_FOR_EACH_SIZE = 100,
    MAX_SIZE_FACTOR = 3,
};

/* What the picture has, so that the legend explains no more. */
struct census {
    size_t nodes;
    bool states[LINE_STATE_COUNT];
    bool sources[SOURCE_ASLA + 1];
    bool has_findings;
};

static void count_end(struct census *census, const struct line *line, const struct link_end *end)
{
    if (!end_is_of_router(end))
        return;
    census->sources[end->source] |= !line_styles[line->state].colour;
    census->has_findings |= end->finding != NULL;
}

static struct census take_census(const struct scene *scene)
{
    struct census census = {0};
    VEC_EACH (const struct scene_node, node, &scene->nodes) {
        census.nodes += node->is_shown;
        census.has_findings |= node->is_shown && node->finding;
    }
    VEC_EACH (const struct line, line, &scene->lines) {
        census.states[line->state] = true;
        count_end(&census, line, line->near);
        count_end(&census, line, line->far);
    }
    return census;
}

static void write_name(FILE *out, const struct scene *scene, const char *before, node_id node)
{
    fputs(before, out);
    write_html(out, query_name(scene->search->query, node).text);
}

static void write_title(FILE *out, const struct scene *scene)
{
    const struct search *search = scene->search;
    fprintf(out, "Level %u", scene->db->level);
    if (search->te.topology)
        fprintf(out, ", topology %u,", search->te.topology);
    if (query_has(search->query, WITH(ALGORITHM)))
        fprintf(out, " as flex-algo %u sees it", search->query->options->algorithm);
    else if (query_has(search->query, WITH(APP)))
        fprintf(out, " as %s sees it, at stage %s", app_name(search->te.viewpoint.app).text,
                stage_table[search->te.viewpoint.stage].name);
    else
        fputs(" as the IGP sees it", out);
}

static void write_constraints(FILE *out, const struct query *query)
{
    const char *before = ROW "Constraints:";
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (!query_has(query, WITH_CONSTRAINTS & (option_set)1 << id))
            continue;
        char value[80];
        text_make_safe(value, sizeof value, query->options->text[id],
                       strlen(query->options->text[id]));
        fprintf(out, "%s %s ", before, option_table[id].name);
        write_html(out, value);
        before = ";";
    }
    if (query_has(query, WITH_CONSTRAINTS))
        fputs(ROW_END, out);
}

static void write_supposed(FILE *out, const struct query *query, const char *lead, option_set which)
{
    if (!query_has(query, which))
        return;
    json_t *text = supposition_text(query->options, which);
    need_memory(text);
    fprintf(out, ROW "<b>%s: ", lead);
    write_html(out, json_string_value(text));
    fputs("</b>" ROW_END, out);
    json_decref(text);
}

static void write_notes(FILE *out, const struct scene *scene)
{
    const struct search *search = scene->search;
    const struct path *path = scene->path;
    fputs(ROW "From ", out);
    write_html(out, provenance_of(search->query).text);
    fputs(ROW_END, out);
    write_supposed(out, search->query, "Supposed to fail", WITH_FAILURES);
    write_supposed(out, search->query, "Supposed", WITH_CHANGES | WITH(READS));
    if (scene->centre != NO_INDEX) {
        write_name(out, scene, ROW "Only what is around ", scene->db->nodes.at[scene->centre].id);
        fprintf(out, ", up to %u hop%s away" ROW_END, scene->radius, scene->radius > 1 ? "s" : "");
    }
    if (scene->lines.count > MAX_LABELLED_LINES)
        fputs(ROW "There are too many links to label: see their tooltips" ROW_END, out);
    else if (scene->stand_ins && !scene->te_metrics)
        fputs(ROW "Labels give the igp metric, since no link has a te-metric" ROW_END, out);
    else
        fprintf(out, ROW "Labels give the %s metric%s" ROW_END, metric_type_name(search->te.metric),
                scene->stand_ins
                    ? "; where a link has none, the igp metric, " STAND_IN("underlined")
                    : "");
    write_constraints(out, search->query);
    if (search_is_rehearsal(search))
        fputs(ROW REHEARSAL_NOTE ROW_END, out);
    if (path) {
        uint64_t cost = path->spf.nodes.at[lsdb_find_node(search->db, path->to)].cost;
        write_name(out, scene, ROW "The thick line is the shortest path from ", path->from);
        write_name(out, scene, " to ", path->to);
        fprintf(out, ": cost %s" ROW_END, describe_path_cost(scene->search->te.metric, cost).text);
    }
    if (gaps_exist(&search->query->gaps))
        fputs(ROW "<b>The database is incomplete, so routers and links may be missing</b>" ROW_END,
              out);
}

static void write_key(FILE *out, size_t *count, const char *colour, const char *sample,
                      const char *meaning)
{
    if (*count % KEYS_IN_A_ROW == 0)
        fputs(*count ? ROW_END ROW : ROW, out);
    else
        fputs("&#160; &#160; &#160;", out);
    fprintf(out, "<font color=\"%s\"><b>", colour);
    write_html(out, sample);
    fprintf(out, "</b></font>&#160; %s", meaning);
    ++*count;
}

static void write_keys(FILE *out, const struct census *census)
{
    size_t count = 0;
    for (enum line_state state = 0; state < LINE_STATE_COUNT; state++) {
        const struct line_style *style = &line_styles[state];
        if (census->states[state] && style->meaning)
            write_key(out, &count, style->colour ? style->colour : INK, style->sample,
                      style->meaning);
    }
    if (census->has_findings)
        write_key(out, &count, INK, FINDING_MARK, "check has a finding here");
    if (count)
        fputs(ROW_END, out);
}

static void write_sources(FILE *out, const struct census *census)
{
    fputs(ROW "Values are from", out);
    for (size_t source = COUNT_OF(source_colours); source-- > 0;)
        if (census->sources[source])
            fprintf(out, "&#160; <font color=\"%s\"><b>\u25a0 %s</b></font>",
                    source_colours[source], source_name((enum value_source)source));
    fputs(ROW_END, out);
}

void heading_write(FILE *out, const struct scene *scene)
{
    struct census census = take_census(scene);
    size_t size = TEXT_SIZE * MIN_OF(1 + census.nodes / NODES_FOR_EACH_SIZE, MAX_SIZE_FACTOR);
    fprintf(out,
            "<font point-size=\"%zu\"><table border=\"0\">\n" ROW
            "<font point-size=\"%zu\" color=\"" INK "\">",
            size, size * 3 / 2);
    write_title(out, scene);
    fputs("</font>" ROW_END, out);
    write_notes(out, scene);
    write_keys(out, &census);
    if (scene_shows_application(scene) && memchr(census.sources, true, sizeof census.sources))
        write_sources(out, &census);
    fputs(ROW " " ROW_END "</table></font>", out);
}
