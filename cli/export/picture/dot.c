/* Nodes are named by ID; text from the network appears only in labels and tooltips. */
#include "cli/export/picture/dot.h"

#include "cli/export/picture/heading.h"
#include "cli/export/picture/layout.h"
#include "cli/export/picture/lines.h"
#include "cli/export/picture/style.h"

static void write_defaults(FILE *out, const struct scene *scene, const struct layout *layout)
{
    fprintf(out, "digraph network {\n  graph [%s", layout->attributes);
    fputs(",\n         outputorder=edgesfirst, pad=0.3, bgcolor=white, fontname=Helvetica,\n"
          "         fontcolor=\"" FAINT "\", labelloc=t, label=<\n",
          out);
    heading_write(out, scene);
    fputs(">];\n"
          "  node [shape=box, style=\"rounded,filled\", fillcolor=\"" NODE_FILL "\", color=\"" FAINT
          "\",\n        fontname=\"Helvetica-Bold\", fontsize=12, fontcolor=\"" INK
          "\", width=0.5, height=0.36];\n"
          "  edge [dir=none, penwidth=2, arrowsize=0.9, fontname=Helvetica, fontsize=11,\n"
          "        fontcolor=\"" INK "\"];\n",
          out);
}

static void write_lan_label(FILE *out, struct scene *scene, uint32_t index)
{
    const struct physical_links *links = scene->subnets.links;
    struct link_range ports = lan_ports(links, scene->db->nodes.at[index].id);
    struct prefix subnet;
    for (enum family family = 0; ports.first < ports.end && family < FAMILY_COUNT; family++)
        if (link_subnet(&scene->subnets, links->ports.at[ports.first], family, &subnet))
            fprintf(out, "\\n%s", prefix_text(&subnet).text);
}

static void write_node_label(FILE *out, struct scene *scene, uint32_t index)
{
    const struct search *search = scene->search;
    const struct scene_node *node = &scene->nodes.at[index];
    fputs("label=\"", out);
    struct node_name name = node_name(&search->query->source->database, node->view.id);
    write_quoted(out, name.text);
    if (strcmp(name.text, query_name(search->query, node->view.id).text) != 0)
        fprintf(out, "\\n%s", system_id_text(node_system(node->view.id)).text);
    if (node_pseudonode(node->view.id))
        write_lan_label(out, scene, index);
    if (node->has_failed)
        fputs("\\n(failed)", out);
    else if (node->is_excluded)
        fprintf(out, "\\n(not in %u)", search->query->options->algorithm);
    if (node->is_overloaded)
        fputs("\\n(overloaded)", out);
    if (node->hidden_lines)
        fprintf(out, "\\n+%u link%s", node->hidden_lines, node->hidden_lines > 1 ? "s" : "");
    if (node->finding)
        fprintf(out, "\\n" FINDING_MARK "\", tooltip=\"finding %s", node->finding);
    fputc('"', out);
}

static void write_node(FILE *out, struct scene *scene, uint32_t index)
{
    const struct scene_node *node = &scene->nodes.at[index];
    fprintf(out, "  \"%s\" [", node_id_text(node->view.id).text);
    write_node_label(out, scene, index);
    if (node_pseudonode(node->view.id))
        fputs(", shape=ellipse, margin=\"0.02,0.02\", fillcolor=white, fontname=Helvetica, "
              "fontsize=10",
              out);
    if (node->has_failed)
        fputs(", style=\"rounded,filled,dashed\", fillcolor=white, penwidth=2, color=\"" ALARM
              "\", fontcolor=\"" ALARM "\"",
              out);
    else if (node->is_excluded)
        fputs(", style=\"rounded,filled,dotted\", fillcolor=white, fontname=Helvetica, "
              "fontcolor=\"" FAINT "\"",
              out);
    else if (node->is_on_path)
        fputs(", fillcolor=\"" PATH_FILL "\", penwidth=2", out);
    if (index == scene->centre)
        fputs(", peripheries=2", out);
    fputs("];\n", out);
}

/* An end that has no LSP here gets a node of its own. */
static struct id_text write_target(FILE *out, const struct scene *scene, const struct line *line)
{
    const struct link *link = line->near->link;
    struct id_text name = node_id_text(link->to);
    if (link->kind == LINK_INTER_AS)
        snprintf(name.text, sizeof name.text, "AS %u", link->remote_as);
    if (line->to != NO_INDEX)
        return name;
    fprintf(out, "  \"%s\" [", name.text);
    if (link->kind != LINK_INTER_AS) {
        fputs("label=\"", out);
        write_quoted(out, query_name(scene->search->query, link->to).text);
        fputs("\\n(no LSP)\", ", out);
    }
    fputs("style=\"rounded,filled,dashed\", fillcolor=white, fontname=Helvetica, fontsize=10];\n",
          out);
    return name;
}

/* On either side of their leaves, so that the lines of two do not cross. */
static void write_spines(FILE *out, const struct scene *scene, const u32_vec *spines)
{
    for (size_t i = 0; i < spines->count; i++)
        fprintf(out, "  { rank=%s; \"%s\"; }\n", i % 2 ? "max" : "min",
                node_id_text(scene->nodes.at[spines->at[i]].view.id).text);
}

void dot_write(FILE *out, struct scene *scene, bool ties_labels)
{
    struct link_values values[2] = {0};
    u32_vec order = {0};
    struct layout layout = layout_choose(scene);
    write_defaults(out, scene, &layout);
    fputs(ties_labels ? "  edge [decorate=true];\n" : "", out);
    need_memory(nodes_in_order(scene->db, &order));
    VEC_EACH (const uint32_t, index, &order)
        if (scene->nodes.at[*index].is_shown)
            write_node(out, scene, *index);
    write_spines(out, scene, &layout.spines);
    VEC_EACH (const struct line, line, &scene->lines) {
        struct id_text target = write_target(out, scene, line);
        fprintf(out, "  \"%s\" -> \"%s\" [", node_id_text(line->near->view->id).text, target.text);
        line_write_attributes(out, scene, line, values);
        fprintf(out, ", len=%.2f];\n", layout_line_length(&layout, line));
    }
    fputs("}\n", out);
    layout_free(&layout);
    VEC_FREE(&order);
    link_values_free(&values[0]);
    link_values_free(&values[1]);
}
