/* 3MF: the items of the build, with their components, in the file's units. */
#include "io/mesh/3mf-model.h"
#include "io/mesh/assemble.h"

#define DEEPEST 64

/* Slicers keep modifiers, blockers and negative volumes as ordinary meshes, and say so only in
 * their own settings: PrusaSlicer by ranges of an object's triangles, Bambu Studio and Orca by
 * component. */
typedef struct {
    TsModel *model;
    TsObject *object;
    gint64 first, last;
    bool dropped, rough;
} Build;

static TsComponent *component_of(const TsModel *model, const TsObject *object, guint index)
{
    return &g_array_index(model->components, TsComponent, object->first_component + index);
}

static guint32 *triangle_of(const TsModel *model, const TsObject *object, size_t index)
{
    return &g_array_index(model->library.corners, guint32, 3 * (object->first_triangle + index));
}

static void drop_part(const TsModel *model, const TsObject *object, gint64 id)
{
    for (guint i = 0; i < object->n_components; i++) {
        TsObject *part = ts_model_find(model, component_of(model, object, i)->target);
        if (part && part->name.id == id)
            part->is_helper = true;
    }
}

static bool read_setting(const TsTag *tag, void *data, GError **error)
{
    Build *build = data;
    TsModel *model = build->model;
    gint64 id;
    bool has_id = ts_span_to_integer(ts_tag_get(tag, "id"), &id);
    if (tag->depth == 1)
        build->object = has_id ? ts_model_find(model, (TsObjectName){model->root, id}) : NULL;
    if (!build->object)
        return true;
    if (tag->depth <= 2 && (!ts_span_to_integer(ts_tag_get(tag, "firstid"), &build->first) ||
                            !ts_span_to_integer(ts_tag_get(tag, "lastid"), &build->last)))
        build->last = -1;
    TsSpan subtype = ts_tag_get(tag, "subtype");
    if (has_id && !ts_span_is_empty(subtype) && !ts_span_is(subtype, "normal_part"))
        drop_part(model, build->object, id);
    if (ts_span_is(ts_tag_get(tag, "key"), "volume_type") &&
        !ts_span_is(ts_tag_get(tag, "value"), "ModelPart")) {
        for (gint64 i = MAX(build->first, 0); i <= build->last && i < build->object->n_triangles;
             i++)
            *triangle_of(model, build->object, i) = G_MAXUINT32;
    }
    return ts_task_check(model->library.reader->task, error);
}

static bool read_settings(Build *build, GError **error)
{
    static const char *const names[] = {"Metadata/Slic3r_PE_model.config",
                                        "Metadata/model_settings.config"};
    TsPackage *package = build->model->package;
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        gint64 part = ts_package_find(package, names[i]);
        if (part >= 0 && !ts_package_parse(package, part, read_setting, build, error))
            return false;
    }
    return true;
}

/* Finds what an object comes to, once for each, since a few lines can ask for a billion copies. */
static const TsObject *measure(const TsModel *model, TsObjectName name, int depth, GError **error)
{
    TsObject *object = ts_model_find(model, name);
    if (!object) {
        ts_fail(error, TS_ERROR_INVALID, _("The 3MF file is damaged: it lacks object %lld."),
                (long long)name.id);
        return NULL;
    }
    if (depth + object->height > DEEPEST) {
        ts_fail(error, TS_ERROR_LIMIT,
                _("An object contains itself, or components nest more than %d deep."), DEEPEST);
        return NULL;
    }
    if (object->height > 0)
        return object;
    int height = 0;
    object->all_vertices = object->n_vertices;
    object->all_elements = MAX(object->n_triangles, 1);
    for (guint i = 0; i < object->n_components; i++) {
        const TsObject *part =
            measure(model, component_of(model, object, i)->target, depth + 1, error);
        if (!part)
            return NULL;
        object->all_vertices += part->all_vertices;
        object->all_elements += part->all_elements;
        height = MAX(height, part->height);
    }
    object->height = height + 1;
    return ts_check_elements(object->all_elements, error) ? object : NULL;
}

