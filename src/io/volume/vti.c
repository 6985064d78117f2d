/* VTK's XML image data, for ParaView, with the values appended raw. */
#include "core/base/number.h"
#include "io/base/binary.h"
#include "io/base/format.h"

static char *triple_text(const double values[3])
{
    return g_strjoin(" ", ts_number_text(values[0]).text, ts_number_text(values[1]).text,
                     ts_number_text(values[2]).text, NULL);
}

static bool write_vti(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsGrid *grid = field->grid;
    g_autofree char *extent =
        g_strdup_printf("0 %d 0 %d 0 %d", grid->n[0] - 1, grid->n[1] - 1, grid->n[2] - 1);
    g_autofree char *origin = triple_text(grid->origin), *spacing = triple_text(grid->spacing);
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"LittleEndian\" "
            "header_type=\"UInt64\">\n"
            "  <ImageData WholeExtent=\"%s\" Origin=\"%s\" Spacing=\"%s\">\n"
            "    <Piece Extent=\"%s\">\n"
            "      <PointData Scalars=\"%s\">\n"
            "        <DataArray type=\"%s%d\" Name=\"%s\" format=\"appended\" offset=\"0\"/>\n"
            "      </PointData>\n"
            "    </Piece>\n"
            "  </ImageData>\n"
            "  <AppendedData encoding=\"raw\">\n_",
            extent, origin, spacing, extent, field->info->name,
            field->is_integer ? "UInt" : "Float", 8 * field->item_size, field->info->name);
    guint8 size[8];
    ts_store_bits(size, ts_grid_count(grid) * field->item_size, sizeof size);
    fwrite(size, 1, sizeof size, stream);
    if (!ts_write_items(field, stream, error))
        return false;
    fputs("\n  </AppendedData>\n</VTKFile>\n", stream);
    return true;
}

const TsFormat ts_vti_format = {"vti", "vti", .write_field = write_vti,
                                .title = N_("VTK image data")};
