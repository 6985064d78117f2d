/* With two levels, the outline in a cell depends only on which corners are inside, so its distance
 * from a pixel at any offset comes from a table. */
#include "core/engine/outline/cells.h"

#include <stdlib.h>

#include "core/base/limit.h"
#include "core/geometry/contour-level.h"
#include "core/geometry/element.h"

/* How many cells are searched each way. */
#define FLAT_REACH 7
#define SOLID_REACH 3
/* Below this many pixels, filling the table takes longer than tracing. */
#define LEAST_PIXELS 16384
#define SAMPLES 512
/* Of those, how many must differ from their neighbour. */
#define LEAST_CHANGES (SAMPLES / 6)

/* A cell, as seen from a pixel. */
typedef struct {
    int first[3];   /* its lowest corner, in steps */
    ptrdiff_t step; /* the same in the array of cases */
    double bound;   /* how far it is */
    double *to_case;
} Neighbour;

typedef struct {
    const TsShape *shape;
    int margin[3], size[3]; /* of the array of cases */
    uint8_t *cases;         /* a bit for each corner that is inside */
    Neighbour *neighbours;  /* nearest first */
    int count;
    double limit; /* no other cell is nearer than this */
    double *out;
    atomic_bool failed;
} Search;

static bool looks_finely_divided(const TsShape *shape)
{
    size_t count = ts_grid_count(&shape->lattice), changes = 0;
    for (size_t i = 0; count >= LEAST_PIXELS && i < SAMPLES; i++) {
        const float *level = shape->levels + (size_t)(fmod(i * M_SQRT2, 1) * (count - 1));
        changes += level[0] == -level[1];
    }
    return changes >= LEAST_CHANGES;
}

static int by_bound(const void *a, const void *b)
{
    double first = ((const Neighbour *)a)->bound, second = ((const Neighbour *)b)->bound;
    return (first > second) - (first < second);
}

static void list_neighbours(Search *search, int reach)
{
    const TsGrid *grid = &search->shape->lattice;
    int side = 2 * reach, all = side * side * (grid->dim == 3 ? side : 1);
    search->neighbours = g_new(Neighbour, all);
    search->limit = reach * ts_grid_cell(grid);
    for (int i = 0; i < all; i++) {
        Neighbour next = {0};
        double gap[3] = {0};
        ptrdiff_t stride = 1;
        for (int axis = 0, rest = i; axis < ts_axes(grid->dim); axis++, rest /= side) {
            int first = next.first[axis] = rest % side - reach;
            gap[axis] = MAX(first, -1 - first) * grid->spacing[axis];
            next.step += first * stride;
            stride *= search->size[axis];
        }
        next.bound = ts_length(gap);
        if (next.bound < search->limit)
            search->neighbours[search->count++] = next;
    }
    qsort(search->neighbours, search->count, sizeof(Neighbour), by_bound);
}

typedef struct {
    const Search *search;
    size_t index;
} Case;

static void measure_element(const TsElement *element, void *data)
{
    const Case *entry = data;
    const Search *search = entry->search;
    for (const Neighbour *cell = search->neighbours; cell < search->neighbours + search->count;
         cell++) {
        double pixel[3], place[3], *least = &cell->to_case[entry->index];
        for (int axis = 0; axis < 3; axis++)
            pixel[axis] = -cell->first[axis] * search->shape->lattice.spacing[axis];
        *least = fmin(*least, sqrt(ts_element_nearest(element, pixel, place)));
    }
}

/* The tracer itself says what a cell holds, so that the two cannot disagree. */
static void tabulate_case(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    Search *search = data;
    int dim = search->shape->dim;
    TsGrid cell = ts_grid_unit(dim, 2, 2, dim - 1);
    memcpy(cell.spacing, search->shape->lattice.spacing, sizeof cell.spacing);
    double levels[8];
    for (int corner = 0; corner < 8; corner++)
        levels[corner] = index >> corner & 1 ? 1 : -1;
    g_autoptr(TsLines) lines = dim == 2 ? ts_contour_lines(&cell, levels, 0) : NULL;
    g_autoptr(TsMesh) mesh =
        dim == 3 ? ts_contour_surface(&cell, levels, 0, true, &(TsTask){.threads = 1}, NULL) : NULL;
    if (!lines && !mesh)
        search->failed = true;
    for (int i = 0; i < search->count; i++)
        search->neighbours[i].to_case[index] = INFINITY;
    const TsShape piece = {.dim = dim, .lines = lines, .mesh = mesh};
    ts_elements_visit(&piece, (double[3]){0}, measure_element, &(Case){search, index}, NULL);
}

