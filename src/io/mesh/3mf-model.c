#include "io/mesh/3mf-model.h"

#define BYTES_PER_ENTRY 256.0

typedef struct {
    TsModel *model;
    gint64 part;
    double scale;     /* to the model's units */
    const char *core; /* the namespace of the root element */
    TsObject *object; /* that is being read */
} Part;

static guint hash_name(const void *key)
{
    const TsObjectName *name = key;
    return (guint)((guint64)name->part * 0x9e3779b1U + (guint64)name->id);
}

static gboolean same_name(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(TsObjectName)) == 0;
}

TsObject *ts_model_find(const TsModel *model, TsObjectName name)
{
    return g_hash_table_lookup(model->objects, &name);
}

static bool fail_attribute(const TsTag *tag, const char *name, GError **error)
{
    g_autofree char *value = ts_span_excerpt(ts_tag_get(tag, name));
    return ts_fail(error, TS_ERROR_INVALID, _("The 3MF file is damaged: a <%s> has %s=“%s”."),
                   tag->name, name, value);
}

static bool read_id(const TsTag *tag, const char *name, gint64 *id, GError **error)
{
    return ts_span_to_integer(ts_tag_get(tag, name), id) || fail_attribute(tag, name, error);
}

static bool find_part(const TsModel *model, TsSpan path, gint64 *part, GError **error)
{
    g_autofree char *name = g_strndup(path.start, ts_span_length(path));
    g_autofree char *shown = ts_span_excerpt(path);
    *part = ts_package_find(model->package, name);
    return *part >= 0 ||
           ts_fail(error, TS_ERROR_INVALID, _("The 3MF file lacks its part “%s”."), shown);
}

static bool check_extensions(const TsTag *tag, GError **error)
{
    /* These are read, or do not bear on the meshes. */
    static const char *const harmless[] = {"/core/", "/production/", "/material/", "/slice/",
                                           "/trianglesets/"};
    TsSpan rest = ts_tag_get(tag, "requiredextensions");
    for (TsSpan prefix; !ts_span_is_empty(prefix = ts_span_next_word(&rest));) {
        const char *space = ts_tag_namespace(tag, prefix);
        bool known = !space;
        for (size_t i = 0; !known && i < G_N_ELEMENTS(harmless); i++)
            known = strstr(space, harmless[i]) != NULL;
        if (!known) {
            g_autofree char *shown = g_utf8_make_valid(space, (gssize)MIN(strlen(space), 200));
            return ts_fail(error, TS_ERROR_INVALID,
                           _("The file needs the 3MF extension %s, which is not read. Export the "
                             "model as a plain mesh."),
                           shown);
        }
    }
    return true;
}

static bool read_root(Part *part, const TsTag *tag, GError **error)
{
    static const struct {
        const char *name, *symbol;
        double millimetres;
    } units[] = {{"", "mm", 1},           {"millimeter", "mm", 1},
                 {"micron", "µm", 0.001}, {"centimeter", "cm", 10},
                 {"inch", "in", 25.4},    {"foot", "ft", 304.8},
                 {"meter", "m", 1000}};
    TsModel *model = part->model;
    part->core = tag->space;
    if (!g_str_equal(tag->name, "model"))
        return ts_fail(error, TS_ERROR_INVALID, _("The 3MF file's part is not a 3D model."));
    size_t unit = 0;
    while (!ts_span_is(ts_tag_get(tag, "unit"), units[unit].name))
        if (++unit == G_N_ELEMENTS(units))
            return fail_attribute(tag, "unit", error);
    if (!model->units) {
        model->units = units[unit].symbol;
        model->millimetres = units[unit].millimetres;
    }
    part->scale = units[unit].millimetres / model->millimetres;
    return check_extensions(tag, error);
}

static bool check_room(const TsModel *model, GError **error)
{
    guint count = g_hash_table_size(model->objects) + model->components->len + model->items->len;
    return count % 4096 != 0 || ts_check_memory(count * BYTES_PER_ENTRY, error);
}

static bool read_object(Part *part, const TsTag *tag, GError **error)
{
    TsModel *model = part->model;
    TsSpan type = ts_tag_get(tag, "type");
    TsObject object = {.name.part = part->part,
                       .is_helper = ts_span_is(type, "support") || ts_span_is(type, "other"),
                       .is_rough =
                           ts_span_is(ts_tag_get_in(tag, "/slice/", "meshresolution"), "lowres"),
                       .first_vertex = model->library.vertices->len,
                       .first_triangle = model->library.n_triangles,
                       .first_component = model->components->len};
    if (!read_id(tag, "id", &object.name.id, error))
        return false;
    if (ts_model_find(model, object.name))
        return fail_attribute(tag, "id", error);
    part->object = g_memdup2(&object, sizeof object);
    g_hash_table_add(model->objects, part->object);
    return check_room(model, error);
}

static bool read_vertex(Part *part, const TsTag *tag, GError **error)
{
    static const char *const names[] = {"x", "y", "z"};
    double position[3];
    for (int axis = 0; axis < 3; axis++) {
        if (!ts_mesh_read_number(ts_tag_get(tag, names[axis]), &position[axis]))
            return fail_attribute(tag, names[axis], error);
        position[axis] *= part->scale;
    }
    part->object->n_vertices++;
    return ts_soup_add_vertex(&part->model->library, position, error);
}

