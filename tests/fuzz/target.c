/* The libFuzzer target. It is built once for each family of formats, which FAMILY names. */
#include <string.h>

#include "io/raster.h"
#include "io/sniff.h"
#include "io/svg-check.h"

#define MOST_MEMORY (4.0 * 1024 * 1024)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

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
    bool done = ts_svg_check(reader, &(TsSvgContents){0}, &error);
    check_outcome(done, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ts_set_max_memory(MOST_MEMORY);
    TsReader reader = {.data = data, .size = size, .extension = FAMILY};
    const TsFormat *format = ts_sniff_format(&reader, NULL);
    if (format && format->read == ts_read_svg) {
        check_svg(&reader);
        return 0;
    }
    if (size > 0 && data[0] == 0x1f) /* gzip, which could hold an SVG */
        return 0;

    /* The length picks the options, so that inputs stay ordinary files. */
    TsReadOptions options = {0};
    if (size % 4 == 3)
        options = (TsReadOptions){.foreground = size / 4 % 4,
                                  .as = size / 16 % 3,
                                  .list_dim = size / 48 % 2 ? 3 : 2,
                                  .decimal = size / 96 % 3};
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(TsInput) input =
        ts_read_bytes(bytes, "input." FAMILY, &options, &(TsTask){.threads = 1}, &error);
    check_outcome(input != NULL, error);
    for (guint i = 0; input && i < input->guesses->len; i++) {
        const TsGuess *guess = input->guesses->pdata[i];
        g_assert_true(g_utf8_validate(guess->text, -1, NULL));
    }
    return 0;
}
