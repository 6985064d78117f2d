/* Space is cut into cells. Take a run of cells along an axis, with an empty one at each end. If all
 * its faces look the same way along that axis, every line through the run crosses the closed
 * surface equally often. So if the line through the middle crosses it once, the surface there is a
 * height field, and no two of its faces cross. */
#include "core/geometry/columns.h"

#include "core/geometry/solid.h"
#include "core/geometry/weld.h"

/* About this many faces lie across a cell. */
#define FACES_ACROSS 7
#define MOST_CELLS_ACROSS 256
/* A face looks along an axis if its unit normal has this much of it. */
#define FACING 0.05
/* Large faces among small ones would each visit many cells. This is the mean that is allowed. */
#define MOST_VISITS 8

/* A cell's low six bits say, for each axis, that some face does not look up it, or not down it. */
#define FACINGS 63
#define IN_DOUBT 64 /* it has faces, and no proof yet */

typedef struct {
    const TsMesh *mesh;
    double origin[3], scale, margin; /* the last is in cells */
    size_t strides[3];
    uint8_t *cells;
    uint8_t (*crossings)[3]; /* of each cell's three middle lines, up to 2 */
} Columns;

typedef struct {
    double corners[3][3]; /* in cells */
    double low[3], high[3];
    int first[3], last[3];
} Face;

static inline void place_face(const Columns *columns, size_t index, Face *face)
{
    for (int c = 0; c < 3; c++)
        for (int axis = 0; axis < 3; axis++)
            face->corners[c][axis] =
                (ts_mesh_corner(columns->mesh, index, c)[axis] - columns->origin[axis]) *
                columns->scale;
    for (int axis = 0; axis < 3; axis++) {
        double a = face->corners[0][axis], b = face->corners[1][axis], c = face->corners[2][axis];
        face->low[axis] = MIN(MIN(a, b), c) - columns->margin;
        face->high[axis] = MAX(MAX(a, b), c) + columns->margin;
        face->first[axis] = (int)face->low[axis];
        face->last[axis] = (int)face->high[axis];
    }
}

/* ORs bits into the cells that a face may reach, and returns all the bits that they had. */
static inline int touch_cells(const Columns *columns, const Face *face, int bits)
{
    int had = 0;
    for (int k = face->first[2]; k <= face->last[2]; k++) {
        for (int j = face->first[1]; j <= face->last[1]; j++) {
            uint8_t *row = columns->cells + k * columns->strides[2] + j * columns->strides[1];
            for (int i = face->first[0]; i <= face->last[0]; i++) {
                had |= row[i];
                row[i] |= bits;
            }
        }
    }
    return had;
}

/* A crossing is booked to a cell that the face reaches, which is in the right run. */
static inline void cross_lines(const Columns *columns, const Face *face, int axis)
{
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    for (int i = (int)(face->low[u] + 0.5); i + 0.5 <= face->high[u]; i++) {
        for (int j = (int)(face->low[v] + 0.5); j + 0.5 <= face->high[v]; j++) {
            int positive = 0;
            for (int c = 0; c < 3; c++) {
                const double *a = face->corners[c], *b = face->corners[(c + 1) % 3];
                positive += ts_ray_turn(a[u] - (i + 0.5), a[v] - (j + 0.5), b[u] - (i + 0.5),
                                        b[v] - (j + 0.5)) > 0;
            }
            uint8_t *count = &columns->crossings[i * columns->strides[u] + j * columns->strides[v] +
                                                 face->first[axis] * columns->strides[axis]][axis];
            *count += positive % 3 == 0 && *count < 2;
        }
    }
}

