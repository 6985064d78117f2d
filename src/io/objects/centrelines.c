/* Centrelines with their radii, in four formats. */
#include <math.h>

#include "core/base/number.h"
#include "io/base/format.h"
#include "io/svg/svg-write.h"

/* To about a ten-thousandth of a cell. */
static TsNumberText length_text(const TsCurveData *data, double value)
{
    return ts_number_text(ts_round_length(value, ts_grid_cell(data->grid), 4));
}

static void write_position(const TsCurveData *data, const TsCurvePoint *point, int dim,
                           char separator, FILE *stream)
{
    for (int axis = 0; axis < ts_axes(dim); axis++)
        fprintf(stream, "%c%s", separator, length_text(data, point->at[axis]).text);
}

static void write_svg(const TsCurveData *data, FILE *stream)
{
    const TsCurves *curves = data->curves;
    g_autoptr(TsLines) lines = ts_lines_new();
    g_autoptr(GArray) radii = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < curves->branches->len; i++) {
        const TsBranch *branch = ts_curves_branch(curves, i);
        bool ring = branch->count > 1 && ts_branch_step(curves, branch, 0) ==
                                             ts_branch_step(curves, branch, branch->count - 1);
        for (guint step = 0; step < branch->count - ring; step++) {
            const TsCurvePoint *point = ts_branch_point(curves, branch, step);
            ts_lines_add(lines, point->at[0], point->at[1]);
            g_array_append_val(radii, point->radius);
        }
        ts_lines_end(lines, ring);
    }
    ts_write_lines_svg(&(TsLineData){data->grid, data->frame, lines,
                                     (const double *)(void *)radii->data, "centreline"},
                       stream);
}

static bool holds_flat(const TsGrid *grid, GError **error)
{
    return grid->dim == 2 ||
           ts_fail(error, TS_ERROR_USAGE,
                   _("An SVG is flat. Write the centrelines of a solid as .csv, .obj or .swc."));
}

static void write_csv(const TsCurveData *data, FILE *stream)
{
    const TsCurves *curves = data->curves;
    fprintf(stream, "curve,x,y,%sradius,label\n", curves->dim == 3 ? "z," : "");
    for (guint i = 0; i < curves->branches->len; i++) {
        const TsBranch *branch = ts_curves_branch(curves, i);
        for (guint step = 0; step < branch->count; step++) {
            const TsCurvePoint *point = ts_branch_point(curves, branch, step);
            fprintf(stream, "%u", i + 1);
            write_position(data, point, curves->dim, ',', stream);
            fprintf(stream, ",%s,%u\n", length_text(data, point->radius).text, branch->label);
        }
    }
}

/* OBJ has no radii, so they go where a texture coordinate would. */
static void write_obj(const TsCurveData *data, FILE *stream)
{
    const TsCurves *curves = data->curves;
    fputs("# Centrelines. The vt after each v has its radius.\n", stream);
    for (guint i = 0; i < curves->points->len; i++) {
        const TsCurvePoint *point = &g_array_index(curves->points, TsCurvePoint, i);
        fputc('v', stream);
        write_position(data, point, 3, ' ', stream);
        fprintf(stream, "\nvt %s 0\n", length_text(data, point->radius).text);
    }
    for (guint i = 0; i < curves->branches->len; i++) {
        const TsBranch *branch = ts_curves_branch(curves, i);
        if (i == 0 || branch[-1].label != branch->label)
            fprintf(stream, "o label-%u\n", branch->label);
        fputc(branch->count > 1 ? 'l' : 'p', stream);
        for (guint step = 0; step < branch->count; step++)
            fprintf(stream, " %u", ts_branch_step(curves, branch, step) + 1);
        fputc('\n', stream);
    }
}

/* SWC is a forest, in which a parent comes before its children. */
typedef struct {
    GSList *neighbours;
    uint32_t label;
    guint number, parent; /* from 1; 0 until it is reached, and for no parent */
} Vertex;

