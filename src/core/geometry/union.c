/* Faces that nothing touches form patches with their neighbours, and a patch is outline or not as a
 * whole. Each of the other faces is cut along its contacts, and its parts are judged one by one. */
#include "core/geometry/union.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/columns.h"
#include "core/geometry/edges.h"
#include "core/geometry/fragments.h"
#include "core/geometry/verdict.h"

/* Sides can change without a contact near a hole, so several faces of an open patch are tried. */
#define OPEN_SAMPLES 12

/* With fewer faces than this, the search for contacts is quick without sifting them first. */
#define MANY_FACES 2000

/* What becomes of a face: a TsVerdict for all of it, or one of these. */
enum {
    UNJUDGED = TS_VERDICT_REPEATED + 1,
    NEEDLE, /* too thin to have sides */
    CUT,
};

typedef struct {
    const TsSolid *solid;
    bool even_odd;
    TsTask *task;
    GArray *contacts;
    uint32_t *first_contact; /* of each face, and one more */
    TsGroups patches;
    uint8_t *fates;
    GArray **kept; /* of each face that is CUT: the corners of its segments or triangles */
} Trimmer;

static bool is_touched(const Trimmer *trimmer, size_t face)
{
    return trimmer->first_contact[face + 1] > trimmer->first_contact[face];
}

static void join_untouched(const Trimmer *trimmer, uint32_t *sets, uint32_t a, uint32_t b)
{
    if (!is_touched(trimmer, a) && !is_touched(trimmer, b))
        ts_sets_join(sets, a, b);
}

static bool find_patches(Trimmer *trimmer, const TsMesh *mesh, GError **error)
{
    const TsSolid *solid = trimmer->solid;
    g_autofree uint32_t *sets = ts_sets_new(solid->n_faces);
    g_autofree TsEdge *edges = mesh ? ts_mesh_edges(mesh, error) : NULL;
    if (mesh && !edges)
        return false;
    for (size_t start = 0, run = 0; mesh && start < 3 * solid->n_faces; start += run) {
        run = ts_edge_run(edges, start, 3 * solid->n_faces);
        if (run == 2 && ts_edge_way(mesh, &edges[start]) != ts_edge_way(mesh, &edges[start + 1]))
            join_untouched(trimmer, sets, edges[start].half / 3, edges[start + 1].half / 3);
    }
    for (size_t face = 1; !mesh && face < solid->n_faces; face++)
        if (ts_solid_piece(solid, face) == ts_solid_piece(solid, face - 1))
            join_untouched(trimmer, sets, face - 1, face);
    uint32_t count = ts_sets_number(sets, solid->n_faces);
    trimmer->patches = ts_groups_list(sets, solid->n_faces, count);
    return true;
}

static uint8_t judge_face(const Trimmer *trimmer, size_t face)
{
    if (ts_solid_facing(trimmer->solid, face).tolerance == 0)
        return NEEDLE;
    TsElement element = ts_solid_element(trimmer->solid, face);
    return ts_judge_fragment(trimmer->solid, trimmer->even_odd, face,
                             (const double(*)[3])element.corners, element.size);
}

static uint32_t largest_face(const TsSolid *solid, const uint32_t *faces, size_t count)
{
    uint32_t largest = faces[0];
    double most = 0;
    for (size_t i = 0; i < count; i += 1 + count / 256) {
        TsElement element = ts_solid_element(solid, faces[i]);
        double size = ts_dot(element.normal, element.normal);
        if (size > most) {
            most = size;
            largest = faces[i];
        }
    }
    return largest;
}

