/* ROS occupancy maps: a YAML file that names an image. Free space is the inside. */
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>
#include <yaml.h>

#include "core/base/number.h"
#include "io/image/raster.h"

#define DEEPEST 16
#define LARGEST_PEEK 65536

#define UNKNOWN_GREY 205 /* as the map saver writes it */

typedef enum {
    MODE_TRINARY,
    MODE_SCALE,
    MODE_RAW
} Mode;

typedef struct {
    const char *image;
    double resolution, origin[3], free_threshold, occupied_threshold;
    bool negate;
    Mode mode;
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

static bool is_among(const char *text, const char *const *words)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    return g_strv_contains(words, lower);
}

/* How the pixels are read. */
static bool parse_rules(GHashTable *keys, Map *map, GError **error)
{
    const char *mode = g_hash_table_lookup(keys, "mode");
    const char *negate = g_hash_table_lookup(keys, "negate");
    const char *free = g_hash_table_lookup(keys, "free_thresh");
    const char *occupied = g_hash_table_lookup(keys, "occupied_thresh");
    if (mode && !is_among(mode, (const char *const[]){"trinary", "scale", "raw", NULL}))
        return fail_key("mode", error);
    if (mode && g_ascii_tolower(*mode) != 't')
        map->mode = g_ascii_tolower(*mode) == 's' ? MODE_SCALE : MODE_RAW;

    double number = 0;
    if (negate && is_among(negate, (const char *const[]){"y", "yes", "true", "on", NULL}))
        number = 1;
    else if (negate && !is_among(negate, (const char *const[]){"n", "no", "false", "off", NULL}) &&
             !ts_parse_number(negate, &number))
        return fail_key("negate", error);
    map->negate = number != 0;

    if (free && !ts_parse_number(free, &map->free_threshold))
        return fail_key("free_thresh", error);
    return !occupied || ts_parse_number(occupied, &map->occupied_threshold) ||
           fail_key("occupied_thresh", error);
}

static bool parse_map(GHashTable *keys, Map *map, GError **error)
{
    const char *resolution = g_hash_table_lookup(keys, "resolution");
    const char *origin = g_hash_table_lookup(keys, "origin");
    *map = (Map){.image = g_hash_table_lookup(keys, "image"),
                 .free_threshold = 0.196,
                 .occupied_threshold = 0.65};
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
    return parse_rules(keys, map, error);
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
        bool failed = format && format->decode && format->content == TS_CONTENT_BYTES &&
                      !format->decode(&image, raster, error);
        if (!failed && raster->lattice.dim == 2)
            return true;
        if (!failed)
            ts_fail(error, TS_ERROR_INVALID, _("The file is not a 2D image."));
    }
    g_prefix_error(error, "%s: ", map->image);
    return false;
}

/* Free space is where Nav2's map server gives an occupancy of 0. */
static TsLevel place_level(const Map *map, double white)
{
    if (map->mode == MODE_RAW)
        return (TsLevel){true, 0.5 * white / 255, TS_FOREGROUND_DARK, .hard = true};
    double most = map->free_threshold;
    if (map->mode == MODE_SCALE) /* it rounds to whole percents between the thresholds */
        most += fmax(map->occupied_threshold - map->free_threshold, 0) / 200;
    double reach = floor(CLAMP(most, -1, 2) * white + 1e-6) + 0.5;
    return (TsLevel){true, map->negate ? reach : white - reach,
                     map->negate ? TS_FOREGROUND_DARK : TS_FOREGROUND_LIGHT, .hard = true};
}

/* Some versions of the map saver write a free_thresh of 0.25, under which its own grey for unknown
 * space would be free. */
static void keep_unknown(const Map *map, TsReader *reader, TsRaster *raster)
{
    double threshold = raster->level.threshold;
    if (map->mode != MODE_TRINARY || map->negate || raster->full_scale != 255 ||
        threshold > UNKNOWN_GREY || reader->options->has_threshold)
        return;
    size_t unknown = 0, darker = 0;
    for (size_t i = 0; i < ts_grid_count(&raster->lattice); i++) {
        unknown += raster->values[i] == UNKNOWN_GREY;
        darker += raster->values[i] > threshold && raster->values[i] < UNKNOWN_GREY;
    }
    if (unknown <= darker)
        return;
    raster->level.threshold = UNKNOWN_GREY + 0.5;
    ts_notices_add(reader->input->notices,
                   (TsRemedy){"threshold", ts_number_text(threshold).text, _("Count them as free")},
                   _("%zu pixels have the grey that marks unknown space, and were left outside. "
                     "Under this map's free_thresh, Nav2 takes them for free."),
                   unknown);
}

static bool decode_ros_map(TsReader *reader, TsRaster *raster, GError **error)
{
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Map map;
    if (!check_brackets(reader, error) || !parse_keys(reader, keys, error) ||
        !parse_map(keys, &map, error) || !load_image(reader, &map, raster, error) ||
        !ts_raster_orient(raster, 4, error)) /* bottom row first */
        return false;

    double white = raster->full_scale > 0 ? raster->full_scale : 255;
    for (size_t i = 0; raster->alpha && map.mode != MODE_RAW && i < ts_grid_count(&raster->lattice);
         i++)
        if (raster->alpha[i] < white)
            raster->values[i] = NAN;
    g_clear_pointer(&raster->alpha, g_free);
    g_clear_pointer(&raster->codes, g_free);
    raster->labelled = raster->calibrated = false;
    raster->level = place_level(&map, white);
    keep_unknown(&map, reader, raster);

    /* The map's origin is the outer corner of the lower left pixel. */
    raster->frame = (TsFrame){.units = "m"};
    for (int axis = 0; axis < 2; axis++) {
        double given = reader->options->pixel_size[axis];
        raster->lattice.spacing[axis] = given > 0 ? given : map.resolution;
        raster->lattice.origin[axis] = map.origin[axis] + raster->lattice.spacing[axis] / 2;
    }
    ts_reader_guess(reader, "inside", "free", _("Free space is the inside."));
    if (map.origin[2] != 0)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The map's yaw of %g rad was not applied: coordinates run along its "
                         "image's sides, from its origin."),
                       map.origin[2]);
    return true;
}

static TsShape *read_ros_map(TsReader *reader, GError **error)
{
    g_auto(TsRaster) raster = {0};
    return decode_ros_map(reader, &raster, error) ? ts_raster_to_shape(&raster, reader, error)
                                                  : NULL;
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
