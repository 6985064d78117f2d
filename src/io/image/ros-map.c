/* ROS occupancy maps: a YAML file that names an image. Free space is the inside. */
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>
#include <yaml.h>

#include "core/base/number.h"
#include "io/image/raster.h"

#define DEEPEST 16
#define LARGEST_PEEK 65536

typedef struct {
    const char *image;
    double resolution, origin[3], free_threshold;
    bool negate, raw;
} Map;

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(yaml_parser_t, yaml_parser_delete)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(yaml_event_t, yaml_event_delete)

/* libyaml's scanner looks ahead in time quadratic in the number of open brackets. */
static bool check_brackets(const TsReader *reader, GError **error)
{
    int open = 0;
    for (size_t i = 0; i < reader->size; i++)
        open += reader->data[i] == '[' || reader->data[i] == '{';
    return open <= 1000 ||
           ts_fail(error, TS_ERROR_LIMIT,
                   _("The YAML has over 1,000 lists or levels of nesting, which is the limit."));
}

/* The top-level keys and their values, those of a list joined by commas. Events are read one by
 * one, so nothing recurses and aliases are not expanded. */
static bool parse_keys(const TsReader *reader, GHashTable *keys, GError **error)
{
    g_auto(yaml_parser_t) parser = {0};
    if (!yaml_parser_initialize(&parser))
        return ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory."));
    yaml_parser_set_input_string(&parser, reader->data, reader->size);
    g_autofree char *key = NULL;
    g_autoptr(GString) value = g_string_new(NULL);
    for (int depth = 0;;) {
        g_auto(yaml_event_t) event = {0};
        if (!yaml_parser_parse(&parser, &event))
            return ts_fail(error, TS_ERROR_INVALID, _("Line %zu is not valid YAML (%s)."),
                           parser.problem_mark.line + 1, parser.problem ? parser.problem : "");
        if (event.type == YAML_STREAM_END_EVENT)
            return true;
        depth += event.type == YAML_MAPPING_START_EVENT || event.type == YAML_SEQUENCE_START_EVENT;
        depth -= event.type == YAML_MAPPING_END_EVENT || event.type == YAML_SEQUENCE_END_EVENT;
        if (depth > DEEPEST)
            return ts_fail(error, TS_ERROR_LIMIT,
                           _("The YAML is nested more than %d levels deep, which is the limit."),
                           DEEPEST);
        const char *text = event.type == YAML_SCALAR_EVENT ? (char *)event.data.scalar.value : NULL;
        if (text && !key && depth == 1) {
            key = g_ascii_strdown(text, -1);
            g_string_truncate(value, 0);
            continue;
        }
        if (text)
            g_string_append_printf(value, "%s%s", value->len ? "," : "", text);
        if (key && depth == 1)
            g_hash_table_insert(keys, g_steal_pointer(&key), g_strdup(value->str));
    }
}

static bool fail_key(const char *key, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The file is not a usable ROS map: its “%s” is missing or wrong."), key);
}

static bool parse_map(GHashTable *keys, Map *map, GError **error)
{
    const char *resolution = g_hash_table_lookup(keys, "resolution");
    const char *origin = g_hash_table_lookup(keys, "origin");
    const char *threshold = g_hash_table_lookup(keys, "free_thresh");
    const char *negate = g_hash_table_lookup(keys, "negate");
    *map = (Map){.image = g_hash_table_lookup(keys, "image"),
                 .free_threshold = 0.196,
                 .negate = negate && *negate && strchr("1tTyY", *negate),
                 .raw = g_strcmp0(g_hash_table_lookup(keys, "mode"), "raw") == 0};
    if (!map->image || !*map->image)
        return fail_key("image", error);
    if (!resolution || !ts_parse_number(resolution, &map->resolution) || map->resolution <= 0)
        return fail_key("resolution", error);
    /* Some mappers write a yaw of NaN. */
    g_auto(GStrv) parts = g_strsplit(origin ? origin : "", ",", 4);
    guint count = g_strv_length(parts);
    if (count < 2 || count > 3 || !ts_parse_number(parts[0], &map->origin[0]) ||
        !ts_parse_number(parts[1], &map->origin[1]))
        return fail_key("origin", error);
    if (count < 3 || !ts_parse_number(parts[2], &map->origin[2]))
        map->origin[2] = 0;
    if (threshold && !ts_parse_number(threshold, &map->free_threshold))
        return fail_key("free_thresh", error);
    return true;
}

/* The path is relative to the YAML. A map copied from a robot often keeps the absolute path that
 * it had there, so the image is also looked for beside the YAML. */