static bool read_triangle(Part *part, const TsTag *tag, GError **error)
{
    static const char *const names[] = {"v1", "v2", "v3"};
    double corners[3];
    for (int i = 0; i < 3; i++) {
        gint64 index;
        if (!ts_span_to_integer(ts_tag_get(tag, names[i]), &index) || index < 0 ||
            index >= part->object->n_vertices)
            return fail_attribute(tag, names[i], error);
        corners[i] = (double)index;
    }
    part->object->n_triangles++;
    return ts_soup_add_triangle(&part->model->library, corners[0], corners[1], corners[2], error);
}

/* The production extension's `path` names an object in another part. */
static bool read_component(Part *part, const TsTag *tag, GArray *list, GError **error)
{
    TsComponent component = {{.part = part->part}, ts_affine_scale(1)};
    TsSpan path = ts_tag_get_in(tag, "/production/", "path"), rest = ts_tag_get(tag, "transform");
    if (!read_id(tag, "objectid", &component.target.id, error) ||
        (!ts_span_is_empty(path) && !find_part(part->model, path, &component.target.part, error)))
        return false;
    for (int k = 0, count = ts_span_is_empty(rest) ? 0 : 12; k < count; k++)
        if (!ts_mesh_read_number(ts_span_next_word(&rest), &component.place.columns[k / 3][k % 3]))
            return fail_attribute(tag, "transform", error);
    if (!ts_span_is_empty(rest))
        return fail_attribute(tag, "transform", error);
    for (int axis = 0; axis < 3; axis++)
        component.place.columns[3][axis] *= part->scale;
    g_array_append_val(list, component);
    return check_room(part->model, error);
}

static bool read_tag(const TsTag *tag, void *data, GError **error)
{
    Part *part = data;
    TsModel *model = part->model;
    if (tag->depth == 0)
        return read_root(part, tag, error);
    if (tag->depth <= 2)
        part->object = NULL;
    if (!g_str_equal(tag->space, part->core)) {
        if (part->object && (g_str_equal(tag->name, "beam") || g_str_equal(tag->name, "boolean")))
            part->object->is_rough = true;
        return true;
    }
    if (tag->depth == 2 && g_str_equal(tag->name, "object"))
        return read_object(part, tag, error);
    /* Only the root part's build counts. */
    if (tag->depth == 2 && g_str_equal(tag->name, "item") && g_hash_table_size(model->parts) == 1)
        return read_component(part, tag, model->items, error);
    if (!part->object)
        return true;
    if (g_str_equal(tag->name, "vertex"))
        return read_vertex(part, tag, error);
    if (g_str_equal(tag->name, "triangle"))
        return read_triangle(part, tag, error);
    if (!g_str_equal(tag->name, "component"))
        return true;
    part->object->n_components++;
    part->object->is_helper = false; /* only the types of its components count */
    return read_component(part, tag, model->components, error);
}

static bool read_part(TsModel *model, gint64 number, GError **error)
{
    Part part = {.model = model, .part = number};
    return !g_hash_table_add(model->parts, GSIZE_TO_POINTER(number)) ||
           ts_package_parse(model->package, number, read_tag, &part, error);
}

static bool read_relationship(const TsTag *tag, void *data, GError **error)
{
    TsModel *model = data;
    TsSpan type = ts_tag_get(tag, "Type");
    size_t length = strlen("/3dmodel");
    return model->root >= 0 || ts_span_length(type) < length ||
           !ts_span_is((TsSpan){type.end - length, type.end}, "/3dmodel") ||
           find_part(model, ts_tag_get(tag, "Target"), &model->root, error);
}

static bool find_root(TsModel *model, GError **error)
{
    static const char usual[] = "3D/3dmodel.model";
    gint64 relationships = ts_package_find(model->package, "_rels/.rels");
    model->root = -1;
    if (relationships >= 0 &&
        !ts_package_parse(model->package, relationships, read_relationship, model, error))
        return false;
    return model->root >= 0 ||
           find_part(model, (TsSpan){usual, usual + strlen(usual)}, &model->root, error);
}

bool ts_model_read(TsModel *model, TsReader *reader, GError **error)
{
    *model = (TsModel){.library = ts_soup_begin(reader),
                       .objects = g_hash_table_new_full(hash_name, same_name, g_free, NULL),
                       .parts = g_hash_table_new(NULL, NULL),
                       .components = g_array_new(FALSE, FALSE, sizeof(TsComponent)),
                       .items = g_array_new(FALSE, FALSE, sizeof(TsComponent))};
    model->package = ts_package_open(reader, error);
    if (!model->package || !find_root(model, error) || !read_part(model, model->root, error))
        return false;
    GArray *lists[] = {model->items, model->components};
    for (size_t k = 0; k < G_N_ELEMENTS(lists); k++)
        for (guint i = 0; i < lists[k]->len; i++)
            if (!read_part(model, g_array_index(lists[k], TsComponent, i).target.part, error))
                return false;
    return true;
}

void ts_model_clear(TsModel *model)
{
    g_clear_pointer(&model->package, ts_package_free);
    ts_soup_clear(&model->library);
    g_hash_table_unref(model->objects);
    g_hash_table_unref(model->parts);
    g_array_unref(model->components);
    g_array_unref(model->items);
}
