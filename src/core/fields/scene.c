#include "core/fields/scene-private.h"

#include <pthread.h>

#include "core/base/limit.h"
#include "core/engine/simd/kernels.h"
#include "core/objects/labels.h"

/* In cells: a smaller τ saves too few sources to be worth placing them again when it grows. */
#define LEAST_REACH_TAU 0.25

typedef struct {
    GBytes *values;
    TsSettings settings; /* that they were made with */
} Fixed;

typedef struct {
    const TsKeptKind *kind;
    void *thing;
} Kept;

struct TsScene {
    TsScene *parent; /* of a view: the scene that places the sources */
    TsShape *shape;
    TsGrid grid;
    TsSettings settings; /* that it was made with */
    /* Of a root, in cells: see ts_sources_from_shape() and ts_sources_reach(). */
    double reach, reach_per_tau;

    /* Guards what follows. It is never held while computing: threads that race both compute. */
    pthread_mutex_t lock;
    Fixed *fixed[TS_N_FIELDS];
    GSList *kept;
    _Atomic double farthest;
};

static TsScene *allocate(TsShape *shape, const TsGrid *grid, const TsSettings *settings)
{
    TsScene *scene = g_atomic_rc_box_new0(TsScene);
    scene->shape = ts_shape_ref(shape);
    scene->grid = *grid;
    scene->settings = *settings;
    scene->reach = scene->reach_per_tau = INFINITY;
    scene->farthest = NAN;
    pthread_mutex_init(&scene->lock, NULL);
    return scene;
}

static void free_fixed(Fixed *fixed)
{
    if (fixed)
        g_bytes_unref(fixed->values);
    g_free(fixed);
}

static void free_kept(void *data)
{
    Kept *kept = data;
    kept->kind->free(kept->thing);
    g_free(kept);
}

