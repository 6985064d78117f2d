/* glTF 2.0 and GLB: the default scene as it stands before any animation, in metres. */
#include "io/base/rotation.h"
#include "io/mesh/assemble.h"
#include "io/mesh/gltf-primitive.h"

typedef struct {
    JsonNode *json;
    TsAffine world;
    bool has_parent, shown, is_root_shown;
} Node;

typedef struct {
    TsGltf gltf;
    Node *nodes;
    guint n_nodes;
} Scene;

static void clear_scene(Scene *scene)
{
    ts_gltf_clear(&scene->gltf);
    g_free(scene->nodes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Scene, clear_scene)

static JsonNode *extension(JsonNode *object, const char *name)
{
    return ts_json_member(ts_json_member(object, "extensions"), name);
}

static bool check_extensions(const TsGltf *gltf, GError **error)
{
    /* These are read, or do not bear on the geometry. */
    static const char *const harmless[] = {"_materials_",
                                           "_texture_",
                                           "_lights_",
                                           "_technique",
                                           "_animation_",
                                           "_xmp",
                                           "KHR_mesh_quantization",
                                           "EXT_mesh_gpu_instancing",
                                           "KHR_node_visibility"};
    JsonNode *required = ts_json_member(gltf->root, "extensionsRequired");
    for (guint i = 0; i < ts_json_length(required); i++) {
        const char *name = ts_json_string(ts_json_element(required, i));
        bool known = !name;
        for (size_t k = 0; !known && k < G_N_ELEMENTS(harmless); k++)
            known = strstr(name, harmless[k]) != NULL;
        if (known)
            continue;
        g_autofree char *shown = ts_span_excerpt((TsSpan){name, name + strlen(name)});
        if (strstr(name, "_draco_") || strstr(name, "_meshopt_"))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("The meshes are compressed with %s (%s), which is not read. Export "
                             "the model without compression, with Blender or glTF Transform."),
                           strstr(name, "_draco_") ? "Draco" : "meshopt", shown);
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file needs the glTF extension %s, which is not read. Export the "
                         "model without it."),
                       shown);
    }
    return true;
}

static TsAffine from_matrix(const double matrix[16])
{
    TsAffine affine;
    for (size_t column = 0; column < 4; column++)
        memcpy(affine.columns[column], matrix + 4 * column, sizeof affine.columns[column]);
    return affine;
}

/* The translation, rotation and scale, which act from last to first. */
typedef struct {
    double values[3][4];
} Parts;

static const Parts unmoved = {{{0}, {0, 0, 0, 1}, {1, 1, 1}}};

static TsAffine from_parts(const Parts *parts)
{
    const double *rotation = parts->values[1];
    TsAffine affine = ts_affine_scale(1);
    if (rotation[3] != 0 || ts_length(rotation) > 0)
        ts_quaternion_axes(rotation, affine.columns);
    for (int k = 0; k < 9; k++)
        affine.columns[k / 3][k % 3] *= parts->values[2][k / 3];
    memcpy(affine.columns[3], parts->values[0], sizeof affine.columns[3]);
    return affine;
}

static bool place_node(Node *node, const Node *parent, GError **error)
{
    static const char *const names[] = {"translation", "rotation", "scale"};
    Parts parts = unmoved;
    for (int i = 0; i < 3; i++) {
        JsonNode *member = ts_json_member(node->json, names[i]);
        if (member && !ts_json_numbers(member, parts.values[i], i == 1 ? 4 : 3))
            return ts_gltf_fail(names[i], error);
    }
    double matrix[16];
    JsonNode *member = ts_json_member(node->json, "matrix");
    if (member && !ts_json_numbers(member, matrix, 16))
        return ts_gltf_fail("matrix", error);
    TsAffine own = member ? from_matrix(matrix) : from_parts(&parts);
    node->world = parent ? ts_affine_multiply(&parent->world, &own) : own;
    node->shown =
        (node->is_root_shown || (parent && parent->shown)) &&
        !ts_json_is(ts_json_member(extension(node->json, "KHR_node_visibility"), "visible"), false);
    return true;
}

static Node *find_node(const Scene *scene, JsonNode *index, GError **error)
{
    return ts_gltf_entry(&scene->gltf, "nodes", index, error)
               ? &scene->nodes[(size_t)ts_json_number(index)]
               : NULL;
}

