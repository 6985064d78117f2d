#include "core/fields/scene-private.h"

#include <pthread.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/engine/simd/kernels.h"
#include "core/engine/tiles/exact.h"
#include "core/fields/medial.h"
#include "core/fields/sweep.h"
#include "core/geometry/tree.h"
#include "core/sign/inside.h"

struct TsScene {
    TsScene *parent; /* of a view: the scene that placed the sources */
    TsShape *shape;
    TsGrid grid;
    TsSourceMode mode;

    /* Guards what follows. It is never held while computing: threads that race both compute. */
    pthread_mutex_t lock;
    TsSources *sources; /* in steps of this grid; a view makes them on first use */
    GBytes *fixed[TS_N_FIELDS];
    double pruning; /* of the medial axis that is kept */
    _Atomic double farthest;
};

static TsScene *allocate(TsShape *shape, const TsGrid *grid)
{
    TsScene *scene = g_atomic_rc_box_new0(TsScene);
    scene->shape = ts_shape_ref(shape);
    scene->grid = *grid;
    scene->farthest = NAN;
    pthread_mutex_init(&scene->lock, NULL);
    return scene;
}

static void clear_scene(void *data)
{
    TsScene *scene = data;
    ts_scene_unref(scene->parent);
    ts_shape_unref(scene->shape);
    ts_sources_free(scene->sources);
    for (int field = 0; field < TS_N_FIELDS; field++)
        g_bytes_unref(scene->fixed[field]);
    pthread_mutex_destroy(&scene->lock);
}

TsScene *ts_scene_ref(TsScene *scene)
{
    return g_atomic_rc_box_acquire(scene);
}

void ts_scene_unref(TsScene *scene)
{
    if (scene)
        g_atomic_rc_box_release_full(scene, clear_scene);
}

TsScene *ts_scene_new(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error)
{
    TsGrid grid;
    if (!ts_grid_for_shape(shape, &settings->grid, &grid, error) ||
        !ts_check_memory(8.0 * ts_grid_count(&grid), error))
        return NULL;
    g_autoptr(TsScene) scene = allocate(shape, &grid);
    scene->mode = settings->sources;
    scene->sources = ts_sources_from_shape(shape, &grid, settings->sources, task, error);
    return scene->sources ? g_steal_pointer(&scene) : NULL;
}

static const TsScene *root_of(const TsScene *scene)
{
    return scene->parent ? scene->parent : scene;
}

TsScene *ts_scene_new_view(TsScene *scene, const TsGrid *grid)
{
    TsScene *view = allocate(scene->shape, grid);
    view->parent = ts_scene_ref(scene->parent ? scene->parent : scene);
    return view;
}

TsShape *ts_scene_shape(const TsScene *scene)
{
    return scene->shape;
}

const TsGrid *ts_scene_grid(const TsScene *scene)
{
    return &scene->grid;
}

double ts_scene_cell(const TsScene *scene)
{
    return ts_grid_cell(&root_of(scene)->grid);
}

bool ts_scene_is_filled(const TsScene *scene)
{
    return root_of(scene)->mode == TS_SOURCES_PIXELS && ts_shape_has_inside(scene->shape);
}

size_t ts_scene_source_count(const TsScene *scene)
{
    return root_of(scene)->sources->count;
}

void ts_scene_source_position(const TsScene *scene, size_t index, double position[3])
{
    const TsScene *root = root_of(scene);
    for (int axis = 0; axis < 3; axis++)
        position[axis] = ts_grid_coordinate(&root->grid, axis, root->sources->at[axis][index]);
}

int ts_scene_source_dim(const TsScene *scene)
{
    const TsShape *shape = scene->shape;
    return ts_shape_has_inside(shape) ? shape->dim - 1 : 0;
}

static const TsSources *own_sources(TsScene *scene, GError **error)
{
    pthread_mutex_lock(&scene->lock);
    if (!scene->sources)
        scene->sources =
            ts_sources_regrid(scene->parent->sources, &scene->parent->grid, &scene->grid, error);
    const TsSources *sources = scene->sources;
    pthread_mutex_unlock(&scene->lock);
    return sources;
}

bool ts_scene_problem(TsScene *scene, TsCpu cpu, TsTask *task, TsProblem *problem, GError **error)
{
    const TsGrid *grid = &scene->grid;
    *problem = (TsProblem){.dim = grid->dim, .cell = ts_scene_cell(scene), .task = task};
    for (int axis = 0; axis < 3; axis++) {
        problem->n[axis] = grid->n[axis];
        problem->step[axis] = axis < grid->dim ? grid->spacing[axis] / problem->cell : 1;
    }
    return (problem->kernels = ts_kernels_get(cpu, error)) &&
           (problem->sources = own_sources(scene, error));
}

GBytes *ts_field_storage(const TsGrid *grid, GError **error)
{
    double *values = ts_alloc(ts_grid_count(grid), sizeof *values, error);
    return values ? g_bytes_new_take(values, ts_grid_count(grid) * sizeof *values) : NULL;
}

typedef struct {
    const TsGrid *grid;
    double *out;
    const TsTree *tree;
    const TsGrid *from_grid;
    const double *from;
    bool is_mask;
} NodeJob;

static void measure_outline(size_t start, size_t end, void *data)
{
    const NodeJob *job = data;
    size_t hint = 0;
    for (size_t i = start; i < end; i++) {
        double position[3], nearest[3];
        ts_grid_position(job->grid, i, position);
        job->out[i] = ts_tree_nearest(job->tree, position, &hint, nearest);
    }
}

