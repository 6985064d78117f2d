/* MetaImage, ITK's format: .mha, or .mhd with its data files. Positions are LPS millimetres. */
#include "io/volume/header.h"
#include "io/volume/volume.h"

#define MOST_DIMENSIONS 10
#define DATA_FILE "ElementDataFile"

/* The name of the data file ends the header. */
static bool parse_header(TsHeader *header, GError **error)
{
    for (TsSpan line; ts_span_next_line(&header->rest, &line);) {
        const char *mark = memchr(line.start, '=', ts_span_length(line));
        if (!mark)
            mark = memchr(line.start, ':', ts_span_length(line));
        if (mark && g_strcmp0(ts_header_add(header, line, mark), "elementdatafile") == 0)
            return g_ascii_strcasecmp(ts_header_get(header, DATA_FILE), "LOCAL") == 0 ||
                   ts_header_list_files(header, DATA_FILE, error);
    }
    return ts_header_fail(header, DATA_FILE, error);
}

static bool is_set(const TsHeader *header, const char *keys, bool otherwise)
{
    const char *value = ts_header_get(header, keys);
    return value && *value ? strchr("Tt1", *value) != NULL : otherwise;
}

static bool read_type(const TsHeader *header, TsNumberType *type, GError **error)
{
    static const struct {
        const char *name;
        char kind;
        int size;
    } types[] = {
        {"CHAR", 'i', 1},      {"UCHAR", 'u', 1},      {"SHORT", 'i', 2}, {"USHORT", 'u', 2},
        {"INT", 'i', 4},       {"UINT", 'u', 4},       {"LONG", 'i', 4},  {"ULONG", 'u', 4},
        {"LONG_LONG", 'i', 8}, {"ULONG_LONG", 'u', 8}, {"FLOAT", 'f', 4}, {"DOUBLE", 'f', 8},
    };
    const char *value = ts_header_get(header, "ElementType");
    if (!value || g_ascii_strncasecmp(value, "MET_", 4) != 0)
        return ts_header_fail(header, "ElementType", error);
    TsSpan name = {value + 4, value + strlen(value)};
    if (g_str_has_suffix(name.start, "_ARRAY"))
        name.end -= 6;
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        if (ts_span_is(name, types[i].name)) {
            bool big_endian = is_set(header, "BinaryDataByteOrderMSB|ElementByteOrderMSB", false);
            *type = (TsNumberType){types[i].kind, types[i].size, big_endian};
            return true;
        }
    }
    return ts_header_fail(header, "ElementType", error);
}

static bool read_storage(const TsHeader *header, const TsReader *reader, TsStorage *storage,
                         GError **error)
{
    double skipped = 0;
    if (!read_type(header, &storage->type, error) ||
        !ts_header_numbers(header, "HeaderSize", &skipped, 1, error))
        return false;
    storage->encoding = !is_set(header, "BinaryData", true)       ? TS_ENCODING_TEXT
                        : is_set(header, "CompressedData", false) ? TS_ENCODING_DEFLATE
                                                                  : TS_ENCODING_RAW;
    storage->files = header->files;
    storage->attached = header->rest;
    if (skipped == TS_SKIP_TO_END && storage->encoding == TS_ENCODING_RAW)
        storage->skipped_bytes = TS_SKIP_TO_END;
    else if (skipped > 0 && header->files)
        storage->skipped_prefix = skipped;
    else if (skipped > 0) /* it counts from the start of the file, so the header is part of it */
        storage->skipped_prefix =
            MAX(skipped - (double)(header->rest.start - (const char *)reader->data), 0);
    return true;
}

/* ITK leaves the values as they are stored, so thresholds found in Slicer hold here too. */
static bool warn_of_scaling(const TsHeader *header, TsReader *reader, GError **error)
{
    double slope = 1, offset = 0;
    if (!ts_header_numbers(header, "ElementToIntensityFunctionSlope", &slope, 1, error) ||
        !ts_header_numbers(header, "ElementToIntensityFunctionOffset", &offset, 1, error))
        return false;
    if (slope != 1 || offset != 0)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The header's ElementToIntensityFunction was not applied: thresholds and "
                         "labels are the stored values."));
    return true;
}

