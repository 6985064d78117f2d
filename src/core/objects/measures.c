#include "core/objects/measures.h"

#include "core/base/limit.h"

#define AT(member) .offset = offsetof(TsMeasure, member)
#define BOTH(title)                                                                                \
    {                                                                                              \
        title, title                                                                               \
    }
#define CENTROID N_("The middle of the object")
#define POLE N_("The centre of the largest ball that fits")

/* clang-format off */
const TsMeasureColumn ts_measure_columns[] = {
    {"label", BOTH(N_("Label")), N_("The object's number"), AT(label)},
    {"size", {N_("Area"), N_("Volume")}, N_("The room that it takes"), {2, 3}, AT(size)},
    {"boundary", {N_("Perimeter"), N_("Surface")}, N_("The size of its outline"), {1, 2},
     AT(boundary)},
    {"centroid-x", BOTH(N_("Centre x")), CENTROID, {1, 1}, AT(centroid[0])},
    {"centroid-y", BOTH(N_("Centre y")), CENTROID, {1, 1}, AT(centroid[1])},
    {"centroid-z", BOTH(N_("Centre z")), CENTROID, {1, 1}, 3, AT(centroid[2])},
    {"inradius", BOTH(N_("Inradius")), N_("The radius of the largest ball that fits"), {1, 1},
     AT(inradius)},
    {"pole-x", BOTH(N_("Pole x")), POLE, {1, 1}, AT(pole[0])},
    {"pole-y", BOTH(N_("Pole y")), POLE, {1, 1}, AT(pole[1])},
    {"pole-z", BOTH(N_("Pole z")), POLE, {1, 1}, 3, AT(pole[2])},
    {"thickness", BOTH(N_("Thickness")), N_("The mean of its local thickness"), {1, 1},
     AT(thickness)},
    {"length", BOTH(N_("Length")), N_("Of all the branches of its centreline"), {1, 1}, AT(length)},
    {"neighbour", BOTH(N_("Neighbour")), N_("The nearest other object"), AT(neighbour)},
    {"gap", BOTH(N_("Gap")), N_("To the neighbour; 0 if they touch"), {1, 1}, AT(gap)},
    {"at-border", BOTH(N_("At border")), N_("1 if the edge of the image or grid may cut it"),
     AT(at_border)},
    {NULL},
};
/* clang-format on */

TsMeasures *ts_measures_new(int dim, size_t count, GError **error)
{
    TsMeasure *rows = ts_alloc0(count + 1, sizeof *rows, error);
    TsMeasures measures = {dim, count, rows, 0};
    return rows ? g_atomic_rc_box_dup(sizeof measures, &measures) : NULL;
}

TsMeasures *ts_measures_ref(TsMeasures *measures)
{
    return g_atomic_rc_box_acquire(measures);
}

static void clear_measures(void *data)
{
    g_free(((TsMeasures *)data)->rows);
}

void ts_measures_unref(TsMeasures *measures)
{
    if (measures)
        g_atomic_rc_box_release_full(measures, clear_measures);
}

static int compare_label(const void *label, const void *row)
{
    double wanted = *(const double *)label, own = ((const TsMeasure *)row)->label;
    return (wanted > own) - (wanted < own);
}

const TsMeasure *ts_measures_find(const TsMeasures *measures, double label)
{
    return bsearch(&label, measures->rows, measures->count, sizeof(TsMeasure), compare_label);
}
