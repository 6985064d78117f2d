/* The plain distance transform of a caller's array. */
#include <math.h>

#include "core/api/call.h"
#include "core/base/items.h"
#include "core/edt/edt.h"

static bool check(const TsEdt *edt, TsItemType distance_type, GError **error)
{
    if (edt->dim < 1)
        return ts_fail(error, TS_ERROR_USAGE, _("An array has at least one dimension."));
    if (distance_type != TS_ITEM_FLOAT32 && distance_type != TS_ITEM_FLOAT64)
        return ts_fail(error, TS_ERROR_USAGE, _("Distances are floats or doubles."));
    for (int axis = 0; axis < edt->dim; axis++) {
        if (edt->step && !isfinite(edt->step[axis]))
            return ts_fail(error, TS_ERROR_INVALID, _("A step along an axis is not finite."));
        size_t most = edt->wide ? G_MAXINT32 : 1 << 24;
        if (edt->nearest && edt->size[axis] > most)
            return ts_fail(error, TS_ERROR_LIMIT,
                           _("Beside distances of this type, indices go up to %zu."), most);
    }
    return ts_check_item_type(edt->pixel_type, error);
}

gboolean ts_distance_transform(int dim, const size_t *shape, const double *steps,
                               const void *pixels, TsItemType pixel_type, void *distances,
                               TsItemType distance_type, int32_t *indices, const char *options,
                               TsProgress progress, void *data, GError **error)
{
    const TsEdt edt = {dim,
                       shape,
                       steps,
                       pixels,
                       pixel_type,
                       distances,
                       distance_type == TS_ITEM_FLOAT64,
                       .nearest = indices};
    TsCall call;
    return check(&edt, distance_type, error) &&
           ts_call_begin(&call, options, progress, data, error) &&
           ts_edt_run(&edt, &call.task, error);
}
