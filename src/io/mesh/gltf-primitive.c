/* Primitives may share one large array of positions, so a vertex is fetched for each index, and the
 * soup welds them later. */
#include "io/mesh/gltf-primitive.h"

#define MOST_JOINT_SETS 8

typedef enum {
    POINTS,
    LINES,
    LINE_LOOP,
    LINE_STRIP,
    TRIANGLES,
    STRIP,
    FAN
} Mode;

typedef struct {
    TsAccessor offsets, turns; /* of positions and of normals; zeros if they are left empty */
    double weight;
} Morph;

typedef struct {
    Mode mode;
    size_t count; /* of indices, or else of positions */
    bool indexed;
    TsAccessor indices, positions, normals; /* the last is empty except for points */
    GArray *morphs;
    int n_sets;
    TsAccessor joints[MOST_JOINT_SETS], weights[MOST_JOINT_SETS];
} Primitive;

static JsonNode *attribute(JsonNode *primitive, const char *name)
{
    return ts_json_member(ts_json_member(primitive, "attributes"), name);
}

/* One without positions is empty. */
static bool open_outline(Primitive *primitive, TsGltf *gltf, JsonNode *json, GError **error)
{
    JsonNode *mode = ts_json_member(json, "mode"), *indices = ts_json_member(json, "indices");
    double code = mode ? ts_json_number(mode) : TRIANGLES;
    if (!(code >= POINTS && code <= FAN))
        return ts_gltf_fail("mode", error);
    primitive->mode = (Mode)code;
    if (!attribute(json, "POSITION"))
        return true;
    if (!ts_accessor_open(&primitive->positions, gltf, attribute(json, "POSITION"), "VEC3",
                          error) ||
        (indices && !ts_accessor_open(&primitive->indices, gltf, indices, "SCALAR", error)))
        return false;
    primitive->indexed = indices != NULL;
    primitive->count = indices ? primitive->indices.count : primitive->positions.count;
    return true;
}

bool ts_primitive_count(TsGltf *gltf, JsonNode *json, double *vertices, double *elements,
                        GError **error)
{
    Primitive primitive = {0};
    if (!open_outline(&primitive, gltf, json, error))
        return false;
    *vertices += (double)primitive.count;
    *elements += (double)primitive.count / (primitive.mode == TRIANGLES ? 3 : 1);
    return true;
}

static bool open_attribute(const Primitive *primitive, TsAccessor *accessor, TsGltf *gltf,
                           JsonNode *index, const char *type, GError **error)
{
    return ts_accessor_open(accessor, gltf, index, type, error) &&
           (accessor->count >= primitive->positions.count || ts_gltf_fail("attributes", error));
}

static bool open_morphs(Primitive *primitive, TsGltf *gltf, JsonNode *json, const TsPose *pose,
                        GError **error)
{
    JsonNode *targets = ts_json_member(json, "targets");
    for (guint i = 0; i < MIN(ts_json_length(targets), ts_json_length(pose->weights)); i++) {
        JsonNode *index = ts_json_member(ts_json_element(targets, i), "POSITION");
        JsonNode *turns = primitive->mode == POINTS
                              ? ts_json_member(ts_json_element(targets, i), "NORMAL")
                              : NULL;
        Morph morph = {.offsets.components = 3,
                       .turns.components = 3,
                       .weight = ts_json_number(ts_json_element(pose->weights, i))};
        if ((!index && !turns) || morph.weight == 0)
            continue;
        if ((index && !open_attribute(primitive, &morph.offsets, gltf, index, "VEC3", error)) ||
            (turns && !open_attribute(primitive, &morph.turns, gltf, turns, "VEC3", error)))
            return false;
        g_array_append_val(primitive->morphs, morph);
    }
    return true;
}

static bool open_skin(Primitive *primitive, TsGltf *gltf, JsonNode *json, GError **error)
{
    for (int set = 0;; set++) {
        char joints[32], weights[32];
        g_snprintf(joints, sizeof joints, "JOINTS_%d", set);
        g_snprintf(weights, sizeof weights, "WEIGHTS_%d", set);
        primitive->n_sets = set;
        if (!attribute(json, joints))
            return true;
        if (set == MOST_JOINT_SETS)
            return ts_fail(error, TS_ERROR_LIMIT,
                           _("A vertex hangs on more than %d joints, which is the limit."),
                           4 * MOST_JOINT_SETS);
        if (!open_attribute(primitive, &primitive->joints[set], gltf, attribute(json, joints),
                            "VEC4", error) ||
            !open_attribute(primitive, &primitive->weights[set], gltf, attribute(json, weights),
                            "VEC4", error))
            return false;
    }
}

