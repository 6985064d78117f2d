#include "core/fields/derived.h"

/* Where the gradient is shorter, a level set has no direction and its curvatures count as zero. */
#define LEAST_GRADIENT 1e-5

TsSum ts_field_sum(TsField field)
{
    if (field == TS_FIELD_DISTANCE)
        return TS_SUM_S;
    if (field >= TS_FIELD_GRAD_X && field <= TS_FIELD_GRAD_Z)
        return TS_SUM_X + (field - TS_FIELD_GRAD_X);
    if (field >= TS_FIELD_HESS_XX && field <= TS_FIELD_HESS_ZZ)
        return TS_SUM_XX + (field - TS_FIELD_HESS_XX);
    return TS_N_SUMS;
}

static bool is_curvature(TsField field)
{
    return field >= TS_FIELD_MEAN_CURVATURE && field <= TS_FIELD_K2;
}

bool ts_derive_needs(TsField field, TsNeeds *needs)
{
    TsSum sum = ts_field_sum(field);
    bool derived = is_curvature(field) || field == TS_FIELD_GRAD_NORM || field == TS_FIELD_ERROR ||
                   ts_field_info(field)->is_signed;
    needs->sums |= sum != TS_N_SUMS || (derived && field != TS_FIELD_EXACT_SIGNED);
    needs->mean |= field == TS_FIELD_CORRECTED;
    needs->exact |= field == TS_FIELD_ERROR;
    needs->inside |= ts_field_info(field)->is_signed;
    needs->outline_distance |= field == TS_FIELD_EXACT_SIGNED;
    if (is_curvature(field) || (sum >= TS_SUM_XX && sum < TS_N_SUMS))
        needs->order = 2;
    else if (field == TS_FIELD_GRAD_NORM || (sum >= TS_SUM_X && sum < TS_N_SUMS))
        needs->order = MAX(needs->order, 1);
    return derived;
}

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
    TsField field;
    const TsIngredients *from;
    double *out;
} Derivation;

static void derive_curvature(const Derivation *job, size_t start, size_t end)
{
    for (size_t i = start; i < end; i++) {
        double mean, gauss;
        curvatures(job->from->problem->out, job->from->problem->dim, i, &mean, &gauss);
        double spread = sqrt(fmax(mean * mean - gauss, 0));
        job->out[i] = job->field == TS_FIELD_GAUSS_CURVATURE ? gauss
                      : job->field == TS_FIELD_K1            ? mean + spread
                      : job->field == TS_FIELD_K2            ? mean - spread
                                                             : mean;
    }
}

/* Clamped at zero, which keeps its sign, so the side still shows. NaN stays NaN. */
static void derive_signed(const Derivation *job, size_t start, size_t end)
{
    const TsIngredients *from = job->from;
    const TsProblem *problem = from->problem;
    const double *size = job->field == TS_FIELD_SIGNED      ? problem->out[TS_SUM_S]
                         : job->field == TS_FIELD_CORRECTED ? problem->out[TS_SUM_M]
                                                            : from->outline_distance;
    double bias =
        job->field == TS_FIELD_CORRECTED ? from->source_dim * problem->tau * problem->cell / 2 : 0;
    /* Behind the outline lie layers of sources a cell apart; this is their mean depth. */
    bool filled = from->filled && job->field == TS_FIELD_CORRECTED;
    if (filled)
        bias += problem->cell / expm1(1 / problem->tau);
    /* The correction may overshoot beside a source. A sliver is left, so that the sign shows. */
    double least = bias > 0 ? 1e-6 * problem->cell : 0, flip = from->negative_inside ? -1 : 1;
    for (size_t i = start; i < end; i++) {
        bool on_source = filled && from->inside[i] != 0 && !isnan(size[i]);
        double value = on_source || size[i] - bias <= least ? least : size[i] - bias;
        job->out[i] = from->inside ? value * flip * (2 * from->inside[i] - 1) : value;
    }
}

static void derive_range(size_t start, size_t end, void *data)
{
    const Derivation *job = data;
    double *const *sums = job->from->problem->out, *out = job->out;
    if (is_curvature(job->field)) {
        derive_curvature(job, start, end);
    } else if (job->field == TS_FIELD_ERROR) {
        for (size_t i = start; i < end; i++) {
            double error = job->from->exact[i] - sums[TS_SUM_S][i];
            out[i] = error < 0 ? 0 : error;
        }
    } else if (job->field == TS_FIELD_GRAD_NORM) {
        const double *x = sums[TS_SUM_X], *y = sums[TS_SUM_Y], *z = sums[TS_SUM_Z];
        for (size_t i = start; i < end; i++) {
            double length = sqrt(x[i] * x[i] + (y ? y[i] * y[i] : 0) + (z ? z[i] * z[i] : 0));
            out[i] = length > 1 ? 1 : length;
        }
    } else {
        derive_signed(job, start, end);
    }
}

void ts_derive(TsField field, const TsIngredients *from, double *out)
{
    ts_parallel_ranges(from->problem->task, ts_problem_nodes(from->problem), 1 << 15, derive_range,
                       &(Derivation){field, from, out});
}
