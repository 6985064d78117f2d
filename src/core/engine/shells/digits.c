/* The digits engine: the paper's p-bit arithmetic. MPFR gives the kernel as fixed-point integers,
 * once for each distinct radius. They are cut into planes of bits, narrow enough that a double FFT
 * convolves each with the 0/1 sources to the exact integer, and the planes are carried together.
 * The only error is thus the kernel's rounding, |Δφ| ≤ K·2^−(p+1). */
#include "core/engine/shells/digits.h"

#include <float.h>
#include <gmp.h>
#include <mpfr.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/engine/shells/shells.h"

/* With e = exp(−r/τ), every kernel is a sum of these times whole powers of the offsets. */
enum {
    E,
    E_TIMES_R,
    E_OVER_R,
    E_BEND /* e·(1/r + 1/τ)/r² */,
    N_FUNCTIONS
};

/* Bits before the point: e·r < τ and 1/τ are both below 2¹⁴. */
#define WHOLE_BITS 16
#define WORKING_BITS 48
#define NO_RADIUS UINT32_MAX
/* A plane's convolution this far from a whole number would be a fault in the error bound. */
#define MAX_RESIDUE 0.25

typedef struct {
    bool used;
    int point, limbs; /* bits after the point */
    mp_limb_t *values;
    double *digits; /* of the plane in hand, by radius */
} Function;

/* A sum in progress at one node. Planes come lowest first, as balanced digits, so nothing cancels,
 * and `mantissa` × 2^(plane × width) keeps the leading 53 bits. */
typedef struct {
    int64_t carry;
    double mantissa;
    int plane;
} Total;

typedef struct {
    const TsProblem *problem;
    TsLattice lattice;
    int bits, reach[3];
    uint32_t *radius_at; /* over one orthant of offsets */
    GArray *squares;     /* r², by radius */
    Function functions[N_FUNCTIONS];
    Total *totals;
    double *phi_mantissa;
    int *phi_exponent;
    atomic_bool inexact;
    atomic_size_t unresolved;

    /* The sum and the plane in hand. */
    TsSum sum;
    bool isotropic; /* Σe/r, the part of H's diagonal that every axis shares */
    int width, plane, point;
} Digits;

double ts_digits_tolerance(const TsProblem *problem)
{
    double tolerance = ts_problem_relative_tolerance(problem);
    if (problem->mean) {
        /* M's error is that of φ times M itself. */
        double span[3];
        for (int axis = 0; axis < 3; axis++)
            span[axis] = (fmax(problem->sources->bounds.high[axis], problem->n[axis]) -
                          fmin(problem->sources->bounds.low[axis], 0)) *
                         problem->step[axis];
        tolerance = fmin(tolerance, 1e-3 / (1 + ts_length(span)));
    }
    return 0.7 * tolerance;
}

int ts_digits_needed(double farthest, double tau, size_t sources, double tolerance)
{
    /* φ ≥ exp(−R/τ), and one bit more allows for comparing with the rounded φ. */
    double bits = ceil(farthest / (tau * G_LN2) + log2(sources / tolerance));
    return (int)CLAMP(bits, TS_MIN_PRECISION, G_MAXINT);
}

static void digits_clear(Digits *digits)
{
    g_free(digits->radius_at);
    g_array_unref(digits->squares);
    for (int f = 0; f < N_FUNCTIONS; f++) {
        g_free(digits->functions[f].values);
        g_free(digits->functions[f].digits);
    }
    g_free(digits->totals);
    g_free(digits->phi_mantissa);
    g_free(digits->phi_exponent);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Digits, digits_clear)

static size_t orthant_row(const Digits *digits, int j, int k)
{
    return ((size_t)k * (digits->reach[1] + 1) + j) * (digits->reach[0] + 1);
}

static guint hash_square(gconstpointer key)
{
    guint64 bits;
    memcpy(&bits, key, sizeof bits);
    return (bits ^ bits >> 32) * 0x9e3779b97f4a7c15u >> 32;
}

