#include "io/mesh/weld.h"

#include "core/base/vector.h"

#define NEAR_ORIGIN 16.0

typedef struct {
    guint32 bits[3];
} Key;

typedef struct {
    double offset[3]; /* so that a model at map coordinates keeps its detail */
    double zero;      /* less than this is the rounding of a sine or cosine */
} Scale;

static Scale scale_of(const double *vertices, size_t count)
{
    Scale scale = {0};
    for (int axis = 0; axis < 3; axis++)
        scale.offset[axis] = fabs(vertices[axis]) > NEAR_ORIGIN ? round(vertices[axis]) : 0;
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            scale.zero = MAX(scale.zero, 1e-14 * fabs(vertices[3 * i + axis] - scale.offset[axis]));
    return scale;
}

static Key key_of(const Scale *scale, const double *vertex)
{
    Key key;
    for (int axis = 0; axis < 3; axis++) {
        double moved = vertex[axis] - scale->offset[axis];
        float rounded = fabs(moved) > scale->zero ? (float)moved + 0.0F : 0;
        memcpy(&key.bits[axis], &rounded, sizeof rounded);
    }
    return key;
}

static guint64 hash_key(Key key)
{
    guint64 hash = 0;
    for (int axis = 0; axis < 3; axis++)
        hash = (hash ^ hash >> 29 ^ key.bits[axis]) * 0x9e3779b97f4a7c15U;
    return hash >> 32;
}

static void renumber(GArray *array, size_t count, const guint32 *renamed)
{
    guint32 *indices = (guint32 *)(void *)array->data;
    for (size_t i = 0; i < count; i++)
        indices[i] = renamed[indices[i]];
}

bool ts_soup_weld(TsSoup *soup, GError **error)
{
    double *vertices = (double *)(void *)soup->vertices->data;
    size_t count = soup->vertices->len, mask = ((size_t)2 << g_bit_storage(count)) - 1;
    g_autofree guint32 *table = ts_alloc0(mask + 1, sizeof *table, error); /* an index, plus 1 */
    g_autofree guint32 *renamed = table ? ts_alloc(count, sizeof *renamed, error) : NULL;
    if (!renamed)
        return false;
    Scale scale = scale_of(vertices, count);
    guint32 kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!ts_task_check(soup->reader->task, error))
            return false;
        Key key = key_of(&scale, vertices + 3 * i);
        size_t slot = hash_key(key) & mask;
        for (; table[slot]; slot = (slot + 1) & mask) {
            Key known = key_of(&scale, vertices + 3 * (size_t)(table[slot] - 1));
            if (memcmp(&key, &known, sizeof key) == 0)
                break;
        }
        if (!table[slot]) {
            memmove(vertices + 3 * (size_t)kept, vertices + 3 * i, 3 * sizeof *vertices);
            table[slot] = ++kept;
        }
        renamed[i] = table[slot] - 1;
    }
    g_array_set_size(soup->vertices, kept);
    renumber(soup->corners, soup->corners->len, renamed);
    renumber(soup->segments, 2 * (size_t)soup->segments->len, renamed);
    return true;
}