static void judge_patches(size_t start, size_t end, void *data)
{
    const Trimmer *trimmer = data;
    const TsSolid *solid = trimmer->solid;
    for (size_t patch = start; patch < end; patch++) {
        const uint32_t *faces = trimmer->patches.members + trimmer->patches.starts[patch];
        size_t count = trimmer->patches.starts[patch + 1] - trimmer->patches.starts[patch];
        size_t samples = solid->caps ? OPEN_SAMPLES : 1;
        uint8_t fate = UNJUDGED;
        for (size_t i = 0; i < samples && count > samples; i++) {
            size_t first = i * count / samples, last = (i + 1) * count / samples;
            uint8_t own = judge_face(trimmer, largest_face(solid, faces + first, last - first));
            bool doubtful = own == NEEDLE || (solid->caps && own == TS_VERDICT_BURIED);
            fate = doubtful || (i > 0 && own != fate) ? UNJUDGED : own;
            if (fate == UNJUDGED)
                break;
        }
        for (size_t i = 0; i < count; i++)
            trimmer->fates[faces[i]] = fate;
    }
}

typedef struct {
    const Trimmer *trimmer;
    size_t face;
    GArray *kept;
    unsigned verdicts; /* a bit for each that was given */
} Cutting;

static void judge_fragment(const double (*corners)[3], int count, void *data)
{
    Cutting *cutting = data;
    const Trimmer *trimmer = cutting->trimmer;
    TsVerdict verdict =
        ts_judge_fragment(trimmer->solid, trimmer->even_odd, cutting->face, corners, count);
    cutting->verdicts |= 1U << verdict;
    if (verdict > TS_VERDICT_BACKWARD)
        return;
    bool backward = verdict == TS_VERDICT_BACKWARD && count > 2; /* lines may run either way */
    for (int c = count == 2 ? 0 : 1; c + 1 < count; c++) {
        if (count > 2)
            g_array_append_vals(cutting->kept, corners[0], 1);
        g_array_append_vals(cutting->kept, corners[c + backward], 1);
        g_array_append_vals(cutting->kept, corners[c + !backward], 1);
    }
}

static void judge_faces(size_t start, size_t end, void *data)
{
    const Trimmer *trimmer = data;
    for (size_t face = start; face < end; face++) {
        if (trimmer->fates[face] != UNJUDGED)
            continue;
        if (!is_touched(trimmer, face)) {
            trimmer->fates[face] = judge_face(trimmer, face);
            continue;
        }
        g_autoptr(GArray) kept = g_array_new(FALSE, FALSE, 3 * sizeof(double));
        Cutting cutting = {trimmer, face, kept, 0};
        uint32_t first = trimmer->first_contact[face];
        ts_face_fragments(trimmer->solid, face, &g_array_index(trimmer->contacts, TsContact, first),
                          trimmer->first_contact[face + 1] - first, judge_fragment, &cutting,
                          trimmer->task);
        bool mixed = cutting.verdicts & (cutting.verdicts - 1);
        trimmer->fates[face] = mixed ? CUT : g_bit_nth_lsf(cutting.verdicts, -1);
        if (mixed)
            trimmer->kept[face] = g_steal_pointer(&kept);
    }
}

/* Pieces that are wholly buried in a closed shape, and touch no other. */
static size_t count_nested(const Trimmer *trimmer)
{
    const TsSolid *solid = trimmer->solid;
    enum {
        BURIED = 1,
        EXPOSED = 2
    };
    g_autofree uint8_t *pieces = g_new0(uint8_t, solid->n_pieces);
    for (size_t face = 0; face < solid->n_faces; face++)
        if (trimmer->fates[face] != NEEDLE)
            pieces[ts_solid_piece(solid, face)] |=
                trimmer->fates[face] == TS_VERDICT_BURIED ? BURIED : EXPOSED;
    for (guint i = 0; i < trimmer->contacts->len; i++) {
        const TsContact *contact = &g_array_index(trimmer->contacts, TsContact, i);
        if (ts_solid_piece(solid, contact->face) != ts_solid_piece(solid, contact->other))
            pieces[ts_solid_piece(solid, contact->face)] |= EXPOSED;
    }
    size_t count = 0;
    for (uint32_t piece = 0; piece < solid->n_pieces; piece++)
        count += pieces[piece] == BURIED;
    return count;
}

