/* NumPy's .npy, version 1.0. */
#include "io/base/binary.h"
#include "io/base/writer.h"

#define PREAMBLE 10
#define ALIGNMENT 64

bool ts_write_npy(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsGrid *grid = field->grid;
    g_autoptr(GString) header = g_string_new(NULL);
    g_string_printf(header, "{'descr': '%s%d', 'fortran_order': False, 'shape': (",
                    field->item_size == 1 ? "|u" : "<f", field->item_size);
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
