/* NRRD, with its data attached or in other files, and Slicer's layers of segments. */
#include "core/base/number.h"
#include "core/base/vector.h"
#include "io/base/compress.h"
#include "io/volume/header.h"
#include "io/volume/placement.h"
#include "io/volume/volume.h"

#define MOST_SPACE 8

/* A blank line ends the header, and so does a list of files. Of the pairs with ":=", only the sign
 * of Slicer's is kept. */
static bool parse_header(TsHeader *header, GError **error)
{
    TsSpan line;
    while (ts_span_next_line(&header->rest, &line) && ts_span_is_empty(ts_span_trim(line)))
        continue;
    while (ts_span_next_line(&header->rest, &line) &&
           !ts_span_is_empty(line = ts_span_trim(line))) {
        const char *mark = memchr(line.start, ':', ts_span_length(line));
        if (!mark || *line.start == '#')
            continue;
        if (mark + 1 < line.end && mark[1] == '=') {
            if (mark - line.start > 7 && memcmp(line.start, "Segment", 7) == 0 &&
                g_ascii_isdigit(line.start[7]))
                g_hash_table_replace(header->values, g_strdup("segments"), g_strdup(""));
            if (ts_span_is(line, "Segmentation_SourceRepresentation:=Fractional labelmap") ||
                ts_span_is(line, "Segmentation_MasterRepresentation:=Fractional labelmap"))
                return ts_fail(error, TS_ERROR_INVALID,
                               _("The segments are a fractional labelmap, which is not read. Save "
                                 "them from Slicer as a binary labelmap."));
        } else if (g_strcmp0(ts_header_add(header, line, mark), "datafile") == 0 &&
                   !header->files && !ts_header_list_files(header, "data file", error)) {
            return false;
        }
    }
    return true;
}

/* Whether a text is one of these names, whatever its case and spaces. */
static bool is_among(const char *text, const char *names)
{
    if (!text)
        return false;
    g_autofree char *folded = ts_header_fold((TsSpan){text, text + strlen(text)});
    g_auto(GStrv) each = g_strsplit(names, " ", -1);
    return g_strv_contains((const char *const *)each, folded);
}

static bool read_type(const TsHeader *header, TsNumberType *type, GError **error)
{
    static const struct {
        const char *names;
        char kind;
        int size;
    } types[] = {
        {"signedchar int8 int8_t", 'i', 1},
        {"uchar unsignedchar uint8 uint8_t", 'u', 1},
        {"short shortint signedshort signedshortint int16 int16_t", 'i', 2},
        {"ushort unsignedshort unsignedshortint uint16 uint16_t", 'u', 2},
        {"int signedint int32 int32_t", 'i', 4},
        {"uint unsignedint uint32 uint32_t", 'u', 4},
        {"longlong longlongint signedlonglong signedlonglongint int64 int64_t", 'i', 8},
        {"ulonglong unsignedlonglong unsignedlonglongint uint64 uint64_t", 'u', 8},
        {"float", 'f', 4},
        {"double", 'f', 8},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        if (is_among(ts_header_get(header, "type"), types[i].names)) {
            *type = (TsNumberType){types[i].kind, types[i].size,
                                   is_among(ts_header_get(header, "endian"), "big")};
            return true;
        }
    }
    return ts_header_fail(header, "type", error);
}

static bool read_storage(const TsHeader *header, TsStorage *storage, GError **error)
{
    static const char *const encodings[] = {
        [TS_ENCODING_RAW] = "raw",         [TS_ENCODING_DEFLATE] = "gz gzip",
        [TS_ENCODING_BZIP2] = "bz2 bzip2", [TS_ENCODING_TEXT] = "txt text ascii",
        [TS_ENCODING_HEX] = "hex",
    };
    while (!is_among(ts_header_get(header, "encoding"), encodings[storage->encoding]))
        if (storage->encoding++ == TS_ENCODING_HEX)
            return ts_header_fail(header, "encoding", error);
    storage->files = header->files;
    storage->attached = header->rest;
    if (!read_type(header, &storage->type, error) ||
        !ts_header_numbers(header, "line skip", &storage->skipped_lines, 1, error) ||
        !ts_header_numbers(header, "byte skip", &storage->skipped_bytes, 1, error))
        return false;
    if (!(storage->skipped_bytes >= 0 || storage->skipped_bytes == TS_SKIP_TO_END))
        return ts_header_fail(header, "byte skip", error);
    return storage->type.size == 1 || storage->encoding == TS_ENCODING_TEXT ||
           is_among(ts_header_get(header, "endian"), "big little") ||
           ts_header_fail(header, "endian", error);
}

