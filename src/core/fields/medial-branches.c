#include "core/fields/medial.h"

static const int step_x[8] = {1, 1, 0, -1, -1, -1, 0, 1}, step_y[8] = {0, 1, 1, 1, 0, -1, -1, -1};

typedef struct {
    const double *values;
    const uint32_t *ids;
} Mask;

/* Whether a node is set, and in the object of the node at `from`. */
static bool is_set(const TsGrid *grid, Mask mask, size_t from, int i, int j)
{
    size_t index = ts_grid_index(grid, i, j, 0);
    return i >= 0 && j >= 0 && i < grid->n[0] && j < grid->n[1] && mask.values[index] > 0 &&
           (!mask.ids || mask.ids[index] == mask.ids[from]);
}

/* A bit for each direction with a link. A diagonal is no link where two sides go round it. */
static uint8_t find_links(const TsGrid *grid, Mask mask, int i, int j)
{
    uint8_t links = 0;
    size_t from = ts_grid_index(grid, i, j, 0);
    for (int way = 0; way < 8; way++) {
        int x = i + step_x[way], y = j + step_y[way];
        if (is_set(grid, mask, from, x, y) &&
            !(way % 2 && (is_set(grid, mask, from, x, j) || is_set(grid, mask, from, i, y))))
            links |= 1 << way;
    }
    return links;
}

static void follow(const TsGrid *grid, Mask mask, uint8_t *unused, int i, int j, TsLines *lines)
{
    int first_i = i, first_j = j;
    bool from_junction = __builtin_popcount(find_links(grid, mask, i, j)) != 2;
    ts_lines_add(lines, ts_grid_coordinate(grid, 0, i), ts_grid_coordinate(grid, 1, j));
    do {
        uint8_t *here = &unused[ts_grid_index(grid, i, j, 0)];
        int way = __builtin_ctz(*here);
        *here &= ~(1 << way);
        i += step_x[way];
        j += step_y[way];
        unused[ts_grid_index(grid, i, j, 0)] &= ~(1 << (way + 4) % 8);
        if (!from_junction && i == first_i && j == first_j) {
            ts_lines_end(lines, true);
            return;
        }
        ts_lines_add(lines, ts_grid_coordinate(grid, 0, i), ts_grid_coordinate(grid, 1, j));
    } while (__builtin_popcount(find_links(grid, mask, i, j)) == 2);
    ts_lines_end(lines, false);
}

TsLines *ts_medial_branches(const TsGrid *grid, const double *values, const uint32_t *ids)
{
    Mask mask = {values, ids};
    TsLines *lines = ts_lines_new();
    size_t count = (size_t)grid->n[0] * grid->n[1];
    g_autofree uint8_t *unused = g_malloc0(count);
    for (size_t index = 0; index < count; index++) {
        if (!(values[index] > 0))
            continue;
        int i = index % grid->n[0], j = index / grid->n[0];
        unused[index] = find_links(grid, mask, i, j);
        if (unused[index] == 0) {
            ts_lines_add(lines, ts_grid_coordinate(grid, 0, i), ts_grid_coordinate(grid, 1, j));
            ts_lines_end(lines, false);
        }
    }
    /* From the ends and junctions first; what is left is rings. */
    for (int rings = 0; rings < 2; rings++) {
        for (size_t index = 0; index < count; index++) {
            while (unused[index]) {
                int i = index % grid->n[0], j = index / grid->n[0];
                if (!rings && __builtin_popcount(find_links(grid, mask, i, j)) == 2)
                    break;
                follow(grid, mask, unused, i, j, lines);
            }
        }
    }
    return lines;
}
