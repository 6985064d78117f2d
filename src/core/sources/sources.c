#include "core/sources/sources.h"

#include <string.h>

#include "core/base/limit.h"

/* In steps: how far rounding may move a position that is meant to be on a node. */
#define SLACK 1e-7

void ts_sources_free(TsSources *sources)
{
    if (!sources)
        return;
    g_free(sources->at[0]);
    g_free(sources);
}

bool ts_check_sources(double count, GError **error)
{
    return count <= TS_MAX_SOURCES ||
           ts_fail(error, TS_ERROR_LIMIT,
                   _("The shape would give over %.0f sources at this spacing, which is the limit. "
                     "Use a coarser spacing, or smaller bounds and a smaller τ."),
                   TS_MAX_SOURCES);
}

TsSources *ts_sources_allocate(size_t count, GError **error)
{
    if (count == 0) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The shape gives no sources on this grid. Use a finer grid, or other sources."));
        return NULL;
    }
    size_t stride = count + TS_SOURCE_PADDING;
    double *memory =
        ts_check_sources((double)count, error) ? ts_alloc(3 * stride, sizeof *memory, error) : NULL;
    if (!memory)
        return NULL;
    for (int axis = 0; axis < 3; axis++)
        memset(memory + axis * stride + count, 0, TS_SOURCE_PADDING * sizeof *memory);
    TsSources *sources = g_new(TsSources, 1);
    *sources =
        (TsSources){count, {memory, memory + stride, memory + 2 * stride}, ts_bounds_empty(), true};
    return sources;
}

static void place(TsSources *sources, size_t index, const double position[3])
{
    double snapped[3];
    for (int axis = 0; axis < 3; axis++) {
        double node = rint(position[axis]);
        bool on_node = fabs(position[axis] - node) < SLACK;
        sources->at[axis][index] = snapped[axis] = on_node ? node : position[axis];
        sources->on_nodes &= on_node;
    }
    ts_bounds_add(&sources->bounds, snapped);
}

TsSources *ts_sources_new(const double *triples, size_t count, bool distinct, GError **error)
{
    TsSources *sources = ts_sources_allocate(count, error);
    if (!sources)
        return NULL;
    sources->on_nodes = distinct;
    for (size_t i = 0; i < count; i++)
        place(sources, i, triples + 3 * i);
    return sources;
}

TsSources *ts_sources_regrid(const TsSources *sources, const TsGrid *from, const TsGrid *to,
                             GError **error)
{
    TsSources *moved = ts_sources_allocate(sources->count, error);
    if (!moved)
        return NULL;
    moved->on_nodes = sources->on_nodes;
    double scale[3], shift[3];
    for (int axis = 0; axis < 3; axis++) {
        scale[axis] = from->spacing[axis] / to->spacing[axis];
        shift[axis] = (from->origin[axis] - to->origin[axis]) / to->spacing[axis];
        /* At map coordinates, a whole number of steps comes out only as well as the origins do. */
        if (fabs(shift[axis] - rint(shift[axis])) <
            4e-16 * fabs(to->origin[axis]) / to->spacing[axis])
            shift[axis] = rint(shift[axis]);
    }
    for (size_t i = 0; i < sources->count; i++) {
        double position[3];
        for (int axis = 0; axis < 3; axis++)
            position[axis] = sources->at[axis][i] * scale[axis] + shift[axis];
        place(moved, i, position);
    }
    return moved;
}