static bool check_build(const TsModel *model, GError **error)
{
    if (model->items->len == 0)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The 3MF file has nothing to build. If it holds sliced G-code, export the "
                         "model instead."));
    double vertices = 0, elements = 0;
    for (guint i = 0; i < model->items->len; i++) {
        const TsObject *object =
            measure(model, g_array_index(model->items, TsComponent, i).target, 0, error);
        if (!object)
            return false;
        vertices += object->all_vertices;
        elements += object->all_elements;
    }
    return ts_soup_expect(vertices, elements, error);
}

static bool add_mesh(Build *build, const TsObject *object, const TsAffine *place, TsSoup *soup,
                     GError **error)
{
    const double *vertices = (const double *)(void *)build->model->library.vertices->data;
    double first = soup->vertices->len, placed[3];
    for (size_t i = 0; i < object->n_vertices; i++) {
        ts_affine_apply(place, vertices + 3 * (object->first_vertex + i), 1, placed);
        if (!ts_soup_add_vertex(soup, placed, error))
            return false;
    }
    int turned = ts_affine_mirrors(place);
    for (size_t i = 0; i < object->n_triangles; i++) {
        const guint32 *corners = triangle_of(build->model, object, i);
        if (corners[0] == G_MAXUINT32)
            build->dropped = true;
        else if (!ts_soup_add_triangle(soup, first + corners[0], first + corners[1 + turned],
                                       first + corners[2 - turned], error))
            return false;
    }
    return ts_task_check(soup->reader->task, error);
}

static bool add_component(Build *build, const TsComponent *component, const TsAffine *parent,
                          TsSoup *soup, GError **error)
{
    const TsObject *object = ts_model_find(build->model, component->target);
    TsAffine place = ts_affine_multiply(parent, &component->place);
    build->rough = build->rough || object->is_rough;
    if (object->is_helper) {
        build->dropped = true;
        return true;
    }
    for (guint i = 0; i < object->n_components; i++)
        if (!add_component(build, component_of(build->model, object, i), &place, soup, error))
            return false;
    return add_mesh(build, object, &place, soup, error);
}

static TsShape *read_3mf(TsReader *reader, GError **error)
{
    g_auto(TsModel) model = {0};
    Build build = {.model = &model};
    if (!ts_model_read(&model, reader, error) || !read_settings(&build, error) ||
        !check_build(&model, error))
        return NULL;
    g_auto(TsSoup) soup = ts_soup_begin(reader);
    ts_frame_set_units(&soup.frame, model.units);
    TsAffine origin = ts_affine_scale(1);
    for (guint i = 0; i < model.items->len; i++)
        if (!add_component(&build, &g_array_index(model.items, TsComponent, i), &origin, &soup,
                           error))
            return NULL;
    if (build.dropped && soup.n_triangles == 0) {
        ts_fail(error, TS_ERROR_INVALID, _("The 3MF file builds only supports or modifiers."));
        return NULL;
    }
    if (build.dropped)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("Supports, modifiers and negative volumes were left out: they neither add "
                         "to the solid nor cut it."));
    if (build.rough)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("Beam lattices, Boolean operations and slices were left out. Export the "
                         "model as a plain mesh."));
    return ts_soup_to_shape(&soup, error);
}

/* A ZIP archive lists its names at its end. */
static TsMatch probe_3mf(const TsProbe *probe)
{
    size_t tail = MIN(probe->size, 65536);
    bool matches = TS_PROBE_BEGINS(probe, "PK\3\4") &&
                   (g_str_equal(probe->extension, "3mf") ||
                    memmem(probe->data + probe->size - tail, tail, "3dmodel.model", 13));
    return matches ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_3mf_format = {"3mf", "3mf", probe_3mf, .read = read_3mf};
