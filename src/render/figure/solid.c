#include "render/figure/solid.h"

#include <stdlib.h>

#include "core/base/limit.h"
#include "render/figure/plane.h"

#define RELIEF_NODES 150000
#define RELIEF_SOURCES 20000
#define RELIEF_HEIGHT 0.3 /* as a share of the longest side */
#define INTERIOR_POINTS 6000
#define SHELLS 16 /* of half a cell each, in which the sources' spacing is looked for */
#define CHUNK 4096

TsField ts_solid_field(const TsStyle *style)
{
    if (ts_view_shows(style->view, TS_SHOWS_OBJECTS))
        return TS_FIELD_EXACT_SIGNED;
    /* `signed` is flat in a band around the surface, just where the level would lie. */
    return style->distance_field == TS_FIELD_SIGNED ? TS_FIELD_DISTANCE : style->distance_field;
}

static uint32_t lone_object(const TsStyle *style)
{
    return style->alone ? style->object : 0;
}

bool ts_solid_serves(const TsSolid *solid, const TsStyle *style)
{
    if (!solid || solid->of_objects != ts_view_shows(style->view, TS_SHOWS_OBJECTS))
        return false;
    if (solid->of_objects)
        return solid->object == lone_object(style);
    if (solid->is_relief)
        return solid->asked == style->distance_field;
    return solid->field == ts_solid_field(style) && solid->has_level == style->has_level &&
           (!style->has_level || solid->level == style->level) &&
           (!style->show_interior || solid->interior);
}

bool ts_solid_lacks(const TsSolid *solid, uint32_t object)
{
    return object && solid->present &&
           !g_hash_table_contains(solid->present, GUINT_TO_POINTER(object));
}

void ts_solid_place(const TsSolid *solid, const double position[3], float placed[3])
{
    for (int axis = 0; axis < 3; axis++) {
        double middle = (solid->box.low[axis] + solid->box.high[axis]) / 2;
        placed[axis] = (float)((position[axis] - middle) * solid->scale[axis]);
    }
}

static void size_box(TsSolid *solid, const TsGrid *grid)
{
    double size[3];
    for (int axis = 0; axis < grid->dim; axis++) {
        solid->box.low[axis] = ts_grid_coordinate(grid, axis, -0.5);
        solid->box.high[axis] = ts_grid_coordinate(grid, axis, grid->n[axis] - 0.5);
    }
    ts_subtract(solid->box.high, solid->box.low, size);
    double drawn[3] = {size[0], size[1], size[2]}, longest = MAX(size[0], size[1]);
    if (solid->is_relief) {
        drawn[0] = MAX(size[0], longest / 8);
        drawn[1] = MAX(size[1], longest / 8);
        drawn[2] = RELIEF_HEIGHT * longest;
    }
    for (int axis = 0; axis < 3; axis++)
        solid->scale[axis] = 2 * drawn[axis] / size[axis] / ts_length(drawn);
}

/* Files do not say which way is up. Surveys and stacks have z; a model stands on its flattest side,
 * and failing that has y, as most modelling programs do. */
static int guess_up_axis(const TsScene *scene)
{
    const TsShape *shape = ts_scene_shape(scene);
    double size[3], on_floor[3] = {0};
    ts_subtract(shape->frame.high, shape->frame.low, size);
    bool surveyed = fabs(shape->frame.low[1]) > 100 * ts_length(size);
    if (shape->has_lattice || surveyed || size[2] < 0.45 * MIN(size[0], size[1]))
        return 2;
    for (size_t i = 0; i < ts_scene_source_count(scene); i++) {
        double position[3];
        ts_scene_source_position(scene, i, position);
        for (int axis = 1; axis < 3; axis++)
            on_floor[axis] += position[axis] < shape->frame.low[axis] + 1.5 * ts_scene_cell(scene);
    }
    return on_floor[2] > 0.95 * on_floor[1] ? 2 : 1;
}

TsSolid ts_solid_empty(const TsScene *scene, const TsGrid *grid)
{
    TsSolid solid = {.up_axis = guess_up_axis(scene), .radius = 0.5};
    size_box(&solid, grid);
    return solid;
}