/* A row is one of cells along x, counting those that straddle the image's border. */
static void classify_rows(size_t start, size_t end, void *data)
{
    Search *search = data;
    const TsShape *shape = search->shape;
    const TsSamples samples = ts_samples_of_image(&shape->lattice, shape->levels, false);
    const int *n = shape->lattice.n, *margin = search->margin, *size = search->size;
    const int width = n[0];
    g_autofree uint8_t *sides = g_malloc(width + 2);
    for (size_t row = start; row < end; row++) {
        int j = (int)(row % (n[1] + 1)), k = (int)(row / (n[1] + 1));
        size_t plane = shape->dim == 3 ? k + margin[2] - 1 : 0;
        uint8_t *restrict cases =
            search->cases + (plane * size[1] + j + margin[1] - 1) * size[0] + margin[0] - 1;
        for (int edge = 0; edge < 1 << (shape->dim - 1); edge++) {
            ts_samples_classify(&samples, j + (edge & 1), k + (edge >> 1), sides);
            for (int i = 0; i <= width; i++)
                cases[i] |= (uint8_t)(sides[i] + 2 * sides[i + 1]) * (uint8_t)(1 << 2 * edge);
        }
    }
}

static void measure_rows(size_t start, size_t end, void *data)
{
    Search *search = data;
    const int *n = search->shape->lattice.n, *margin = search->margin, *size = search->size;
    const Neighbour *first = search->neighbours, *last = first + search->count;
    const Neighbour *apart = first + (1 << search->shape->dim);
    for (size_t row = start; row < end && !search->failed; row++) {
        const float *levels = search->shape->levels + row * n[0];
        const uint8_t *cases =
            search->cases + margin[0] +
            ((row / n[1] + margin[2]) * size[1] + row % n[1] + margin[1]) * size[0];
        double *out = search->out + row * n[0];
        for (int i = 0; i < n[0]; i++) {
            double least = INFINITY;
            const Neighbour *cell = first;
            for (; cell < apart; cell++)
                least = MIN(least, cell->to_case[cases[i + cell->step]]);
            for (; cell < last && cell->bound < least; cell++)
                least = MIN(least, cell->to_case[cases[i + cell->step]]);
            if (least > search->limit || fabsf(levels[i]) != fabsf(search->shape->levels[0])) {
                search->failed = true;
                return;
            }
            out[i] = copysign(least, levels[i]);
        }
    }
}

bool ts_cells_measure(const TsShape *shape, double *out, TsTask *task)
{
    if (!shape->levels || shape->given || shape->dim < 2 || shape->levels[0] == 0 ||
        !looks_finely_divided(shape))
        return false;
    const int *n = shape->lattice.n;
    int reach = shape->dim == 3 ? SOLID_REACH : FLAT_REACH, kinds = shape->dim == 3 ? 256 : 16;
    Search search = {shape, .out = out};
    for (int axis = 0; axis < 3; axis++) {
        search.margin[axis] = axis < shape->dim ? reach : 0;
        search.size[axis] = n[axis] + 2 * search.margin[axis];
    }
    g_autofree uint8_t *cases = search.cases =
        ts_alloc0((size_t)search.size[0] * search.size[1], search.size[2], NULL);
    if (!cases)
        return false;
    list_neighbours(&search, reach);
    g_autofree Neighbour *neighbours = search.neighbours;
    g_autofree double *table = g_new(double, (size_t)kinds *search.count);
    for (int i = 0; i < search.count; i++)
        neighbours[i].to_case = table + (size_t)i * kinds;
    ts_parallel_for(task, kinds, tabulate_case, &search);
    size_t span = 1 + 32768 / n[0];
    ts_parallel_ranges(task, (size_t)(n[1] + 1) * (shape->dim == 3 ? n[2] + 1 : 1), span,
                       classify_rows, &search);
    ts_parallel_ranges(task, (size_t)n[1] * n[2], span, measure_rows, &search);
    return !search.failed && !ts_task_cancelled(task);
}
