#include "io/samples.h"

#include <gio/gio.h>
#include <string.h>

#include "samples-resource.h"

static const TsSample samples[] = {
    {"horse", N_("Horse"), "horse.svg", 2},
    {"hand", N_("Hand"), "hand.svg", 2},
    {"bird", N_("Bird"), "bird.svg", 2},
    {"butterfly", N_("Butterfly"), "butterfly.svg", 2},
    {"leaf", N_("Maple Leaf"), "leaf.svg", 2},
    {"gear", N_("Gear"), "gear.svg", 2},
    {"letters", N_("Letters"), "letters.svg", 2},
    {"star", N_("Seven-Pointed Star"), "star.csv", 2},
    {"trefoil", N_("Trefoil"), "trefoil.csv", 2},
    {"spiral", N_("Open Spiral"), "spiral.tauscope", 2},
    {"random", N_("Random Sources"), "random.csv", 2},
    {"maze", N_("Maze"), "maze.tauscope", 2},
    {"floor-plan", N_("Floor Plan"), "floor-plan.tauscope", 2},
    {"cube", N_("Cube"), "cube.off", 3},
    {"sphere", N_("Sphere"), "sphere.off", 3},
    {"cylinder", N_("Cylinder"), "cylinder.off", 3},
    {"torus", N_("Torus"), "torus.off", 3},
    {"knot", N_("Knot"), "knot.off", 3},
    {NULL},
};

const TsSample *ts_samples(void)
{
    return samples;
}

TsInput *ts_sample_read(const char *name, const TsReadOptions *options, TsTask *task,
                        GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (const TsSample *sample = samples; sample->name; sample++) {
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", sample->name);
        if (strcmp(sample->name, name) != 0)
            continue;
        /* Naming the resource keeps the linker from dropping it out of the static library. */
        g_autofree char *path = g_strconcat("/org/tauscope/samples/", sample->file, NULL);
        g_autoptr(GBytes) bytes = g_resource_lookup_data(ts_samples_get_resource(), path,
                                                         G_RESOURCE_LOOKUP_FLAGS_NONE, error);
        return bytes ? ts_read_bytes(bytes, sample->file, options, task, error) : NULL;
    }
    ts_fail(error, TS_ERROR_USAGE, _("There is no sample “%s”. Choose from: %s."), name,
            names->str);
    return NULL;
}

const char *ts_sample_in_argument(const char *argument)
{
    bool is_sample =
        g_str_has_prefix(argument, TS_SAMPLE_PREFIX) && !g_file_test(argument, G_FILE_TEST_EXISTS);
    return is_sample ? argument + strlen(TS_SAMPLE_PREFIX) : NULL;
}
