/* The libFuzzer target. TAUSCOPE_FUZZ_FAMILY names the extension of its inputs. An input's
 * length picks the options and what is done with its shape, so that inputs stay ordinary files. */
#include <math.h>
#include <string.h>
#include <zip.h>

#include "core/base/limit.h"
#include "io/image/raster.h"
#include "io/list/point-table.h"
#include "io/read.h"
#include "io/svg/svg-check.h"

#define MOST_MEMORY (4.0 * 1024 * 1024)
#define MOST_JOB_MEMORY (256.0 * 1024 * 1024)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static TsTask one_thread = {.threads = 1};

static const char *family(void)
{
    const char *name = g_getenv("TAUSCOPE_FUZZ_FAMILY");
    return name ? name : "csv";
}

static void check_outcome(bool done, const GError *error)
{
    g_assert_true(done == (error == NULL));
    g_assert_true(done || g_utf8_validate(error->message, -1, NULL));
}

/* Painting takes a tenth of a second and is librsvg's work, so only the project's check runs. */
static void check_svg(TsReader *reader)
{
    g_autoptr(GBytes) point = g_bytes_new_static("0,0", 3);
    g_autoptr(TsInput) input = ts_read_bytes(point, "a.csv", NULL, NULL, NULL);
    g_autoptr(GError) error = NULL;
    reader->input = input;
    TsSvgContents contents = {0};
    bool done = ts_svg_check(reader, &contents, &error);
    ts_svg_contents_clear(&contents);
    check_outcome(done, error);
}

/* Whatever a reader accepts must give finite fields, or be refused with a reason. */
static void check_fields(TsShape *shape, size_t choice)
{
    static const TsField fields[] = {TS_FIELD_DISTANCE, TS_FIELD_SIGNED, TS_FIELD_WINDING,
                                     TS_FIELD_EXACT_SIGNED, TS_FIELD_MEDIAL};
    TsField field = fields[choice % G_N_ELEMENTS(fields)];
    TsSettings settings = ts_settings_default();
    settings.grid.nodes = 5;
    settings.sources = choice % 2 ? TS_SOURCES_SUBCELL : TS_SOURCES_GRID;

    ts_set_max_memory(MOST_JOB_MEMORY);
    g_autoptr(GError) error = NULL;
    g_autoptr(TsScene) scene = ts_scene_new(shape, &settings, &one_thread, &error);
    g_autoptr(TsResult) result =
        scene ? ts_scene_compute(scene, &settings, TS_FIELD_BIT(field), &one_thread, &error) : NULL;
    check_outcome(result != NULL, error);
    for (size_t i = 0; result && i < ts_grid_count(&result->grid); i++)
        g_assert_true(isfinite(result->fields[field][i]));
}

/* What is saved opens again. */
static void check_saving(const TsDocument *document)
{
    g_autoptr(GError) error = NULL;
    ts_set_max_memory(MOST_JOB_MEMORY);
    ts_document_save(document, "saved.tauscope", &error);
    g_assert_no_error(error);
    g_autoptr(TsInput) again = ts_read_file("saved.tauscope", NULL, &one_thread, &error);
    g_assert_no_error(error);
    g_assert_cmpuint(again->document->paths->len, ==, document->paths->len);
}

static void check_points(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(TsPointTable) table = ts_point_table_parse(bytes, "at.csv", (int)(size % 6),
                                                         TS_DECIMAL_AUTO, &one_thread, &error);
    check_outcome(table != NULL, error);
    for (size_t i = 0; table && i < table->count * table->dim; i++)
        g_assert_true(isfinite(table->values[i]));
}

/* A changed archive fails its checksums, so the family "model" is the XML of a 3MF file. */
static const char *pack_model(const uint8_t *data, size_t size)
{
    zip_t *zip = zip_open("input.3mf", ZIP_CREATE | ZIP_TRUNCATE, NULL);
    zip_file_add(zip, "3D/3dmodel.model", zip_source_buffer(zip, data, size, 0), 0);
    zip_set_file_compression(zip, 0, ZIP_CM_STORE, 0);
    g_assert_cmpint(zip_close(zip), ==, 0);
    return "input.3mf";
}

static TsInput *read_input(const uint8_t *data, size_t size, GError **error)
{
    TsReadOptions options = {0};
    if (size % 4 == 3)
        options = (TsReadOptions){.foreground = size / 4 % 4,
                                  .as = size / 16 % 3,
                                  .list_dim = size / 48 % 2 ? 3 : 2,
                                  .decimal = size / 96 % 3};
    if (size % 8 == 1)
        options = (TsReadOptions){.has_channel = size / 8 % 2,
                                  .has_time = size / 16 % 2,
                                  .has_series = size / 32 % 4 == 0,
                                  .channel = 1,
                                  .time = 1,
                                  .series = 1,
                                  .lighting = size / 8 % 3,
                                  .expect_labels = size / 24 % 2};
    if (g_str_equal(family(), "model"))
        return ts_read_file(pack_model(data, size), &options, &one_thread, error);
    /* A map or header must be a file, with its data beside it. */
    g_autofree char *name = g_strconcat("input.", family(), NULL);
    if (ts_has_extension(name, "yaml nhdr mhd")) {
        g_assert_true(g_file_set_contents_full(name, (const char *)data, (gssize)size,
                                               G_FILE_SET_CONTENTS_NONE, 0600, NULL));
        return ts_read_file(name, &options, &one_thread, error);
    }
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    return ts_read_bytes(bytes, name, &options, &one_thread, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ts_set_max_memory(MOST_MEMORY);
    TsReader reader = {.data = data, .size = size, .extension = family()};
    const TsFormat *format = ts_format_of_data(&reader, NULL);
    if (format && g_str_equal(format->name, "svg")) {
        check_svg(&reader);
        return 0;
    }
    if (g_str_equal(family(), "csv"))
        check_points(data, size);

    g_autoptr(GError) error = NULL;
    g_autoptr(TsInput) input = read_input(data, size, &error);
    check_outcome(input != NULL, error);
    if (!input)
        return 0;
    for (guint i = 0; i < input->guesses->len; i++) {
        const TsGuess *guess = input->guesses->pdata[i];
        g_assert_true(g_utf8_validate(guess->text, -1, NULL));
    }
    for (guint i = 0; i < input->notices->len; i++)
        g_assert_true(
            g_utf8_validate(((const TsNotice *)input->notices->pdata[i])->text, -1, NULL));
    if (input->shape && size % 3 == 1)
        check_fields(input->shape, size / 3);
    if (size % 31 == 2)
        check_saving(input->document);
    return 0;
}