/* The matrix lists the direction of one axis after another. AnatomicalOrientation only sums it up,
 * and ITK does not read that. */
static bool read_placement(const TsHeader *header, int dim, TsVolume *volume, GError **error)
{
    double spacing[MOST_DIMENSIONS] = {0}, origin[MOST_DIMENSIONS] = {0};
    double matrix[MOST_DIMENSIONS * MOST_DIMENSIONS] = {0};
    for (int axis = 0; axis < dim; axis++)
        matrix[axis * dim + axis] = 1;
    if (!ts_header_numbers(header, "ElementSpacing|ElementSize", spacing, dim, error) ||
        !ts_header_numbers(header, "ImagePosition|Origin|Offset|Position", origin, dim, error) ||
        !ts_header_numbers(header, "TransformMatrix|Rotation|Orientation", matrix, dim * dim,
                           error))
        return false;
    for (int axis = 0; axis < MIN(dim, 3); axis++) {
        for (int row = 0; row < 3; row++)
            volume->directions[axis][row] =
                row < dim ? matrix[axis * dim + row] * (spacing[axis] < 0 ? -1 : 1) : 0;
        ts_swap_lps_ras(volume->directions[axis]);
        volume->spacing[axis] = fabs(spacing[axis]);
        volume->origin[axis] = origin[axis];
    }
    ts_swap_lps_ras(volume->origin);
    const char *units = ts_header_get(header, "DistanceUnits");
    volume->units = !units || !*units || *units == '?' ? "mm"
                    : g_str_equal(units, "um")         ? "µm"
                                                       : units;
    return true;
}

static bool decode_metaimage(TsReader *reader, TsRaster *raster, GError **error)
{
    if (!ts_header_decode(reader, error))
        return false;
    g_auto(TsHeader) header = ts_header_begin("MetaImage", reader->data, reader->size);
    double dim = 0, channels = 1, sizes[MOST_DIMENSIONS] = {0};
    if (!parse_header(&header, error) || !ts_header_numbers(&header, "NDims", &dim, 1, error) ||
        !ts_header_numbers(&header, "ElementNumberOfChannels", &channels, 1, error))
        return false;
    const char *object = ts_header_get(&header, "ObjectType");
    if (object && g_ascii_strcasecmp(object, "Image") != 0)
        return ts_header_fail(&header, "ObjectType", error);
    if (!(dim >= 1 && dim <= MOST_DIMENSIONS))
        return ts_header_fail(&header, "NDims", error);
    if (!ts_header_get(&header, "DimSize"))
        return ts_header_fail(&header, "DimSize", error);

    TsVolume volume = ts_volume_default();
    if (!ts_header_numbers(&header, "DimSize", sizes, (int)dim, error) ||
        !read_storage(&header, reader, &volume.storage, error) ||
        !read_placement(&header, (int)dim, &volume, error) ||
        !warn_of_scaling(&header, reader, error))
        return false;
    ts_volume_add_axis(&volume, TS_AXIS_CHANNEL, channels);
    for (int axis = 0; axis < (int)dim; axis++)
        ts_volume_add_axis(&volume,
                           axis < 3    ? TS_AXIS_SPACE
                           : axis == 3 ? TS_AXIS_TIME
                                       : TS_AXIS_CHANNEL,
                           sizes[axis]);
    return ts_volume_decode(&volume, reader, raster, error);
}

static void add_data_files(const char *path, GStrvBuilder *paths)
{
    ts_header_add_files(path, "mha mhd", parse_header, paths);
}

static TsMatch probe_metaimage(const TsProbe *probe)
{
    const char *dims = strstr(probe->text, "NDims");
    bool has_keys = dims && dims[5 + strspn(dims + 5, " \t")] == '=' && strstr(dims, "DimSize");
    return has_keys                                                           ? TS_MATCH_START
           : g_str_equal(probe->extension, "mhd") && strchr(probe->text, '=') ? TS_MATCH_WORDS
                                                                              : TS_MATCH_NONE;
}

const TsFormat ts_metaimage_format = {"metaimage", "mha mhd", probe_metaimage,
                                      .decode = decode_metaimage, .linked_files = add_data_files};