/* Stored weights are rounded, so they are made to sum to 1. */
static bool blend_joints(const Primitive *primitive, const TsPose *pose, size_t vertex,
                         TsAffine *place, GError **error)
{
    TsAffine sum = {0};
    double total = 0;
    for (int set = 0; set < primitive->n_sets; set++) {
        double joints[4] = {0}, weights[4] = {0};
        ts_accessor_get(&primitive->joints[set], vertex, joints);
        ts_accessor_get(&primitive->weights[set], vertex, weights);
        for (int i = 0; i < 4; i++) {
            if (weights[i] == 0)
                continue;
            if (!(joints[i] >= 0 && joints[i] < (double)pose->n_joints))
                return ts_gltf_fail("joints", error);
            total += weights[i];
            for (int k = 0; k < 12; k++)
                sum.columns[k / 3][k % 3] +=
                    weights[i] * pose->joints[(size_t)joints[i]].columns[k / 3][k % 3];
        }
    }
    for (int k = 0; k < 12 && total > 0; k++)
        place->columns[k / 3][k % 3] = sum.columns[k / 3][k % 3] / total;
    return true;
}

static void apply_morphs(const Primitive *primitive, size_t vertex, bool normal, double value[3])
{
    for (guint i = 0; i < primitive->morphs->len; i++) {
        const Morph *morph = &g_array_index(primitive->morphs, Morph, i);
        double change[3] = {0};
        ts_accessor_get(normal ? &morph->turns : &morph->offsets, vertex, change);
        for (int axis = 0; axis < 3; axis++)
            value[axis] += morph->weight * change[axis];
    }
}

static bool add_vertex(const Primitive *primitive, const TsPose *pose, size_t number, TsSoup *soup,
                       TsAffine *place, GError **error)
{
    double index = (double)number, local[3] = {0}, placed[3];
    if (primitive->indexed)
        ts_accessor_get(&primitive->indices, number, &index);
    if (!(index >= 0 && index < (double)primitive->positions.count))
        return ts_gltf_fail("indices", error);
    size_t vertex = (size_t)index;
    ts_accessor_get(&primitive->positions, vertex, local);
    apply_morphs(primitive, vertex, false, local);
    if (!blend_joints(primitive, pose, vertex, place, error))
        return false;
    ts_affine_apply(place, local, 1, placed);
    if (!ts_soup_add_vertex(soup, placed, error))
        return false;
    if (primitive->normals.count == 0)
        return true;
    ts_accessor_get(&primitive->normals, vertex, local);
    apply_morphs(primitive, vertex, true, local);
    ts_affine_apply_normal(place, local, placed);
    return ts_soup_add_normal(soup, placed, error);
}

/* Adds what ends at the vertex of this `number`, where `first` is the soup's index of number 0. */
static bool connect_vertex(const Primitive *primitive, size_t number, double first, bool mirrored,
                           TsSoup *soup, GError **error)
{
    Mode mode = primitive->mode;
    double last = first + (double)number;
    soup->n_points += mode == POINTS;
    if (mode == POINTS || number == 0 || (mode == LINES && number % 2 == 0))
        return true;
    if (mode < TRIANGLES)
        return ts_soup_add_segment(soup, last - 1, last, error) &&
               (mode != LINE_LOOP || number + 1 < primitive->count ||
                ts_soup_add_segment(soup, last, first, error));
    if (number < 2 || (mode == TRIANGLES && number % 3 != 2))
        return true;
    bool turned = mirrored != (mode == STRIP && number % 2 == 1);
    return ts_soup_add_triangle(soup, mode == FAN ? first : last - 2, last - !turned, last - turned,
                                error);
}

bool ts_primitive_add(TsGltf *gltf, JsonNode *json, const TsPose *pose, TsSoup *soup,
                      GError **error)
{
    g_autoptr(GArray) morphs = g_array_new(FALSE, FALSE, sizeof(Morph));
    Primitive primitive = {.morphs = morphs};
    JsonNode *normals = attribute(json, "NORMAL");
    if (!open_outline(&primitive, gltf, json, error) ||
        !open_morphs(&primitive, gltf, json, pose, error) ||
        (pose->joints && !open_skin(&primitive, gltf, json, error)) ||
        (primitive.mode == POINTS && normals &&
         !open_attribute(&primitive, &primitive.normals, gltf, normals, "VEC3", error)))
        return false;
    double first = soup->vertices->len;
    for (size_t number = 0; number < primitive.count; number++) {
        TsAffine place = pose->place;
        if (!add_vertex(&primitive, pose, number, soup, &place, error) ||
            !connect_vertex(&primitive, number, first, ts_affine_mirrors(&place), soup, error))
            return false;
    }
    return ts_task_check(soup->reader->task, error);
}
