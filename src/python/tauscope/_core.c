/* tauscope._core: tauscope.h for Python, call for call. Arrays come as contiguous buffers, so it
 * needs no NumPy headers and one build serves NumPy 1 and 2. The Python side checks what users
 * pass; this side checks only that no buffer is too short. Long calls release the GIL. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>

#include "core/tauscope.h"

#define SHAPE "tauscope.shape"
#define RESULT "tauscope.result"
#define QUERY "tauscope.query"

PyMODINIT_FUNC PyInit__core(void);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Py_buffer, PyBuffer_Release)

/* A statement, run without the GIL. */
#define UNLOCKED(statement)                                                                        \
    do {                                                                                           \
        PyThreadState *state = PyEval_SaveThread();                                                \
        statement;                                                                                 \
        PyEval_RestoreThread(state);                                                               \
    } while (0)

static PyObject *raise_error(GError *error)
{
    PyErr_SetString(error->code == TS_ERROR_LIMIT ? PyExc_MemoryError : PyExc_ValueError,
                    error->message);
    g_error_free(error);
    return NULL;
}

static bool holds(const Py_buffer *buffer, double count, size_t size)
{
    if (count >= 0 && count * (double)size <= (double)buffer->len)
        return true;
    PyErr_SetString(PyExc_ValueError, "An array is shorter than its shape says.");
    return false;
}

static size_t item_size(int type)
{
    return type == TS_ITEM_FLOAT32 ? 4 : type == TS_ITEM_FLOAT64 ? 8 : (size_t)1 << (type / 2 & 3);
}

/* Another thread sets the token's byte to cancel. */
static gboolean goes_on(G_GNUC_UNUSED double fraction, void *token)
{
    const Py_buffer *buffer = token;
    return buffer->len == 0 || !__atomic_load_n((char *)buffer->buf, __ATOMIC_RELAXED);
}

static void release(PyObject *capsule)
{
    const char *name = PyCapsule_GetName(capsule);
    void *object = PyCapsule_GetPointer(capsule, name);
    if (g_str_equal(name, SHAPE))
        ts_shape_unref(object);
    else if (g_str_equal(name, RESULT))
        ts_result_unref(object);
    else
        ts_query_free(object);
}

static PyObject *wrap(void *object, const char *name, GError *error)
{
    return object ? PyCapsule_New(object, name, release) : raise_error(error);
}

/* Converters for PyArg_ParseTuple()'s "O&". */
static int to_shape(PyObject *capsule, TsShape **shape)
{
    return (*shape = PyCapsule_GetPointer(capsule, SHAPE)) != NULL;
}

static int to_result(PyObject *capsule, TsResult **result)
{
    return (*result = PyCapsule_GetPointer(capsule, RESULT)) != NULL;
}

static int to_query(PyObject *capsule, TsQuery **query)
{
    return (*query = PyCapsule_GetPointer(capsule, QUERY)) != NULL;
}

static PyObject *new_points(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) points = {0};
    g_auto(Py_buffer) normals = {0};
    int dim;
    if (!PyArg_ParseTuple(arguments, "iy*y*", &dim, &points, &normals))
        return NULL;
    size_t count = points.len / sizeof(double) / (normals.len ? 3 : MAX(dim, 1));
    if (normals.len && !holds(&normals, 3.0 * count, sizeof(double)))
        return NULL;
    GError *error = NULL;
    TsShape *shape;
    UNLOCKED(shape = normals.len ? ts_shape_new_cloud(points.buf, normals.buf, count, &error)
                                 : ts_shape_new_points(dim, points.buf, count, &error));
    return wrap(shape, SHAPE, error);
}

static PyObject *new_curves(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) xy = {0};
    g_auto(Py_buffer) counts = {0};
    if (!PyArg_ParseTuple(arguments, "y*y*", &xy, &counts))
        return NULL;
    size_t n_curves = counts.len / sizeof(size_t);
    double total = 0;
    for (size_t i = 0; i < n_curves; i++)
        total += ((const size_t *)counts.buf)[i];
    if (!holds(&xy, 2 * total, sizeof(double)))
        return NULL;
    GError *error = NULL;
    TsShape *shape;
    UNLOCKED(shape = ts_shape_new_curves(xy.buf, counts.buf, n_curves, &error));
    return wrap(shape, SHAPE, error);
}

