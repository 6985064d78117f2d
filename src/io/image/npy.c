/* NumPy arrays of one to three dimensions, as masks or grey values. */
#include "io/base/binary.h"
#include "io/base/text.h"
#include "io/image/raster.h"

#define LONGEST_HEADER 65536

typedef struct {
    TsNumberType type;
    bool fortran_order;
    int dim;
    double n[3]; /* x first, the reverse of NumPy's order */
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
    double sizes[32];
    int count = 0, first = 0;
    while (*(text += strspn(text, " ,L")) != ')') {
        char *end;
        if (!g_ascii_isdigit(*text) || count == G_N_ELEMENTS(sizes))
            return fail_damaged(error);
        sizes[count++] = (double)g_ascii_strtoull(text, &end, 10);
        text = end;
    }
    /* Axes of length 1 for the batch and the channel are usual in machine learning. */
    while (count - first > 2 && sizes[first] == 1)
        first++;
    while (count - first > 2 && sizes[count - 1] == 1)
        count--;
    header->dim = count - first;
    if (header->dim < 1 || header->dim > 3)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The array has %d dimensions, and a mask must have 1 to 3."), header->dim);
    for (int axis = 0; axis < 3; axis++)
        header->n[axis] = axis < header->dim ? sizes[count - 1 - axis] : 1;
    return true;
}

static bool parse_header(const TsReader *reader, Header *header, GError **error)
{
    if (reader->size < 12)
        return fail_damaged(error);
    int length_size = reader->data[6] == 1 ? 2 : 4;
    size_t length = ts_load_bits(reader->data + 8, length_size, false);
    header->start = 8 + length_size + length;
    if (length > LONGEST_HEADER || header->start > reader->size)
        return fail_damaged(error);
    g_autofree char *text = g_strndup((const char *)reader->data + 8 + length_size, length);
    header->fortran_order = *value_of(text, "fortran_order") == 'T';
    return parse_type(value_of(text, "descr"), &header->type, error) &&
           parse_shape(value_of(text, "shape"), header, error);
}

static bool decode_npy(TsReader *reader, TsRaster *raster, GError **error)
{
    Header header = {0};
    if (!parse_header(reader, &header, error))
        return false;
    double count = header.n[0] * header.n[1] * header.n[2];
    if (!ts_check_pixels(count, error))
        return false;
    if (count * header.type.size > (double)(reader->size - header.start))
        return fail_damaged(error);
    if (!ts_raster_init(raster, header.dim, header.n[0], header.n[1], header.n[2], 0, false,
                        error) ||
        (header.type.size >= 4 && !(header.type.kind == 'f' && header.type.size == 4) &&
         !ts_raster_add_codes(raster, TS_CODES_NUMBERS, error)))
        return false;

    const int *n = raster->lattice.n;
    if (header.dim > 1 && n[0] >= 2 && n[0] <= 4 && n[1] > 8)
        ts_reader_guess(reader, "doubt", "axes",
                        _("The array was read as a mask only %d pixels wide. Save colours as an "
                          "image, and coordinates as CSV."),
                        n[0]);
    const guint8 *data = reader->data + header.start;
    size_t index = 0;
    for (size_t k = 0; k < (size_t)n[2]; k++) {
        for (size_t j = 0; j < (size_t)n[1]; j++) {
            if (!ts_task_check(reader->task, error))
                return false;
            for (size_t i = 0; i < (size_t)n[0]; i++, index++) {
                size_t stored = header.fortran_order ? (i * n[1] + j) * n[2] + k : index;
                ts_raster_put(raster, index,
                              ts_load_number(data + stored * header.type.size, header.type));
            }
        }
    }
    return true;
}

#define PREAMBLE 10
#define ALIGNMENT 64

static bool write_npy(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsGrid *grid = field->grid;
    g_autoptr(GString) header = g_string_new(NULL);
    g_string_printf(header, "{'descr': '%s%d', 'fortran_order': False, 'shape': (",
                    field->item_size == 1 ? "|u"
                    : field->is_integer   ? "<u"
                                          : "<f",
                    field->item_size);
    for (int axis = grid->dim - 1; axis >= 0; axis--)
        g_string_append_printf(header, "%d%s", grid->n[axis], axis > 0 ? ", " : "");
    g_string_append(header, grid->dim == 1 ? ",), }" : "), }");
    while ((PREAMBLE + header->len + 1) % ALIGNMENT != 0)
        g_string_append_c(header, ' ');
    g_string_append_c(header, '\n');

    guint8 preamble[PREAMBLE] = "\x93NUMPY\x01";
    ts_store_bits(preamble + 8, header->len, 2);
    fwrite(preamble, 1, sizeof preamble, stream);
    fputs(header->str, stream);
    return ts_write_items(field, stream, error);
}

static TsMatch probe_npy(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "\x93NUMPY") ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_npy_format = {"npy",
                                "npy",
                                probe_npy,
                                .decode = decode_npy,
                                .write_field = write_npy,
                                .title = N_("NumPy array")};