static void clear_scene(void *data)
{
    TsScene *scene = data;
    g_slist_free_full(scene->kept, free_kept);
    for (int field = 0; field < TS_N_FIELDS; field++)
        free_fixed(scene->fixed[field]);
    ts_scene_unref(scene->parent);
    ts_shape_unref(scene->shape);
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

static double reach_of(const TsScene *root, const TsSettings *settings)
{
    double tau = settings->tau / (settings->tau_in_cells ? 1 : ts_grid_cell(&root->grid));
    /* A precision in bits asks for the whole sum. */
    return settings->precision ? INFINITY : root->reach_per_tau * MAX(tau, LEAST_REACH_TAU);
}

TsScene *ts_scene_new(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error)
{
    TsGrid grid;
    if (!ts_grid_for_shape(ts_shape_given(shape), &settings->grid, &grid, error) ||
        !ts_check_memory(8.0 * ts_grid_count(&grid), error))
        return NULL;
    g_autoptr(TsShape) outlined = ts_labels_apply(shape, settings, task, error);
    if (!outlined)
        return NULL;
    g_autoptr(TsScene) scene = allocate(outlined, &grid, settings);
    if (settings->grid.bounds_dim)
        scene->reach_per_tau = ts_sources_reach(outlined, &grid, settings->sources, task);
    scene->reach = reach_of(scene, settings);
    return ts_task_check(task, error) ? g_steal_pointer(&scene) : NULL;
}

TsScene *ts_scene_root(const TsScene *scene)
{
    return scene->parent ? scene->parent : (TsScene *)scene;
}

TsScene *ts_scene_new_root(const TsScene *scene, const TsGrid *grid)
{
    return allocate(scene->shape, grid, &scene->settings);
}

TsScene *ts_scene_new_view(TsScene *scene, const TsGrid *grid)
{
    TsScene *view = allocate(scene->shape, grid, &scene->settings);
    view->parent = ts_scene_ref(ts_scene_root(scene));
    return view;
}

const TsSettings *ts_scene_settings(const TsScene *scene)
{
    return &scene->settings;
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
    return ts_grid_cell(&ts_scene_root(scene)->grid);
}

bool ts_scene_is_filled(const TsScene *scene)
{
    return scene->settings.sources == TS_SOURCES_PIXELS && ts_shape_has_inside(scene->shape);
}

/* With the lock held. */
static void *find_kept(const TsScene *scene, const TsKeptKind *kind)
{
    for (const GSList *link = scene->kept; link; link = link->next) {
        const Kept *kept = link->data;
        if (kept->kind == kind)
            return kept->thing;
    }
    return NULL;
}

void *ts_scene_keep(TsScene *scene, const TsKeptKind *kind, TsTask *task, GError **error)
{
    pthread_mutex_lock(&scene->lock);
    void *known = find_kept(scene, kind);
    pthread_mutex_unlock(&scene->lock);
    void *made = known ? NULL : kind->make(scene, task, error);
    if (!made)
        return known;
    pthread_mutex_lock(&scene->lock);
    if (!(known = find_kept(scene, kind)))
        scene->kept = g_slist_prepend(scene->kept, g_memdup2(&(Kept){kind, made}, sizeof(Kept)));
    pthread_mutex_unlock(&scene->lock);
    if (known)
        kind->free(made);
    return known ? known : made;
}

static TsScene *copy_root(const TsScene *root, double reach)
{
    TsScene *scene = allocate(root->shape, &root->grid, &root->settings);
    scene->reach = reach;
    scene->reach_per_tau = root->reach_per_tau;
    return scene;
}

static void *make_wider(TsScene *root, G_GNUC_UNUSED TsTask *task, G_GNUC_UNUSED GError **error)
{
    return copy_root(root, 2 * root->reach);
}

static void free_scene(void *scene)
{
    ts_scene_unref(scene);
}

TsScene *ts_scene_new_whole(TsScene *scene)
{
    return isinf(scene->reach) ? ts_scene_ref(scene) : copy_root(scene, INFINITY);
}

static void *make_whole(TsScene *root, G_GNUC_UNUSED TsTask *task, G_GNUC_UNUSED GError **error)
{
    return ts_scene_new_whole(root);
}

/* In the root's cells: how far a view's nodes go past the root's. */
static double overhang(const TsScene *view)
{
    const TsGrid *own = &view->grid, *root = &ts_scene_root(view)->grid;
    double past[3];
    for (int axis = 0; axis < 3; axis++)
        past[axis] = fmax(fmax(root->origin[axis] - own->origin[axis], 0),
                          ts_grid_coordinate(own, axis, own->n[axis] - 1) -
                              ts_grid_coordinate(root, axis, root->n[axis] - 1));
    return floor(ts_length(past) / ts_grid_cell(root)); /* the reach has a cell to spare */
}

void ts_scene_never_widen(TsScene *scene)
{
    ts_scene_root(scene)->reach = INFINITY;
}

TsScene *ts_scene_widened(TsScene *scene, const TsSettings *settings)
{
    static const TsKeptKind wider = {make_wider, free_scene}, whole = {make_whole, free_scene};
    TsScene *root = ts_scene_root(scene);
    double needed = reach_of(root, settings) + 2 * overhang(scene);
    while (root->reach < needed)
        root = ts_scene_keep(root, isinf(needed) ? &whole : &wider, NULL, NULL);
    if (root == ts_scene_root(scene))
        return ts_scene_ref(scene);
    return scene->parent ? ts_scene_new_view(root, &scene->grid) : ts_scene_ref(root);
}

static void *place_sources(TsScene *scene, TsTask *task, GError **error)
{
    return ts_sources_from_shape(scene->shape, &scene->grid, scene->settings.sources, scene->reach,
                                 task, error);
}

static void free_sources(void *sources)
{
    ts_sources_free(sources);
}

static const TsKeptKind placed_sources = {place_sources, free_sources};

static void *regrid_sources(TsScene *view, TsTask *task, GError **error)
{
    const TsSources *placed = ts_scene_keep(view->parent, &placed_sources, task, error);
    return placed ? ts_sources_regrid(placed, &view->parent->grid, &view->grid, error) : NULL;
}

const TsSources *ts_scene_sources(TsScene *scene, TsTask *task, GError **error)
{
    static const TsKeptKind regridded_sources = {regrid_sources, free_sources};
    return ts_scene_keep(scene, scene->parent ? &regridded_sources : &placed_sources, task, error);
}

bool ts_scene_place_sources(TsScene *scene, TsTask *task, GError **error)
{
    return ts_scene_sources(ts_scene_root(scene), task, error) != NULL;
}

size_t ts_scene_source_count(const TsScene *scene)
{
    const TsSources *sources = ts_scene_sources(ts_scene_root(scene), NULL, NULL);
    return sources ? sources->count : 0;
}

void ts_scene_source_position(const TsScene *scene, size_t index, double position[3])
{
    TsScene *root = ts_scene_root(scene);
    const TsSources *sources = ts_scene_sources(root, NULL, NULL);
    for (int axis = 0; axis < 3; axis++)
        position[axis] = ts_grid_coordinate(&root->grid, axis, sources->at[axis][index]);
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
           (problem->sources = ts_scene_sources(scene, task, error));
}

GBytes *ts_field_storage(const TsGrid *grid, GError **error)
{
    double *values = ts_alloc(ts_grid_count(grid), sizeof *values, error);
    return values ? g_bytes_new_take(values, ts_grid_count(grid) * sizeof *values) : NULL;
}

typedef struct {
    const TsFieldInfo *info;
    const TsGrid *grid, *from_grid;
    const double *from;
    double *out;
} Borrowing;

/* For labels, and beside an infinity, which cannot be interpolated. */
static double sample_nearest(const TsGrid *grid, const double *values, const double position[3])
{
    int node[3];
    for (int axis = 0; axis < 3; axis++) {
        double at = floor((position[axis] - grid->origin[axis]) / grid->spacing[axis] + 0.5);
        node[axis] = (int)CLAMP(at, 0, grid->n[axis] - 1);
    }
    return values[ts_grid_index(grid, node[0], node[1], node[2])];
}

static bool is_over_grid(const TsGrid *grid, const double position[3])
{
    for (int axis = 0; axis < 3; axis++)
        if (fabs((position[axis] - grid->origin[axis]) / grid->spacing[axis] -
                 (grid->n[axis] - 1) / 2.0) > grid->n[axis] / 2.0)
            return false;
    return true;
}

static void borrow_range(size_t start, size_t end, void *data)
{
    const Borrowing *job = data;
    for (size_t i = start; i < end; i++) {
        double position[3];
        ts_grid_position(job->grid, i, position);
        double value = job->info->is_label ? sample_nearest(job->from_grid, job->from, position)
                                           : ts_grid_sample(job->from_grid, job->from, position);
        if (job->info->needs_start && !isfinite(value))
            value = is_over_grid(job->from_grid, position)
                        ? sample_nearest(job->from_grid, job->from, position)
                        : INFINITY;
        job->out[i] = job->info->is_mask ? value >= 0.5 : value;
    }
}

static GBytes *borrow(TsScene *view, TsField field, const TsSettings *settings, TsTask *task,
                      GError **error)
{
    g_autoptr(GBytes) from = ts_scene_fixed_field(view->parent, field, settings, task, error);
    g_autoptr(GBytes) values = from ? ts_field_storage(&view->grid, error) : NULL;
    if (!values)
        return NULL;
    Borrowing job = {ts_field_info(field), &view->grid, &view->parent->grid, ts_field_values(from),
                     ts_field_values(values)};
    ts_parallel_ranges(task, ts_grid_count(&view->grid), 4096, borrow_range, &job);
    return ts_task_check(task, error) ? g_steal_pointer(&values) : NULL;
}

TsFieldSet ts_field_uses(TsField field, const TsShape *shape, const TsGrid *grid)
{
    const TsFieldInfo *info = ts_field_info(field);
    if (info->reads_pixels && ts_pixels_are_nodes(shape, grid))
        return 0;
    return info->uses & ts_fields_of_shape(shape);
}

GBytes *ts_scene_make_field(TsScene *scene, TsField field, const TsSettings *settings,
                            const TsProblem *solved, GBytes *spare, TsTask *task, GError **error)
{
    const TsFieldInfo *info = ts_field_info(field);
    if (scene->parent && info->is_borrowed)
        return borrow(scene, field, settings, task, error);
    TsMaking making = {
        .scene = scene,
        .shape = scene->shape,
        .grid = &scene->grid,
        .settings = settings,
        .part = info->part,
        .tau = settings->tau * (settings->tau_in_cells ? ts_scene_cell(scene) : 1),
        .kernels = ts_kernels_get(settings->cpu, error),
        .solved = solved,
        .task = task,
    };
    if (!making.kernels)
        return NULL;
    g_autoptr(GPtrArray) held = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    TsFieldSet uses = ts_field_uses(field, scene->shape, &scene->grid);
    for (int other = 0; other < TS_N_FIELDS; other++) {
        if (!(uses & TS_FIELD_BIT(other)))
            continue;
        GBytes *used = ts_scene_fixed_field(scene, other, settings, task, error);
        if (!used)
            return NULL;
        g_ptr_array_add(held, used);
        making.used[other] = ts_field_values(used);
    }
    g_autoptr(GBytes) values = spare ? g_bytes_ref(spare) : ts_field_storage(&scene->grid, error);
    return values && info->make(&making, ts_field_values(values), error) ? g_steal_pointer(&values)
                                                                         : NULL;
}

GBytes *ts_scene_fixed_field(TsScene *scene, TsField field, const TsSettings *settings,
                             TsTask *task, GError **error)
{
    unsigned groups = ts_field_info(field)->settings;
    pthread_mutex_lock(&scene->lock);
    Fixed *fixed = scene->fixed[field];
    bool known = fixed && (!groups || ts_options_equal(&ts_settings_table, &fixed->settings,
                                                       settings, groups));
    GBytes *values = known ? g_bytes_ref(fixed->values) : NULL;
    pthread_mutex_unlock(&scene->lock);
    if (known || !(values = ts_scene_make_field(scene, field, settings, NULL, NULL, task, error)))
        return values;

    fixed = g_new(Fixed, 1);
    *fixed = (Fixed){g_bytes_ref(values), *settings};
    pthread_mutex_lock(&scene->lock);
    free_fixed(scene->fixed[field]);
    scene->fixed[field] = fixed;
    pthread_mutex_unlock(&scene->lock);
    return values;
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