static bool is_signed(const TsSolid *solid)
{
    return ts_field_info(solid->field)->is_signed &&
           ts_shape_has_inside(ts_scene_shape(solid->source->scene));
}

static double widest_cell(const TsGrid *grid)
{
    return MAX(grid->spacing[0], MAX(grid->spacing[1], grid->spacing[2]));
}

/* The least offset that joins the sources into one skin. The nodes within r of separate points
 * grow as r³, and those near a sheet only as r. */
static double skin_offset(const TsResult *volume)
{
    const TsShape *shape = ts_scene_shape(volume->scene);
    double cell = widest_cell(&volume->grid), within[2 * SHELLS] = {0};
    if (shape->levels || shape->mesh)
        return 1.5 * ts_grid_cell(&volume->grid);
    const double *exact = volume->fields[TS_FIELD_EXACT];
    for (size_t i = 0; i < ts_grid_count(&volume->grid); i++)
        if (exact[i] < (SHELLS - 1) * cell)
            within[(int)ceil(2 * exact[i] / cell)]++;
    for (int shell = 1; shell < 2 * SHELLS; shell++)
        within[shell] += within[shell - 1];
    for (int shell = 3; shell < SHELLS; shell++)
        if (within[2 * shell] < 2.6 * within[shell])
            return cell * shell / 2;
    return 3 * cell;
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Of the resolved values on a volume's border. */
static void border_range(const TsGrid *grid, const double *values, double *low, double *high)
{
    *low = INFINITY;
    *high = -INFINITY;
    for (int k = 0; k < grid->n[2]; k++) {
        for (int j = 0; j < grid->n[1]; j++) {
            bool on_side = j == 0 || k == 0 || j == grid->n[1] - 1 || k == grid->n[2] - 1;
            for (int i = 0; i < grid->n[0]; i += on_side ? 1 : MAX(grid->n[0] - 1, 1)) {
                *low = fmin(*low, values[ts_grid_index(grid, i, j, k)]);
                *high = fmax(*high, values[ts_grid_index(grid, i, j, k)]);
            }
        }
    }
}

/* As τ rounds a surface of S, it swells past the grid. This lowers its level to keep it whole,
 * unless the sources themselves reach the border, or little would be left. */
static double keep_within(const TsSolid *solid, double level, double offset)
{
    const TsResult *volume = solid->source;
    double gap, least, most;
    border_range(&volume->grid, volume->fields[TS_FIELD_EXACT], &gap, &most);
    border_range(&volume->grid, volume->fields[solid->field], &least, &most);
    double room = 0.97 * (least - solid->level_low);
    return gap > offset && room > 0.2 * (level - solid->level_low)
               ? fmin(level, solid->level_low + room)
               : level;
}

/* A level that wraps the sources closely at any τ. S is higher where sources are few, so the level
 * is one that nearly all of the skin is below, or thin parts would vanish. */
static double choose_level(const TsSolid *solid)
{
    const TsResult *volume = solid->source;
    const double *exact = volume->fields[TS_FIELD_EXACT], *values = volume->fields[solid->field];
    double offset = skin_offset(volume), cell = ts_grid_cell(&volume->grid);
    /* A wide blur leaves nothing inside. Then the level is one near the field's peak. */
    if (solid->field == TS_FIELD_SMOOTH_SIGNED && solid->level_low * solid->level_high >= 0) {
        double share = volume->settings.negative_inside ? 0.15 : 0.85;
        return solid->level_low + share * (solid->level_high - solid->level_low);
    }
    if (solid->field != TS_FIELD_DISTANCE)
        return is_signed(solid) ? 0 : offset;
    size_t seen = 0;
    g_autoptr(GArray) skin = g_array_new(FALSE, FALSE, sizeof(double));
    size_t stride = 1 + ts_scene_source_count(volume->scene) / 5000;
    for (size_t i = 0; i < ts_grid_count(&volume->grid); i++)
        if (fabs(exact[i] - offset) < 0.3 * cell && !isnan(values[i]) && seen++ % stride == 0)
            g_array_append_val(skin, values[i]);
    if (skin->len == 0)
        return (solid->level_low + solid->level_high) / 2;
    g_array_sort(skin, compare_doubles);
    return keep_within(solid, g_array_index(skin, double, (guint)(0.97 * skin->len)), offset);
}

/* Each vertex gets the normals of its faces, and then those of its neighbours, which hides the
 * grain of the grid. */
static void find_normals(TsSolid *solid)
{
    g_autofree float *sums = g_new0(float, 3 * solid->n_vertices);
    for (size_t t = 0; t < solid->n_triangles; t++) {
        const uint32_t *corners = &solid->triangles[3 * t];
        double points[3][3], normal[3];
        for (int i = 0; i < 9; i++)
            points[i / 3][i % 3] = solid->vertices[corners[i / 3]].position[i % 3];
        ts_area_normal(points[0], points[1], points[2], normal);
        for (int i = 0; i < 9; i++)
            sums[3 * (size_t)corners[i / 3] + i % 3] += (float)normal[i % 3];
    }
    for (size_t t = 0; t < solid->n_triangles; t++) {
        const uint32_t *corners = &solid->triangles[3 * t];
        for (int axis = 0; axis < 3; axis++) {
            float total = 0;
            for (int i = 0; i < 3; i++)
                total += sums[3 * (size_t)corners[i] + axis];
            for (int i = 0; i < 3; i++)
                solid->vertices[corners[i]].normal[axis] += total;
        }
    }
    for (size_t v = 0; v < solid->n_vertices; v++) {
        float *normal = solid->vertices[v].normal;
        double length = ts_length((double[]){normal[0], normal[1], normal[2]});
        for (int axis = 0; axis < 3; axis++)
            normal[axis] = length > 0 ? (float)(normal[axis] / length) : 0;
    }
}

typedef struct {
    TsSolid *solid;
    const TsMesh *mesh;
    const TsGrid *grid;
    const double *values;
} Lighting;

/* Turns a vertex's normal along the field's gradient, which is smoother than any of the facets.
 * Returns the field's slope along the normal. */
static double follow_gradient(const TsGrid *grid, const double *values, const double position[3],
                              float normal[3])
{
    double gradient[3];
    for (int axis = 0; axis < 3; axis++) {
        double ahead[3] = {position[0], position[1], position[2]};
        double behind[3] = {position[0], position[1], position[2]};
        ahead[axis] += grid->spacing[axis];
        behind[axis] -= grid->spacing[axis];
        gradient[axis] =
            (ts_grid_sample(grid, values, ahead) - ts_grid_sample(grid, values, behind)) /
            grid->spacing[axis];
    }
    double length = ts_length(gradient);
    double agreement = ts_dot(gradient, (double[]){normal[0], normal[1], normal[2]}) / length;
    for (int axis = 0; fabs(agreement) > 0.5 && axis < 3; axis++)
        normal[axis] = (float)(gradient[axis] / copysign(length, agreement));
    return copysign(length / 2, agreement);
}

/* In the open, the field goes on rising along the normal as it began; in a crease, it turns back.
 */
static void light_chunk(size_t chunk, int worker, void *data)
{
    (void)worker;
    const Lighting *lighting = data;
    TsSolid *solid = lighting->solid;
    const TsGrid *grid = lighting->grid;
    static const double reaches[] = {0.035, 0.08, 0.16};
    for (size_t v = chunk * CHUNK; v < MIN((chunk + 1) * CHUNK, solid->n_vertices); v++) {
        const double *start = &lighting->mesh->vertices[3 * v];
        double slope = follow_gradient(grid, lighting->values, start, solid->vertices[v].normal);
        double light = 0;
        for (size_t r = 0; r < G_N_ELEMENTS(reaches); r++) {
            double reach = MAX(reaches[r] / solid->scale[0], 3 * widest_cell(grid)), end[3];
            for (int axis = 0; axis < 3; axis++)
                end[axis] = start[axis] + reach * solid->vertices[v].normal[axis];
            double rise = ts_grid_sample(grid, lighting->values, end) - solid->level;
            double gain = rise / (reach * slope);
            light += isnan(gain) ? 1 : CLAMP(gain / 0.85, 0, 1);
        }
        solid->vertices[v].light = (float)(light / 3);
    }
}

TsMesh *ts_solid_trace(TsSolid *solid, const TsGrid *grid, const double *values, bool high_inside,
                       TsTask *task, GError **error)
{
    g_autoptr(TsMesh) mesh =
        ts_contour_surface(grid, values, solid->level, high_inside, task, error);
    if (!mesh ||
        !(solid->vertices = ts_alloc0(mesh->n_vertices + 1, sizeof *solid->vertices, error)))
        return NULL;
    double low, high;
    border_range(grid, values, &low, &high);
    solid->is_cut = low <= solid->level && solid->level <= high;
    solid->is_closed =
        (high_inside ? high < solid->level : low > solid->level) && solid->source->unresolved == 0;
    solid->n_vertices = mesh->n_vertices;
    solid->n_triangles = mesh->n_triangles;
    solid->triangles = g_steal_pointer(&mesh->triangles);
    for (size_t v = 0; v < mesh->n_vertices; v++)
        ts_solid_place(solid, &mesh->vertices[3 * v], solid->vertices[v].position);
    find_normals(solid);
    ts_parallel_for(task, (mesh->n_vertices + CHUNK - 1) / CHUNK, light_chunk,
                    &(Lighting){solid, mesh, grid, values});
    return ts_task_check(task, error) ? g_steal_pointer(&mesh) : NULL;
}

static bool build_level_set(TsSolid *solid, const TsStyle *style, TsTask *task, GError **error)
{
    const TsResult *volume = solid->source;
    ts_result_range(volume, solid->field, &solid->level_low, &solid->level_high);
    solid->has_level = style->has_level;
    solid->level = style->has_level ? style->level : choose_level(solid);
    bool high_inside = is_signed(solid) && !volume->settings.negative_inside;
    g_autoptr(TsMesh) mesh = ts_solid_trace(solid, &volume->grid, volume->fields[solid->field],
                                            high_inside, task, error);
    return mesh != NULL;
}

static void build_relief(TsSolid *solid)
{
    const TsResult *result = solid->source;
    size_t count = ts_grid_count(&result->grid), clamped = 0;
    for (size_t i = 0; solid->asked == TS_FIELD_SIGNED && i < count; i++)
        clamped += result->fields[TS_FIELD_DISTANCE][i] < 0;
    /* Once much of S is below zero, `signed` is a plain with a few hills. */
    bool is_flat = (double)clamped > 0.45 * (double)count;
    solid->field = is_flat ? TS_FIELD_DISTANCE : solid->asked;
    ts_result_range(result, solid->field, &solid->box.low[2], &solid->box.high[2]);
    solid->level_low = solid->level = solid->box.low[2];
    solid->level_high = solid->box.high[2];
    size_box(solid, &result->grid);

    TsGrid grid = ts_grid_thin(&result->grid, RELIEF_NODES);
    solid->n_vertices = ts_grid_count(&grid);
    solid->vertices = g_new0(TsSolidVertex, solid->n_vertices);
    solid->triangles = g_new0(uint32_t, 6 * solid->n_vertices);
    for (uint32_t v = 0; v < solid->n_vertices; v++) {
        double position[3];
        ts_grid_position(&grid, v, position);
        position[2] = ts_grid_sample(&result->grid, result->fields[solid->field], position);
        ts_solid_place(solid, position, solid->vertices[v].position);
        solid->vertices[v].light = 1;
        uint32_t width = grid.n[0];
        if (v < width || v % width == 0)
            continue;
        uint32_t corners[] = {v - width - 1, v - width, v, v - width - 1, v, v - 1};
        bool resolved = true;
        for (int i = 0; i < 6; i++) {
            solid->triangles[3 * solid->n_triangles + i] = corners[i];
            resolved = resolved && !isnan(solid->vertices[corners[i]].position[2]);
        }
        solid->n_triangles += resolved ? 2 : 0;
    }
    find_normals(solid);
}

const float *ts_solid_add_point(const TsSolid *solid, GArray *points, const double position[3])
{
    float placed[3];
    ts_solid_place(solid, position, placed);
    g_array_append_vals(points, placed, 1);
    return (const float *)points->data + 3 * (size_t)(points->len - 1);
}

/* The sources, lifted onto the relief, stand for the outline. */
static void lift_sources(TsSolid *solid)
{
    const TsResult *result = solid->source;
    size_t count = ts_scene_is_filled(result->scene) ? 0 : ts_scene_source_count(result->scene);
    for (size_t i = 0; i < count; i += 1 + count / RELIEF_SOURCES) {
        double position[3];
        ts_scene_source_position(result->scene, i, position);
        position[2] = ts_grid_sample(&result->grid, result->fields[solid->field], position);
        if (!isnan(position[2]))
            ts_solid_add_point(solid, solid->sources, position);
    }
}

/* Every few nodes, so that one can see between them. */
static void list_interior(TsSolid *solid)
{
    const TsGrid *grid = &solid->source->grid;
    const double *inside = solid->source->fields[TS_FIELD_INSIDE];
    double volume = 0;
    for (size_t i = 0; i < ts_grid_count(grid); i++)
        volume += inside[i];
    volume *= grid->spacing[0] * grid->spacing[1] * grid->spacing[2];
    double spacing = MAX(cbrt(volume / INTERIOR_POINTS), ts_grid_cell(grid));
    int steps[3];
    for (int axis = 0; axis < 3; axis++)
        steps[axis] = (int)ceil(spacing / grid->spacing[axis] - 0.25);
    for (int axis = 0; axis < 3; axis++)
        steps[axis] = MAX(steps[axis], 1);
    solid->interior_spacing = spacing * solid->scale[0];
    solid->interior = g_array_new(FALSE, FALSE, 3 * sizeof(float));
    for (int k = 0; k < grid->n[2]; k += steps[2]) {
        for (int j = 0; j < grid->n[1]; j += steps[1]) {
            for (int i = 0; i < grid->n[0]; i += steps[0]) {
                double position[3];
                size_t index = ts_grid_index(grid, i, j, k);
                ts_grid_position(grid, index, position);
                if (inside[index] != 0)
                    ts_solid_add_point(solid, solid->interior, position);
            }
        }
    }
}

TsSolid *ts_solid_new(TsResult *source, const TsStyle *style, const TsCurves *curves, TsTask *task,
                      GError **error)
{
    TsSolid *solid = g_atomic_rc_box_new0(TsSolid);
    if (source->grid.dim == 3)
        *solid = ts_solid_empty(source->scene, &source->grid);
    solid->source = ts_result_ref(source);
    solid->asked = style->distance_field;
    solid->field = ts_solid_field(style);
    solid->sources = g_array_new(FALSE, FALSE, 3 * sizeof(float));
    if (source->grid.dim < 3) {
        solid->is_relief = true;
        solid->up_axis = 2;
        solid->radius = 0.9;
        build_relief(solid);
        lift_sources(solid);
        return solid;
    }
    solid->of_objects = ts_view_shows(style->view, TS_SHOWS_OBJECTS);
    solid->object = lone_object(style);
    if (!(solid->of_objects ? ts_solid_build_objects(solid, curves, task, error)
                            : build_level_set(solid, style, task, error))) {
        ts_solid_unref(solid);
        return NULL;
    }
    for (size_t i = 0; i < ts_scene_source_count(source->scene); i++) {
        double position[3];
        ts_scene_source_position(source->scene, i, position);
        const float *placed = ts_solid_add_point(solid, solid->sources, position);
        double radius = ts_length((double[]){placed[0], placed[1], placed[2]});
        solid->radius = CLAMP(radius, solid->radius, 1);
    }
    if (source->fields[TS_FIELD_INSIDE])
        list_interior(solid);
    return solid;
}

static void solid_clear(void *data)
{
    TsSolid *solid = data;
    ts_result_unref(solid->source);
    g_free(solid->vertices);
    g_free(solid->triangles);
    g_free(solid->labels);
    g_clear_pointer(&solid->present, g_hash_table_unref);
    g_clear_pointer(&solid->centrelines, g_array_unref);
    g_array_unref(solid->sources);
    g_clear_pointer(&solid->interior, g_array_unref);
}

void ts_solid_unref(TsSolid *solid)
{
    if (solid)
        g_atomic_rc_box_release_full(solid, solid_clear);
}
