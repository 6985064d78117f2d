/* Examples 3 to 5: silhouettes, a point cloud, and solids. */
#include "cli/paper.h"

#include <string.h>

#include "core/base/vector.h"
#include "io/samples.h"

typedef bool (*ShapeStep)(Paper *paper, const char *name, TsShape *shape, GError **error);

/* Runs the inputs that have `dim` dimensions, or if there are none, the samples named. */
static bool for_each_shape(Paper *paper, int dim, const char *const *samples, ShapeStep step,
                           GError **error)
{
    bool any = false;
    for (guint i = 0; i < paper->inputs->len; i++) {
        const TsInput *input = paper->inputs->pdata[i];
        if (input->shape->dim != dim)
            continue;
        any = true;
        if (!step(paper, paper->names->pdata[i], input->shape, error)) {
            g_prefix_error(error, "%s: ", paper->request->inputs[i]);
            return false;
        }
        paper_progress(paper, (i + 1.0) / paper->inputs->len);
    }
    for (guint i = 0; !any && samples[i]; i++) {
        g_autoptr(TsInput) input = ts_sample_read(samples[i], NULL, NULL, error);
        if (!input || !step(paper, samples[i], input->shape, error))
            return false;
        paper_progress(paper, (i + 1.0) / g_strv_length((char **)samples));
    }
    return true;
}

static TsSettings centred_grid(const TsShape *shape, const int nodes[3], double spacing,
                               double tau_cells)
{
    TsSettings settings = ts_settings_default();
    settings.tau = tau_cells;
    settings.grid.spacing = spacing;
    settings.grid.bounds_dim = shape->dim;
    for (int axis = 0; axis < ts_axes(shape->dim); axis++) {
        double centre = (shape->frame.low[axis] + shape->frame.high[axis]) / 2;
        settings.grid.low[axis] = centre - (nodes[axis] - 1) * spacing / 2;
        settings.grid.high[axis] = centre + (nodes[axis] - 1) * spacing / 2;
    }
    return settings;
}

/* The spacing at which the shape just fits the nodes. */
static double tight_spacing(const TsShape *shape, const int nodes[3])
{
    double spacing = 0;
    for (int axis = 0; axis < ts_axes(shape->dim); axis++)
        spacing =
            fmax(spacing, (shape->frame.high[axis] - shape->frame.low[axis]) / (nodes[axis] - 1));
    return spacing > 0 ? spacing : 1;
}

/* The paper's errors by convolution and by sweeping, for a shape of that name. */
static const double *published_errors(const char *name)
{
    static const struct {
        const char *word;
        double errors[2];
    } table[] = {{"horse", {2.659, 2.668}},
                 {"hand", {2.182, 2.572}},
                 {"bird", {2.241, 1.895}},
                 {"", {NAN, NAN}}};
    g_autofree char *lower = g_ascii_strdown(name, -1);
    int row = 0;
    while (!strstr(lower, table[row].word))
        row++;
    return table[row].errors;
}

static bool run_silhouette(Paper *paper, const char *name, TsShape *shape, GError **error)
{
    static const TsView views[] = {TS_VIEW_COMPARE, TS_VIEW_QUIVER, TS_VIEW_GRADIENT_MAGNITUDE,
                                   TS_VIEW_HISTOGRAMS};
    static const int nodes[3] = {257, 257, 1};
    TsSettings settings =
        centred_grid(shape, nodes, 1.2 * tight_spacing(shape, nodes), 0.0003 * 1024);
    g_autoptr(TsResult) result = paper_compute(
        paper, shape, &settings, PAPER_COMPARISON | TS_FIELD_BIT(TS_FIELD_GRAD_NORM), error);
    if (!result)
        return false;
    size_t count = ts_grid_count(&result->grid), steep = 0;
    for (size_t i = 0; i < count; i++)
        steep += result->fields[TS_FIELD_GRAD_NORM][i] > 0.9;
    const double *published = published_errors(name);
    paper_add_row(paper, name,
                  (double[]){ts_scene_source_count(result->scene),
                             paper_error(result, TS_FIELD_DISTANCE),
                             paper_error(result, TS_FIELD_SWEEP), 100.0 * steep / count,
                             published[0], published[1], 90},
                  7);
    TsStyle style = ts_style_default();
    for (size_t v = 0; v < G_N_ELEMENTS(views); v++) {
        style.view = views[v];
        if (!paper_save_view(paper, result, &style, name, ts_view_info(style.view)->name, error))
            return false;
    }
    return true;
}

bool paper_example_3(Paper *paper, GError **error)
{
    g_string_append(
        paper->table,
        "shape,sources,convolution_percent,sweeping_percent,gradient_over_0.9_percent,"
        "paper_convolution_percent,paper_sweeping_percent,paper_gradient_over_0.9_percent\n");
    return for_each_shape(paper, 2, (const char *const[]){"horse", "hand", "bird", NULL},
                          run_silhouette, error);
}