static bool mark_faces(const Columns *columns, TsTask *task)
{
    double visits_left = MOST_VISITS * (double)columns->mesh->n_triangles;
    for (size_t index = 0; index < columns->mesh->n_triangles; index++) {
        Face face;
        place_face(columns, index, &face);
        double normal[3];
        ts_area_normal(face.corners[0], face.corners[1], face.corners[2], normal);
        double least2 = FACING * FACING * ts_dot(normal, normal);
        int bits = IN_DOUBT, visits = 1;
        for (int axis = 0; axis < 3; axis++) {
            double along2 = normal[axis] * fabs(normal[axis]);
            bits |= ((along2 <= least2) | (along2 >= -least2) << 1) << 2 * axis;
            visits *= face.last[axis] - face.first[axis] + 1;
        }
        if ((visits_left -= visits) < 0 || ts_task_cancelled(task))
            return false;
        touch_cells(columns, &face, bits);
        for (int axis = 0; axis < 3; axis++)
            cross_lines(columns, &face, axis);
    }
    return true;
}

static void prove_run(const Columns *columns, size_t first, int axis)
{
    size_t stride = columns->strides[axis], end = first;
    int bits = 0, crossings = 0;
    for (; columns->cells[end]; end += stride) {
        bits |= columns->cells[end];
        crossings += columns->crossings[end][axis];
    }
    for (size_t cell = first; (bits >> 2 * axis & 3) != 3 && crossings == 1 && cell < end;
         cell += stride)
        columns->cells[cell] &= FACINGS;
}

static TsMesh *gather_doubtful(const Columns *columns)
{
    const TsMesh *mesh = columns->mesh;
    g_autofree uint32_t *numbers = g_new0(uint32_t, mesh->n_vertices); /* 1 + the new one */
    g_autoptr(GArray) vertices = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (size_t index = 0; index < mesh->n_triangles; index++) {
        Face face;
        place_face(columns, index, &face);
        if (!(touch_cells(columns, &face, 0) & IN_DOUBT))
            continue;
        for (int c = 0; c < 3; c++) {
            uint32_t *number = &numbers[mesh->triangles[3 * index + c]];
            if (*number == 0)
                *number = g_array_append_vals(vertices, ts_mesh_corner(mesh, index, c), 1)->len;
            g_array_append_vals(corners, &(uint32_t){*number - 1}, 1);
        }
    }
    TsMesh *doubtful = g_new(TsMesh, 1);
    doubtful->vertices = g_array_steal(vertices, &doubtful->n_vertices);
    doubtful->triangles = g_array_steal(corners, &doubtful->n_triangles);
    doubtful->n_triangles /= 3;
    return doubtful;
}

TsMesh *ts_columns_sift(const TsShape *shape, double tolerance, TsTask *task)
{
    const TsFrame *frame = &shape->frame;
    double sides[3], longest = 0;
    ts_subtract(frame->high, frame->low, sides);
    for (int axis = 0; axis < 3; axis++)
        longest = MAX(longest, sides[axis]);
    /* The surface is taken to be as large as half its box's. */
    double area = sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0];
    double cell = MAX(FACES_ACROSS * sqrt(area / (double)shape->mesh->n_triangles),
                      longest / MOST_CELLS_ACROSS);
    if (!isnormal(cell) || tolerance > cell / 4)
        return NULL;
    Columns columns = {shape->mesh, .scale = 1 / cell, .margin = tolerance / cell};
    size_t count = 1;
    for (int axis = 0; axis < 3; axis++) {
        /* The outermost cells stay empty. */
        columns.origin[axis] = frame->low[axis] - 1.37 * cell;
        columns.strides[axis] = count;
        count *= (int)(sides[axis] / cell) + 4;
    }
    g_autofree uint8_t *memory = columns.cells = g_malloc0_n(count, 4);
    columns.crossings = (uint8_t(*)[3])(memory + count);
    if (!mark_faces(&columns, task))
        return NULL;
    for (size_t first = 0; first < count; first++)
        for (int axis = 0; columns.cells[first] && axis < 3; axis++)
            if (!columns.cells[first - columns.strides[axis]])
                prove_run(&columns, first, axis);
    return gather_doubtful(&columns);
}