static char *find_image(const char *yaml_path, const char *image)
{
    g_autofree char *folder = g_path_get_dirname(yaml_path);
    g_autofree char *named =
        g_path_is_absolute(image) ? g_strdup(image) : g_build_filename(folder, image, NULL);
    if (g_file_test(named, G_FILE_TEST_IS_REGULAR))
        return g_steal_pointer(&named);
    g_autofree char *slashed = g_strdelimit(g_strdup(image), "\\", '/');
    g_autofree char *base = g_path_get_basename(slashed);
    g_autofree char *beside = g_build_filename(folder, base, NULL);
    return g_file_test(beside, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer(&beside) : NULL;
}

static void add_linked_image(const char *path, GStrvBuilder *paths)
{
    GStatBuf status;
    if (g_stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > LARGEST_PEEK)
        return;
    g_autoptr(GBytes) bytes = ts_load_file(path, NULL, NULL);
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    TsReader reader = {0};
    reader.data = bytes ? g_bytes_get_data(bytes, &reader.size) : NULL;
    Map map;
    if (reader.size == 0 || !check_brackets(&reader, NULL) || !parse_keys(&reader, keys, NULL) ||
        !parse_map(keys, &map, NULL))
        return;
    g_autofree char *image = find_image(path, map.image);
    if (image)
        g_strv_builder_add(paths, image);
}

static bool load_image(TsReader *reader, const Map *map, TsRaster *raster, GError **error)
{
    if (!reader->path)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("A ROS map needs its image, so it must be opened as a file."));
    g_autofree char *path = find_image(reader->path, map->image);
    if (!path)
        return ts_fail(error, TS_ERROR_INVALID, _("The map's image “%s” was not found."),
                       map->image);
    ts_reader_add_path(reader, path);

    g_autoptr(GBytes) bytes = ts_load_file(path, reader->task, error);
    if (bytes) {
        TsReader image = *reader;
        image.data = g_bytes_get_data(bytes, &image.size);
        const TsFormat *format = ts_format_of_data(&image, NULL);
        bool failed = format && format->decode && !format->decode(&image, raster, error);
        if (!failed && raster->lattice.dim == 2)
            return true;
        if (!failed)
            ts_fail(error, TS_ERROR_INVALID, _("The file is not a 2D image."));
    }
    g_prefix_error(error, "%s: ", map->image);
    return false;
}

/* Turns the pixels into levels, and returns how many are free. The map saver's grey for "unknown",
 * 205, is never free, although the threshold of 0.25 that some versions write would make it so. */
static size_t mark_free_space(const Map *map, TsRaster *raster)
{
    double white = raster->full_scale > 0 ? raster->full_scale : 255;
    size_t count = 0;
    for (size_t i = 0; i < ts_grid_count(&raster->lattice); i++) {
        double value = raster->values[i];
        double occupancy = map->raw ? value / 100 : (map->negate ? value : white - value) / white;
        bool unknown = (white == 255 && value == 205 && !map->negate) ||
                       (raster->alpha && raster->alpha[i] < white);
        bool free = occupancy < map->free_threshold && !unknown;
        raster->values[i] = free ? 1 : -1;
        count += free;
    }
    return count;
}

static TsShape *read_ros_map(TsReader *reader, GError **error)
{
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_auto(TsRaster) raster = {0};
    Map map;
    if (!check_brackets(reader, error) || !parse_keys(reader, keys, error) ||
        !parse_map(keys, &map, error) || !load_image(reader, &map, &raster, error) ||
        !ts_raster_orient(&raster, 4, error)) /* bottom row first */
        return NULL;
    if (mark_free_space(&map, &raster) == 0) {
        ts_fail(error, TS_ERROR_INVALID, _("The map has no free space, and so no shape."));
        return NULL;
    }

    /* The map's origin is the outer corner of the lower left pixel. */
    for (int axis = 0; axis < 2; axis++) {
        double given = reader->options->pixel_size[axis];
        raster.lattice.spacing[axis] = given > 0 ? given : map.resolution;
        raster.lattice.origin[axis] = map.origin[axis] + raster.lattice.spacing[axis] / 2;
        reader->input->used.pixel_size[axis] = raster.lattice.spacing[axis];
    }
    ts_reader_guess(reader, "inside", "free", _("Free space is the inside."));
    if (map.origin[2] != 0)
        ts_reader_guess(reader, "skipped", "yaw", _("The map's yaw of %g rad was not applied."),
                        map.origin[2]);
    TsFrame frame = {.units = "m"};
    return ts_shape_from_levels(&raster.lattice, g_steal_pointer(&raster.values), &frame,
                                reader->task, error);
}

static TsMatch probe_ros_map(const TsProbe *probe)
{
    return ts_probe_count_lines(probe, "image:") && ts_probe_count_lines(probe, "resolution:") &&
                   strstr(probe->text, "origin:")
               ? TS_MATCH_WORDS
               : TS_MATCH_NONE;
}

const TsFormat ts_ros_map_format = {
    "ros-map",       "yaml yml",           probe_ros_map,
    TS_CONTENT_TEXT, .read = read_ros_map, .linked_files = add_linked_image};
