/* NumPy arrays of one to three dimensions, as masks or grey values. */
#include "io/image/npy.h"

#include "io/base/text.h"
#include "io/image/numbers.h"

#define LONGEST_HEADER 65536
#define MOST_AXES 32

typedef struct {
    TsNumberType type;
    bool fortran_order;
    int rank;
    double sizes[MOST_AXES]; /* in NumPy's order */
    size_t start;
} Header;

static bool fail_damaged(GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID, _("The NumPy file is damaged or cut short."));
}

/* What follows `key` in the header, which is a Python dictionary. */
static const char *value_of(const char *dictionary, const char *key)
{
    const char *at = strstr(dictionary, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static bool parse_type(const char *text, TsNumberType *type, GError **error)
{
    type->big_endian = *text == '>';
    if (*text && strchr("<>|=", *text))
        text++;
    if (*text && strchr("buif", *text) && text[1] && strchr("1248", text[1]) &&
        !g_ascii_isdigit(text[2]) && !(*text == 'f' && text[1] == '1')) {
        type->kind = *text == 'b' ? 'u' : *text;
        type->size = text[1] - '0';
        return true;
    }
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The array must hold booleans, integers or floats of up to 64 bits. Convert "
                     "it with astype()."));
}

static bool parse_shape(const char *text, Header *header, GError **error)
{
    if (*text++ != '(')
        return fail_damaged(error);
    while (*(text += strspn(text, " ,L")) != ')') {
        char *end;
        if (!g_ascii_isdigit(*text) || header->rank == G_N_ELEMENTS(header->sizes))
            return fail_damaged(error);
        header->sizes[header->rank++] = (double)g_ascii_strtoull(text, &end, 10);
        text = end;
    }
    return true;
}

static bool parse_header(const guint8 *data, size_t size, Header *header, GError **error)
{
    if (size < 12 || !ts_is_npy(data, size))
        return fail_damaged(error);
    int length_size = data[6] == 1 ? 2 : 4;
    size_t length = ts_load_bits(data + 8, length_size, false);
    header->start = 8 + length_size + length;
    if (length > LONGEST_HEADER || header->start > size)
        return fail_damaged(error);
    g_autofree char *text = g_strndup((const char *)data + 8 + length_size, length);
    header->fortran_order = *value_of(text, "fortran_order") == 'T';
    return parse_type(value_of(text, "descr"), &header->type, error) &&
           parse_shape(value_of(text, "shape"), header, error);
}

/* An axis, and the items from one of its elements to the next. */
typedef struct {
    size_t size, stride;
} Axis;

/* The axes x first, and how many they are. Those of length 1 for the batch and the channel are
 * usual in machine learning. */
static int list_axes(const Header *header, Axis axes[MOST_AXES])
{
    size_t strides[MOST_AXES], stride = 1;
    for (int i = 0; i < header->rank; i++) {
        int axis = header->fortran_order ? i : header->rank - 1 - i;
        strides[axis] = stride;
        stride *= (size_t)header->sizes[axis];
    }
    int first = 0, end = header->rank;
    while (end - first > 2 && header->sizes[first] == 1)
        first++;
    while (end - first > 2 && header->sizes[end - 1] == 1)
        end--;
    for (int i = 0; i < MOST_AXES; i++)
        axes[i] = i < end - first ? (Axis){(size_t)header->sizes[end - 1 - i], strides[end - 1 - i]}
                                  : (Axis){1, 0};
    return end - first;
}

/* With the channel option, the shorter of the outer axes has the channels. Returns the first item
 * of the one that is chosen, or −1. */
static gssize take_channel(Axis axes[MOST_AXES], int *dim, TsReader *reader, GError **error)
{
    if (!reader->options->has_channel || *dim < 3) {
        if (*dim > 1 && *dim <= 3 && axes[0].size >= 2 && axes[0].size <= 4 && axes[1].size > 8)
            ts_notices_add(reader->input->notices,
                           *dim == 3 ? (TsRemedy){"channel", "0", _("Read one channel")}
                                     : TS_NO_REMEDY,
                           _("The array was read as a mask only %zu pixels wide. Save colours as "
                             "an image, and coordinates as CSV."),
                           axes[0].size);
        return 0;
    }
    int which = axes[0].size < axes[*dim - 1].size ? 0 : *dim - 1, channel;
    Axis channels = axes[which];
    if (!ts_reader_pick_channel(reader, (int)MIN(channels.size, G_MAXINT), &channel, error))
        return -1;
    memmove(axes + which, axes + which + 1, (MOST_AXES - 1 - which) * sizeof *axes);
    --*dim;
    return (gssize)(channel * channels.stride);
}