static PyObject *new_image(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) pixels = {0};
    int dim, size[3], type, labelled;
    double origin[3], step[3];
    if (!PyArg_ParseTuple(arguments, "i(iii)(ddd)(ddd)y*ip", &dim, size, size + 1, size + 2, origin,
                          origin + 1, origin + 2, step, step + 1, step + 2, &pixels, &type,
                          &labelled))
        return NULL;
    double count = 1;
    for (int axis = 0; axis < MIN(dim, 3); axis++)
        count *= size[axis];
    if (!holds(&pixels, count, item_size(type)))
        return NULL;
    GError *error = NULL;
    TsShape *shape;
    UNLOCKED(shape =
                 ts_shape_new_image(dim, size, origin, step, pixels.buf, type, labelled, &error));
    return wrap(shape, SHAPE, error);
}

static PyObject *new_mesh(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) vertices = {0};
    g_auto(Py_buffer) triangles = {0};
    if (!PyArg_ParseTuple(arguments, "y*y*", &vertices, &triangles))
        return NULL;
    GError *error = NULL;
    TsShape *shape;
    UNLOCKED(shape =
                 ts_shape_new_mesh(vertices.buf, vertices.len / (3 * sizeof(double)), triangles.buf,
                                   triangles.len / (3 * sizeof(uint32_t)), &error));
    return wrap(shape, SHAPE, error);
}

static PyObject *compute(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) speeds = {0};
    g_auto(Py_buffer) token = {0};
    TsShape *shape;
    const char *fields, *options;
    int dim, size[3];
    if (!PyArg_ParseTuple(arguments, "O&ssi(iii)y*y*", to_shape, &shape, &fields, &options, &dim,
                          size, size + 1, size + 2, &speeds, &token))
        return NULL;
    double count = dim > 0;
    for (int axis = 0; axis < MIN(dim, 3); axis++)
        count *= size[axis];
    if (!holds(&speeds, count, sizeof(double)))
        return NULL;
    GError *error = NULL;
    TsResult *result;
    UNLOCKED(result = ts_compute_at_speed(shape, fields, options, CLAMP(dim, 0, 3), size,
                                          dim > 0 ? speeds.buf : NULL, goes_on, &token, &error));
    return wrap(result, RESULT, error);
}

static PyObject *find_path(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    TsResult *result;
    const char *field;
    double goal[3];
    if (!PyArg_ParseTuple(arguments, "O&s(ddd)", to_result, &result, &field, goal, goal + 1,
                          goal + 2))
        return NULL;
    GError *error = NULL;
    size_t count = 0, width = ts_result_get_grid(result, NULL, NULL, NULL) + 2;
    g_autofree double *rows = NULL;
    UNLOCKED(rows = ts_result_find_path(result, field, goal, &count, &error));
    return rows ? PyByteArray_FromStringAndSize((char *)rows,
                                                (Py_ssize_t)(count * width * sizeof *rows))
                : raise_error(error);
}

static PyObject *result_grid(G_GNUC_UNUSED PyObject *module, PyObject *capsule)
{
    TsResult *result;
    if (!to_result(capsule, &result))
        return NULL;
    int size[3];
    double origin[3], step[3];
    int dim = ts_result_get_grid(result, size, origin, step);
    return Py_BuildValue("i(iii)(ddd)(ddd)", dim, size[0], size[1], size[2], origin[0], origin[1],
                         origin[2], step[0], step[1], step[2]);
}

/* Takes `lines`. */
static PyObject *join_lines(char **lines)
{
    g_auto(GStrv) owned = lines;
    g_autofree char *text = g_strjoinv("\n", owned);
    return PyUnicode_FromString(text);
}

static PyObject *result_warnings(G_GNUC_UNUSED PyObject *module, PyObject *capsule)
{
    TsResult *result;
    if (!to_result(capsule, &result))
        return NULL;
    char **warnings;
    UNLOCKED(warnings = ts_result_list_warnings(result));
    return join_lines(warnings);
}

static PyObject *field_type(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    const char *name;
    return PyArg_ParseTuple(arguments, "s", &name) ? PyLong_FromLong(ts_field_get_type(name))
                                                   : NULL;
}