/* The entries of a value: words, vectors in brackets, or texts in quotes. At least `count`, with ""
 * for those that it lacks. */
static char **split_entries(const TsHeader *header, const char *keys, int count)
{
    const char *at = ts_header_get(header, keys);
    char **entries = g_new0(char *, count + 1);
    for (int i = 0; i < count; i++) {
        at = at ? at + strspn(at, " \t") : "";
        const char *closer = *at == '(' ? ")" : *at == '"' ? "\"" : " \t";
        at += *at == '(' || *at == '"';
        size_t length = strcspn(at, closer);
        entries[i] = g_strndup(at, length);
        at += length + (at[length] != '\0');
    }
    return entries;
}

typedef struct {
    int count;
    char **kinds, **directions, **units;
    double sizes[TS_VOLUME_AXES], spacings[TS_VOLUME_AXES];
    double lows[TS_VOLUME_AXES], highs[TS_VOLUME_AXES];
    char **centres;
} Axes;

static void clear_axes(Axes *axes)
{
    g_strfreev(axes->kinds);
    g_strfreev(axes->directions);
    g_strfreev(axes->units);
    g_strfreev(axes->centres);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Axes, clear_axes)

static bool read_axes(const TsHeader *header, Axes *axes, GError **error)
{
    double count = 0;
    if (!ts_header_numbers(header, "dimension", &count, 1, error))
        return false;
    if (!(count >= 1 && count <= TS_VOLUME_AXES))
        return ts_header_fail(header, "dimension", error);
    if (!ts_header_get(header, "sizes"))
        return ts_header_fail(header, "sizes", error);
    axes->count = (int)count;
    for (int axis = 0; axis < axes->count; axis++)
        axes->spacings[axis] = axes->lows[axis] = axes->highs[axis] = NAN;
    axes->kinds = split_entries(header, "kinds", axes->count);
    axes->directions = split_entries(header, "space directions", axes->count);
    axes->units = split_entries(header, "space units|units", axes->count);
    axes->centres = split_entries(header, "centers|centerings", axes->count);
    return ts_header_numbers(header, "sizes", axes->sizes, axes->count, error) &&
           ts_header_numbers(header, "spacings", axes->spacings, axes->count, error) &&
           ts_header_numbers(header, "axis mins", axes->lows, axes->count, error) &&
           ts_header_numbers(header, "axis maxs", axes->highs, axes->count, error);
}

/* The first three components, in RAS. Spaces that name no anatomy count as LPS, as in ITK. */
static bool read_vector(const TsHeader *header, const char *text, double vector[3])
{
    g_autofree char *packed = ts_header_fold((TsSpan){text, text + strlen(text)});
    double components[MOST_SPACE] = {0};
    if (ts_parse_numbers(packed, components, MOST_SPACE) == 0)
        return false;
    const char *space = ts_header_get(header, "space");
    g_autofree char *name = g_strdelimit(g_strdup(space ? space : ""), "-_", ' ');
    bool right = is_among(name, "ras rast rightanteriorsuperior rightanteriorsuperiortime");
    bool anterior =
        right || is_among(name, "las last leftanteriorsuperior leftanteriorsuperiortime");
    vector[0] = right ? components[0] : 0 - components[0];
    vector[1] = anterior ? components[1] : 0 - components[1];
    vector[2] = components[2];
    return true;
}

static bool has_direction(const Axes *axes, int axis)
{
    return !is_among(axes->directions[axis], "none") && !strstr(axes->directions[axis], "nan");
}