/* Numbers the distinct radii at which the kernel does not round to zero. */
static bool find_radii(Digits *digits, GError **error)
{
    const double *step = digits->problem->step;
    double limit = digits->problem->tau * G_LN2 * (digits->bits + 1) * (1 + 1e-12);
    for (int axis = 0; axis < 3; axis++)
        digits->reach[axis] =
            fmin(limit / step[axis], ts_convolution_span(&digits->lattice.layout, axis));
    size_t count = orthant_row(digits, 0, digits->reach[2] + 1), distinct = 0;
    g_autofree double *keys = ts_alloc(count, sizeof *keys, error);
    if (!keys || !(digits->radius_at = ts_alloc(count, sizeof(uint32_t), error)))
        return false;

    g_autoptr(GHashTable) known = g_hash_table_new(hash_square, g_double_equal);
    uint32_t *out = digits->radius_at;
    for (int k = 0; k <= digits->reach[2]; k++) {
        for (int j = 0; j <= digits->reach[1] && !ts_task_cancelled(digits->problem->task); j++) {
            for (int i = 0; i <= digits->reach[0]; i++) {
                double offset[3] = {i * step[0], j * step[1], k * step[2]}, *key = keys + distinct;
                *key = ts_dot(offset, offset);
                if (*key > limit * limit) {
                    *out++ = NO_RADIUS;
                    continue;
                }
                const double *twin = g_hash_table_lookup(known, key);
                if (!twin)
                    distinct += g_hash_table_add(known, key);
                *out++ = (twin ? twin : key) - keys;
            }
        }
    }
    g_array_append_vals(digits->squares, keys, distinct);
    return ts_task_check(digits->problem->task, error);
}

static void store(const Function *function, size_t radius, mpfr_t value, mpz_t whole)
{
    if (!function->used)
        return;
    mpfr_mul_2si(value, value, function->point, MPFR_RNDN);
    mpfr_get_z(whole, value, MPFR_RNDN);
    mp_limb_t *limbs = function->values + radius * function->limbs;
    for (int i = 0; i < function->limbs; i++)
        limbs[i] = mpz_getlimbn(whole, i);
}

static void evaluate_radius(size_t radius, G_GNUC_UNUSED int worker, void *data)
{
    const Digits *digits = data;
    const Function *functions = digits->functions;
    double square = g_array_index(digits->squares, double, radius), tau = digits->problem->tau;
    /* The leading zeros of a small value need no digits. */
    double zeros = sqrt(square) / (tau * G_LN2);
    mpfr_prec_t precision = fmax(functions[E_OVER_R].point - zeros, 16) + WORKING_BITS;
    mpfr_t r, e, value;
    mpz_t whole;
    mpfr_inits2(precision, r, e, value, (mpfr_ptr)NULL);
    mpz_init(whole);

    mpfr_set_d(r, square, MPFR_RNDN);
    mpfr_sqrt(r, r, MPFR_RNDN);
    mpfr_div_d(e, r, -tau, MPFR_RNDN);
    mpfr_exp(e, e, MPFR_RNDN);
    mpfr_set(value, e, MPFR_RNDN);
    store(&functions[E], radius, value, whole);
    if (functions[E_TIMES_R].used) {
        mpfr_mul(value, e, r, MPFR_RNDN);
        store(&functions[E_TIMES_R], radius, value, whole);
    }
    if (square == 0) {
        mpfr_set_zero(value, 1);
        store(&functions[E_OVER_R], radius, value, whole);
        store(&functions[E_BEND], radius, value, whole);
    } else if (functions[E_OVER_R].used) {
        mpfr_div(r, e, r, MPFR_RNDN);
        mpfr_div_d(value, e, tau, MPFR_RNDN);
        mpfr_add(value, value, r, MPFR_RNDN);
        mpfr_div_d(value, value, square, MPFR_RNDN);
        store(&functions[E_BEND], radius, value, whole);
        store(&functions[E_OVER_R], radius, r, whole);
    }
    mpfr_clears(r, e, value, (mpfr_ptr)NULL);
    mpz_clear(whole);
}

