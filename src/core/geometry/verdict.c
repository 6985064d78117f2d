#include "core/geometry/verdict.h"

#include "core/geometry/contacts.h"

/* The other faces that lie flush with a face at a place on it. */
typedef struct {
    bool earlier;
    bool own, foreign; /* of the same piece, and of others */
} Layers;

static Layers find_layers(const TsSolid *solid, size_t face, const TsFacing *facing,
                          const double place[3])
{
    Layers layers = {0};
    TsBounds bounds = ts_bounds_around(place, facing->tolerance);
    uint32_t other;
    for (TsBoxSearch search = ts_box_search(solid->boxes, &bounds); ts_box_next(&search, &other);) {
        if (other == face || other >= solid->n_faces)
            continue;
        TsElement element = ts_solid_element(solid, other);
        double nearest[3], between[3];
        double distance2 = ts_element_nearest(&element, place, nearest);
        ts_subtract(nearest, place, between);
        /* It must lie straight over the place, and not merely beside it. */
        double height = ts_dot(between, facing->normal), limit = facing->tolerance;
        if (fabs(height) > limit || distance2 - height * height > 1e-6 * limit * limit ||
            !ts_solid_faces_are_flush(solid, face, other))
            continue;
        bool own = ts_solid_piece(solid, other) == ts_solid_piece(solid, face);
        layers.earlier |= other < face;
        layers.own |= own;
        layers.foreign |= !own;
    }
    return layers;
}

static TsVerdict judge_place(const TsSolid *solid, bool even_odd, size_t face,
                             const TsFacing *facing, const double place[3])
{
    int depths[2];
    for (int front = 0; front < 2; front++) {
        double beside[3];
        for (int axis = 0; axis < 3; axis++)
            beside[axis] =
                place[axis] + (front ? 1 : -1) * facing->tolerance * facing->normal[axis];
        depths[front] = ts_solid_depth(solid, beside);
    }
    bool behind = ts_depth_is_inside(depths[0], even_odd);
    bool ahead = ts_depth_is_inside(depths[1], even_odd);
    /* A sheet has nothing on either side, and is all that there is to measure to. */
    bool sheet = (depths[0] == 0 && depths[1] == 0) || (solid->caps && depths[0] * depths[1] < 0);
    if (behind == ahead && !sheet)
        return TS_VERDICT_BURIED;
    Layers layers = find_layers(solid, face, facing, place);
    if (sheet && layers.foreign && !layers.own && !solid->caps)
        return TS_VERDICT_BURIED; /* a hole that lies flush with the rim */
    if (layers.earlier)
        return TS_VERDICT_REPEATED;
    return ahead && !behind ? TS_VERDICT_BACKWARD : TS_VERDICT_OUTLINE;
}

/* A place well within the part, with no symmetry that something else could share. */
static void find_place(const double (*corners)[3], int count, int attempt, double place[3])
{
    double total = 0;
    place[0] = place[1] = place[2] = 0;
    for (int c = 0; c < count; c++) {
        double weight = 1 + 2 * fmod(0.618034 * (c + 1) * (attempt + 1) + 0.414214 * attempt, 1);
        total += weight;
        for (int axis = 0; axis < 3; axis++)
            place[axis] += weight * (corners[c][axis] - corners[0][axis]);
    }
    for (int axis = 0; axis < 3; axis++)
        place[axis] = corners[0][axis] + place[axis] / total;
}

/* The tip of another part may touch at the very place that is tried, so two must agree. */
TsVerdict ts_judge_fragment(const TsSolid *solid, bool even_odd, size_t face,
                            const double (*corners)[3], int count)
{
    TsFacing facing = ts_solid_facing(solid, face);
    TsVerdict verdicts[3];
    for (int attempt = 0; attempt < 3; attempt++) {
        double place[3];
        find_place(corners, count, attempt, place);
        verdicts[attempt] = judge_place(solid, even_odd, face, &facing, place);
        if (attempt == 1 && verdicts[0] == verdicts[1])
            return verdicts[0];
    }
    return verdicts[2];
}
