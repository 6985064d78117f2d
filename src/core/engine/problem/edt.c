#include "core/engine/problem/edt.h"

#include "core/edt/edt.h"

bool ts_edt(double *values, const int n[3], const double step[3], double scale, TsTask *task,
            GError **error)
{
    const TsEdt edt = {.dim = 3,
                       .size = (size_t[]){n[2], n[1], n[0]},
                       .step = (double[]){step[2], step[1], step[0]},
                       .pixels = values,
                       .pixel_type = TS_ITEM_FLOAT64,
                       .distances = values,
                       .wide = true,
                       .scale = scale,
                       .is_a_step = true};
    return ts_edt_run(&edt, task, error);
}