static void resample(size_t start, size_t end, void *data)
{
    const NodeJob *job = data;
    for (size_t i = start; i < end; i++) {
        double position[3];
        ts_grid_position(job->grid, i, position);
        double value = ts_grid_sample(job->from_grid, job->from, position);
        job->out[i] = job->is_mask ? value >= 0.5 : value;
    }
}

static void mark_sources(const TsScene *scene, double *out)
{
    const TsGrid *grid = &scene->grid;
    memset(out, 0, ts_grid_count(grid) * sizeof *out);
    for (size_t k = 0; k < scene->sources->count; k++) {
        double node[3];
        bool within = true;
        for (int axis = 0; axis < 3; axis++) {
            node[axis] = rint(scene->sources->at[axis][k]);
            within &= node[axis] >= 0 && node[axis] < grid->n[axis];
        }
        if (within)
            out[ts_grid_index(grid, node[0], node[1], node[2])] = 1;
    }
}

/* The field that another is made from, or TS_N_FIELDS. */
static TsField prerequisite(const TsScene *scene, TsField field)
{
    if (field == TS_FIELD_INSIDE && !scene->shape->closed)
        return TS_FIELD_WINDING;
    if (field == TS_FIELD_MEDIAL && ts_shape_has_inside(scene->shape))
        return TS_FIELD_INSIDE;
    return field == TS_FIELD_SWEEP ? TS_FIELD_EXACT : TS_N_FIELDS;
}

static bool compute_fixed(TsScene *scene, TsField field, const TsSettings *settings, double *out,
                          TsTask *task, GError **error)
{
    const TsGrid *grid = &scene->grid;
    NodeJob job = {.grid = grid, .out = out, .is_mask = ts_field_info(field)->is_mask};
    bool borrowed = scene->parent && (field == TS_FIELD_SOURCES || field == TS_FIELD_MEDIAL ||
                                      field == TS_FIELD_SWEEP);
    TsField needed = borrowed ? field : prerequisite(scene, field);
    g_autoptr(GBytes) basis = NULL;
    if (needed != TS_N_FIELDS && !(basis = ts_scene_fixed_field(borrowed ? scene->parent : scene,
                                                                needed, settings, task, error)))
        return false;
    job.from = ts_field_values(basis);

    if (borrowed) {
        job.from_grid = &scene->parent->grid;
        ts_parallel_ranges(task, ts_grid_count(grid), 4096, resample, &job);
        return ts_task_check(task, error);
    }
    TsProblem problem;
    switch (field) {
    case TS_FIELD_WINDING:
        return ts_winding_compute(scene->shape, grid, out, task, error);
    case TS_FIELD_INSIDE:
        return ts_inside_compute(scene->shape, grid, job.from, out, task, error);
    case TS_FIELD_MEDIAL:
        return ts_medial_compute(scene->shape, grid, job.from, settings->pruning, out, task, error);
    case TS_FIELD_SWEEP:
        return ts_sweep_compute(grid, scene->sources, job.from, out, task, error);
    case TS_FIELD_SOURCES:
        mark_sources(scene, out);
        return true;
    case TS_FIELD_EXACT_SIGNED:
        if (!(job.tree = ts_shape_tree(scene->shape, task, error)))
            return false;
        ts_parallel_ranges(task, ts_grid_count(grid), 256, measure_outline, &job);
        return ts_task_check(task, error);
    default:
        if (!ts_scene_problem(scene, settings->cpu, task, &problem, error))
            return false;
        problem.out[TS_SUM_S] = out;
        return ts_exact_run(&problem, error);
    }
}

GBytes *ts_scene_fixed_field(TsScene *scene, TsField field, const TsSettings *settings,
                             TsTask *task, GError **error)
{
    pthread_mutex_lock(&scene->lock);
    bool known =
        scene->fixed[field] && (field != TS_FIELD_MEDIAL || scene->pruning == settings->pruning);
    g_autoptr(GBytes) storage = known ? g_bytes_ref(scene->fixed[field]) : NULL;
    pthread_mutex_unlock(&scene->lock);
    if (known)
        return g_steal_pointer(&storage);

    if (!(storage = ts_field_storage(&scene->grid, error)) ||
        !compute_fixed(scene, field, settings, ts_field_values(storage), task, error))
        return NULL;
    pthread_mutex_lock(&scene->lock);
    g_bytes_unref(scene->fixed[field]);
    scene->fixed[field] = g_bytes_ref(storage);
    if (field == TS_FIELD_MEDIAL)
        scene->pruning = settings->pruning;
    pthread_mutex_unlock(&scene->lock);
    return g_steal_pointer(&storage);
}

double ts_scene_farthest(TsScene *scene, TsTask *task)
{
    if (!isnan(scene->farthest))
        return scene->farthest;
    TsSettings settings = ts_settings_default();
    g_autoptr(GBytes) exact = ts_scene_fixed_field(scene, TS_FIELD_EXACT, &settings, task, NULL);
    if (!exact)
        return NAN;
    const double *values = ts_field_values(exact);
    double farthest = 0;
    for (size_t i = 0; i < ts_grid_count(&scene->grid); i++)
        farthest = MAX(farthest, values[i]);
    scene->farthest = farthest / ts_scene_cell(scene);
    return scene->farthest;
}
