/* The table of measures, as CSV and as a JSON array of rows. */
#include <json-glib/json-glib.h>
#include <math.h>

#include "core/base/number.h"
#include "io/base/format.h"

typedef struct {
    int dim;
    bool has_channel;
} Columns;

static Columns columns_for(const TsMeasured *inputs, size_t count)
{
    Columns columns = {2, false};
    for (size_t i = 0; i < count; i++) {
        columns.dim = MAX(columns.dim, inputs[i].measures->dim);
        columns.has_channel |= inputs[i].channel >= 0;
    }
    return columns;
}

/* Twelve digits hide the rounding of sums, and keep map coordinates to a hundredth of a millimetre.
 */
static void write_number(double value, const char *missing, FILE *stream)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    fputs(isfinite(value) ? g_ascii_formatd(text, sizeof text, "%.12g", value + 0.0) : missing,
          stream);
}

static double cell_value(const TsMeasured *input, size_t row, const TsMeasureColumn *column)
{
    return column->min_dim > input->measures->dim
               ? NAN
               : ts_measure_value(&input->measures->rows[row], column);
}

/* A spreadsheet runs a cell that starts like a formula, even in quotes, and rewrites one that looks
 * like a number. An apostrophe keeps both as text. */
static char *csv_text(const char *name)
{
    g_autofree char *text = g_filename_display_name(name);
    const char *start = text + strspn(text, " \t\r\n");
    double number = 0;
    bool guarded =
        start != text || (*start && strchr("=+-@", *start)) || ts_parse_number(text, &number);
    GString *cell = g_string_new(guarded ? "'" : "");
    g_string_append(cell, text);
    if (strpbrk(text, ",;\"\t\r\n")) {
        g_string_replace(cell, "\"", "\"\"", 0);
        g_string_append_c(g_string_prepend_c(cell, '"'), '"');
    }
    return g_string_free(cell, FALSE);
}

static void write_csv(const TsMeasured *inputs, size_t count, FILE *stream)
{
    Columns columns = columns_for(inputs, count);
    fputs("input", stream);
    for (const TsMeasureColumn *column = ts_measure_columns; column->name; column++)
        if (column->min_dim <= columns.dim)
            fprintf(stream, ",%s", column->name);
    fputs(columns.has_channel ? ",channel\n" : "\n", stream);
    for (const TsMeasured *input = inputs; count > 0; input++, count--) {
        g_autofree char *name = csv_text(input->input);
        for (size_t row = 0; row < input->measures->count; row++) {
            fputs(name, stream);
            for (const TsMeasureColumn *column = ts_measure_columns; column->name; column++) {
                if (column->min_dim > columns.dim)
                    continue;
                fputc(',', stream);
                write_number(cell_value(input, row, column), "", stream);
            }
            if (columns.has_channel) {
                fputc(',', stream);
                write_number(input->channel < 0 ? NAN : input->channel, "", stream);
            }
            fputc('\n', stream);
        }
    }
}

static char *json_text(const char *name)
{
    g_autofree char *text = g_filename_display_name(name);
    g_autoptr(JsonNode) node = json_node_init_string(json_node_alloc(), text);
    return json_to_string(node, FALSE);
}

static void write_json(const TsMeasured *inputs, size_t count, FILE *stream)
{
    Columns columns = columns_for(inputs, count);
    const char *before = "";
    fputc('[', stream);
    for (const TsMeasured *input = inputs; count > 0; input++, count--) {
        g_autofree char *name = json_text(input->input);
        for (size_t row = 0; row < input->measures->count; row++, before = ",") {
            fprintf(stream, "%s\n{\"input\": %s", before, name);
            for (const TsMeasureColumn *column = ts_measure_columns; column->name; column++) {
                if (column->min_dim > columns.dim)
                    continue;
                fprintf(stream, ", \"%s\": ", column->name);
                write_number(cell_value(input, row, column), "null", stream);
            }
            if (columns.has_channel) {
                fputs(", \"channel\": ", stream);
                write_number(input->channel < 0 ? NAN : input->channel, "null", stream);
            }
            fputc('}', stream);
        }
    }
    fputs("\n]\n", stream);
}

const TsFormat ts_measures_csv_format = {"measures-csv", "csv", .write_measures = write_csv,
                                         .title = N_("CSV table")};
const TsFormat ts_measures_json_format = {"measures-json", "json", .write_measures = write_json,
                                          .title = N_("JSON table")};