/* The largest power of an offset, in cells, that multiplies a function. */
static double largest_factor(const Digits *digits, int order)
{
    double widest = 1;
    for (int axis = 0; axis < 3; axis++)
        widest = fmax(widest, digits->reach[axis] * digits->problem->step[axis]);
    return pow(widest, order);
}

static bool evaluate_kernel(Digits *digits, GError **error)
{
    const TsProblem *problem = digits->problem;
    const bool used[N_FUNCTIONS] = {true, problem->mean, problem->order > 0, problem->order > 1};
    /* Those that get multiplied carry enough more bits for the product to be right to p. */
    int guard =
        problem->order > 0 ? (int)ceil(log2(largest_factor(digits, problem->order))) + 1 : 0;
    for (int f = 0; f < N_FUNCTIONS; f++) {
        Function *function = &digits->functions[f];
        function->used = used[f];
        function->point = digits->bits + (f >= E_OVER_R ? guard : 0);
        function->limbs = (function->point + WHOLE_BITS) / GMP_NUMB_BITS + 1;
        if (used[f] &&
            (!(function->values =
                   ts_alloc(digits->squares->len, function->limbs * sizeof(mp_limb_t), error)) ||
             !(function->digits = ts_alloc(digits->squares->len, sizeof(double), error))))
            return false;
    }
    ts_parallel_stage(problem->task, digits->squares->len, evaluate_radius, digits);
    return ts_task_check(problem->task, error);
}

/* Cuts the plane in hand from a function, and returns the largest r² with a digit, or −1. */
static double cut_plane(const Digits *digits, const Function *function)
{
    int start = digits->plane * digits->width;
    double largest = -1;
    for (size_t radius = 0; radius < digits->squares->len; radius++) {
        const mp_limb_t *limbs = function->values + radius * function->limbs;
        uint64_t digit = 0;
        for (int have = 0, limb = start / GMP_NUMB_BITS, shift = start % GMP_NUMB_BITS;
             have < digits->width && limb < function->limbs;
             have += GMP_NUMB_BITS - shift, shift = 0)
            digit |= (uint64_t)(limbs[limb++] >> shift) << have;
        digit &= ((uint64_t)1 << digits->width) - 1;
        function->digits[radius] = (int64_t)digit;
        if (digit)
            largest = MAX(largest, g_array_index(digits->squares, double, radius));
    }
    return largest;
}

/* The function behind the sum in hand. */
static const Function *main_function(const Digits *digits)
{
    TsSum sum = digits->sum;
    if (digits->isotropic || (sum >= TS_SUM_X && sum < TS_SUM_XX))
        return &digits->functions[E_OVER_R];
    return &digits->functions[sum == TS_SUM_S ? E : sum == TS_SUM_M ? E_TIMES_R : E_BEND];
}

static bool fill_plane(int j, int k, int count, double *row, const void *data)
{
    const Digits *digits = data;
    const uint32_t *radii = digits->radius_at + orthant_row(digits, j, k);
    const double *values = main_function(digits)->digits;
    /* Offsets stay in whole steps, which keeps the plane whole; their lengths come in later. */
    int a = ts_sum_axes[digits->sum][0], b = ts_sum_axes[digits->sum][1];
    double offset[3] = {0, j, k};
    for (int i = 0; i < count && radii[i] != NO_RADIUS; i++) {
        offset[0] = i;
        row[i] = values[radii[i]] * (a < 0 ? 1 : offset[a]) * (b < 0 ? 1 : offset[b]);
    }
    return radii[0] != NO_RADIUS;
}