static TsAxisKind kind_of(const TsHeader *header, const Axes *axes, int axis, int in_space)
{
    const char *kind = axes->kinds[axis];
    bool unknown = !*kind || is_among(kind, "??? none");
    if (is_among(kind, "time"))
        return TS_AXIS_TIME;
    if (is_among(kind, "rgb-color rgbcolor rgb rgba-color rgbacolor rgba 3-color 4-color"))
        return TS_AXIS_COLOUR;
    /* Of four plain axes, a short first one is more likely channels than a width. */
    bool leads = unknown && axis == 0 && axes->count > 3 && !*axes->directions[0] &&
                 axes->sizes[0] <= 4 && axes->sizes[0] < axes->sizes[3];
    if ((unknown || is_among(kind, "domain space")) && has_direction(axes, axis) && !leads)
        return in_space < 3 ? TS_AXIS_SPACE : TS_AXIS_TIME;
    return ts_header_get(header, "segments") ? TS_AXIS_LAYER : TS_AXIS_CHANNEL;
}

/* The length of a vector whose components were rounded should not set equal spacings apart. */
static double tidy_length(const double vector[3])
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.13g", ts_length(vector)), NULL);
}

/* Without a direction, an axis may have a spacing, or the positions of its ends. */
static void place_plain_axis(const Axes *axes, int axis, int slot, TsVolume *volume)
{
    bool nodes = is_among(axes->centres[axis], "node");
    double spacing = axes->spacings[axis];
    if (isnan(spacing))
        spacing = (axes->highs[axis] - axes->lows[axis]) / (axes->sizes[axis] - nodes);
    if (!isfinite(spacing))
        return;
    double *direction = &volume->directions[slot][slot];
    if (!isnan(axes->lows[axis]))
        volume->origin[slot] = *direction * (axes->lows[axis] + (nodes ? 0 : spacing / 2));
    *direction *= spacing < 0 ? -1 : 1;
    volume->spacing[slot] = fabs(spacing);
}

static const char *usual_name(const char *units)
{
    return is_among(units, "um micron microns micrometer micrometers μm")     ? "µm"
           : is_among(units, "millimeter millimeters millimetre millimetres") ? "mm"
           : is_among(units, "pixel pixels")                                  ? "px"
                                                                              : units;
}

static bool add_axes(const TsHeader *header, const Axes *axes, TsVolume *volume, GError **error)
{
    bool has_space = ts_header_get(header, "space directions") != NULL;
    const char *units = "";
    for (int axis = 0, slot = 0; axis < axes->count; axis++) {
        ts_volume_add_axis(volume, kind_of(header, axes, axis, slot), axes->sizes[axis]);
        if (volume->kinds[axis] != TS_AXIS_SPACE)
            continue;
        /* "space units" has an entry for each coordinate, and "units" one for each axis. */
        const char *own =
            usual_name(axes->units[ts_header_get(header, "space units") ? slot : axis]);
        if (*units && *own && !g_str_equal(units, own))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("The NRRD header's “units” or “space units” differ from axis to axis. "
                             "Give all the spacings in one unit."));
        units = *units ? units : own;
        if (!has_space) {
            place_plain_axis(axes, axis, slot, volume);
        } else if (read_vector(header, axes->directions[axis], volume->directions[slot])) {
            volume->spacing[slot] = tidy_length(volume->directions[slot]);
        } else {
            return ts_header_fail(header, "space directions", error);
        }
        slot++;
    }
    g_auto(GStrv) origin = split_entries(header, "space origin", 1);
    if (**origin && !is_among(*origin, "none") && !strstr(*origin, "nan") &&
        !read_vector(header, *origin, volume->origin))
        return ts_header_fail(header, "space origin", error);
    volume->units = *units ? units : ts_header_get(header, "space") ? "mm" : NULL;
    return true;
}

