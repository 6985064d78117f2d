#include "render/figure/journey.h"

#include "core/base/limit.h"

#define PREVIEW_NODES 25000
#define NOTICEABLE_SHARE 0.005 /* of the nodes inside */

static bool same_point(const double a[3], const double b[3])
{
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

static bool same_starts(const TsStarts *a, const TsStarts *b)
{
    bool same = a->dim == b->dim && a->count == b->count;
    for (int i = 0; same && i < a->count; i++)
        same = same_point(a->at[i], b->at[i]);
    return same;
}

bool ts_same_ends(const TsSettings *a, const TsSettings *b)
{
    return same_starts(&a->from, &b->from) && a->to.dim == b->to.dim &&
           same_point(a->to.at, b->to.at);
}

static void clear_fronts(void *data)
{
    TsFronts *fronts = data;
    ts_result_unref(fronts->result);
    g_free(fronts->values);
    g_free(fronts->weights);
}

static TsFronts *new_fronts(TsScene *nodes, const TsSettings *settings, TsField field, TsTask *task,
                            GError **error)
{
    g_autoptr(TsResult) result = ts_scene_compute(
        nodes, settings, TS_FIELD_BIT(field) | TS_FIELD_BIT(TS_FIELD_INSIDE), task, error);
    size_t count = ts_grid_count(ts_scene_grid(nodes));
    g_autofree double *values = result ? ts_alloc(count, sizeof *values, error) : NULL;
    double *weights = values ? ts_alloc(count, sizeof *weights, error) : NULL;
    if (!weights)
        return NULL;
    const double *times = result->fields[field], *inside = result->fields[TS_FIELD_INSIDE];
    TsFronts made = {.weights = weights};
    double n_inside = 0, n_reached = 0;
    for (size_t i = 0; i < count; i++) {
        bool reached = isfinite(times[i]);
        weights[i] = reached;
        values[i] = reached ? times[i] : 0;
        made.greatest = MAX(made.greatest, values[i]);
        n_inside += inside[i];
        n_reached += reached;
    }
    made.leaves_some = n_reached < (1 - NOTICEABLE_SHARE) * n_inside;
    g_autoptr(GPtrArray) notices = ts_notices_new();
    ts_geodesic_note(result, notices);
    made.tau_is_raised = notices->len > 0;
    made.values = g_steal_pointer(&values);
    made.result = g_steal_pointer(&result);
    return g_atomic_rc_box_dup(sizeof made, &made);
}

/* Turns a complaint about the ends into the journey's problem. False after any other failure. */
static bool excuse(TsJourney *journey, GError **failure, GError **error)
{
    if (*failure && !g_error_matches(*failure, TS_ERROR, TS_ERROR_INVALID)) {
        g_propagate_error(error, g_steal_pointer(failure));
        return false;
    }
    journey->problem = *failure ? g_strdup((*failure)->message) : NULL;
    return true;
}

static bool choose_ends(TsJourney *journey, TsScene *scene, TsSettings *settings,
                        const TsJourney *old, TsTask *task, GError **error)
{
    if (settings->from.count == 0) {
        journey->is_suggested = true;
        journey->goal_is_suggested = settings->to.dim == 0;
        if (old && old->is_suggested && old->fronts) {
            settings->from = old->from;
            settings->to =
                journey->goal_is_suggested && old->goal_is_suggested ? old->to : settings->to;
        }
        if (!ts_scene_suggest_ends(scene, settings, task, error))
            return false;
    }
    journey->from = settings->from;
    journey->to = settings->to;
    return true;
}

static bool travel(TsJourney *journey, TsScene *nodes, const TsSettings *settings, TsTask *task,
                   GError **error)
{
    if (!journey->fronts &&
        !(journey->fronts = new_fronts(nodes, settings, journey->field, task, error)))
        return false;
    journey->result = journey->fronts->result;
    return settings->to.dim == 0 ||
           (journey->route = ts_scene_route(nodes, settings, journey->field, task, error));
}

/* A coarse grid may lose a start's node or close a door, which is nothing to complain of. */
static bool travel_roughly(TsJourney *journey, const TsJourneyQuery *query, TsSettings *settings,
                           TsTask *task, GError **error)
{
    TsScene *rough = journey->rough_scene;
    const TsGrid *grid = ts_scene_grid(rough);
    int axis = query->plane->choice.axis;
    double steps =
        (ts_scene_grid(query->plane->own)->origin[axis] - grid->origin[axis]) / grid->spacing[axis];
    TsGrid slice = grid->dim == 3
                       ? ts_grid_slice(grid, axis, (int)CLAMP(round(steps), 0, grid->n[axis] - 1))
                       : *grid;
    g_autoptr(TsScene) nodes = ts_scene_on(rough, &slice);
    settings->tau *= settings->tau_in_cells ? ts_scene_cell(query->plane->scene) : 1;
    settings->tau_in_cells = false;
    journey->is_rough = true;
    g_autoptr(GError) failure = NULL;
    bool placed =
        settings->to.dim == 0 || ts_scene_snap_inside(rough, settings->to.at, task, &failure);
    for (int i = 0; placed && i < settings->from.count; i++)
        placed = ts_scene_snap_inside(rough, settings->from.at[i], task, &failure);
    if (placed)
        travel(journey, nodes, settings, task, &failure);
    bool excused = excuse(journey, &failure, error);
    g_clear_pointer(&journey->problem, g_free);
    return excused;
}

static bool fronts_serve(const TsJourney *old, const TsJourneyQuery *query,
                         const TsSettings *settings)
{
    return old && old->fronts && !old->is_rough &&
           ts_result_is_on(old->result, query->plane->own) &&
           ts_result_serves(old->result, settings, TS_FIELD_BIT(query->field)) &&
           same_starts(&old->from, &settings->from);
}

TsJourney *ts_journey_new(const TsJourneyQuery *query, const TsJourney *old, TsTask *task,
                          GError **error)
{
    TsScene *scene = query->plane->scene;
    g_autoptr(TsJourney) journey = g_atomic_rc_box_new0(TsJourney);
    journey->field = query->field;
    journey->rough_scene = old && old->rough_scene ? ts_scene_ref(old->rough_scene) : NULL;
    if (!ts_view_applies(TS_VIEW_GEODESIC, ts_scene_shape(scene))) {
        journey->problem = g_strdup(_("A path needs a shape with an inside, in 2D or 3D."));
        return g_steal_pointer(&journey);
    }
    TsSettings settings = *query->settings;
    g_autoptr(GError) failure = NULL;
    if (choose_ends(journey, scene, &settings, old, task, &failure)) {
        if (fronts_serve(old, query, &settings))
            journey->fronts = g_atomic_rc_box_acquire(old->fronts);
        TsGrid coarse = ts_grid_thin(ts_scene_grid(scene), PREVIEW_NODES);
        if (query->is_preview && !journey->fronts &&
            ts_grid_count(&coarse) < ts_grid_count(ts_scene_grid(scene))) {
            if (!journey->rough_scene)
                journey->rough_scene = ts_scene_new_rough(scene, &coarse);
            return travel_roughly(journey, query, &settings, task, error)
                       ? g_steal_pointer(&journey)
                       : NULL;
        }
        travel(journey, query->plane->own, &settings, task, &failure);
    }
    return excuse(journey, &failure, error) ? g_steal_pointer(&journey) : NULL;
}

static void clear_journey(void *data)
{
    TsJourney *journey = data;
    if (journey->fronts)
        g_atomic_rc_box_release_full(journey->fronts, clear_fronts);
    ts_scene_unref(journey->rough_scene);
    ts_route_free(journey->route);
    g_free(journey->problem);
}

void ts_journey_unref(TsJourney *journey)
{
    if (journey)
        g_atomic_rc_box_release_full(journey, clear_journey);
}
