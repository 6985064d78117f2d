/* Unions of random boxes, in the plane and in space, against closed forms. */
#include <string.h>

#include "core/geometry/columns.h"
#include "core/geometry/contacts.h"
#include "core/geometry/outline.h"
#include "core/sign/points.h"
#include "shapes.h"

#define MAX_BOXES 8
#define QUICK_SEEDS 300
#define SIDE 4 /* of the lattice that boxes stand on */

typedef struct {
    double centre[3], half[3], axes[3][3];
} Box;

typedef enum {
    PLAIN,
    SINGLE_PRECISION,
    FAR_AWAY,
    INSIDE_OUT,
    TWO_SIDED,
    RECUT, /* two-sided, with the backs cut along the other diagonals */
    N_STYLES,
} Style;

static void random_axes(GRand *rand, int dim, double axes[3][3])
{
    memcpy(axes, (double[3][3]){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 9 * sizeof(double));
    for (int turn = 0; rand && turn < (dim == 3 ? 3 : 1); turn++) {
        double angle = g_rand_double_range(rand, 0, 2 * G_PI), *u = axes[turn];
        double *v = axes[(turn + 1) % 3];
        for (int a = 0; a < 3; a++) {
            double turned = cos(angle) * u[a] + sin(angle) * v[a];
            v[a] = cos(angle) * v[a] - sin(angle) * u[a];
            u[a] = turned;
        }
    }
}

static void box_corner(const Box *box, int dim, int corner, Style style, double out[3])
{
    for (int a = 0; a < 3; a++) {
        out[a] = box->centre[a];
        for (int b = 0; b < dim; b++)
            out[a] += (corner >> b & 1 ? 1 : -1) * box->half[b] * box->axes[b][a];
        if (style == SINGLE_PRECISION)
            out[a] = (float)out[a];
    }
}

static void add_quad(GArray *triangles, const uint32_t quad[4], int start, bool back)
{
    for (int t = 1; t < 3; t++)
        g_array_append_vals(
            triangles,
            (uint32_t[]){quad[start], quad[(start + t + back) % 4], quad[(start + t + !back) % 4]},
            3);
}

static TsShape *make_boxes(GRand *rand, int dim, const Box *boxes, int count, Style style)
{
    static const uint32_t quads[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                         {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    g_autoptr(TsLines) lines = ts_lines_new();
    g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    double vertices[8 * MAX_BOXES][3];
    for (int b = 0; b < count; b++) {
        for (int corner = 0; corner < 8; corner++)
            box_corner(&boxes[b], dim, corner, style, vertices[8 * b + corner]);
        for (int c = 0; c < 4; c++) {
            const double *corner = vertices[8 * b + quads[4][style == INSIDE_OUT ? c : 3 - c]];
            ts_lines_add(lines, corner[0], corner[1]);
        }
        ts_lines_end(lines, true);
        for (int q = 0; q < 6; q++) {
            uint32_t quad[4];
            int start = g_rand_int_range(rand, 0, 2);
            for (int c = 0; c < 4; c++)
                quad[c] = 8 * b + quads[q][c];
            add_quad(triangles, quad, start, style == INSIDE_OUT);
            if (style >= TWO_SIDED)
                add_quad(triangles, quad, start + (style == RECUT), true);
        }
    }
    TsMesh mesh = {8 * (size_t)count, triangles->len / 3, vertices[0], (uint32_t *)triangles->data};
    return dim == 2 ? ts_shape_from_lines(NULL, lines, NULL, 0, NULL, NULL)
                    : ts_shape_from_mesh(&mesh, NULL, NULL, NULL);
}

/* Positive inside. */
static double box_distance(const Box *box, int dim, const double point[3])
{
    double to[3], beyond2 = 0, depth = INFINITY;
    ts_subtract(point, box->centre, to);
    for (int a = 0; a < dim; a++) {
        double over = fabs(ts_dot(to, box->axes[a])) - box->half[a];
        beyond2 += over > 0 ? over * over : 0;
        depth = fmin(depth, -over);
    }
    return depth > 0 ? depth : -sqrt(beyond2);
}

/* The unit cells of the lattice and a ring round it, placed by a rigid motion. */
typedef struct {
    int dim, count;
    Box cells[(SIDE + 2) * (SIDE + 2) * (SIDE + 2)];
    bool inside[(SIDE + 2) * (SIDE + 2) * (SIDE + 2)];
} Lattice;

static double lattice_distance(const Lattice *lattice, const double point[3])
{
    double nearest[2] = {INFINITY, INFINITY};
    for (int i = 0; i < lattice->count; i++)
        nearest[lattice->inside[i]] =
            fmin(nearest[lattice->inside[i]],
                 fmax(-box_distance(&lattice->cells[i], lattice->dim, point), 0));
    return nearest[1] > 1e-8 ? -nearest[1] : nearest[0];
}

static Box place_box(const Box *motion, int dim, const int low[3], const int high[3])
{
    Box box = *motion;
    for (int b = 0; b < dim; b++) {
        box.half[b] = (high[b] - low[b]) / 2.0;
        for (int a = 0; a < 3; a++)
            box.centre[a] += (high[b] + low[b]) / 2.0 * motion->axes[b][a];
    }
    return box;
}

/* Returns the length or area of the boundary. */
static int fill_lattice(Lattice *lattice, const Box *motion, const Box *boxes, int count,
                        bool even_odd)
{
    int dim = lattice->dim == 2 ? 2 : 3, strides[3] = {1, SIDE + 2, (SIDE + 2) * (SIDE + 2)},
        boundary = 0;
    lattice->count = strides[dim - 1] * (SIDE + 2);
    for (int i = 0; i < lattice->count; i++) {
        int low[3], high[3], depth = 0;
        for (int a = 0; a < 3; a++)
            high[a] = (low[a] = i / strides[a] % (SIDE + 2) - 1) + 1;
        lattice->cells[i] = place_box(motion, dim, low, high);
        for (int b = 0; b < count; b++)
            depth += box_distance(&boxes[b], dim, lattice->cells[i].centre) > 0;
        lattice->inside[i] = even_odd ? depth % 2 : depth > 0;
        for (int a = 0; a < dim; a++)
            boundary += low[a] >= 0 && lattice->inside[i] != lattice->inside[i - strides[a]];
    }
    return boundary;
}

static void add_size(const TsElement *element, void *total)
{
    *(double *)total += ts_length(element->normal);
}

static int random_lattice_boxes(GRand *rand, const Box *motion, int dim, Box *boxes)
{
    int count = 0;
    for (int wanted = g_rand_int_range(rand, 2, MAX_BOXES + 1); wanted > 0; wanted--) {
        int low[3], high[3];
        for (int a = 0; a < 3; a++) {
            low[a] = g_rand_int_range(rand, 0, SIDE);
            high[a] = g_rand_int_range(rand, low[a] + 1, SIDE + 1);
        }
        boxes[count++] = place_box(motion, dim, low, high);
    }
    return count;
}

/* Shells that repair takes for one, or for a cavity. */
static bool is_ambiguous(const Box *boxes, int count, int dim, Style style, bool even_odd)
{
    for (int a = 0; a < count; a++) {
        for (int b = 0; b < count; b++) {
            double least = INFINITY, corner[3];
            for (int c = 0; c < 8; c++) {
                box_corner(&boxes[b], dim, c, PLAIN, corner);
                least = fmin(least, box_distance(&boxes[a], dim, corner));
            }
            bool twins = a != b && ts_distance2(boxes[a].centre, boxes[b].centre) < 0.01 &&
                         ts_distance2(boxes[a].half, boxes[b].half) == 0;
            if ((even_odd && twins) || (style >= TWO_SIDED && least > 1e-3))
                return true;
        }
    }
    return false;
}

/* On a small lattice, boxes share faces, edges and corners, lie flush, coincide and nest. */
static void check_lattice(int dim, guint32 seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    /* Repair misjudges about one such tangle in 300 if it is two-sided, as docs/outlines.md says,
     * so the thorough run adds only one-sided ones. */
    Style style = seed % (dim == 3 && seed < QUICK_SEEDS ? N_STYLES : TWO_SIDED);
    bool even_odd = style < TWO_SIDED && g_rand_int_range(rand, 0, 3) == 0;
    Box motion = {.centre = {style == FAR_AWAY ? 5e6 : 0}}, boxes[MAX_BOXES];
    random_axes(g_rand_boolean(rand) ? rand : NULL, dim, motion.axes);
    int count = random_lattice_boxes(rand, &motion, dim, boxes);
    if (is_ambiguous(boxes, count, dim, style, even_odd))
        return;
    Lattice lattice = {.dim = dim};
    int boundary = fill_lattice(&lattice, &motion, boxes, count, even_odd);
    g_autoptr(TsShape) shape = make_boxes(rand, dim, boxes, count, style);
    g_autofree char *options =
        g_strdup_printf("outline=%s grid=%d", even_odd ? "even-odd" : "union", dim == 3 ? 9 : 25);
    g_autoptr(TsResult) result = compute(shape, "exact-signed", options);
    const TsShape *outlined = ts_scene_shape(result->scene);
    double tolerance = style == SINGLE_PRECISION ? 1e-5 : 1e-7, size = 0, worst = 0;
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
        double point[3], inside;
        ts_grid_position(&result->grid, i, point);
        double truth = lattice_distance(&lattice, point);
        worst = fmax(worst, fabs(result->fields[TS_FIELD_EXACT_SIGNED][i] - truth));
        g_assert_true(ts_inside_points(outlined, point, 1, &inside, NULL, NULL));
        if (inside != (truth > 0))
            worst = fmax(worst, fabs(truth));
    }
    ts_elements_visit(outlined, shape->frame.low, add_size, &size, NULL);
    if (worst > tolerance || fabs(size - boundary) > 100 * tolerance)
        g_test_fail_printf("seed %u, style %d, %s: off by %g; a boundary of %g for %d", seed, style,
                           options, worst, size, boundary);
}

static void test_lattices(gconstpointer dim)
{
    for (guint32 seed = 0; seed < (g_test_thorough() ? 6000 : QUICK_SEEDS); seed++)
        check_lattice(GPOINTER_TO_INT(dim), seed);
}

typedef struct {
    double normal[3], offset;
} Plane;

/* The place nearest to a point on all of some planes: one step along each, made orthogonal. */
static bool project(const Plane *const *planes, int count, const double point[3], double out[3])
{
    double basis[3][3];
    memcpy(out, point, 3 * sizeof *out);
    for (int p = 0; p < count; p++) {
        memcpy(basis[p], planes[p]->normal, sizeof basis[p]);
        for (int q = 0; q < p; q++) {
            double share = ts_dot(basis[p], basis[q]) / ts_dot(basis[q], basis[q]);
            for (int a = 0; a < 3; a++)
                basis[p][a] -= share * basis[q][a];
        }
        if (ts_length(basis[p]) < 1e-6)
            return false;
        double step = (planes[p]->offset - ts_dot(out, planes[p]->normal)) /
                      ts_dot(basis[p], planes[p]->normal);
        for (int a = 0; a < 3; a++)
            out[a] += step * basis[p][a];
    }
    return true;
}

static double deepest(const Box *boxes, int count, int dim, const double point[3])
{
    double most = -INFINITY;
    for (int b = 0; b < count; b++)
        most = fmax(most, box_distance(&boxes[b], dim, point));
    return most;
}

/* From inside boxes in general position, the way out ends on one, two or three of their planes. */
static double union_distance(const Box *boxes, int count, int dim, const double point[3])
{
    if (deepest(boxes, count, dim, point) <= 0)
        return deepest(boxes, count, dim, point);
    Plane planes[6 * MAX_BOXES];
    int n_planes = 2 * dim * count;
    for (int p = 0; p < n_planes; p++) {
        const Box *box = &boxes[p / (2 * dim)];
        memcpy(planes[p].normal, box->axes[p / 2 % dim], sizeof planes[p].normal);
        planes[p].offset =
            ts_dot(box->centre, planes[p].normal) + (p % 2 ? 1 : -1) * box->half[p / 2 % dim];
    }
    double least = INFINITY, place[3];
    for (int a = 0; a < n_planes; a++)
        for (int b = a; b < n_planes; b++)
            for (int c = b; c < (a == b || dim == 2 ? b + 1 : n_planes); c++)
                if (project((const Plane *[]){&planes[a], &planes[b], &planes[c]},
                            1 + (b > a) + (c > b), point, place) &&
                    ts_distance2(place, point) < least && deepest(boxes, count, dim, place) < 1e-9)
                    least = ts_distance2(place, point);
    return sqrt(least);
}

static void test_tumbled(gconstpointer data)
{
    int dim = GPOINTER_TO_INT(data);
    for (guint32 seed = 0; seed < (g_test_thorough() ? 1000 : 40); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        Box boxes[MAX_BOXES] = {0};
        int count = g_rand_int_range(rand, 2, dim == 3 ? 6 : MAX_BOXES + 1);
        for (int b = 0; b < count; b++) {
            random_axes(rand, dim, boxes[b].axes);
            for (int a = 0; a < dim; a++) {
                boxes[b].centre[a] = g_rand_double_range(rand, -1, 1);
                boxes[b].half[a] = g_rand_double_range(rand, 0.4, 1.5);
            }
        }
        Style style = dim == 3 && seed % 2 ? seed / 2 % 2 ? RECUT : TWO_SIDED : PLAIN;
        if (is_ambiguous(boxes, count, dim, style, false))
            continue;
        g_autoptr(TsShape) shape = make_boxes(rand, dim, boxes, count, style);
        g_autoptr(TsResult) result = compute(
            shape, "exact-signed", dim == 3 ? "outline=union grid=11" : "outline=union grid=30");
        double worst = 0;
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
            double point[3];
            ts_grid_position(&result->grid, i, point);
            worst = fmax(worst, fabs(result->fields[TS_FIELD_EXACT_SIGNED][i] -
                                     union_distance(boxes, count, dim, point)));
        }
        if (worst > 1e-4)
            g_test_fail_printf("seed %u: off by %g", seed, worst);
    }
}

/* A ball whose cap is pressed in, by a depth in radii. Past 2 it comes out at the other side. */
static TsShape *make_dented_ball(GRand *rand, double depth)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 0, 1, 100);
    double axes[3][3], width = g_rand_double_range(rand, 0.3, 0.8);
    random_axes(rand, 3, axes);
    for (guint i = 0; i < builder.vertices->len; i++) {
        double *at = &g_array_index(builder.vertices, double, 3 * i);
        double part = MAX(1 - (at[0] * at[0] + at[1] * at[1]) / (width * width), 0);
        double dented[3] = {at[0], at[1], at[2] - (at[2] > 0) * depth * part * part};
        for (int axis = 0; axis < 3; axis++)
            at[axis] = round(1e9 * ts_dot(dented, axes[axis])) / 1e9 + 0.0;
    }
    return mesh_finish(&builder);
}