static void add_plane(Total *total, int64_t value, int plane, int width)
{
    int64_t base = (int64_t)1 << width, sum = total->carry + value;
    int64_t digit = ((sum + base / 2) & (base - 1)) - base / 2;
    total->carry = (sum - digit) >> width;
    if (digit == 0)
        return;
    double lower = plane - total->plane == 1
                       ? total->mantissa / base
                       : ldexp(total->mantissa, (total->plane - plane) * width);
    total->mantissa = digit + lower;
    total->plane = plane;
}

static void take_plane(int j, int k, const double *row, void *data)
{
    Digits *digits = data;
    Total *totals = digits->totals + ts_problem_index(digits->problem, 0, j, k);
    double residue = 0;
    for (int i = 0; i < digits->problem->n[0]; i++) {
        int64_t whole = (int64_t)(row[i] + copysign(0.5, row[i]));
        residue = MAX(residue, fabs(row[i] - whole));
        add_plane(&totals[i], whole, digits->plane, digits->width);
    }
    if (residue > MAX_RESIDUE)
        digits->inexact = true;
}

/* An FFT convolution errs by under 3ε·log₂(size)·‖k‖₂‖s‖₂ (after Percival, "Rapid multiplication
 * modulo the sum and difference of highly composite numbers", 2003). Its sums must fit 52 bits too.
 */
static int plane_width(const Digits *digits)
{
    const TsProblem *problem = digits->problem;
    double factor = 1, support = 1;
    for (int i = 0; i < 2; i++)
        if (ts_sum_axes[digits->sum][i] >= 0)
            factor *= MAX(digits->reach[ts_sum_axes[digits->sum][i]], 1);
    for (int axis = 0; axis < 3; axis++)
        support *= 2.0 * digits->reach[axis] + 1;
    double size = ts_convolution_size(&digits->lattice.layout, digits->reach);
    double noise = 1.5 * DBL_EPSILON * log2(2 * size) * sqrt(support * problem->sources->count);
    return (int)floor(log2(MAX_RESIDUE / (noise * factor)));
}

/* Turns the finished totals into a sum divided by φ, or for φ itself, into S. */
static void finish_sum(size_t start, size_t end, void *data)
{
    Digits *digits = data;
    const TsProblem *problem = digits->problem;
    const int *axes = ts_sum_axes[digits->sum];
    double length =
        (axes[0] < 0 ? 1 : problem->step[axes[0]]) * (axes[1] < 0 ? 1 : -problem->step[axes[1]]);
    double least =
        log(problem->sources->count / ts_digits_tolerance(problem)) - (digits->bits + 1) * G_LN2;
    size_t unresolved = 0;
    for (size_t i = start; i < end; i++) {
        Total total = digits->totals[i];
        for (int plane = digits->plane; total.carry != 0; plane++)
            add_plane(&total, 0, plane, digits->width);
        int exponent = total.plane * digits->width - digits->point;
        if (digits->sum != TS_SUM_S || digits->isotropic) {
            double share = length * ldexp(total.mantissa / digits->phi_mantissa[i],
                                          exponent - digits->phi_exponent[i]);
            if (!digits->isotropic)
                problem->out[digits->sum][i] = share;
            for (int sum = TS_SUM_XX; digits->isotropic && sum < TS_N_SUMS; sum++)
                if (problem->out[sum] && ts_sum_axes[sum][0] == ts_sum_axes[sum][1])
                    problem->out[sum][i] += share;
            continue;
        }
        double log_phi = log(total.mantissa) + exponent * G_LN2;
        bool resolved = log_phi >= least;
        unresolved += !resolved;
        digits->phi_mantissa[i] = resolved ? total.mantissa : NAN;
        digits->phi_exponent[i] = exponent;
        problem->out[TS_SUM_S][i] = resolved ? 0 - problem->tau * log_phi : NAN;
    }
    digits->unresolved += unresolved;
}