static bool decode_nrrd(TsReader *reader, TsRaster *raster, GError **error)
{
    if (!ts_header_decode(reader, error))
        return false;
    g_auto(TsHeader) header = ts_header_begin("NRRD", reader->data, reader->size);
    g_auto(Axes) axes = {0};
    TsVolume volume = ts_volume_default();
    if (!parse_header(&header, error) || !read_axes(&header, &axes, error) ||
        !read_storage(&header, &volume.storage, error))
        return false;
    if (reader->path && ts_has_extension(reader->path, "seg.nrrd seg.nhdr"))
        g_hash_table_replace(header.values, g_strdup("segments"), g_strdup(""));
    volume.labelled = ts_header_get(&header, "segments") != NULL;
    return add_axes(&header, &axes, &volume, error) &&
           ts_volume_decode(&volume, reader, raster, error);
}

static void put_vector(FILE *stream, const double ras[3], int dim)
{
    double vector[3] = {ras[0], ras[1], ras[2]};
    ts_swap_lps_ras(vector);
    for (int row = 0; row < dim; row++)
        fprintf(stream, "%s%s", row ? "," : " (", ts_number_text(vector[row]).text);
    fputc(')', stream);
}

static void put_each(FILE *stream, const char *key, const char *entry, int dim)
{
    fprintf(stream, "\n%s:", key);
    for (int axis = 0; axis < dim; axis++)
        fprintf(stream, " %s", entry);
}

/* ITK wants as many axes as the space has, so a tilted plane is a volume of one slice. */
static void put_placement(const TsFieldData *field, FILE *stream)
{
    TsPlacement placement = ts_placement_of(field->grid, field->frame);
    int dim = placement.dim;
    for (int axis = 0; axis < placement.dim; axis++)
        for (int row = placement.dim; row < 3; row++)
            dim = placement.steps[axis][row] != 0 ? 3 : dim;
    fprintf(stream, "dimension: %d\n", dim);
    if (dim == 3)
        fputs("space: left-posterior-superior\nsizes:", stream);
    else
        fprintf(stream, "space dimension: %d\nsizes:", dim);
    for (int axis = 0; axis < dim; axis++)
        fprintf(stream, " %d", field->grid->n[axis]);
    fputs("\nspace directions:", stream);
    for (int axis = 0; axis < dim; axis++)
        put_vector(stream, placement.steps[axis], dim);
    fputs("\nspace origin:", stream);
    put_vector(stream, placement.origin, dim);
    put_each(stream, "kinds", "domain", dim);

    g_autofree char *ascii =
        g_str_to_ascii(g_str_equal(placement.units, "µm") ? "um" : placement.units, "C");
    g_autofree char *units = g_strdup_printf("\"%s\"", g_strdelimit(ascii, "\"\\", ' '));
    if (*ascii)
        put_each(stream, "space units", units, dim);
}

/* Masks and labels pack a hundredfold, and floats hardly at all. */
static bool write_nrrd(const TsFieldData *field, FILE *stream, GError **error)
{
    const char *type = field->is_integer ? (field->item_size == 1 ? "uint8" : "uint32")
                                         : (field->item_size == 4 ? "float" : "double");
    fprintf(stream, "NRRD0004\ncontent: %s\ntype: %s\n", field->info->name, type);
    put_placement(field, stream);
    fprintf(stream, "\nendian: little\nencoding: %s\n\n", field->is_integer ? "gzip" : "raw");
    FILE *data = field->is_integer ? ts_gzip_stream(stream, error) : stream;
    bool written = data && ts_write_items(field, data, error);
    if (data && data != stream)
        fclose(data);
    return written;
}

static void add_data_files(const char *path, GStrvBuilder *paths)
{
    ts_header_add_files(path, "nrrd nhdr", parse_header, paths);
}

static TsMatch probe_nrrd(const TsProbe *probe)
{
    return g_str_has_prefix(probe->text, "NRRD00") ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_nrrd_format = {"nrrd",
                                 "nrrd nhdr",
                                 probe_nrrd,
                                 .decode = decode_nrrd,
                                 .linked_files = add_data_files,
                                 .write_field = write_nrrd,
                                 .written_as = "nrrd",
                                 .title = N_("NRRD volume")};
