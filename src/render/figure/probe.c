#include "render/figure/probe.h"

#include <string.h>

#include "core/base/limit.h"

#define RUN 64
#define NEGLIGIBLE 1e-7 /* all the weights that are left out sum to less */

TsSourceRuns *ts_source_runs_new(TsScene *scene, TsTask *task, GError **error)
{
    if (!ts_scene_place_sources(scene, task, error))
        return NULL;
    size_t count = ts_scene_source_count(scene), n_runs = (count + RUN - 1) / RUN;
    double(*positions)[3] = ts_alloc(count + 1, sizeof *positions, error);
    if (!positions)
        return NULL;
    TsSourceRuns *sources = g_atomic_rc_box_new0(TsSourceRuns);
    *sources = (TsSourceRuns){count, n_runs, positions, g_new(TsBounds, n_runs), ts_bounds_empty()};
    for (size_t run = 0; run < n_runs; run++) {
        TsBounds box = ts_bounds_empty();
        for (size_t i = run * RUN; i < MIN((run + 1) * RUN, count); i++) {
            ts_scene_source_position(scene, i, positions[i]);
            ts_bounds_add(&box, positions[i]);
        }
        sources->runs[run] = box;
        ts_bounds_add(&sources->bounds, box.low);
        ts_bounds_add(&sources->bounds, box.high);
    }
    return sources;
}

static void clear_runs(void *data)
{
    TsSourceRuns *sources = data;
    g_free(sources->positions);
    g_free(sources->runs);
}

void ts_source_runs_unref(TsSourceRuns *sources)
{
    if (sources)
        g_atomic_rc_box_release_full(sources, clear_runs);
}

static double squared_gap(const TsBounds *box, const double position[3])
{
    double nearest[3];
    for (int axis = 0; axis < 3; axis++)
        nearest[axis] = CLAMP(position[axis], box->low[axis], box->high[axis]);
    return ts_distance2(nearest, position);
}

void ts_source_runs_visit(const TsSourceRuns *sources, const double position[3], double reach,
                          TsSourceVisitor *visit, void *data)
{
    for (size_t run = 0; run < sources->n_runs; run++) {
        if (squared_gap(&sources->runs[run], position) > reach * reach)
            continue;
        for (size_t i = run * RUN; i < MIN((run + 1) * RUN, sources->count); i++) {
            double distance = sqrt(ts_distance2(sources->positions[i], position));
            if (distance <= reach)
                visit(sources->positions[i], distance, data);
        }
    }
}

GArray *ts_source_runs_slice(const TsSourceRuns *sources, const int axes[2], int normal,
                             double depth, double reach)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(TsPoint));
    for (size_t run = 0; run < sources->n_runs; run++) {
        const TsBounds *box = &sources->runs[run];
        if (box->low[normal] - depth > reach || depth - box->high[normal] > reach)
            continue;
        for (size_t i = run * RUN; i < MIN((run + 1) * RUN, sources->count); i++) {
            const double *position = sources->positions[i];
            if (fabs(position[normal] - depth) <= reach)
                g_array_append_vals(points, &(TsPoint){position[axes[0]], position[axes[1]]}, 1);
        }
    }
    return points;
}

static void keep_nearest(const double source[3], double distance, void *data)
{
    TsProbeSum *probe = data;
    if (distance < probe->radius) {
        probe->radius = distance;
        memcpy(probe->nearest, source, sizeof probe->nearest);
    }
}

static void add_weight(const double source[3], double distance, void *data)
{
    TsProbeSum *probe = data;
    double weight = exp((probe->radius - distance) / probe->tau);
    probe->sum += weight;
    for (int axis = 0; distance > 0 && axis < 3; axis++)
        probe->gradient[axis] += weight / distance * (probe->position[axis] - source[axis]);
}

TsProbeSum ts_probe(const TsSourceRuns *sources, const double position[3], double tau)
{
    TsProbeSum probe = {{position[0], position[1], position[2]}, tau, .radius = INFINITY};
    /* The first of each run gives a bound, within which few runs lie. */
    for (size_t i = 0; i < sources->count; i += RUN)
        keep_nearest(sources->positions[i], sqrt(ts_distance2(sources->positions[i], position)),
                     &probe);
    ts_source_runs_visit(sources, position, probe.radius, keep_nearest, &probe);

    /* The slack keeps the nearest source in reach when τ is lost in the rounding of R. */
    double reach = probe.radius * (1 + 1e-15) + tau * log((double)sources->count / NEGLIGIBLE);
    ts_source_runs_visit(sources, position, reach, add_weight, &probe);
    probe.distance = probe.radius - tau * log(probe.sum);
    for (int axis = 0; axis < 3; axis++)
        probe.gradient[axis] /= probe.sum;
    return probe;
}