static bool convolve_planes(Digits *digits, TsConvolver *convolver, GError **error)
{
    const TsProblem *problem = digits->problem;
    const Function *function = main_function(digits);
    digits->point = function->point;
    digits->width = plane_width(digits);
    if (digits->width < 2)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The grid is too large for a precision in bits. Use a coarser grid, or "
                         "automatic precision."));
    memset(digits->totals, 0, ts_problem_nodes(problem) * sizeof(Total));
    TsKernel kernel = {.fill = fill_plane, .data = digits};
    ts_sum_parity(digits->sum, kernel.odd);

    int planes = (function->point + WHOLE_BITS) / digits->width + 1;
    for (digits->plane = 0; digits->plane < planes && !ts_task_cancelled(problem->task);
         digits->plane++) {
        double largest = cut_plane(digits, function);
        int reach[3];
        for (int axis = 0; axis < 3; axis++)
            reach[axis] =
                fmin(sqrt(fmax(largest, 0)) / problem->step[axis] + 1e-6, digits->reach[axis]);
        ts_convolver_run(convolver, &kernel, reach, take_plane, digits, problem->task);
        ts_task_advance(problem->task, (digits->plane + 1.0) / planes);
    }
    ts_parallel_ranges(problem->task, ts_problem_nodes(problem), 4096, finish_sum, digits);
    if (digits->inexact)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The FFT lost digits that it should have kept. Use automatic precision."));
    return ts_task_check(problem->task, error);
}

/* Whether the kernel rounds to zero before it gets from the sources to any node. */
static bool out_of_reach(const TsProblem *problem, int bits)
{
    const TsBounds *bounds = &problem->sources->bounds;
    double gap[3];
    for (int axis = 0; axis < 3; axis++)
        gap[axis] = fmax(fmax(bounds->low[axis] - (problem->n[axis] - 1), -bounds->high[axis]), 0) *
                    problem->step[axis];
    return ts_length(gap) > problem->tau * G_LN2 * (bits + 1);
}

bool ts_digits_run(const TsProblem *problem, int bits, size_t *unresolved, GError **error)
{
    g_auto(Digits)
        digits = {problem, .bits = bits, .squares = g_array_new(FALSE, FALSE, sizeof(double))};
    if (!problem->sources->on_nodes)
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("A precision in bits needs sources on the grid's nodes. Use grid or pixels "
              "sources, or automatic precision."));
    size_t nodes = ts_problem_nodes(problem);
    if (out_of_reach(problem, bits)) {
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            for (size_t i = 0; problem->out[sum] && i < nodes; i++)
                problem->out[sum][i] = NAN;
        *unresolved = nodes;
        return true;
    }
    if (!ts_lattice_of_nodes(problem, &digits.lattice))
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The shape spans too many cells for a precision in bits. Use a coarser "
                         "grid, or automatic precision."));
    TsTask *task = problem->task;
    ts_task_stage(task, 0, 0.45);
    if (!find_radii(&digits, error) || !(digits.totals = ts_alloc(nodes, sizeof(Total), error)) ||
        !(digits.phi_mantissa = ts_alloc(nodes, sizeof(double), error)) ||
        !(digits.phi_exponent = ts_alloc(nodes, sizeof(int), error)) ||
        !evaluate_kernel(&digits, error))
        return false;

    g_autoptr(TsConvolver) convolver =
        ts_lattice_convolver(problem, &digits.lattice, digits.reach, error);
    if (!convolver)
        return false;
    double part = 0.45 / (ts_problem_sum_count(problem) + (problem->order == 2)), done = 0.45;
    for (int pass = 0; pass <= TS_N_SUMS; pass++) {
        digits.isotropic = pass == TS_N_SUMS;
        digits.sum = digits.isotropic ? TS_SUM_S : pass;
        if (digits.isotropic ? problem->order < 2 : !problem->out[pass])
            continue;
        ts_task_stage(task, done, done + part);
        done += part;
        if (!convolve_planes(&digits, convolver, error))
            return false;
    }
    ts_problem_finish(problem, 0, nodes);
    *unresolved = digits.unresolved;
    return true;
}