static bool read_items(const guint8 *data, TsNumberType type, const Axis *axes, TsTask *task,
                       TsRaster *raster, GError **error)
{
    size_t step = axes[0].stride * type.size, index = 0;
    double run[TS_RUN];
    for (size_t k = 0; k < axes[2].size; k++) {
        for (size_t j = 0; j < axes[1].size; j++) {
            if (!ts_task_check(task, error))
                return false;
            const guint8 *row = data + (j * axes[1].stride + k * axes[2].stride) * type.size;
            for (size_t i = 0, count; i < axes[0].size; i += count, index += count) {
                count = MIN(TS_RUN, axes[0].size - i);
                ts_load_run(row + i * step, step, count, type, run);
                ts_raster_put_run(raster, index, 1, run, count);
            }
        }
    }
    return true;
}

static bool decode_npy(TsReader *reader, TsRaster *raster, GError **error)
{
    Header header = {0};
    if (!parse_header(reader->data, reader->size, &header, error))
        return false;
    double count = 1;
    for (int axis = 0; axis < header.rank; axis++)
        count *= header.sizes[axis];
    if (!(count >= 1))
        return ts_fail(error, TS_ERROR_INVALID, _("The image has no pixels."));
    if (count * header.type.size > (double)(reader->size - header.start))
        return ts_check_pixels(count, error) && fail_damaged(error);

    Axis axes[MOST_AXES];
    int dim = list_axes(&header, axes);
    gssize first = take_channel(axes, &dim, reader, error);
    if (first < 0)
        return false;
    if (dim < 1 || dim > 3)
        return ts_fail(error, TS_ERROR_INVALID,
                       dim == 4 && !reader->options->has_channel
                           ? _("The array has %d dimensions, and a mask must have 1 to 3. If the "
                               "first or last has channels, choose one with --channel.")
                           : _("The array has %d dimensions, and a mask must have 1 to 3."),
                       dim);
    TsNumberType type = header.type;
    return ts_raster_init(raster, dim, (double)axes[0].size, (double)axes[1].size,
                          (double)axes[2].size, 0, false, error) &&
           (type.size < (type.kind == 'f' ? 8 : 4) ||
            ts_raster_add_codes(raster, TS_CODES_NUMBERS, error)) &&
           read_items(reader->data + header.start + first * type.size, type, axes, reader->task,
                      raster, error);
}

double *ts_npy_read_matrix(const void *data, size_t size, size_t *rows, size_t *columns,
                           GError **error)
{
    Header header = {0};
    if (!parse_header(data, size, &header, error))
        return NULL;
    if (header.rank < 1 || header.rank > 2) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The array has %d dimensions. It must have one row for each point."),
                header.rank);
        return NULL;
    }
    double height = header.sizes[0], width = header.rank == 2 ? header.sizes[1] : 1;
    if (height * width * header.type.size > (double)(size - header.start) ||
        MAX(height, width) > TS_MAX_FILE_BYTES) {
        fail_damaged(error);
        return NULL;
    }
    *rows = (size_t)height;
    *columns = (size_t)width;
    size_t count = *rows * *columns;
    double *values = ts_check_memory((double)count * sizeof(double), error)
                         ? ts_alloc(count + 1, sizeof(double), error)
                         : NULL;
    const guint8 *items = (const guint8 *)data + header.start;
    for (size_t i = 0; values && i < count; i++) {
        size_t stored = header.fortran_order ? i % *columns * *rows + i / *columns : i;
        values[i] = ts_load_number(items + stored * header.type.size, header.type);
    }
    return values;
}

#define PREAMBLE 10
#define ALIGNMENT 64

void ts_npy_write_header(FILE *stream, TsNumberType type, const size_t *shape, int rank)
{
    g_autoptr(GString) header = g_string_new(NULL);
    g_string_printf(header, "{'descr': '%c%c%d', 'fortran_order': False, 'shape': (",
                    type.size == 1 ? '|' : "<>"[type.big_endian], type.kind, type.size);
    for (int axis = 0; axis < rank; axis++)
        g_string_append_printf(header, "%s%zu", axis > 0 ? ", " : "", shape[axis]);
    g_string_append(header, rank == 1 ? ",), }" : "), }");
    while ((PREAMBLE + header->len + 1) % ALIGNMENT != 0)
        g_string_append_c(header, ' ');
    g_string_append_c(header, '\n');

    guint8 preamble[PREAMBLE] = "\x93NUMPY\x01";
    ts_store_bits(preamble + 8, header->len, 2);
    fwrite(preamble, 1, sizeof preamble, stream);
    fputs(header->str, stream);
}

static bool write_npy(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsGrid *grid = field->grid;
    size_t shape[3] = {grid->n[2], grid->n[1], grid->n[0]};
    TsNumberType type = {field->is_integer ? 'u' : 'f', field->item_size, false};
    ts_npy_write_header(stream, type, shape + 3 - grid->dim, grid->dim);
    return ts_write_items(field, stream, error);
}

static TsMatch probe_npy(const TsProbe *probe)
{
    return ts_is_npy(probe->data, probe->size) ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_npy_format = {"npy",
                                "npy",
                                probe_npy,
                                .decode = decode_npy,
                                .write_field = write_npy,
                                .title = N_("NumPy array")};