static guint count_contacts(const TsShape *shape)
{
    g_autoptr(GArray) contacts = ts_solid_contacts(ts_shape_solid(shape, NULL, NULL), NULL, NULL);
    return contacts->len;
}

/* Sifting a smooth skin leaves few faces, and among them every one that another crosses. */
static void test_one_skin(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    for (int round = 0; round < 8; round++) {
        double depth = (const double[]){0.2, 1.97, 2.02, 2.5}[round % 4];
        g_autoptr(TsShape) ball = make_dented_ball(rand, depth);
        g_assert_true(ball->is_one_skin);
        g_autoptr(TsShape) rest = ts_shape_allocate(3, &ball->frame);
        rest->closed = true;
        rest->mesh = ts_columns_sift(ball, ts_mesh_tolerance(ball), NULL);
        g_assert_cmpuint(rest->mesh->n_triangles, <,
                         ball->mesh->n_triangles * (depth < 1 ? 0.2 : 0.9));
        g_assert_cmpint(count_contacts(ball) > 0, ==, depth > 2);
        if (depth > 1)
            g_assert_cmpuint(count_contacts(rest), ==, count_contacts(ball));
    }
}

/* A tube that winds a little more than once round, so that its ends lie in each other. Its union is
 * a torus. */
static void test_skin_that_overlaps(void)
{
    enum {
        ALONG = 240,
        ROUND = 48
    };
    MeshBuilder builder = mesh_builder();
    for (uint32_t i = 0; i <= ALONG; i++) {
        double turn = 2.3 * G_PI * i / ALONG,
               radius = 0.4 * MIN(1, MIN(i, ALONG - i) / 8.0) +
                        1e-3 * sin(G_PI * i / ALONG) * (i % ALONG > 0);
        for (uint32_t j = 0; j < ROUND; j++) {
            double from_axis = 1 + radius * cos(2 * G_PI * j / ROUND);
            g_array_append_vals(builder.vertices,
                                (double[]){from_axis * cos(turn), from_axis * sin(turn),
                                           radius * sin(2 * G_PI * j / ROUND) + 0.0},
                                1);
            uint32_t a = i * ROUND + j, b = i * ROUND + (j + 1) % ROUND;
            if (i < ALONG)
                g_array_append_vals(builder.triangles,
                                    (uint32_t[]){a, a + ROUND, b, b, a + ROUND, b + ROUND}, 2);
        }
    }
    g_autoptr(TsShape) tube = mesh_finish(&builder);
    g_assert_true(tube->is_one_skin);
    g_autoptr(TsResult) result = compute(tube, "exact-signed", "grid=24");
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
        double at[3];
        ts_grid_position(&result->grid, i, at);
        g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_EXACT_SIGNED][i],
                                       0.4 - hypot(hypot(at[0], at[1]) - 1, at[2]), 0.003);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/union/lattice-2d", GINT_TO_POINTER(2), test_lattices);
    g_test_add_data_func("/union/lattice-3d", GINT_TO_POINTER(3), test_lattices);
    g_test_add_data_func("/union/tumbled-2d", GINT_TO_POINTER(2), test_tumbled);
    g_test_add_data_func("/union/tumbled-3d", GINT_TO_POINTER(3), test_tumbled);
    g_test_add_func("/union/one-skin", test_one_skin);
    g_test_add_func("/union/skin-that-overlaps", test_skin_that_overlaps);
    return g_test_run();
}
