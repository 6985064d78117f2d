/* Shapes of triangles. Each patch is made consistent by majority. Each closed piece is then turned
 * outward, unless it lies in another and so is a cavity. Open pieces are turned together, since a
 * concave scrap of a solid says nothing on its own. */
#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/box-tree.h"
#include "core/geometry/skins.h"
#include "core/geometry/tree.h"

/* A piece lies in another if this many of its corners do. */
#define SAMPLES 16
/* Up to this many faces, summing their angles is quicker than building a tree. */
#define FEW_FACES 64

typedef struct {
    TsBounds bounds;
    double volume;
    bool open, doubtful, sighted, flip;
    TsTree *tree; /* made on first use */
} Piece;

typedef struct {
    const TsWelded *welded;
    Piece *pieces;
    TsTask *task;
} Repair;

/* Sets the flag of each piece with an edge that its faces do not balance. */
static void find_open(const TsWelded *welded, bool as_given, bool *open)
{
    size_t count = 3 * welded->mesh->n_triangles;
    const TsEdge *edges = welded->edges;
    for (size_t start = 0, run = 0; start < count; start += run) {
        run = ts_edge_run(edges, start, count);
        int64_t balance = 0;
        for (const TsEdge *edge = edges + start; edge < edges + start + run; edge++) {
            const TsFace *face = &welded->faces[edge->half / 3];
            balance += (as_given ? face->net : face->weight) * ts_edge_way(welded->mesh, edge);
        }
        if (balance != 0)
            open[welded->piece_of[edges[start].half / 3]] = true;
    }
}

/* Solids that overlap may have a face in common, and each needs its copy to be closed. */
static void restore_shared_faces(TsWelded *welded, bool *open)
{
    size_t count = welded->mesh->n_triangles;
    if (welded->n_given == count)
        return;
    g_autofree bool *open_as_given = g_new0(bool, welded->pieces.count);
    g_autofree bool *restored = g_new0(bool, welded->pieces.count);
    find_open(welded, true, open_as_given);
    for (size_t i = 0; i < count; i++) {
        uint32_t piece = welded->piece_of[i];
        restored[piece] |= open[piece] && !open_as_given[piece] && welded->faces[i].net != 0 &&
                           (ABS(welded->faces[i].net) > 1 || welded->faces[i].two_sided);
    }
    for (size_t i = 0; i < count; i++) {
        TsFace *face = &welded->faces[i];
        if (!restored[welded->piece_of[i]])
            continue;
        *face = (TsFace){face->net, face->net, .two_sided = face->two_sided};
        open[welded->piece_of[i]] = false;
    }
}

/* Open pieces are measured about their common centre, and each gets the total. */
static void measure_pieces(const TsWelded *welded, Piece *pieces)
{
    const TsMesh *mesh = welded->mesh;
    TsBounds open_bounds = ts_bounds_empty();
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        Piece *piece = &pieces[welded->piece_of[i]];
        piece->doubtful |= welded->faces[i].doubtful;
        piece->sighted |= welded->faces[i].sighted;
        for (int c = 0; c < 3; c++) {
            ts_bounds_add(&piece->bounds, ts_mesh_corner(mesh, i, c));
            if (piece->open)
                ts_bounds_add(&open_bounds, ts_mesh_corner(mesh, i, c));
        }
    }
    double open_volume = 0;
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        Piece *piece = &pieces[welded->piece_of[i]];
        const TsBounds *about = piece->open ? &open_bounds : &piece->bounds;
        double normal[3], arm[3];
        ts_mesh_normal(mesh, i, normal);
        for (int axis = 0; axis < 3; axis++)
            arm[axis] =
                ts_mesh_corner(mesh, i, 0)[axis] - (about->low[axis] + about->high[axis]) / 2;
        *(piece->open ? &open_volume : &piece->volume) +=
            welded->faces[i].weight * ts_dot(normal, arm) / 3;
    }
    for (uint32_t p = 0; p < welded->pieces.count; p++)
        if (pieces[p].open)
            pieces[p].volume = open_volume;
}

/* Appends a face as often as it counts, or both its sides, and returns how many that makes. */
static size_t write_face(const TsWelded *welded, uint32_t face, int weight, uint32_t *out)
{
    const uint32_t *own = welded->mesh->triangles + 3 * (size_t)face;
    size_t count = weight == 0 ? 2 : ABS(weight);
    for (size_t copy = 0; out && copy < count; copy++) {
        bool flip = weight == 0 ? copy == 1 : weight < 0;
        *out++ = own[0];
        *out++ = own[flip ? 2 : 1];
        *out++ = own[flip ? 1 : 2];
    }
    return count;
}