static TsMesh *gather_mesh(const Trimmer *trimmer, const TsMesh *given)
{
    const TsSolid *solid = trimmer->solid;
    g_autoptr(GArray) vertices = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_array_append_vals(vertices, given->vertices, given->n_vertices);
    for (size_t face = 0; face < solid->n_faces; face++) {
        const uint32_t *own = given->triangles + 3 * face;
        int backward = trimmer->fates[face] == TS_VERDICT_BACKWARD;
        if (trimmer->fates[face] <= TS_VERDICT_BACKWARD)
            g_array_append_vals(corners, (uint32_t[]){own[0], own[1 + backward], own[2 - backward]},
                                3);
        for (guint i = 0; trimmer->kept[face] && i < trimmer->kept[face]->len; i++) {
            double corner[3];
            for (int axis = 0; axis < 3; axis++)
                corner[axis] =
                    solid->origin[axis] + g_array_index(trimmer->kept[face], double, 3 * i + axis);
            g_array_append_val(corners, vertices->len);
            g_array_append_vals(vertices, corner, 1);
        }
    }
    TsMesh *mesh = g_new(TsMesh, 1);
    mesh->vertices = g_array_steal(vertices, &mesh->n_vertices);
    mesh->triangles = g_array_steal(corners, &mesh->n_triangles);
    mesh->n_triangles /= 3;
    return mesh;
}

/* Strings segments together into lines. */
typedef struct {
    TsLines *lines;
    double tolerance;
    bool started;
    TsPoint first, last;
} Chain;

static bool meet(const Chain *chain, TsPoint a, TsPoint b)
{
    return hypot(a.x - b.x, a.y - b.y) <= chain->tolerance;
}

static void end_chain(Chain *chain)
{
    if (!chain->started)
        return;
    bool closed = meet(chain, chain->first, chain->last);
    if (!closed)
        ts_lines_add(chain->lines, chain->last.x, chain->last.y);
    ts_lines_end(chain->lines, closed);
    chain->started = false;
}

static void extend_chain(Chain *chain, TsPoint from, TsPoint to)
{
    if (chain->started && !meet(chain, chain->last, from))
        end_chain(chain);
    if (!chain->started)
        chain->first = from;
    ts_lines_add(chain->lines, from.x, from.y);
    chain->last = to;
    chain->started = true;
}

static TsLines *gather_lines(const Trimmer *trimmer, const TsLines *given)
{
    const TsSolid *solid = trimmer->solid;
    const TsPoint *points = (const TsPoint *)given->points->data;
    Chain chain = {.lines = ts_lines_new(), .tolerance = 1e-6 * solid->tolerance};
    for (size_t face = 0; face < solid->n_faces; face++) {
        const uint32_t *own = solid->corners + 2 * face;
        const TsBounds *piece = &solid->piece_bounds[ts_solid_piece(solid, face)];
        bool dot = trimmer->fates[face] == NEEDLE && ts_distance2(piece->low, piece->high) == 0;
        if (face > 0 && ts_solid_piece(solid, face) != ts_solid_piece(solid, face - 1))
            end_chain(&chain);
        if (trimmer->fates[face] <= TS_VERDICT_BACKWARD || dot)
            extend_chain(&chain, points[own[0]], points[own[1]]);
        for (guint i = 0; trimmer->kept[face] && i < trimmer->kept[face]->len; i += 2) {
            const double *ends = &g_array_index(trimmer->kept[face], double, 3 * i);
            extend_chain(&chain, (TsPoint){solid->origin[0] + ends[0], solid->origin[1] + ends[1]},
                         (TsPoint){solid->origin[0] + ends[3], solid->origin[1] + ends[4]});
        }
    }
    end_chain(&chain);
    return chain.lines;
}

static void clear_trimmer(Trimmer *trimmer)
{
    for (size_t face = 0; trimmer->kept && face < trimmer->solid->n_faces; face++)
        if (trimmer->kept[face])
            g_array_unref(trimmer->kept[face]);
    g_free(trimmer->kept);
    g_clear_pointer(&trimmer->contacts, g_array_unref);
    g_free(trimmer->first_contact);
    ts_groups_clear(&trimmer->patches);
    g_free(trimmer->fates);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trimmer, clear_trimmer)