static PyObject *copy_field(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) out = {0};
    TsResult *result;
    const char *name;
    int type, size[3];
    if (!PyArg_ParseTuple(arguments, "O&siw*", to_result, &result, &name, &type, &out))
        return NULL;
    ts_result_get_grid(result, size, NULL, NULL);
    if (!holds(&out, (double)size[0] * size[1] * size[2], item_size(type)))
        return NULL;
    gboolean copied;
    UNLOCKED(copied = ts_result_copy_field(result, name, type, out.buf));
    return PyBool_FromLong(copied);
}

static PyObject *new_query(G_GNUC_UNUSED PyObject *module, PyObject *capsule)
{
    TsShape *shape;
    return to_shape(capsule, &shape) ? PyCapsule_New(ts_query_new(shape), QUERY, release) : NULL;
}

static PyObject *query(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) points = {0};
    g_auto(Py_buffer) values = {0};
    g_auto(Py_buffer) token = {0};
    TsQuery *prepared;
    const char *fields, *options;
    if (!PyArg_ParseTuple(arguments, "O&ssy*w*y*", to_query, &prepared, &fields, &options, &points,
                          &values, &token))
        return NULL;
    size_t count = points.len / sizeof(double) / ts_query_get_dim(prepared);
    if (!holds(&values, (double)count * ts_query_count_columns(prepared, fields), sizeof(double)))
        return NULL;
    GError *error = NULL;
    gboolean done;
    UNLOCKED(done = ts_query(prepared, fields, options, points.buf, count, values.buf, goes_on,
                             &token, &error));
    return done ? join_lines(ts_query_take_warnings(prepared)) : raise_error(error);
}

static PyObject *distance_transform(G_GNUC_UNUSED PyObject *module, PyObject *arguments)
{
    g_auto(Py_buffer) shape = {0};
    g_auto(Py_buffer) steps = {0};
    g_auto(Py_buffer) pixels = {0};
    g_auto(Py_buffer) distances = {0};
    g_auto(Py_buffer) indices = {0};
    g_auto(Py_buffer) token = {0};
    int pixel_type, distance_type;
    const char *options;
    if (!PyArg_ParseTuple(arguments, "y*y*y*iw*iw*sy*", &shape, &steps, &pixels, &pixel_type,
                          &distances, &distance_type, &indices, &options, &token))
        return NULL;
    int dim = (int)(shape.len / sizeof(size_t));
    double count = 1;
    for (int axis = 0; axis < dim; axis++)
        count *= ((const size_t *)shape.buf)[axis];
    if (!holds(&steps, dim, sizeof(double)) || !holds(&pixels, count, item_size(pixel_type)) ||
        !holds(&distances, count, item_size(distance_type)) ||
        (indices.len && !holds(&indices, count * dim, sizeof(int32_t))))
        return NULL;
    GError *error = NULL;
    gboolean done;
    UNLOCKED(done = ts_distance_transform(
                 dim, shape.buf, steps.buf, pixels.buf, pixel_type, distances.buf, distance_type,
                 indices.len ? indices.buf : NULL, options, goes_on, &token, &error));
    return done ? Py_BuildValue("") : raise_error(error);
}

static PyObject *version(G_GNUC_UNUSED PyObject *module, G_GNUC_UNUSED PyObject *nothing)
{
    return PyUnicode_FromString(ts_version());
}

static PyMethodDef functions[] = {
    {"new_points", new_points, METH_VARARGS, NULL},
    {"new_curves", new_curves, METH_VARARGS, NULL},
    {"new_image", new_image, METH_VARARGS, NULL},
    {"new_mesh", new_mesh, METH_VARARGS, NULL},
    {"compute", compute, METH_VARARGS, NULL},
    {"find_path", find_path, METH_VARARGS, NULL},
    {"result_grid", result_grid, METH_O, NULL},
    {"result_warnings", result_warnings, METH_O, NULL},
    {"field_type", field_type, METH_VARARGS, NULL},
    {"copy_field", copy_field, METH_VARARGS, NULL},
    {"new_query", new_query, METH_O, NULL},
    {"query", query, METH_VARARGS, NULL},
    {"distance_transform", distance_transform, METH_VARARGS, NULL},
    {"version", version, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

PyMODINIT_FUNC PyInit__core(void)
{
    static PyModuleDef module = {PyModuleDef_HEAD_INIT, .m_name = "tauscope._core",
                                 .m_methods = functions};
    return PyModuleDef_Init(&module);
}
