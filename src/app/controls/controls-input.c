/* What the reader guessed about a file, and the controls that overrule it. */
#include "app/controls/controls.h"

/* A sample is known to be read rightly. */
static bool has_guesses(const TsSession *session)
{
    return ts_session_can_reread(session) && session->origin->kind != TS_ORIGIN_SAMPLE;
}

/* The options that were asked for, with the detected ones filled in. */
static TsReadOptions in_force(const TsSession *session)
{
    TsReadOptions options = *ts_session_read_options(session);

    if (!has_guesses(session))
        return (TsReadOptions){0};
    const TsReadOptions *used = &session->input->used;
    if (!options.foreground)
        options.foreground = used->foreground;
    if (!options.has_threshold) {
        options.has_threshold = used->has_threshold;
        options.threshold = used->threshold;
    }
    if (!options.as)
        options.as = used->as;
    if (!options.list_dim)
        options.list_dim = used->list_dim;
    if (!options.decimal)
        options.decimal = used->decimal;
    return options;
}

static char *guesses_text(const void *model)
{
    const TsSession *session = model;

    if (!has_guesses(session) || session->input->guesses->len == 0)
        return NULL;
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < session->input->guesses->len; i++) {
        const TsGuess *guess = g_ptr_array_index(session->input->guesses, i);
        g_string_append_printf(text, "%s%s", i ? " " : "", guess->text);
    }
    return g_string_free(text, FALSE);
}

static double get_foreground(const void *model)
{
    return in_force(model).foreground;
}

static bool has_foreground(const void *model)
{
    return in_force(model).foreground != TS_FOREGROUND_AUTO;
}

static void set_foreground(void *model, double value)
{
    TsReadOptions options = *ts_session_read_options(model);

    /* A threshold on brightness means nothing for opacity. */
    if (value == TS_FOREGROUND_ALPHA || get_foreground(model) == TS_FOREGROUND_ALPHA)
        options.has_threshold = false;
    options.foreground = (TsForeground)value;
    ts_session_reread(model, &options);
}

static const char *foreground_choice(const void *model G_GNUC_UNUSED, int value)
{
    static const char *const titles[] = {NULL, N_("Light parts"), N_("Dark parts"),
                                         N_("Opaque parts")};
    return titles[value] ? _(titles[value]) : NULL;
}

static double get_threshold(const void *model)
{
    return in_force(model).threshold;
}

static bool has_threshold(const void *model)
{
    const TsInput *input = ((const TsSession *)model)->input;
    return in_force(model).has_threshold && input->value_high > input->value_low;
}

static void set_threshold(void *model, double value)
{
    TsReadOptions options = *ts_session_read_options(model);

    options.has_threshold = true;
    options.threshold = value;
    ts_session_reread(model, &options);
}

static void threshold_range(const void *model, double *low, double *high, double *step)
{
    const TsInput *input = ((const TsSession *)model)->input;

    /* At either end the image would have one colour. */
    *step = input ? (input->value_high - input->value_low) / 255 : 1;
    *low = input ? input->value_low + *step : 0;
    *high = input ? input->value_high - *step : 0;
}

static double get_as(const void *model)
{
    return in_force(model).as;
}

static bool has_as(const void *model)
{
    return in_force(model).as != TS_READ_AS_AUTO;
}

static void set_as(void *model, double value)
{
    TsReadOptions options = *ts_session_read_options(model);

    options.as = (TsReadAs)value;
    ts_session_reread(model, &options);
}

static const char *as_choice(const void *model, int value)
{
    if (value == TS_READ_AS_AUTO)
        return NULL;
    if (value == TS_READ_AS_POINTS)
        return _("Loose points");
    return ts_session_dim(model) == 3 ? _("A surface") : _("Curves");
}

static double get_dim(const void *model)
{
    return in_force(model).list_dim;
}

static bool has_dim(const void *model)
{
    return in_force(model).list_dim != 0;
}

static void set_dim(void *model, double value)
{
    TsReadOptions options = *ts_session_read_options(model);

    options.list_dim = (int)value;
    options.as = TS_READ_AS_AUTO;
    ts_session_reread(model, &options);
}

static const char *dim_choice(const void *model G_GNUC_UNUSED, int value)
{
    if (value < 2)
        return NULL;
    return value == 2 ? "x, y" : "x, y, z";
}

