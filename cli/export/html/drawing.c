#include "cli/export/html/drawing.h"

#include "cli/export/html/markup.h"
#include "cli/export/html/placement.h"

#include <math.h>

/* In pixels, at the zoom at which every name has room. */
#define WIDTH 1150.0
#define HEIGHT 600.0
#define MARGIN (110.0 + 40.0 * I)
#define ROOM_FOR_A_NODE (130.0 * 90.0)
#define BETWEEN_PARALLELS 22.0
#define WIDEST_BUNDLE 160.0

enum {
    MOST_NAMED = 150 /* without scripts */
};

/* Stretches the points to the shape of the frame, since names are wide, and returns its size. */
static double complex fit(point_vec *points)
{
    double left = 0, right = 0, top = 0, bottom = 0;
    VEC_EACH (const double complex, point, points) {
        left = fmin(left, creal(*point));
        right = fmax(right, creal(*point));
        top = fmin(top, cimag(*point));
        bottom = fmax(bottom, cimag(*point));
    }
    double width = fmax(right - left, 2), height = fmax(bottom - top, 1);
    double stretch = fmin(fmax(WIDTH / HEIGHT * height / width, 1), 2);
    double filling =
        fmin((WIDTH - 2 * creal(MARGIN)) / stretch / width, (HEIGHT - 2 * cimag(MARGIN)) / height);
    double unit =
        fmax(filling, sqrt((double)points->count * ROOM_FOR_A_NODE / (stretch * width * height)));
    double complex size = unit * (stretch * width + I * height);
    size += 2 * MARGIN * fmax(1, fmax(creal(size) / WIDTH, cimag(size) / HEIGHT));
    VEC_EACH (double complex, point, points)
        *point = size / 2 + unit * (stretch * (creal(*point) - (left + right) / 2) +
                                    I * (cimag(*point) - (top + bottom) / 2));
    return size;
}

static void write_point(FILE *out, const char *before, double complex point)
{
    fprintf(out, "%s%.0f %.0f", before, creal(point), cimag(point));
}

/* First a wide stroke to click on, and then each end's half. `bend` is that of its middle. */
static void write_line(FILE *out, double complex a, double complex b, double bend)
{
    double complex aside = a == b ? 0 : (b - a) / cabs(b - a) * I * bend;
    double complex middle = (a + b) / 2 + aside, control = middle + aside;
    const double complex curves[][3] = {
        {a, control, b}, {a, (a + control) / 2, middle}, {b, (b + control) / 2, middle}};
    fprintf(out, "<g data-x=\"%.0f\" data-y=\"%.0f\">", creal(middle), cimag(middle));
    for (size_t i = 0; i < COUNT_OF(curves); i++) {
        write_point(out, "<path d=\"M", curves[i][0]);
        write_point(out, "Q", curves[i][1]);
        write_point(out, " ", curves[i][2]);
        fputs("\"/>", out);
    }
    fputs("</g>\n", out);
}

static void write_lines(FILE *out, const point_vec *points, const u64_vec *lines)
{
    for (size_t i = 0, first = 0, end = 0; i < lines->count; i++) {
        for (first = i == end ? i : first; end < lines->count && lines->at[end] == lines->at[i];)
            end++;
        double step = fmin(BETWEEN_PARALLELS, WIDEST_BUNDLE / (double)(end - first));
        write_line(out, points->at[lines->at[i] >> 32], points->at[(uint32_t)lines->at[i]],
                   step * ((double)i - (double)(first + end - 1) / 2));
    }
}

void drawing_write(FILE *out, const struct query *query, const u64_vec *nodes, const u64_vec *lines)
{
    point_vec points = place_nodes(nodes->count, lines);
    double complex size = fit(&points);
    bool is_crowded = nodes->count > MOST_NAMED;
    fprintf(out,
            "<svg id=\"chart\"%s role=\"img\" aria-label=\"The routers and their links\" "
            "viewBox=\"0 0 %.0f %.0f\" style=\"--scale: %.2f\">\n<g id=\"lines\">\n",
            is_crowded ? " class=\"far\"" : "", creal(size), cimag(size),
            fmax(creal(size) / WIDTH, cimag(size) / HEIGHT));
    write_lines(out, &points, lines);
    fputs("</g>\n<g id=\"costs\"></g>\n<g id=\"nodes\">\n", out);
    for (size_t i = 0; i < points.count; i++) {
        double x = creal(points.at[i]), y = cimag(points.at[i]);
        struct node_name name = query_name(query, nodes->at[i]);
        fprintf(out,
                "<g class=\"%s%s\" data-x=\"%.0f\" data-y=\"%.0f\" transform=\"translate(%.0f "
                "%.0f)\"><circle r=\"6\"/><text dy=\"-.95em\">",
                node_pseudonode(nodes->at[i]) ? "lan" : "router", is_crowded ? " unnamed" : "", x,
                y, x, y);
        write_html(out, name.text);
        fputs("</text><title>", out);
        write_html(out, name.text);
        fputs("</title></g>\n", out);
    }
    fputs("</g>\n</svg>\n", out);
    VEC_FREE(&points);
}
