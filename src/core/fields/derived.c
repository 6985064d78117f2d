#include "core/fields/derived.h"

#include "core/fields/scene-private.h"

/* Where the gradient is shorter, a level set has no direction and its curvatures count as zero. */
#define LEAST_GRADIENT 1e-5

/* In 2D, of the surface z = S(x, y); in 3D, of the level set, with a sphere about a source
 * positive. Formulas as in Goldman, "Curvature formulas for implicit curves and surfaces", 2005. */
static void curvatures(double *const *sums, int dim, size_t i, double *mean, double *gauss)
{
    double x = sums[TS_SUM_X][i], y = sums[TS_SUM_Y][i], z = -1;
    double xx = sums[TS_SUM_XX][i], xy = sums[TS_SUM_XY][i], yy = sums[TS_SUM_YY][i];
    double xz = 0, yz = 0, zz = 0;
    if (dim == 3) {
        z = sums[TS_SUM_Z][i];
        xz = sums[TS_SUM_XZ][i];
        yz = sums[TS_SUM_YZ][i];
        zz = sums[TS_SUM_ZZ][i];
    }
    double length2 = x * x + y * y + z * z;
    if (length2 < LEAST_GRADIENT * LEAST_GRADIENT) {
        *mean = *gauss = 0;
        return;
    }
    double along =
        x * x * xx + y * y * yy + z * z * zz + 2 * (x * y * xy + x * z * xz + y * z * yz);
    *mean = (length2 * (xx + yy + zz) - along) / (2 * length2 * sqrt(length2));
    *gauss =
        (x * x * (yy * zz - yz * yz) + y * y * (xx * zz - xz * xz) + z * z * (xx * yy - xy * xy) +
         2 * (x * y * (xz * yz - xy * zz) + x * z * (xy * yz - xz * yy) +
              y * z * (xy * xz - xx * yz))) /
        (length2 * length2);
}

typedef struct {
    const TsMaking *making;
    double *out;
} Derivation;

static bool derive(const TsMaking *making, TsRangeBody body, double *out, GError **error)
{
    ts_parallel_ranges(making->task, ts_grid_count(making->grid), 1 << 15, body,
                       &(Derivation){making, out});
    return ts_task_check(making->task, error);
}

static void curvature_range(size_t start, size_t end, void *data)
{
    const Derivation *job = data;
    const TsProblem *solved = job->making->solved;
    TsCurvature kind = job->making->part;
    for (size_t i = start; i < end; i++) {
        double mean, gauss;
        curvatures(solved->out, solved->dim, i, &mean, &gauss);
        double spread = sqrt(fmax(mean * mean - gauss, 0));
        job->out[i] = kind == TS_CURVATURE_GAUSS     ? gauss
                      : kind == TS_CURVATURE_LARGER  ? mean + spread
                      : kind == TS_CURVATURE_SMALLER ? mean - spread
                                                     : mean;
    }
}

bool ts_make_curvature(const TsMaking *making, double *out, GError **error)
{
    return derive(making, curvature_range, out, error);
}

/* Clamped at zero, which keeps its sign, so the side still shows. NaN stays NaN. */
static void signed_range(size_t start, size_t end, void *data)
{
    const Derivation *job = data;
    const double *smooth = job->making->solved->out[TS_SUM_S];
    const double *inside = job->making->used[TS_FIELD_INSIDE];
    const float *levels = job->making->shape->levels;
    double *out = job->out;
    for (size_t i = start; i < end; i++) {
        double side = inside ? 2 * inside[i] - 1 : 2 * (levels[i] > 0) - 1;
        out[i] = (smooth[i] <= 0 ? 0 : smooth[i]) * side;
    }
}

bool ts_make_signed(const TsMaking *making, double *out, GError **error)
{
    return derive(making, signed_range, out, error);
}

static void corrected_range(size_t start, size_t end, void *data)
{
    const Derivation *job = data;
    const TsMaking *making = job->making;
    const TsProblem *solved = making->solved;
    const double *mean = solved->out[TS_SUM_M], *inside = making->used[TS_FIELD_INSIDE];
    /* The sources are loose points, or lie along curves or on surfaces. */
    int source_dim = inside ? solved->dim - 1 : 0;
    double bias = source_dim * solved->tau * solved->cell / 2;
    /* Behind the outline lie layers of sources a cell apart; this is their mean depth. */
    bool filled = inside && ts_scene_is_filled(making->scene);
    if (filled)
        bias += solved->cell / expm1(1 / solved->tau);
    /* The correction may overshoot beside a source. A sliver is left, so that the sign shows. */
    double least = bias > 0 ? 1e-6 * solved->cell : 0;
    for (size_t i = start; i < end; i++) {
        bool on_source = filled && inside[i] != 0 && !isnan(mean[i]);
        double value = on_source || mean[i] - bias <= least ? least : mean[i] - bias;
        job->out[i] = inside ? value * (2 * inside[i] - 1) : value;
    }
}

bool ts_make_corrected(const TsMaking *making, double *out, GError **error)
{
    return derive(making, corrected_range, out, error);
}

static void error_range(size_t start, size_t end, void *data)
{
    const Derivation *job = data;
    const double *smooth = job->making->solved->out[TS_SUM_S];
    const double *exact = job->making->used[TS_FIELD_EXACT];
    for (size_t i = start; i < end; i++)
        job->out[i] = exact[i] < smooth[i] ? 0 : exact[i] - smooth[i];
}

bool ts_make_error(const TsMaking *making, double *out, GError **error)
{
    return derive(making, error_range, out, error);
}

static void gradient_norm_range(size_t start, size_t end, void *data)
{
    const Derivation *job = data;
    double *const *sums = job->making->solved->out;
    const double *x = sums[TS_SUM_X], *y = sums[TS_SUM_Y], *z = sums[TS_SUM_Z];
    for (size_t i = start; i < end; i++) {
        double length = sqrt(x[i] * x[i] + (y ? y[i] * y[i] : 0) + (z ? z[i] * z[i] : 0));
        job->out[i] = length > 1 ? 1 : length;
    }
}

bool ts_make_gradient_norm(const TsMaking *making, double *out, GError **error)
{
    return derive(making, gradient_norm_range, out, error);
}