static TsTree *tree_of_piece(const Repair *repair, uint32_t index)
{
    const TsWelded *welded = repair->welded;
    TsMesh mesh = {welded->mesh->n_vertices, 0, welded->mesh->vertices, NULL};
    const uint32_t *first = welded->pieces.members + welded->pieces.starts[index];
    const uint32_t *last = welded->pieces.members + welded->pieces.starts[index + 1];
    size_t count = 0;
    for (const uint32_t *face = first; face < last; face++)
        count += write_face(welded, *face, welded->faces[*face].weight, NULL);
    g_autofree uint32_t *triangles = mesh.triangles = g_new(uint32_t, 3 * count);
    for (const uint32_t *face = first; face < last; face++)
        mesh.n_triangles += write_face(welded, *face, welded->faces[*face].weight,
                                       triangles + 3 * mesh.n_triangles);
    TsShape shape = {.dim = 3, .mesh = &mesh};
    ts_shape_measure_frame(&shape);
    return ts_tree_new(&shape, repair->task, NULL);
}

static bool holds_point(const Repair *repair, uint32_t index, const double point[3])
{
    const TsWelded *welded = repair->welded;
    const TsMesh *mesh = welded->mesh;
    Piece *piece = &repair->pieces[index];
    uint32_t first = welded->pieces.starts[index], last = welded->pieces.starts[index + 1];
    if (!piece->tree && last - first > FEW_FACES)
        piece->tree = tree_of_piece(repair, index);
    if (piece->tree)
        return ts_tree_inside(piece->tree, point);
    double angle = 0;
    for (uint32_t i = first; i < last && !ts_task_cancelled(repair->task); i++) {
        uint32_t face = welded->pieces.members[i];
        angle += welded->faces[face].weight * ts_solid_angle(ts_mesh_corner(mesh, face, 0),
                                                             ts_mesh_corner(mesh, face, 1),
                                                             ts_mesh_corner(mesh, face, 2), point);
    }
    return fabs(angle) > 2 * G_PI;
}

static bool contains(const Repair *repair, uint32_t outer, uint32_t inner)
{
    const TsWelded *welded = repair->welded;
    const Piece *piece = &repair->pieces[inner];
    const TsBounds *around = &repair->pieces[outer].bounds;
    for (int axis = 0; axis < 3; axis++)
        if (piece->bounds.low[axis] <= around->low[axis] ||
            piece->bounds.high[axis] >= around->high[axis])
            return false;
    /* A piece that faces inward says itself that it is a cavity. One that faces neither way may be
     * a part that only pokes into the other. */
    const uint32_t *faces = welded->pieces.members + welded->pieces.starts[inner];
    size_t count = welded->pieces.starts[inner + 1] - welded->pieces.starts[inner];
    for (size_t i = 0; i < (piece->doubtful ? SAMPLES : 1); i++) {
        const double *corner =
            ts_mesh_corner(welded->mesh, faces[i * count / SAMPLES], (int)(i % 3));
        double point[3], out = piece->doubtful ? 1e-3 : 0; /* in case it lies flush */
        for (int axis = 0; axis < 3; axis++)
            point[axis] =
                corner[axis] +
                out * (corner[axis] - (piece->bounds.low[axis] + piece->bounds.high[axis]) / 2);
        if (!holds_point(repair, outer, point))
            return false;
    }
    return true;
}

static bool is_suspect(const Piece *piece)
{
    return !piece->sighted && (piece->volume < 0 || piece->doubtful);
}

static void turn_piece(const Repair *repair, const TsBoxTree *boxes, uint32_t index)
{
    Piece *piece = &repair->pieces[index];
    TsBounds corner = ts_bounds_around(piece->bounds.low, 0);
    uint32_t other;
    /* Only a piece that is suspect, or lies in one, can need turning. */
    bool affected = is_suspect(piece);
    for (TsBoxSearch search = ts_box_search(boxes, &corner);
         !affected && ts_box_next(&search, &other);)
        affected = is_suspect(&repair->pieces[other]) && contains(repair, other, index);
    if (!affected || piece->sighted)
        return;
    const Piece *outermost = piece;
    int depth = 0;
    for (TsBoxSearch search = ts_box_search(boxes, &corner); ts_box_next(&search, &other);) {
        const Piece *shell = &repair->pieces[other];
        /* One open piece says nothing of another, but a closed one may hold a holed cavity. */
        if ((piece->open && shell->open) || !contains(repair, other, index))
            continue;
        depth++;
        if (shell->bounds.low[0] < outermost->bounds.low[0])
            outermost = shell;
    }
    /* An orientation that means something holds relative to the outermost shell. */
    if (piece->doubtful || outermost->doubtful)
        piece->flip = (piece->volume < 0) != (depth % 2 == 1);
    else
        piece->flip = outermost->volume < 0;
}

static TsBounds piece_bounds(size_t index, const void *pieces)
{
    return ((const Piece *)pieces)[index].bounds;
}

