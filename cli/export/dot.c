/*
 * Both directions of a link make one line, each half in the colour of its own end's source.
 * Nodes are named by ID; text from the network appears only in quoted labels.
 */
#include "cli/export/dot.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

#define INK "#1f2933"
#define FAINT "#52606d"
#define PATH_FILL "#ffe9a8"

enum {
    MAX_LABEL_VALUE = 24
};

static const char *const source_colours[] = {
    [SOURCE_NONE] = "#9aa5b1",        [SOURCE_LEGACY] = "#d9730d",
    [SOURCE_LEGACY_FLAG] = "#9b51e0", [SOURCE_ANY_APPLICATION] = "#12a37f",
    [SOURCE_ASLA] = "#1c6fd6",
};

/* One direction of a line. */
struct end {
    uint32_t node;
    struct node_view view;
    const struct link *link; /* NULL if this end does not advertise it */
    struct link_values values;
};

struct picture {
    FILE *out;
    const struct search *search;
    const struct path *path;
    u32_vec path_link;  /* by node: 1 + the index of the link by which the path leaves it, or 0 */
    u32_vec first_link; /* by node: where its links start in `drawn` */
    u8_vec drawn;
    struct end near;
    struct end far;
};

/* Graphviz reads entities in labels, and backslashes as its own escapes. */
static void write_escaped(FILE *out, const char *safe_text)
{
    for (const char *at = safe_text; *at; at++) {
        if (*at == '"' || *at == '\\')
            fputc('\\', out);
        if (*at == '&')
            fputs("&amp;", out);
        else
            fputc(*at, out);
    }
}

static void write_name(const struct picture *picture, node_id node)
{
    write_escaped(picture->out, query_name(picture->search->query, node).text);
}

static void write_node(void *context, const struct lsdb *db, uint32_t index)
{
    struct picture *picture = context;
    const struct node *node = &db->nodes.at[index];
    need_memory(view_build(&picture->near.view, db, index));
    picture->first_link.at[index] = (uint32_t)picture->drawn.count;
    size_t links = picture->drawn.count + picture->near.view.links.count;
    need_memory(VEC_RESIZE(&picture->drawn, links));
    if (!node_is_alive(node))
        return;
    fprintf(picture->out, "  \"%s\" [label=\"", node_id_text(node->id).text);
    write_name(picture, node->id);
    if (node_role(node, picture->search->te.topology).overloaded)
        fputs("\\n(overloaded)", picture->out);
    fputc('"', picture->out);
    if (node_pseudonode(node->id))
        fputs(", shape=ellipse, style=\"filled,dashed\", fontname=Helvetica, fontsize=10",
              picture->out);
    if (picture->path_link.at[index] || (picture->path && node->id == picture->path->to))
        fputs(", fillcolor=\"" PATH_FILL "\", penwidth=2", picture->out);
    fputs("];\n", picture->out);
}

static bool has_values(const struct end *end)
{
    return end->link && !node_pseudonode(end->view.id);
}

/* What a label can list: the attributes, and two more. */
enum {
    ROW_SRLGS = ATTR_COUNT,
    ROW_METRIC,
    ROW_COUNT,
};

static struct phrase describe_row(const struct end *end, unsigned row)
{
    if (row == ROW_METRIC)
        return describe_number(UNIT_METRIC, end->link->metric);
    return row == ROW_SRLGS ? describe_numbers(&end->values.srlgs)
                            : describe_attribute(&end->values, row);
}

static bool has_row(const struct end *end, unsigned row)
{
    if (row == ROW_METRIC)
        return end->link->kind != LINK_BUNDLE_MEMBER;
    return row == ROW_SRLGS ? end->values.srlgs.count : link_values_has(&end->values, row);
}

/* What paths are chosen by. The rest would crowd the picture. */
static bool is_essential(unsigned row)
{
    return row >= ROW_SRLGS || (row <= ATTR_MIN_MAX_DELAY && !attribute_table[row].rsvp_only);
}

static void write_phrase(FILE *out, const char *before, struct phrase value, int limit)
{
    fprintf(out, "%s%.*s%s", before, limit, value.text,
            strlen(value.text) > (size_t)limit ? "..." : "");
}

