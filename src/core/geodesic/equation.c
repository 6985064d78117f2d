#include "core/geodesic/equation.h"

#include <pthread.h>

#include "core/base/limit.h"
#include "core/geodesic/marching.h"
#include "core/geodesic/relaxation.h"
#include "core/geodesic/substitution.h"

/* Each is a minute or two on two cores: multiplications, and nodes times sweeps. */
#define MOST_FACTOR_WORK 6e11
#define MOST_RELAXATION_WORK 3e10
/* Past this many unknowns, even the ordering is too slow a way to find out. */
#define MOST_UNKNOWNS 6e6
/* An open plane of this many nodes fits the work, and needs this many bytes for each. */
#define FITTING_PLANE 4e6
#define PLANE_BYTES 1200
/* A volume is factorised if it is this small, or this share of its nodes touch a wall. */
#define SMALL_VOLUME 20000
#define THIN_VOLUME 0.25

struct TsEquation {
    const TsMedium *medium;
    /* Guards what follows. It is never held while computing: threads that race both compute. */
    pthread_mutex_t lock;
    TsFronts *tree;
    TsFactor *factor;
    double tau; /* of the factor */
};

TsEquation *ts_equation_new(const TsMedium *medium)
{
    TsEquation *equation = g_new0(TsEquation, 1);
    equation->medium = medium;
    pthread_mutex_init(&equation->lock, NULL);
    return equation;
}

void ts_equation_free(TsEquation *equation)
{
    if (!equation)
        return;
    ts_factor_unref(equation->factor);
    ts_fronts_free(equation->tree);
    pthread_mutex_destroy(&equation->lock);
    g_free(equation);
}

static TsFactor *get_factor(TsEquation *equation, const TsStencil *stencil, double tau,
                            const TsEquationQuery *query, GError **error)
{
    pthread_mutex_lock(&equation->lock);
    const TsFronts *tree = equation->tree;
    TsFactor *known =
        equation->factor && equation->tau == tau ? g_atomic_rc_box_acquire(equation->factor) : NULL;
    if (!known)
        g_clear_pointer(&equation->factor, ts_factor_unref);
    pthread_mutex_unlock(&equation->lock);
    if (known)
        return known;

    if (!tree) {
        if (equation->medium->n_passable > MOST_UNKNOWNS) {
            ts_fail(error, TS_ERROR_LIMIT, _("The grid is too large to factorise."));
            return NULL;
        }
        g_autoptr(TsFronts) made = ts_fronts_new(stencil, MOST_FACTOR_WORK, query->task, error);
        if (!made)
            return NULL;
        pthread_mutex_lock(&equation->lock);
        if (!equation->tree)
            equation->tree = g_steal_pointer(&made);
        tree = equation->tree;
        pthread_mutex_unlock(&equation->lock);
    }
    TsFactor *factor = ts_factor_new(tree, stencil, query->kernels, query->task, error);
    if (factor) {
        pthread_mutex_lock(&equation->lock);
        ts_factor_unref(equation->factor);
        equation->factor = g_atomic_rc_box_acquire(factor);
        equation->tau = tau;
        pthread_mutex_unlock(&equation->lock);
    }
    return factor;
}

static bool factorise(TsEquation *equation, const TsStencil *stencil, double tau,
                      const TsEquationQuery *query, double *logs, GError **error)
{
    g_autoptr(TsFactor) factor = get_factor(equation, stencil, tau, query, error);
    for (size_t i = 0; factor && i < ts_grid_count(&equation->medium->grid); i++)
        logs[i] = -INFINITY;
    return factor &&
           ts_substitute(factor, query->starts, query->n_starts, logs, query->task, error);
}

/* Sets `fitting` to the share of the grid's side at which it would have been quick enough. */
static bool relax(const TsStencil *stencil, double tau, const TsEquationQuery *query, double *logs,
                  double *fitting, GError **error)
{
    const TsMedium *medium = stencil->medium;
    double most = MOST_RELAXATION_WORK / medium->n_passable, latest = 0;
    /* Where even crossing the shape once is too much, marching would only delay the refusal. */
    double sweeps = pow(medium->n_passable, 1.0 / medium->grid.dim);
    if (sweeps <= most) {
        if (!ts_march(medium, query->starts, query->n_starts, logs, query->task, error))
            return false;
        for (size_t i = 0; i < ts_grid_count(&medium->grid); i++)
            latest = isinf(logs[i]) ? latest : MAX(latest, logs[i]);
        sweeps = ts_relaxation_sweeps(stencil, latest / tau);
    }
    *fitting = isinf(sweeps) ? 0.5 : fmin(pow(most / sweeps / 4, 0.25), 0.5);
    return sweeps <= most
               ? ts_relax(stencil, query->starts, query->n_starts, most, logs, query->task, error)
               : ts_fail(error, TS_ERROR_LIMIT, _("The iteration does not settle."));
}

static bool suits_factor(const TsMedium *medium)
{
    if (medium->grid.dim < 3 || medium->n_passable <= SMALL_VOLUME)
        return true;
    size_t at_wall = 0;
    for (size_t i = 0; i < ts_grid_count(&medium->grid); i++)
        at_wall += medium->links[i] && medium->links[i] != 2 * TS_PASSABLE - 1;
    return at_wall >= THIN_VOLUME * medium->n_passable;
}

static bool refuse(const TsMedium *medium, double fitting, GError **error)
{
    const TsGrid *grid = &medium->grid;
    if (grid->dim < 3) {
        double nodes = fmin(FITTING_PLANE, medium->n_passable / 2.0);
        while (nodes > 1000 && !ts_check_memory(PLANE_BYTES * nodes, NULL))
            nodes /= 2;
        fitting = pow(nodes / medium->n_passable, 1.0 / grid->dim);
    }
    int longest = MAX(MAX(grid->n[0], grid->n[1]), grid->n[2]);
    return ts_fail(error, TS_ERROR_LIMIT,
                   _("The shape holds %zu nodes, which is too many to solve for “geodesic”. Use "
                     "--grid %d, or the field “exact-geodesic”."),
                   medium->n_passable, MAX((int)(fitting * longest), 2));
}

bool ts_equation_solve(TsEquation *equation, const TsEquationQuery *query, double *out,
                       GError **error)
{
    const TsMedium *medium = equation->medium;
    double tau = fmax(query->tau, ts_stencil_least_tau(medium)), fitting = 0.5;
    TsStencil stencil = ts_stencil(medium, tau);
    bool by_factor = query->solver ? query->solver == TS_SOLVER_FACTOR : suits_factor(medium);
    for (int left = query->solver || medium->grid.dim < 3 ? 0 : 1;; left--) {
        g_autoptr(GError) failure = NULL;
        if (by_factor ? factorise(equation, &stencil, tau, query, out, &failure)
                      : relax(&stencil, tau, query, out, &fitting, &failure))
            break;
        if (!ts_task_check(query->task, error))
            return false;
        if (left == 0)
            return refuse(medium, fitting, error);
        by_factor = !by_factor;
    }
    size_t count = ts_grid_count(&medium->grid);
    double highest = -INFINITY;
    for (size_t i = 0; i < count; i++)
        highest = MAX(highest, out[i]);
    for (size_t i = 0; i < count; i++)
        out[i] = tau * (highest - out[i]);
    return true;
}
