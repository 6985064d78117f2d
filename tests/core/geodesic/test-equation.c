/* The linear equation against banded elimination in MPFR, with the stencil written out afresh. */
#include <math.h>
#include <mpfr.h>

#include "core/geodesic/equation.h"

#define BITS 96

typedef struct {
    TsGrid grid;
    double *inside, *speeds;
    TsMedium *medium;
    TsPlace starts[3];
    int n_starts;
} Room;

static void room_clear(Room *room)
{
    g_free(room->inside);
    g_free(room->speeds);
    ts_medium_free(room->medium);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Room, room_clear)

static Room make_room(TsGrid grid, double walls, bool varies, int n_starts, guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    size_t count = ts_grid_count(&grid);
    Room room = {grid, g_new(double, count), g_new(double, count), .n_starts = n_starts};
    for (size_t i = 0; i < count; i++) {
        room.inside[i] = g_rand_double(random) >= walls;
        room.speeds[i] = varies ? g_rand_double_range(random, 1, 4) : 1;
    }
    for (int s = 0; s < n_starts; s++) {
        room.starts[s].node = g_rand_int_range(random, 0, (int)MIN(count, 500));
        room.inside[room.starts[s].node] = 1;
    }
    room.medium = ts_medium_new(&grid, room.inside, room.speeds, NULL);
    for (int s = 0; s < n_starts; s++)
        ts_medium_steps(room.medium, room.starts[s].node, room.starts[s].at);
    return room;
}

static bool is_in(const Room *room, const int node[3], int dx, int dy, int dz)
{
    int at[3] = {node[0] + dx, node[1] + dy, node[2] + dz};
    for (int axis = 0; axis < 3; axis++)
        if (at[axis] < 0 || at[axis] >= room->grid.n[axis])
            return false;
    return room->inside[ts_grid_index(&room->grid, at[0], at[1], at[2])] != 0;
}

/* The matrix's entry from a node to one of the 27 round it. */
static double coefficient(const Room *room, size_t index, int which, double tau, ptrdiff_t *offset)
{
    int node[3], dx = which % 3 - 1, dy = which / 3 % 3 - 1, dz = which / 9 - 1;
    int turns = abs(dx) + abs(dy) + abs(dz);
    bool is_flat = room->grid.dim == 2;
    ts_grid_node(&room->grid, index, node);
    *offset = dx + room->grid.n[0] * (dy + (ptrdiff_t)room->grid.n[1] * dz);
    if (turns == 0)
        return (is_flat ? 4.0 / 3 : 2) + 2 * cosh(1 / room->speeds[index] / tau);
    if (turns == 3 || !room->inside[index] || !is_in(room, node, dx, dy, dz))
        return 0;
    if (turns == 1)
        return is_flat ? -2.0 / 3 : -1.0 / 3;
    bool between = (dx && is_in(room, node, dx, 0, 0)) || (dy && is_in(room, node, 0, dy, 0)) ||
                   (dz && is_in(room, node, 0, 0, dz));
    return between ? -1.0 / 6 : 0;
}

/* log φ at each node. The right side is one more column. */
static double *solve_in_mpfr(const Room *room, double tau)
{
    int n = (int)ts_grid_count(&room->grid);
    int band = room->grid.n[0] * (room->grid.dim == 2 ? 1 : room->grid.n[1] + 1) + 1;
    size_t width = 2 * (size_t)band + 2;
    g_autofree mpfr_t *entries = g_new(mpfr_t, n * width + 2);
    for (size_t i = 0; i < n * width + 2; i++)
        mpfr_init2(entries[i], BITS), mpfr_set_zero(entries[i], 1);
    mpfr_ptr factor = entries[n * width], product = entries[n * width + 1];
#define A(row, column) entries[(row)*width + (column) - (row) + band]
#define B(row) entries[(row)*width + width - 1]
    for (int row = 0; row < n; row++) {
        for (int which = 0; which < 27; which++) {
            ptrdiff_t offset;
            double value = coefficient(room, row, which, tau, &offset);
            if (value != 0)
                mpfr_set_d(A(row, row + offset), value, MPFR_RNDN);
        }
    }
    for (int s = 0; s < room->n_starts; s++)
        mpfr_set_ui(B(room->starts[s].node), 1, MPFR_RNDN);
    for (int k = 0; k < n; k++) {
        for (int row = k + 1; row <= MIN(k + band, n - 1); row++) {
            mpfr_div(factor, A(row, k), A(k, k), MPFR_RNDN);
            mpfr_neg(factor, factor, MPFR_RNDN);
            for (int column = k + 1; column <= MIN(k + band, n - 1); column++)
                mpfr_fma(A(row, column), factor, A(k, column), A(row, column), MPFR_RNDN);
            mpfr_fma(B(row), factor, B(k), B(row), MPFR_RNDN);
        }
    }
    double *logs = g_new0(double, n);
    for (int row = n - 1; row >= 0; row--) {
        for (int column = row + 1; column <= MIN(row + band, n - 1); column++) {
            mpfr_mul(product, A(row, column), B(column), MPFR_RNDN);
            mpfr_sub(B(row), B(row), product, MPFR_RNDN);
        }
        mpfr_div(B(row), B(row), A(row, row), MPFR_RNDN);
        mpfr_log(product, B(row), MPFR_RNDN);
        logs[row] = mpfr_get_d(product, MPFR_RNDN);
    }
    for (size_t i = 0; i < n * width + 2; i++)
        mpfr_clear(entries[i]);
    mpfr_free_cache();
    return logs;
}

