/* What the reader guessed about a file, and the controls that overrule it. */
#include <math.h>

#include "app/controls/controls.h"
#include "app/model/readout.h"
#include "core/base/number.h"

#define THRESHOLD_STEPS 255
#define BARS 64

static char *guesses_text(const void *model)
{
    const TsSession *session = model;

    if (!ts_session_has_guesses(session) || !ts_session_can_reread(session) ||
        session->input->guesses->len == 0)
        return NULL;
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < session->input->guesses->len; i++) {
        const TsGuess *guess = g_ptr_array_index(session->input->guesses, i);
        g_string_append_printf(text, "%s%s", i ? " " : "", guess->text);
    }
    return g_string_free(text, FALSE);
}

static const TsImage *image_of(const void *model)
{
    return ((const TsSession *)model)->editor->document->image;
}

static bool has_threshold(const void *model)
{
    const TsImage *image = image_of(model);
    bool by_label = ((const TsSession *)model)->settings.labels.mode != TS_LABELS_MERGE;

    return image && image->high > image->low && !by_label &&
           ts_session_option_applies(model, "threshold");
}

static double get_threshold(const void *model)
{
    const TsReadOptions *asked = ts_session_read_options(model);
    return asked->has_threshold ? asked->threshold : image_of(model)->threshold;
}

static void set_threshold(void *model, double value)
{
    ts_session_set_option(model, "threshold", ts_number_text(value).text);
}

/* At either end the image would have one colour. */
static void threshold_range(const void *model, double *low, double *high, double *step)
{
    const TsImage *image = image_of(model);

    *step = (image->high - image->low) / THRESHOLD_STEPS;
    *low = image->low + *step;
    *high = image->high - *step;
}

static void threshold_limits(const void *model, double *low, double *high,
                             double *step G_GNUC_UNUSED)
{
    *low = image_of(model)->low;
    *high = image_of(model)->high;
}

/* On a logarithmic scale, since the background would dwarf all else. The shape's side is darker. */
static void draw_histogram(const void *model, cairo_t *cr, const GdkRGBA *ink, int width,
                           int height)
{
    const TsSession *session = model;
    const TsImage *image = image_of(model);
    size_t counts[BARS] = {0}, most = 1;

    if (!has_threshold(model))
        return;
    double cut = (get_threshold(model) - image->low) / (image->high - image->low) * width;
    for (int bin = 0; bin < TS_IMAGE_BINS; bin++) {
        size_t *count = &counts[bin * BARS / TS_IMAGE_BINS];
        *count += session->histogram[bin];
        most = MAX(most, *count);
    }
    for (int x = 0; x < width; x++) {
        bool inside = (x < cut) == (image->used.foreground == TS_FOREGROUND_DARK);
        size_t count = counts[x * BARS / width];
        double bar = height * log1p(count) / log1p(most);
        cairo_set_source_rgba(cr, ink->red, ink->green, ink->blue, inside ? 0.7 : 0.25);
        cairo_rectangle(cr, x, height - bar, 1, bar);
        cairo_fill(cr);
    }
    gdk_cairo_set_source_rgba(cr, ink);
    cairo_rectangle(cr, CLAMP(floor(cut), 0, width - 1), 0, 1, height);
    cairo_fill(cr);
}

static bool has_image(const void *model)
{
    return image_of(model) != NULL;
}

static double get_image_shown(const void *model)
{
    return ((const TsSession *)model)->style.view == TS_VIEW_IMAGE;
}

static void set_image_shown(void *model, double value)
{
    TsSession *session = model;
    TsView back = ts_view_applies(session->view_before_image, ts_session_shape(session))
                      ? session->view_before_image
                      : TS_VIEW_OVERVIEW;

    ts_session_set_view(session, value != 0 ? TS_VIEW_IMAGE : back);
}

static bool has_labels(const void *model)
{
    return ts_session_option_applies(model, "labels");
}

static char *chosen_labels(const void *model)
{
    bool some = ((const TsSession *)model)->settings.labels.mode == TS_LABELS_CHOSEN;
    return some ? ts_session_get_option(model, "labels") : g_strdup("");
}

static void choose_labels(void *model, const char *text)
{
    g_autoptr(GString) list = g_string_new(text);

    g_string_replace(list, ", ", ",", 0);
    ts_session_set_option(model, "labels", *text ? list->str : "separate");
}

const TsControl ts_input_controls[] = {
    {"series", TS_CONTROL_OPTION, .binding = &ts_reading_binding},
    {"channel", TS_CONTROL_OPTION, .binding = &ts_reading_binding},
    {"time", TS_CONTROL_OPTION, .binding = &ts_reading_binding},
    {"show-image", TS_CONTROL_SWITCH, N_("Show the image"),
     N_("Puts the pixels that were read under their outline."), .get = get_image_shown,
     .set = set_image_shown, .shown = has_image},
    {"histogram", TS_CONTROL_CHART, N_("Histogram of the image"),
     N_("How many pixels have each value, on a logarithmic scale."), .draw = draw_histogram,
     .shown = has_threshold},
    {"threshold", TS_CONTROL_WIDE_SLIDER, N_("Threshold"),
     N_("The pixel value at which the outline runs."), .get = get_threshold, .set = set_threshold,
     .range = threshold_range, .shown = has_threshold},
    {"threshold-number", TS_CONTROL_NUMBER, N_("Threshold"),
     N_("The pixel value at which the outline runs."), .get = get_threshold, .set = set_threshold,
     .range = threshold_limits, .shown = has_threshold},

    {"reading", TS_CONTROL_OPTIONS, .binding = &ts_reading_binding},
    {"scene", TS_CONTROL_OPTIONS, .binding = &ts_scene_binding},
    {"chosen-labels", TS_CONTROL_ENTRY, N_("Only labels"),
     N_("Makes one shape of these labels, such as 2,5."), .text = chosen_labels,
     .enter = choose_labels, .placeholder = N_("All"), .shown = has_labels},
    {"guesses", TS_CONTROL_NOTE, .text = guesses_text},
    {NULL},
};