static bool run_cloud(Paper *paper, const char *name, TsShape *shape, GError **error)
{
    static const int nodes[3] = {61, 45, 25};
    static const TsField surfaces[] = {TS_FIELD_EXACT, TS_FIELD_DISTANCE, TS_FIELD_SWEEP};
    if (!ts_shape_trace(shape, NULL, error))
        return false;
    const TsMesh *mesh = shape->mesh;
    g_autoptr(TsShape) cloud = ts_shape_new_points(
        3, mesh ? mesh->vertices : shape->points, mesh ? mesh->n_vertices : shape->n_points, error);
    if (!cloud)
        return false;
    /* The Dragon keeps its own units; any other shape gets a spacing at which it fills the grid. */
    double spacing = tight_spacing(cloud, nodes);
    spacing = spacing * 256 > 0.8 && spacing * 256 <= 1 ? 1.0 / 256 : 1.15 * spacing;
    TsSettings settings = centred_grid(cloud, nodes, spacing, 0.0004 * 256);
    g_autoptr(TsResult) result = paper_compute(paper, cloud, &settings, PAPER_COMPARISON, error);
    if (!result)
        return false;
    paper_add_row(paper, name,
                  (double[]){ts_scene_source_count(result->scene),
                             paper_error(result, TS_FIELD_DISTANCE),
                             paper_error(result, TS_FIELD_SWEEP), 1.306, 6.84},
                  5);
    TsStyle style = ts_style_default();
    style.view = TS_VIEW_ISOSURFACE;
    style.has_level = true;
    style.level = 0.005 * 256 * spacing;
    style.show_slice_plane = false;
    for (size_t i = 0; i < G_N_ELEMENTS(surfaces); i++) {
        style.distance_field = surfaces[i];
        if (!paper_save_view(paper, result, &style, name, ts_field_info(surfaces[i])->name, error))
            return false;
    }
    return true;
}

bool paper_example_4(Paper *paper, GError **error)
{
    g_string_append(paper->table,
                    "shape,sources,convolution_percent,sweeping_percent,"
                    "paper_dragon_convolution_percent,paper_dragon_sweeping_percent\n");
    return for_each_shape(paper, 3, (const char *const[]){"knot", NULL}, run_cloud, error);
}

/* The signed distance, positive inside, to the solid that a sample approximates. */
static double closed_form(const char *name, const double p[3])
{
    if (g_str_equal(name, "sphere"))
        return 1 - ts_length(p);
    bool cube = g_str_equal(name, "cube");
    double beyond[3] = {(cube ? fabs(p[0]) : hypot(p[0], p[1])) - 1, cube ? fabs(p[1]) - 1 : -1,
                        fabs(p[2]) - 1};
    double outside[3] = {fmax(beyond[0], 0), fmax(beyond[1], 0), fmax(beyond[2], 0)};
    return -ts_length(outside) - fmin(fmax(beyond[0], fmax(beyond[1], beyond[2])), 0);
}

static bool run_solid(Paper *paper, const char *name, TsShape *shape, GError **error)
{
    static const int nodes[3] = {65, 65, 65};
    double cell = 1.3 * tight_spacing(shape, nodes);
    TsSettings settings = centred_grid(shape, nodes, cell, 1);
    g_autoptr(TsResult) result =
        paper_compute(paper, shape, &settings,
                      TS_FIELD_BIT(TS_FIELD_INSIDE) | TS_FIELD_BIT(TS_FIELD_WINDING), error);
    if (!result)
        return false;
    double tested = 0, interior = 0, wrong[3] = {0};
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
        double position[3], degree = result->fields[TS_FIELD_WINDING][i];
        ts_grid_position(&result->grid, i, position);
        double distance = closed_form(name, position);
        if (fabs(distance) <= cell / 2)
            continue;
        tested++;
        interior += distance > 0;
        wrong[0] += (result->fields[TS_FIELD_INSIDE][i] != 0) != (distance > 0);
        wrong[1] += (degree >= 0.5) != (distance > 0);
        wrong[2] += (degree >= 1) != (distance > 0);
    }
    paper_add_row(paper, name, (double[]){tested, interior, wrong[0], wrong[1], wrong[2]}, 5);
    TsStyle style = ts_style_default();
    style.view = TS_VIEW_ISOSURFACE;
    style.show_surface = style.show_slice_plane = false;
    style.show_interior = true;
    return paper_save_view(paper, result, &style, name, "interior", error);
}

bool paper_example_5(Paper *paper, GError **error)
{
    g_string_append(paper->table,
                    "shape,nodes_tested,interior_nodes,wrong_by_inside,wrong_by_rounded_degree,"
                    "wrong_by_paper_rule\n");
    /* No input has four dimensions, so this always takes the samples, whose closed forms are known.
     */
    return for_each_shape(paper, 4, (const char *const[]){"cube", "sphere", "cylinder", NULL},
                          run_solid, error);
}