static double get_decimal(const void *model)
{
    return in_force(model).decimal;
}

static bool has_decimal(const void *model)
{
    return in_force(model).decimal != TS_DECIMAL_AUTO;
}

static void set_decimal(void *model, double value)
{
    TsReadOptions options = *ts_session_read_options(model);

    options.decimal = (TsDecimal)value;
    ts_session_reread(model, &options);
}

static const char *decimal_choice(const void *model G_GNUC_UNUSED, int value)
{
    if (value == TS_DECIMAL_AUTO)
        return NULL;
    return value == TS_DECIMAL_POINT ? _("Point") : _("Comma");
}

const TsControl ts_input_controls[] = {
    {"guesses", TS_CONTROL_NOTE, .text = guesses_text},
    {"foreground", TS_CONTROL_CHOICE, N_("The shape is"), NULL, .get = get_foreground,
     .set = set_foreground, .n_choices = TS_FOREGROUND_ALPHA + 1, .choice = foreground_choice,
     .shown = has_foreground},
    {"threshold", TS_CONTROL_SLIDER, N_("Threshold"),
     N_("The pixel value at which the outline runs."), .get = get_threshold, .set = set_threshold,
     .range = threshold_range, .shown = has_threshold},
    {"as", TS_CONTROL_CHOICE, N_("Read as"),
     N_("Curves and surfaces have an inside; loose points have none."), .get = get_as,
     .set = set_as, .n_choices = TS_READ_AS_POINTS + 1, .choice = as_choice, .shown = has_as},
    {"dim", TS_CONTROL_CHOICE, N_("Coordinates"), NULL, .get = get_dim, .set = set_dim,
     .n_choices = 4, .choice = dim_choice, .shown = has_dim},
    {"decimal", TS_CONTROL_CHOICE, N_("Decimal mark"), NULL, .get = get_decimal, .set = set_decimal,
     .n_choices = TS_DECIMAL_COMMA + 1, .choice = decimal_choice, .shown = has_decimal},
    {NULL},
};

static const TsShape *base_of(const void *model)
{
    return ((const TsSession *)model)->editor->document->base;
}

/* A drawing over the image would not be stretched with it. */
static bool has_pixels(const void *model)
{
    return has_guesses(model) && ts_session_is_image(model);
}

static bool has_rows(const void *model)
{
    return has_pixels(model) && base_of(model)->dim >= 2;
}

static bool has_layers(const void *model)
{
    return has_pixels(model) && base_of(model)->dim == 3;
}

static void set_pixel_size(TsSession *session, int changed_axis, double value)
{
    TsReadOptions options = *ts_session_read_options(session);
    const TsGrid *lattice = &base_of(session)->lattice;

    for (int axis = 0; axis < MAX(lattice->dim, 2); axis++)
        if (options.pixel_size[axis] == 0)
            options.pixel_size[axis] = lattice->spacing[axis];
    options.pixel_size[changed_axis] = value;
    ts_session_reread(session, &options);
}

#define PIXEL_ACCESSORS(side, axis)                                                                \
    static double get_##side(const void *model)                                                    \
    {                                                                                              \
        return base_of(model)->lattice.spacing[axis];                                              \
    }                                                                                              \
    static void set_##side(void *model, double value)                                              \
    {                                                                                              \
        set_pixel_size(model, axis, value);                                                        \
    }

PIXEL_ACCESSORS(width, 0)
PIXEL_ACCESSORS(height, 1)
PIXEL_ACCESSORS(depth, 2)

#define PIXEL_SIZE(side) .get = get_##side, .set = set_##side, .low = 1e-12, .high = 1e12

const TsControl ts_pixel_controls[] = {
    {"pixel-width", TS_CONTROL_NUMBER, N_("Pixel width"), NULL, PIXEL_SIZE(width),
     .shown = has_pixels},
    {"pixel-height", TS_CONTROL_NUMBER, N_("Pixel height"), NULL, PIXEL_SIZE(height),
     .shown = has_rows},
    {"pixel-depth", TS_CONTROL_NUMBER, N_("Layer spacing"), NULL, PIXEL_SIZE(depth),
     .shown = has_layers},
    {NULL},
};
