/* A program written against the header beside it, which is that of the release. */
#include <stdio.h>

#include "tauscope.h"

static gboolean stop(G_GNUC_UNUSED double fraction, void *data)
{
    return !data;
}

static void print(TsShape *owned, const char *fields, const char *options, void *cancel)
{
    g_autoptr(TsShape) shape = owned;
    g_autoptr(GError) error = NULL;
    g_autoptr(TsResult) result = ts_compute(shape, fields, options, stop, cancel, &error);
    if (!result) {
        printf("%d %d\n", error->domain == TS_ERROR, error->code);
        return;
    }
    int size[3];
    double origin[3], spacing[3];
    printf("%d\n", ts_result_get_grid(result, size, origin, spacing));
    for (int axis = 0; axis < 3; axis++)
        printf("%d %.9g %.9g\n", size[axis], origin[axis], spacing[axis]);
    g_auto(GStrv) names = g_strsplit(fields, ",", -1);
    for (char **name = names; *name; name++)
        for (int i = 0; i < size[0] * size[1] * size[2]; i++)
            printf("%.9g\n", ts_result_get_field(result, *name)[i]);
    printf("%d\n", ts_result_get_field(result, "no-such-field") == NULL);
}

int main(void)
{
    const double xy[] = {0, 0, 10, 0, 10, 7, 0, 7, 3, 2, 3, 5, 6, 4};
    const double corners[] = {0, 0, 0, 3, 0, 0, 0, 4, 0, 0, 0, 5};
    const uint32_t faces[] = {0, 1, 2, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    const uint8_t pixels[] = {0, 0, 0, 0, 0, 7, 1, 0, 0, 255, 0, 0};
    const size_t counts[] = {4, 3};

    print(ts_shape_new_curves(xy, counts, 2, NULL), "signed,winding,inside", "grid=11", NULL);
    print(ts_shape_new_points(2, xy, 7, NULL), "distance,grad-x", "tau=0.5 spacing=1", NULL);
    print(ts_shape_new_points(1, xy, 5, NULL), "exact", "--grid=9 threads=1", NULL);
    print(ts_shape_new_mask(2, (int[]){4, 3}, (double[]){1, 2}, pixels, NULL), "exact-signed",
          "negative-inside", NULL);
    print(ts_shape_new_mask(3, (int[]){2, 3, 2}, NULL, pixels, NULL), "exact", NULL, NULL);
    print(ts_shape_new_mesh(corners, 4, faces, 4, NULL), "exact-signed", "grid=6", NULL);
    print(ts_shape_new_points(2, xy, 7, NULL), "signed", NULL, NULL);
    print(ts_shape_new_points(2, xy, 7, NULL), "distance", "tau=-1", NULL);
    print(ts_shape_new_points(2, xy, 7, NULL), "distance", NULL, &(int){0});
    return *ts_version() == '\0';
}