/* Where the ends differ, a value is "ours | theirs". Returns whether any was. */
static bool write_rows(FILE *out, const struct end *ours, const struct end *theirs, bool in_full)
{
    int limit = in_full ? (int)sizeof(struct phrase) : MAX_LABEL_VALUE;
    bool any_differs = false;
    size_t left_out = 0;
    for (unsigned i = 0; i < ROW_COUNT; i++) {
        unsigned row = (i + ROW_METRIC) % ROW_COUNT;
        if (!has_row(ours, row) && !has_row(theirs, row))
            continue;
        if (!in_full && !is_essential(row)) {
            left_out++;
            continue;
        }
        bool differs = strcmp(describe_row(ours, row).text, describe_row(theirs, row).text) != 0;
        fprintf(out, "  %s",
                row < ATTR_COUNT   ? attribute_table[row].name
                : row == ROW_SRLGS ? "srlgs"
                                   : "metric");
        write_phrase(out, " ", describe_row(ours, row), limit);
        if (differs)
            write_phrase(out, " | ", describe_row(theirs, row), limit);
        fputs(in_full ? "\\n" : "  \\l", out);
        any_differs |= differs;
    }
    if (left_out)
        fprintf(out, "  and %zu more\\l", left_out);
    return any_differs;
}

/* The label has the essential values, and its tooltip all of them. */
static void write_label(const struct picture *picture)
{
    FILE *out = picture->out;
    const struct end *ours = has_values(&picture->near) ? &picture->near : &picture->far;
    const struct end *theirs = has_values(&picture->far) ? &picture->far : ours;
    if (!has_values(ours))
        return;
    fputs(", label=\"", out);
    if (ours->link->kind != LINK_NEIGHBOR)
        fprintf(out, "  %s\\l", link_kind_name(ours->link->kind));
    if (write_rows(out, ours, theirs, false)) {
        fputs("  (from ", out);
        write_name(picture, ours->view.id);
        fputs(" | from ", out);
        write_name(picture, theirs->view.id);
        fputs(")\\l", out);
    }
    /* A blank line keeps the text clear of a thick path. */
    fputs(" \\l\", labeltooltip=\"", out);
    write_rows(out, ours, theirs, true);
    fputc('"', out);
}

static size_t link_index(const struct end *end)
{
    return (size_t)(end->link - end->view.links.at);
}

static uint8_t *drawn_flag(const struct picture *picture, const struct end *end)
{
    return &picture->drawn.at[picture->first_link.at[end->node] + link_index(end)];
}

static bool is_on_path(const struct picture *picture, const struct end *end)
{
    return end->link && picture->path_link.at[end->node] == link_index(end) + 1;
}

/* Among parallel links the identifiers tell; where they do not, the first one left is taken. */
static void find_other_direction(struct picture *picture)
{
    const struct end *near = &picture->near;
    struct end *far = &picture->far;
    struct link_ids wanted = link_ids_reversed(&near->link->ids);
    const struct link *found = NULL;
    far->link = NULL;
    far->node = lsdb_find_live_node(picture->search->db, near->link->to);
    if (near->link->kind != LINK_NEIGHBOR || far->node == NO_INDEX)
        return;
    need_memory(view_build(&far->view, picture->search->db, far->node));
    VEC_EACH (const struct link, link, &far->view.links) {
        far->link = link;
        if (link->to == near->view.id && !*drawn_flag(picture, far) &&
            link_serves(&far->view, link, picture->search->te.topology) &&
            (!found || link_ids_match(&wanted, &link->ids)))
            found = link;
    }
    far->link = found;
}

/* Otherwise the picture is the plain IGP's, with metrics alone. */
static bool shows_application(const struct picture *picture)
{
    return query_has(picture->search->query, WITH(APP) | WITH(ALGORITHM));
}

static void take_end(const struct picture *picture, struct end *end)
{
    *drawn_flag(picture, end) = true;
    if (shows_application(picture))
        need_memory(
            link_read(&end->view, end->link, picture->search->te.viewpoint, &end->values, NULL));
}

/* An end that has no LSP here gets a node of its own. */
static struct id_text write_target(const struct picture *picture)
{
    const struct link *link = picture->near.link;
    struct id_text name = node_id_text(link->to);
    if (link->kind == LINK_INTER_AS)
        snprintf(name.text, sizeof name.text, "AS %u", link->remote_as);
    if (link->kind == LINK_INTER_AS || picture->far.node == NO_INDEX)
        fprintf(picture->out, "  \"%s\" [style=\"rounded,dashed\", fontname=Helvetica];\n",
                name.text);
    return name;
}