static double *solve(const Room *room, double tau, TsSolver solver, const TsKernels *kernels)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TsEquation) equation = ts_equation_new(room->medium);
    double *values = g_new0(double, ts_grid_count(&room->grid));
    ts_equation_solve(
        equation, &(TsEquationQuery){room->starts, room->n_starts, tau, solver, .kernels = kernels},
        values, &error);
    g_assert_no_error(error);
    return values;
}

/* Returns the greatest finite value, in units of τ. */
static double assert_matches(const Room *room, double tau, bool relaxes)
{
    g_autofree double *logs = solve_in_mpfr(room, tau);
    size_t count = ts_grid_count(&room->grid);
    double highest = -INFINITY, range = 0;
    for (size_t i = 0; i < count; i++)
        highest = fmax(highest, logs[i]);
    for (TsCpu cpu = relaxes ? TS_CPU_AUTO : TS_CPU_SCALAR; cpu <= TS_CPU_AVX512; cpu++) {
        const TsKernels *kernels = ts_kernels_get(cpu, NULL);
        g_autofree double *values =
            kernels ? solve(room, tau, cpu ? TS_SOLVER_FACTOR : TS_SOLVER_RELAXATION, kernels)
                    : NULL;
        for (size_t i = 0; values && i < count; i++) {
            if (isinf(logs[i])) {
                g_assert_cmpfloat(values[i], ==, INFINITY);
                continue;
            }
            g_assert_cmpfloat_with_epsilon(values[i] / tau, highest - logs[i], cpu ? 1e-7 : 1e-3);
            range = fmax(range, values[i] / tau);
        }
    }
    return range;
}

static void test_small_grids(void)
{
    static const double taus[] = {1, 1.7, 6, 40, 10000};
    for (guint32 seed = 0; seed < 20; seed++) {
        TsGrid grid = seed % 2 ? ts_grid_unit(2, 17, 30, 1) : ts_grid_unit(3, 5, 6, 9);
        g_auto(Room) room =
            make_room(grid, 0.15 * (seed % 4), seed % 3 == 0, 1 + (int)seed % 3, seed);
        assert_matches(&room, taus[seed % 5], true);
    }
}

static void test_past_the_doubles(void)
{
    g_auto(Room) strip = make_room(ts_grid_unit(2, 7, 4000, 1), 0.04, false, 2, 1);
    g_assert_cmpfloat(assert_matches(&strip, 1, false), >, 4000);
    g_auto(Room) tube = make_room(ts_grid_unit(3, 3, 3, 1500), 0.05, true, 1, 2);
    g_assert_cmpfloat(assert_matches(&tube, 1, false), >, 1500);
}

/* Too large for MPFR, with fronts that are both tall and wide. For an M-matrix, a small relative
 * residual at every node bounds the relative error. */
static void test_residual_in_a_long_hall(void)
{
    g_auto(Room) room = make_room(ts_grid_unit(2, 90, 2400, 1), 0, false, 1, 3);
    g_autofree double *values = solve(&room, 1, TS_SOLVER_AUTO, ts_kernels_get(TS_CPU_AUTO, NULL));
    for (size_t i = 0; i < ts_grid_count(&room.grid); i++) {
        double sum = 0;
        for (int which = 9; which < 18; which++) {
            ptrdiff_t offset;
            double weight = coefficient(&room, i, which, 1, &offset);
            sum += weight != 0 ? weight * exp(values[i] - values[i + offset]) : 0;
        }
        g_assert_true(i == room.starts[0].node || fabs(sum) < 1e-9);
    }
}

static void test_solvers_agree_on_oblong_cells(void)
{
    TsGrid grid = {3, {30, 24, 14}, .spacing = {0.5, 0.7, 1.5}};
    g_auto(Room) room = make_room(grid, 0.1, true, 2, 4);
    const TsKernels *kernels = ts_kernels_get(TS_CPU_AUTO, NULL);
    g_autofree double *direct = solve(&room, 2, TS_SOLVER_FACTOR, kernels);
    g_autofree double *relaxed = solve(&room, 2, TS_SOLVER_RELAXATION, kernels);
    for (size_t i = 0; i < ts_grid_count(&grid); i++)
        g_assert_true(direct[i] == relaxed[i] || fabs(direct[i] - relaxed[i]) < 1e-3);
}

/* In the neck φ falls far faster than the iteration's waves fade. */
static void test_relaxes_into_a_narrow_neck(void)
{
    g_auto(Room) room = make_room(ts_grid_unit(3, 20, 20, 60), 0, false, 1, 5);
    size_t count = ts_grid_count(&room.grid);
    for (size_t i = count / 3; i < count; i++)
        room.inside[i] = i % 20 < 2 && i / 20 % 20 < 2;
    ts_medium_free(room.medium);
    room.medium = ts_medium_new(&room.grid, room.inside, NULL, NULL);
    const TsKernels *kernels = ts_kernels_get(TS_CPU_AUTO, NULL);
    g_autofree double *direct = solve(&room, 1000, TS_SOLVER_FACTOR, kernels);
    g_autofree double *relaxed = solve(&room, 1000, TS_SOLVER_RELAXATION, kernels);
    for (size_t i = 0; i < count; i++)
        g_assert_true(direct[i] == relaxed[i] || fabs(direct[i] - relaxed[i]) < 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/equation/small-grids", test_small_grids);
    g_test_add_func("/equation/past-the-doubles", test_past_the_doubles);
    g_test_add_func("/equation/residual-in-a-long-hall", test_residual_in_a_long_hall);
    g_test_add_func("/equation/solvers-agree-on-oblong-cells", test_solvers_agree_on_oblong_cells);
    g_test_add_func("/equation/relaxes-into-a-narrow-neck", test_relaxes_into_a_narrow_neck);
    return g_test_run();
}