/* The thickest first, as a neuron's tree starts at its soma. */
static int compare_roots(const void *a, const void *b, void *data)
{
    const TsCurvePoint *points = data;
    double first = points[*(const guint *)a].radius, second = points[*(const guint *)b].radius;
    return (first < second) - (first > second);
}

static void write_tree(const TsCurveData *data, Vertex *vertices, guint root, guint *written,
                       FILE *stream)
{
    fprintf(stream, "# label %u\n", vertices[root].label);
    for (GSList *pending = g_slist_prepend(NULL, GUINT_TO_POINTER(root)); pending;) {
        guint index = GPOINTER_TO_UINT(pending->data);
        const TsCurvePoint *point = &g_array_index(data->curves->points, TsCurvePoint, index);
        Vertex *vertex = &vertices[index];
        pending = g_slist_delete_link(pending, pending);
        vertex->number = ++*written;
        fprintf(stream, "%u 0", vertex->number);
        write_position(data, point, 3, ' ', stream);
        fprintf(stream, " %s %d\n", length_text(data, point->radius).text,
                vertex->parent ? (int)vertex->parent : -1);
        for (const GSList *link = vertex->neighbours; link; link = link->next) {
            Vertex *next = &vertices[GPOINTER_TO_UINT(link->data)];
            if (!next->number && !next->parent) {
                next->parent = vertex->number;
                pending = g_slist_prepend(pending, link->data);
            }
        }
    }
}

static void write_swc(const TsCurveData *data, FILE *stream)
{
    const TsCurves *curves = data->curves;
    guint count = curves->points->len, written = 0, links = 0, trees = 0;
    g_autofree Vertex *vertices = g_new0(Vertex, count);
    g_autofree guint *order = g_new(guint, count);
    for (guint i = 0; i < curves->branches->len; i++) {
        const TsBranch *branch = ts_curves_branch(curves, i);
        for (guint step = 0; step < branch->count; step++) {
            guint to = ts_branch_step(curves, branch, step);
            vertices[to].label = branch->label;
            if (step == 0)
                continue;
            guint from = ts_branch_step(curves, branch, step - 1);
            vertices[from].neighbours =
                g_slist_prepend(vertices[from].neighbours, GUINT_TO_POINTER(to));
            vertices[to].neighbours =
                g_slist_prepend(vertices[to].neighbours, GUINT_TO_POINTER(from));
            links++;
        }
    }
    for (guint i = 0; i < count; i++)
        order[i] = i;
    /* An object's points are consecutive. */
    for (guint first = 0, end = 0; first < count; first = end) {
        while (end < count && vertices[end].label == vertices[first].label)
            end++;
        g_qsort_with_data(order + first, (int)(end - first), sizeof *order, compare_roots,
                          curves->points->data);
    }
    fputs("# number type x y z radius parent\n", stream);
    for (guint i = 0; i < count; i++) {
        if (!vertices[order[i]].number) {
            write_tree(data, vertices, order[i], &written, stream);
            trees++;
        }
    }
    for (guint i = 0; i < count; i++)
        g_slist_free(vertices[i].neighbours);
    guint loops = links + trees - count;
    if (loops > 0 && data->notices)
        ts_notices_add(
            data->notices, TS_NO_REMEDY,
            g_dngettext(GETTEXT_PACKAGE,
                        "SWC holds only trees, so %u loop was cut. OBJ and CSV keep loops.",
                        "SWC holds only trees, so %u loops were cut. OBJ and CSV keep loops.",
                        loops),
            loops);
}

const TsFormat ts_centreline_svg_format = {"centreline-svg", "svg", .write_curves = write_svg,
                                           .title = N_("SVG drawing"), .holds = holds_flat};
const TsFormat ts_centreline_csv_format = {"centreline-csv", "csv", .write_curves = write_csv,
                                           .title = N_("CSV table")};
const TsFormat ts_centreline_obj_format = {"centreline-obj", "obj", .write_curves = write_obj,
                                           .title = N_("OBJ lines")};
const TsFormat ts_swc_format = {"swc", "swc", .write_curves = write_swc, .title = N_("SWC trees")};