/* A file without scenes is a library, all of which is shown. */
static bool choose_roots(Scene *scene, GError **error)
{
    JsonNode *root = scene->gltf.root, *scenes = ts_json_member(root, "scenes");
    JsonNode *index = ts_json_member(root, "scene");
    for (guint i = 0; i < scene->n_nodes && ts_json_length(scenes) == 0; i++)
        scene->nodes[i].is_root_shown = !scene->nodes[i].has_parent;
    JsonNode *chosen = ts_json_element(scenes, index ? ts_json_number(index) : 0);
    if (!chosen && ts_json_length(scenes) > 0)
        return ts_gltf_fail("scene", error);
    JsonNode *roots = ts_json_member(chosen, "nodes");
    for (guint i = 0; i < ts_json_length(roots); i++) {
        Node *node = find_node(scene, ts_json_element(roots, i), error);
        if (!node)
            return false;
        node->is_root_shown = true;
    }
    return true;
}

static bool link_nodes(Scene *scene, GError **error)
{
    JsonNode *nodes = ts_json_member(scene->gltf.root, "nodes");
    scene->n_nodes = ts_json_length(nodes);
    if (!(scene->nodes = ts_alloc0(scene->n_nodes, sizeof(Node), error)))
        return false;
    for (guint i = 0; i < scene->n_nodes; i++) {
        scene->nodes[i].json = ts_json_element(nodes, i);
        JsonNode *children = ts_json_member(scene->nodes[i].json, "children");
        for (guint k = 0; k < ts_json_length(children); k++) {
            Node *child = find_node(scene, ts_json_element(children, k), error);
            if (!child)
                return false;
            if (child->has_parent)
                return ts_gltf_fail("children", error);
            child->has_parent = true;
        }
    }
    return true;
}

/* Parents come first. Nodes that are never reached form a cycle. */
static bool place_nodes(Scene *scene, GError **error)
{
    g_autoptr(GPtrArray) queue = g_ptr_array_new();
    for (Node *node = scene->nodes; node < scene->nodes + scene->n_nodes; node++) {
        if (node->has_parent)
            continue;
        if (!place_node(node, NULL, error))
            return false;
        g_ptr_array_add(queue, node);
    }
    for (guint next = 0; next < queue->len; next++) {
        const Node *parent = queue->pdata[next];
        JsonNode *children = ts_json_member(parent->json, "children");
        for (guint i = 0; i < ts_json_length(children); i++) {
            Node *child = find_node(scene, ts_json_element(children, i), error);
            if (!child || !place_node(child, parent, error))
                return false;
            g_ptr_array_add(queue, child);
        }
    }
    return queue->len == scene->n_nodes || ts_gltf_fail("children", error);
}

/* Each joint takes vertices from where they were bound to where it now stands. */
static TsAffine *pose_joints(Scene *scene, JsonNode *index, size_t *count, GError **error)
{
    JsonNode *skin = ts_gltf_entry(&scene->gltf, "skins", index, error);
    JsonNode *joints = ts_json_member(skin, "joints");
    JsonNode *bound = ts_json_member(skin, "inverseBindMatrices");
    TsAccessor matrices = {0};
    if (!skin || (bound && !ts_accessor_open(&matrices, &scene->gltf, bound, "MAT4", error)))
        return NULL;
    *count = ts_json_length(joints);
    if (bound && matrices.count < *count) {
        ts_gltf_fail("inverseBindMatrices", error);
        return NULL;
    }
    g_autofree TsAffine *posed = ts_alloc(*count, sizeof *posed, error);
    for (size_t i = 0; posed && i < *count; i++) {
        const Node *joint = find_node(scene, ts_json_element(joints, (double)i), error);
        if (!joint)
            return NULL;
        double matrix[16] = {[0] = 1, [5] = 1, [10] = 1};
        if (bound)
            ts_accessor_get(&matrices, i, matrix);
        TsAffine inverse = from_matrix(matrix);
        posed[i] = ts_affine_multiply(&joint->world, &inverse);
    }
    return g_steal_pointer(&posed);
}

/* The copies of a node's mesh, by EXT_mesh_gpu_instancing; else there is one. */
typedef struct {
    size_t count;
    TsAccessor parts[3];
} Copies;

static bool open_copies(Copies *copies, TsGltf *gltf, JsonNode *node, GError **error)
{
    static const char *const names[] = {"TRANSLATION", "ROTATION", "SCALE"};
    JsonNode *attributes = ts_json_member(extension(node, "EXT_mesh_gpu_instancing"), "attributes");
    *copies = (Copies){.count = 1};
    for (int i = 0; i < 3; i++) {
        JsonNode *index = ts_json_member(attributes, names[i]);
        if (index &&
            !ts_accessor_open(&copies->parts[i], gltf, index, i == 1 ? "VEC4" : "VEC3", error))
            return false;
        copies->count = MAX(copies->count, copies->parts[i].count);
    }
    return true;
}