static bool judge(Trimmer *trimmer, const TsMesh *mesh, GError **error)
{
    size_t count = trimmer->solid->n_faces;
    if (!(trimmer->contacts = ts_solid_contacts(trimmer->solid, trimmer->task, error)))
        return false;
    trimmer->first_contact = g_new0(uint32_t, count + 1);
    for (guint i = 0; i < trimmer->contacts->len; i++)
        trimmer->first_contact[g_array_index(trimmer->contacts, TsContact, i).face + 1]++;
    for (size_t face = 0; face < count; face++)
        trimmer->first_contact[face + 1] += trimmer->first_contact[face];
    if (!find_patches(trimmer, mesh, error))
        return false;
    trimmer->fates = g_new0(uint8_t, count + 1);
    trimmer->kept = g_new0(GArray *, count + 1);
    ts_parallel_ranges(trimmer->task, trimmer->patches.count, 64, judge_patches, trimmer);
    ts_parallel_ranges(trimmer->task, count, 64, judge_faces, trimmer);
    return ts_task_check(trimmer->task, error);
}

/* Each is a hole of no width. */
static void keep_slits(Trimmer *trimmer, const TsLines *given)
{
    size_t face = 0;
    for (guint l = 0; l < given->lines->len; l++) {
        const TsLine *line = ts_lines_get(given, l);
        for (guint i = 0, slit = ts_lines_is_slit(given, line); slit && i < line->count; i++) {
            trimmer->fates[face + i] =
                2 * i < line->count ? TS_VERDICT_OUTLINE : TS_VERDICT_REPEATED;
            g_clear_pointer(&trimmer->kept[face + i], g_array_unref);
        }
        face += MAX(line->count - !line->closed, 1);
    }
}

/* One closed skin that touches itself nowhere is all outline, and most meshes are such. */
static bool is_plain(const TsShape *given, TsTask *task)
{
    if (!given->is_one_skin || given->mesh->n_triangles < MANY_FACES)
        return false;
    g_autoptr(TsShape) rest = ts_shape_allocate(3, &given->frame);
    rest->mesh = ts_columns_sift(given, ts_mesh_tolerance(given), task);
    if (!rest->mesh || rest->mesh->n_triangles > given->mesh->n_triangles / 2)
        return false;
    if (rest->mesh->n_triangles == 0)
        return true;
    rest->closed = true; /* its holes need no caps */
    const TsSolid *solid = ts_shape_solid(rest, task, NULL);
    g_autoptr(GArray) contacts = solid ? ts_solid_contacts(solid, task, NULL) : NULL;
    return contacts && contacts->len == 0;
}

bool ts_derive_union(TsShape *derived, bool *same, TsTask *task, GError **error)
{
    const TsShape *given = derived->given;
    if ((*same = !derived->even_odd && is_plain(given, task)))
        return true;
    g_auto(Trimmer) trimmer = {
        .solid = ts_shape_solid(given, task, error), .even_odd = derived->even_odd, .task = task};
    if (!trimmer.solid || !judge(&trimmer, given->mesh, error))
        return false;
    if (!given->mesh)
        keep_slits(&trimmer, given->lines);
    *same = !derived->even_odd;
    for (size_t face = 0; face < trimmer.solid->n_faces; face++)
        *same &= trimmer.fates[face] <= TS_VERDICT_BACKWARD || trimmer.fates[face] == NEEDLE;
    if (*same)
        return true;
    derived->n_nested = derived->even_odd ? 0 : count_nested(&trimmer);
    if (given->mesh)
        derived->mesh = gather_mesh(&trimmer, given->mesh);
    else
        derived->lines = gather_lines(&trimmer, given->lines);
    size_t count = ts_element_count(derived);
    return ts_check_elements(count, error) &&
           (count > 0 || ts_fail(error, TS_ERROR_INVALID,
                                 _("The parts cancel each other, so no outline is left. Use "
                                   "--outline all.")));
}