static bool turn_outward(const Repair *repair, GError **error)
{
    uint32_t count = repair->welded->pieces.count;
    TsBounds whole = ts_bounds_empty();
    bool any = false;
    for (const Piece *piece = repair->pieces; piece < repair->pieces + count; piece++) {
        any |= is_suspect(piece);
        ts_bounds_add(&whole, piece->bounds.low);
        ts_bounds_add(&whole, piece->bounds.high);
    }
    if (!any)
        return true;
    g_autoptr(TsBoxTree) boxes =
        ts_box_tree_new(count, &whole, piece_bounds, repair->pieces, repair->task, error);
    for (uint32_t i = 0; boxes && i < count && !ts_task_cancelled(repair->task); i++)
        turn_piece(repair, boxes, i);
    for (uint32_t i = 0; i < count; i++)
        g_clear_pointer(&repair->pieces[i].tree, ts_tree_free);
    return boxes && ts_task_check(repair->task, error);
}

/* Gives the shape its mesh, and the sentences on what changed. */
static void finish(TsWelded *welded, const Piece *pieces, TsShape *shape)
{
    size_t n_faces = welded->mesh->n_triangles, count = 0, turned = 0;
    for (size_t i = 0; i < n_faces; i++)
        count += write_face(welded, i, welded->faces[i].weight, NULL);
    TsMesh *mesh = shape->mesh = g_new0(TsMesh, 1);
    mesh->n_vertices = welded->mesh->n_vertices;
    mesh->vertices = g_steal_pointer(&welded->mesh->vertices);
    mesh->triangles = g_new(uint32_t, 3 * count);
    shape->closed = true;
    for (size_t i = 0; i < n_faces; i++) {
        const Piece *piece = &pieces[welded->piece_of[i]];
        int weight = piece->flip ? -welded->faces[i].weight : welded->faces[i].weight;
        turned += weight < 0 && !welded->faces[i].two_sided;
        mesh->n_triangles += write_face(welded, i, weight, mesh->triangles + 3 * mesh->n_triangles);
        shape->closed &= !piece->open;
    }
    shape->is_one_skin = shape->closed && welded->patches.count == 1 &&
                         !welded->faces[0].at_junction && count == n_faces;
    GString *text = g_string_new(NULL);
    if (welded->n_given > count)
        g_string_append_printf(text, _("Duplicate triangles dropped: %zu. "),
                               welded->n_given - count);
    if (turned == n_faces)
        g_string_append(text, _("The mesh was inside out and was turned."));
    else if (turned)
        g_string_append_printf(text, _("Triangles turned to face outward: %zu."), turned);
    if ((shape->repairs = g_string_free(text, text->len == 0)))
        g_strchomp(shape->repairs);
}

static bool repair_mesh(const TsMesh *mesh, TsShape *shape, TsTask *task, GError **error)
{
    g_auto(TsWelded) welded = {0};
    if (!ts_weld(mesh, &welded, task, error) || !ts_welded_connect(&welded, error) ||
        !ts_task_check(task, error) || !ts_merge_backs(&welded, error) ||
        !ts_orient_skins(&welded, task, error))
        return false;
    g_autofree bool *open = g_new0(bool, welded.pieces.count);
    find_open(&welded, false, open);
    restore_shared_faces(&welded, open);
    g_autofree Piece *pieces = g_new0(Piece, welded.pieces.count);
    for (uint32_t i = 0; i < welded.pieces.count; i++)
        pieces[i] = (Piece){.bounds = ts_bounds_empty(), .open = open[i]};
    measure_pieces(&welded, pieces);
    if (!turn_outward(&(Repair){&welded, pieces, task}, error))
        return false;
    finish(&welded, pieces, shape);
    return true;
}

TsShape *ts_shape_from_mesh(const TsMesh *mesh, const TsFrame *frame, TsTask *task, GError **error)
{
    if (mesh->n_triangles == 0)
        return ts_refuse_empty_shape(error);
    if (!ts_check_elements(mesh->n_triangles, error) ||
        !ts_check_memory(200.0 * mesh->n_triangles + 50.0 * mesh->n_vertices, error) ||
        !ts_check_coordinates(mesh->vertices, mesh->n_vertices, 3, error))
        return NULL;
    for (size_t i = 0; i < 3 * mesh->n_triangles; i++) {
        if (mesh->triangles[i] >= mesh->n_vertices) {
            ts_fail(error, TS_ERROR_INVALID,
                    _("Face %zu has the vertex index %u, but there are only %zu vertices."),
                    i / 3 + 1, mesh->triangles[i], mesh->n_vertices);
            return NULL;
        }
    }
    g_autoptr(TsShape) shape = ts_shape_allocate(3, frame);
    if (!repair_mesh(mesh, shape, task, error))
        return NULL;
    ts_shape_measure_frame(shape);
    return g_steal_pointer(&shape);
}