static bool count_mesh(Scene *scene, const Node *node, JsonNode *mesh, double totals[2],
                       GError **error)
{
    JsonNode *primitives = ts_json_member(mesh, "primitives");
    double vertices = 0, elements = 0;
    Copies copies;
    if (!open_copies(&copies, &scene->gltf, node->json, error))
        return false;
    for (guint i = 0; i < ts_json_length(primitives); i++)
        if (!ts_primitive_count(&scene->gltf, ts_json_element(primitives, i), &vertices, &elements,
                                error))
            return false;
    /* Copies of nothing take time too. */
    totals[0] += vertices * (double)copies.count;
    totals[1] += fmax(elements, ts_json_length(primitives) + 1) * (double)copies.count;
    return ts_task_check(scene->gltf.reader->task, error) &&
           ts_check_elements(floor(totals[1]), error);
}

static bool add_mesh(Scene *scene, const Node *node, JsonNode *mesh, TsSoup *soup, GError **error)
{
    JsonNode *primitives = ts_json_member(mesh, "primitives");
    JsonNode *skin = ts_json_member(node->json, "skin");
    JsonNode *weights = ts_json_member(node->json, "weights");
    TsPose pose = {.weights = weights ? weights : ts_json_member(mesh, "weights")};
    g_autofree TsAffine *joints = skin ? pose_joints(scene, skin, &pose.n_joints, error) : NULL;
    pose.joints = joints;
    Copies copies;
    if ((skin && !joints) || !open_copies(&copies, &scene->gltf, node->json, error))
        return false;
    for (size_t copy = 0; copy < copies.count; copy++) {
        Parts parts = unmoved;
        for (int i = 0; i < 3; i++)
            if (copy < copies.parts[i].count)
                ts_accessor_get(&copies.parts[i], copy, parts.values[i]);
        TsAffine own = from_parts(&parts);
        pose.place = ts_affine_multiply(&node->world, &own);
        for (guint i = 0; i < ts_json_length(primitives); i++)
            if (!ts_primitive_add(&scene->gltf, ts_json_element(primitives, i), &pose, soup, error))
                return false;
    }
    return true;
}

/* Counts them if there is no soup. A file without nodes has its meshes as they are. */
static bool visit_meshes(Scene *scene, TsSoup *soup, GError **error)
{
    const Node origin = {.world = ts_affine_scale(1), .shown = true};
    JsonNode *meshes = ts_json_member(scene->gltf.root, "meshes");
    double totals[2] = {0};
    bool hidden = false;
    for (guint i = 0; i < (scene->n_nodes ? scene->n_nodes : ts_json_length(meshes)); i++) {
        const Node *node = scene->n_nodes ? &scene->nodes[i] : &origin;
        JsonNode *index = ts_json_member(node->json, "mesh");
        hidden = hidden || (index && !node->shown);
        if (!node->shown || (scene->n_nodes && !index))
            continue;
        JsonNode *mesh = index ? ts_gltf_entry(&scene->gltf, "meshes", index, error)
                               : ts_json_element(meshes, i);
        if (!mesh || !(soup ? add_mesh(scene, node, mesh, soup, error)
                            : count_mesh(scene, node, mesh, totals, error)))
            return false;
    }
    if (hidden)
        ts_notices_add(scene->gltf.reader->input->notices, TS_NO_REMEDY,
                       _("Meshes that are hidden, or not in the file's default scene, were left "
                         "out."));
    return soup || ts_soup_expect(totals[0], floor(totals[1]), error);
}

static TsShape *read_gltf(TsReader *reader, GError **error)
{
    g_auto(Scene) scene = {0};
    g_auto(TsSoup) soup = ts_soup_begin(reader);
    ts_frame_set_units(&soup.frame, "m");
    if (!ts_gltf_open(&scene.gltf, reader, error) || !check_extensions(&scene.gltf, error) ||
        !link_nodes(&scene, error) || !choose_roots(&scene, error) || !place_nodes(&scene, error) ||
        !visit_meshes(&scene, NULL, error) || !visit_meshes(&scene, &soup, error))
        return NULL;
    if (ts_json_length(ts_json_member(scene.gltf.root, "animations")) > 0)
        ts_reader_guess(reader, "pose", "rest", _("The model stands as before its animations."));
    return ts_soup_to_shape(&soup, error);
}

static TsMatch probe_gltf(const TsProbe *probe)
{
    if (TS_PROBE_BEGINS(probe, "glTF\2\0") || TS_PROBE_BEGINS(probe, "glTF\1\0"))
        return TS_MATCH_SIGNATURE;
    bool has_keys = strstr(probe->text, "\"accessors\"") || strstr(probe->text, "\"asset\"");
    return *probe->text == '{' && has_keys ? TS_MATCH_START : TS_MATCH_NONE;
}

const TsFormat ts_gltf_format = {"gltf", "gltf glb", probe_gltf, .read = read_gltf,
                                 .linked_files = ts_gltf_add_buffer_files};