static void write_line(struct picture *picture)
{
    struct end *near = &picture->near;
    struct end *far = &picture->far;
    FILE *out = picture->out;
    take_end(picture, near);
    find_other_direction(picture);
    if (far->link)
        take_end(picture, far);
    struct id_text target = write_target(picture);
    const char *tail = source_colours[(has_values(near) || !far->link ? near : far)->values.source];
    const char *head = has_values(far) ? source_colours[far->values.source] : tail;
    fprintf(out, "  \"%s\" -> \"%s\" [color=\"%s%s%s\"", node_id_text(near->view.id).text,
            target.text, tail, head == tail ? "" : ";0.5:", head == tail ? "" : head);
    write_label(picture);
    if (is_on_path(picture, near) || is_on_path(picture, far))
        fputs(", penwidth=6, weight=4, fontcolor=\"" INK "\"", out);
    else if (!far->link)
        fputs(", style=dashed, dir=forward", out);
    fputs("];\n", out);
}

static void write_lines(void *context, const struct lsdb *db, uint32_t node)
{
    struct picture *picture = context;
    struct end *near = &picture->near;
    uint16_t topology = picture->search->te.topology;
    near->node = node;
    need_memory(view_build(&near->view, db, node));
    VEC_EACH (const struct link, link, &near->view.links) {
        near->link = link;
        if ((link->topology == topology || link_serves(&near->view, link, topology)) &&
            !*drawn_flag(picture, near))
            write_line(picture);
    }
}

static void write_legend(FILE *out)
{
    fputs("<tr>", out);
    for (size_t source = COUNT_OF(source_colours); source-- > 0;)
        fprintf(out, "<td bgcolor=\"%s\" cellpadding=\"3\"><font color=\"white\">%s</font></td>",
                source_colours[source], source_name((enum value_source)source));
    fputs("</tr>", out);
}

static void write_heading(const struct picture *picture)
{
    const struct search *search = picture->search;
    FILE *out = picture->out;
    fprintf(out,
            "digraph network {\n"
            "  graph [rankdir=LR, nodesep=0.6, ranksep=0.45, pad=0.3, bgcolor=white,\n"
            "         fontname=Helvetica, fontsize=11, fontcolor=\"" FAINT "\", labelloc=t,\n"
            "         label=<<table border=\"0\" cellspacing=\"4\"><tr><td colspan=\"5\">"
            "<font point-size=\"16\" color=\"" INK "\">Level %u",
            search->db->level);
    if (shows_application(picture))
        fprintf(out, " as %s sees it, at stage %s", app_name(search->te.viewpoint.app).text,
                stage_table[search->te.viewpoint.stage].name);
    fputs("</font></td></tr>", out);
    if (picture->path)
        fprintf(out,
                "<tr><td colspan=\"5\">The thick path is the shortest for %s: cost %llu</td></tr>",
                search_title(search).text,
                (unsigned long long)picture->path->spf.nodes
                    .at[lsdb_find_node(search->db, picture->path->to)]
                    .cost);
    if (shows_application(picture))
        write_legend(out);
    fputs("<tr><td colspan=\"5\"> </td></tr></table>>];\n"
          "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#f0f4f8\", color=\"" FAINT
          "\",\n        fontname=\"Helvetica-Bold\", fontsize=14, fontcolor=\"" INK
          "\", margin=\"0.2,0.12\"];\n"
          "  edge [dir=none, penwidth=2, arrowsize=0.7, fontname=Helvetica, fontsize=10,\n"
          "        fontcolor=\"" FAINT "\"];\n",
          out);
}

static void mark_path(struct picture *picture)
{
    const struct path *path = picture->path;
    uint32_t at = lsdb_find_node(picture->search->db, path->from);
    VEC_EACH (const uint32_t, index, &path->arcs) {
        picture->path_link.at[at] = path->graph.arcs.at[*index].link + 1;
        at = path->graph.arcs.at[*index].to;
    }
}

static void end_free(struct end *end)
{
    view_free(&end->view);
    link_values_free(&end->values);
}

void dot_write(FILE *out, const struct search *search, const struct path *path)
{
    struct picture picture = {out, search, .path = path};
    need_memory(VEC_RESIZE(&picture.path_link, search->db->nodes.count + 1) &&
                VEC_RESIZE(&picture.first_link, search->db->nodes.count + 1));
    if (path)
        mark_path(&picture);
    write_heading(&picture);
    query_each_node(search->query, search->db, write_node, &picture);
    query_each_node(search->query, search->db, write_lines, &picture);
    fputs("}\n", out);
    VEC_FREE(&picture.path_link);
    VEC_FREE(&picture.first_link);
    VEC_FREE(&picture.drawn);
    end_free(&picture.near);
    end_free(&picture.far);
}
