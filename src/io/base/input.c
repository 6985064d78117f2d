#include "io/base/input.h"

#include <math.h>
#include <string.h>

#include "core/base/number.h"
#include "core/base/option.h"

const char *ts_foreground_name(TsForeground foreground)
{
    return (const char *const[]){"auto", "light", "dark", "alpha", "labels"}[foreground];
}

char *ts_pixel_size_text(const double size[3])
{
    int count = 0;
    while (count < 3 && size[count] > 0)
        count++;
    return ts_option_join(size, count);
}

static bool set_pixel_size(const TsOption *option, void *values, const char *text)
{
    double size[3] = {0};
    int count = ts_parse_numbers(text, size, 3);
    if (count == 0 && !g_str_equal(text, "auto"))
        return false;
    for (int axis = 0; axis < count; axis++)
        if (size[axis] <= 0)
            return false;
    if (count == 1)
        size[1] = size[2] = size[0];
    memcpy(ts_option_member(option, values), size, sizeof size);
    return true;
}

static char *get_pixel_size(const TsOption *option, const void *values)
{
    const double *size = ts_option_member(option, values);
    return size[0] > 0 ? ts_pixel_size_text(size) : NULL;
}

static bool set_dim(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    if (!g_strv_contains((const char *const[]){"auto", "2", "3", NULL}, text))
        return false;
    ((TsReadOptions *)values)->list_dim = MAX(g_ascii_digit_value(*text), 0);
    return true;
}

static char *get_dim(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    int dim = ((const TsReadOptions *)values)->list_dim;
    return dim ? g_strdup_printf("%d", dim) : g_strdup("auto");
}

static bool is_list(const void *used, G_GNUC_UNUSED const TsShape *shape)
{
    const TsReadOptions *options = used;
    return options->list_dim && !options->foreground;
}

#define AT(member) TS_OPTION_AT(TsReadOptions, member)
#define GIVEN(member) TS_OPTION_GIVEN(TsReadOptions, member)

/* clang-format off */
static const TsOption rows[] = {
    {"foreground", "auto|light|dark|alpha|labels", N_("Which pixels are the shape (detected)"),
     TS_OPTION_CHOICE, AT(foreground),
     .label = N_("The shape is"), .titles = N_("|Light parts|Dark parts|Opaque parts|Every label")},
    {"threshold", "V", N_("The pixel value at the outline (detected)"),
     TS_OPTION_NUMBER, AT(threshold), GIVEN(has_threshold), .low = -INFINITY, .high = INFINITY},
    {"lighting", "auto|even|uneven", N_("Whether a photo's background needs levelling (detected)"),
     TS_OPTION_CHOICE, AT(lighting), .label = N_("Lighting"), .titles = N_("|Even|Uneven")},
    {"as", "auto|curve|points|paint", N_("Read as lines, as loose points, or as what an SVG paints"),
     TS_OPTION_CHOICE, AT(as),
     .label = N_("Read as"), .titles = N_("|Outline|Loose points|Painted area")},
    {"dim", "auto|2|3", N_("Coordinates in a list's rows, or axes of an image (detected)"),
     TS_OPTION_CHOICE, .set = set_dim, .get = get_dim,
     .label = N_("Dimensions"), .titles = N_("|2D|3D")},
    {"pixel-size", "X,Y[,Z]", N_("Size of an image's pixels (its calibration, or 1)"),
     TS_OPTION_CUSTOM, AT(pixel_size), .set = set_pixel_size, .get = get_pixel_size,
     .wanted = N_("positive numbers X,Y or X,Y,Z")},
    {"decimal", "auto|point|comma", N_("The decimal mark of a list (detected)"),
     TS_OPTION_CHOICE, AT(decimal), .applies = is_list,
     .label = N_("Decimal mark"), .titles = N_("|Point|Comma")},
    {"page", "auto|clip|ignore", N_("Whether an SVG's paint counts beyond its page (clip)"),
     TS_OPTION_CHOICE, AT(page),
     .label = N_("Beyond the page"), .titles = N_("|Cut off|Included")},
    {"channel", "N", N_("Channel of a hyperstack, or layer of segments, from 0"),
     TS_OPTION_WHOLE, AT(channel), GIVEN(has_channel), .high = G_MAXINT, .label = N_("Channel")},
    {"time", "N", N_("Time point of a hyperstack, from 0"),
     TS_OPTION_WHOLE, AT(time), GIVEN(has_time), .high = G_MAXINT, .label = N_("Time point")},
    {"series", "N", N_("Which of the separate images in a TIFF, from 0"),
     TS_OPTION_WHOLE, AT(series), GIVEN(has_series), .high = G_MAXINT, .label = N_("Series")},
    {NULL},
};
/* clang-format on */

const TsOptionTable ts_read_table = {rows, &(const TsReadOptions){0}};

bool ts_read_option_applies(const TsOption *option, const TsReadOptions *used)
{
    return option->applies ? option->applies(used, NULL)
                           : ts_option_is_changed(&ts_read_table, option, used);
}

static void guess_free(void *data)
{
    TsGuess *guess = data;
    g_free(guess->key);
    g_free(guess->value);
    g_free(guess->text);
    g_free(guess);
}

void ts_input_free(TsInput *input)
{
    if (!input)
        return;
    ts_document_free(input->document);
    ts_shape_unref(input->shape);
    g_clear_object(&input->image);
    g_clear_pointer(&input->guesses, g_ptr_array_unref);
    g_clear_pointer(&input->notices, g_ptr_array_unref);
    g_strfreev(input->paths);
    g_free(input);
}

TsInput *ts_input_new(void)
{
    TsInput *input = g_new0(TsInput, 1);
    input->guesses = g_ptr_array_new_with_free_func(guess_free);
    input->notices = ts_notices_new();
    input->paths = g_new0(char *, 2);
    return input;
}

bool ts_input_take_shape(TsInput *input, TsShape *shape)
{
    if (!shape && !input->image)
        return false;
    input->shape = shape;
    input->document = ts_document_new();
    if (shape) {
        input->document->base = ts_shape_ref(shape);
        input->document->frame = shape->frame;
        g_set_object(&input->document->image, input->image);
    }
    return true;
}
