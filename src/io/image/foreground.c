#include "io/image/foreground.h"

#include <math.h>

#include "core/base/number.h"
#include "io/image/colours.h"
#include "io/image/grey.h"
#include "io/image/labels.h"
#include "io/image/lighting.h"
#include "io/image/split.h"

#define LOOSE_CLASSES 0.1 /* the share of the variance that a threshold leaves unexplained */
#define EVEN_BORDER 0.1   /* around a half */

typedef struct {
    TsReader *reader;
    TsImage *image;
    TsForeground foreground;
    TsRaster grey; /* a view: it owns nothing */
    TsValueRange range;
    TsSplit split;
    TsLighting lighting; /* AUTO unless it is a photo */
    bool by_border;      /* the border told which side is the background */
    bool either_side;    /* but hardly */
    bool framed;         /* or all that told was a thin line round the image */
} Cut;

/* Takes the values. */
static void set_values(Cut *cut, float *values)
{
    size_t count = ts_grid_count(&cut->grey.lattice);
    g_clear_pointer(&cut->image->made, g_bytes_unref);
    cut->image->made = g_bytes_new_take(values, count * sizeof(float));
    cut->grey.values = values;
    cut->range = ts_survey_range(values, NULL, count);
}

static bool choose_values(Cut *cut, GError **error)
{
    size_t count = ts_grid_count(&cut->image->raster->lattice);
    float *made = NULL;
    if (!ts_grey_choose(cut->image->raster, &cut->foreground, &cut->grey, &made, error))
        return false;
    if (made)
        set_values(cut, made);
    else
        cut->range = ts_survey_range(cut->grey.values, NULL, count);
    bool is_full = cut->reader->options->allow_full && cut->range.low > 0;
    if (cut->range.n_values != 1 || !(cut->range.gaps || is_full) || cut->grey.level.placed)
        return true;

    /* One value among NaNs is a mask too, and keeps its number if that can be a label. */
    float label = cut->range.integers && cut->range.low >= 1 ? cut->range.low : 1;
    float *mask = ts_alloc(count, sizeof(float), error);
    if (!mask)
        return false;
    for (size_t i = 0; i < count; i++)
        mask[i] = isnan(cut->grey.values[i]) ? 0 : label;
    cut->grey.labelled = true;
    set_values(cut, mask);
    return true;
}

/* A threshold that is given is in the file's own values, unless the lighting is given too. */
static bool level_lighting(Cut *cut, const TsImage *earlier, GError **error)
{
    const TsReadOptions *options = cut->reader->options;
    size_t count = ts_grid_count(&cut->grey.lattice);
    bool asked = options->lighting == TS_LIGHTING_UNEVEN;
    if (!(cut->split.photo || asked) || cut->foreground == TS_FOREGROUND_ALPHA ||
        !ts_lighting_applies(&cut->grey.lattice))
        return true;
    cut->lighting = TS_LIGHTING_EVEN;
    if (!asked && (options->lighting == TS_LIGHTING_EVEN || options->has_threshold))
        return true;

    if (asked && earlier && earlier->used.lighting == TS_LIGHTING_UNEVEN && !cut->image->made) {
        cut->image->made = g_bytes_ref(earlier->made);
        cut->grey.values = (float *)earlier->values;
        cut->range = ts_survey_range(earlier->values, NULL, count);
    } else {
        float *levelled = NULL;
        if (!ts_lighting_level(&cut->grey, cut->split.threshold, cut->reader, &levelled, error))
            return false;
        if (!levelled)
            return true;
        set_values(cut, levelled);
    }
    cut->lighting = TS_LIGHTING_UNEVEN;
    cut->split =
        (TsSplit){.threshold = ts_survey_threshold(cut->grey.values, count, &cut->range, NULL)};
    return true;
}

static void apply_options(Cut *cut)
{
    const TsReadOptions *options = cut->reader->options;
    TsSplit *split = &cut->split;
    if (options->has_threshold)
        split->threshold = options->threshold;
    if (options->has_threshold && split->side == TS_FOREGROUND_LABELS)
        split->side = TS_FOREGROUND_AUTO;
    if (cut->foreground == TS_FOREGROUND_LIGHT || cut->foreground == TS_FOREGROUND_ALPHA)
        split->side = TS_FOREGROUND_LIGHT;
    else if (cut->foreground == TS_FOREGROUND_DARK)
        split->side = TS_FOREGROUND_DARK;
    if (split->side == TS_FOREGROUND_AUTO) {
        double light =
            ts_survey_border_above(&cut->grey.lattice, cut->grey.values, split->threshold);
        split->side = light > 0.5 ? TS_FOREGROUND_DARK : TS_FOREGROUND_LIGHT;
        cut->by_border = true;
        cut->either_side = fabs(light - 0.5) < EVEN_BORDER;
    }
    if (cut->foreground == TS_FOREGROUND_AUTO)
        cut->foreground = split->side;
}

/* Returns how many are inside. */
static size_t make_levels(const Cut *cut, float *levels)
{
    const TsSplit split = cut->split;
    const float *values = cut->grey.values;
    double scale = (split.side == TS_FOREGROUND_DARK ? -2 : 2) /
                   fmax((double)cut->range.high - cut->range.low, 1e-30);
    const void *source =
        split.side == TS_FOREGROUND_LABELS ? (const void *)cut->grey.codes : values;
    size_t inside = 0;
    for (size_t i = 0, count = ts_grid_count(&cut->grey.lattice); i < count; i++) {
        double level = split.side == TS_FOREGROUND_LABELS ? cut->grey.codes[i] != split.background
                                                          : (values[i] - split.threshold) * scale;
        if (split.hard || !(fabs(level) <= 2))
            level = level > 0 ? 1 : -1;
        levels[i] = (float)level;
        inside += levels[i] > 0;
        for (float same = levels[i];
             i % TS_STRETCH == 0 && ts_stretch_repeats(source, i + 1, 1, count); i += TS_STRETCH) {
            for (size_t k = 1; k <= TS_STRETCH; k++)
                levels[i + k] = same;
            inside += same > 0 ? TS_STRETCH : 0;
        }
    }
    return inside;
}

static TsRemedy take_side(bool dark)
{
    return dark ? (TsRemedy){"foreground", "dark", _("Take the dark parts")}
                : (TsRemedy){"foreground", "light", _("Take the light parts")};
}

/* Labels, and masks of 0 and 1, say which side they mean, however they were padded. */
static bool may_be_framed(const Cut *cut)
{
    const TsRaster *grey = &cut->grey;
    bool sided = cut->foreground == TS_FOREGROUND_LIGHT || cut->foreground == TS_FOREGROUND_DARK;
    return sided && cut->reader->options->foreground == TS_FOREGROUND_AUTO && !grey->level.placed &&
           !grey->labelled &&
           (cut->by_border || (cut->range.high == 255 && grey->full_scale == 255));
}

/* A frame of a colour of its own makes the ground within it a label, and so part of the shape. */
static void doubt_coloured_frame(const Cut *cut, const float *levels)
{
    const TsRaster *grey = &cut->grey;
    const TsGrid *grid = &grey->lattice;
    size_t count = ts_grid_count(grid), inset = ts_survey_past_frame(grid);
    if (!grey->coloured || !grey->codes || !cut->split.hard || cut->framed || grey->labelled ||
        cut->reader->options->foreground != TS_FOREGROUND_AUTO || !inset || levels[inset] <= 0)
        return;
    g_autofree float *ground = ts_alloc(count, sizeof(float), NULL);
    for (size_t i = 0; ground && i < count; i++)
        ground[i] = grey->codes[i] == grey->codes[inset];
    if (ground && ts_survey_is_framed(grid, ground))
        ts_notices_add(cut->reader->input->notices,
                       take_side(grey->values[inset] > cut->split.threshold),
                       _("A thin line runs round the image, and all within it was taken for the "
                         "shape. It may be a frame."));
}

/* Colours have a fractional luma, and yet are whole. */
static bool is_fractional(const Cut *cut)
{
    const TsRaster *raster = cut->image->raster;
    return !cut->range.integers && raster->full_scale == 0 &&
           !(raster->codes && raster->coding != TS_CODES_NUMBERS);
}

/* Black and two shades of white, as when a map has been touched up in a paint program. */
static bool is_retouched(const Cut *cut)
{
    const TsValueRange *range = &cut->range;
    return cut->grey.full_scale == 255 && range->n_values == 3 && range->low == 0 &&
           range->values[0] + range->values[1] + range->values[2] >= 255 + 250;
}

static bool add_labels(const Cut *cut, TsShape *shape, GError **error)
{
    const TsReadOptions *options = cut->reader->options;
    if (cut->grey.level.placed && options->foreground != TS_FOREGROUND_LABELS)
        return true;
    shape->fractional = is_fractional(cut) && !options->has_threshold;
    bool asked = options->expect_labels || options->foreground == TS_FOREGROUND_LABELS;
    if (!cut->split.hard || is_fractional(cut) || (is_retouched(cut) && !asked))
        return true;
    if (!ts_labels_fit(&cut->grey, cut->range.high))
        return !options->expect_labels ||
               ts_fail(error, TS_ERROR_INVALID,
                       _("The image has labels above 4,294,967,295, which is the limit. Number "
                         "them again from 1."));
    /* Behind a hard alpha are either labels, or a picture that was cut out. */
    const TsRaster *raster = cut->image->raster;
    bool coloured = cut->foreground == TS_FOREGROUND_ALPHA && !raster->lossy && raster->coloured &&
                    ts_labels_are_flat(raster, false);
    shape->labels = ts_labels_new(coloured ? raster : &cut->grey, shape->levels, error);
    return shape->labels != NULL;
}

static void describe_values(const Cut *cut)
{
    TsImage *image = cut->image;
    image->low = cut->range.n_values ? cut->range.low : 0;
    image->high = cut->range.n_values ? cut->range.high : 0;
    image->values = cut->grey.values;
    image->lattice = cut->grey.lattice;
}

static void record(const Cut *cut)
{
    TsImage *image = cut->image;
    describe_values(cut);
    image->given = *cut->reader->options;
    image->used = cut->reader->input->used;
    image->used.foreground = cut->foreground;
    image->used.has_threshold = true;
    image->used.lighting = cut->lighting;
    image->threshold = image->used.threshold = cut->split.threshold;
    ts_image_describe(image, cut->reader->input);
}

/* Labels were asked for, and the values are whole but neither flat regions nor two clear classes.
 */
static bool may_lose_labels(const Cut *cut)
{
    return cut->reader->options->expect_labels && cut->split.photo && cut->range.integers &&
           !cut->grey.lossy &&
           ts_survey_scatter(cut->grey.values, ts_grid_count(&cut->grey.lattice),
                             cut->split.threshold) > LOOSE_CLASSES;
}

static void doubt_reading(const Cut *cut)
{
    GPtrArray *notices = cut->reader->input->notices;
    const TsSplit *split = &cut->split;
    bool dark = cut->foreground == TS_FOREGROUND_DARK;
    TsRemedy other = take_side(!dark);
    if (cut->framed)
        ts_notices_add(
            notices, other,
            dark ? _("A thin light line runs round the image. It was taken for the background, and "
                     "the dark parts for the shape, but it may be a frame.")
                 : _("A thin dark line runs round the image. It was taken for the background, and "
                     "the light parts for the shape, but it may be a frame."));
    else if (cut->either_side)
        ts_notices_add(notices, other,
                       dark ? _("Light and dark share the border about equally, and the dark parts "
                                "were taken for the shape.")
                            : _("Light and dark share the border about equally, and the light "
                                "parts were taken for the shape."));
    int channel = cut->grey.telling_channel;
    if (channel && cut->foreground != TS_FOREGROUND_ALPHA && split->side != TS_FOREGROUND_LABELS &&
        cut->range.n_values > 2)
        ts_notices_add(
            notices, (TsRemedy){"channel", ts_number_text(channel - 1).text, _("Read one colour")},
            _("The image was cut by brightness, but its parts differ more in colour."));
    if (cut->reader->options->expect_labels && split->hard && cut->range.low < 0 && !dark &&
        cut->range.integers && cut->range.n_values > 2 && !cut->reader->options->has_threshold)
        ts_notices_add(notices, TS_NO_REMEDY,
                       _("Labels count from 1, so 0 and the negative values were taken for the "
                         "background."));
}

static void report(const Cut *cut)
{
    doubt_reading(cut);
    TsReader *reader = cut->reader;
    const TsSplit *split = &cut->split;
    TsForeground foreground = cut->foreground;
    bool detected = reader->options->foreground == TS_FOREGROUND_AUTO;
    if (detected)
        ts_reader_guess(reader, "foreground", ts_foreground_name(foreground), "%s",
                        foreground == TS_FOREGROUND_ALPHA  ? _("The opaque pixels are the shape.")
                        : foreground == TS_FOREGROUND_DARK ? _("The dark pixels are the shape.")
                        : foreground == TS_FOREGROUND_LABELS
                            ? _("Every colour but the background is the shape.")
                        : split->hard && split->threshold > 0 && split->threshold < 1
                            ? _("Every pixel that is not zero is the shape.")
                            : _("The light pixels are the shape."));
    if (reader->options->has_threshold || split->side == TS_FOREGROUND_LABELS)
        return;
    ts_reader_guess(reader, "threshold", ts_number_text(split->threshold).text,
                    _("The outline is at the pixel value %g."), split->threshold);
    if (detected && split->doubtful)
        ts_notices_add(
            reader->input->notices, (TsRemedy){"foreground", "labels", _("Read every label")},
            _("The image has flat regions that may be labels, and only those %s %g were "
              "taken for the shape."),
            foreground == TS_FOREGROUND_DARK ? _("below") : _("above"), split->threshold);
    else if (detected && may_lose_labels(cut))
        ts_notices_add(reader->input->notices,
                       (TsRemedy){"foreground", "labels", _("Read every value as a label")},
                       _("The image does not look like one of labels, so it was cut at %g."),
                       split->threshold);
}

static bool is_blank(const Cut *cut)
{
    const TsReadOptions *options = cut->reader->options;
    bool labelled = cut->grey.labelled || options->foreground == TS_FOREGROUND_LABELS;
    if (cut->range.n_values != 1)
        return cut->range.n_values == 0;
    return !cut->grey.level.placed && !(labelled && cut->range.low >= 1) &&
           !(cut->grey.codes && cut->grey.coding == TS_CODES_NUMBERS);
}

static TsShape *refuse_empty(const Cut *cut, GError **error)
{
    if (cut->reader->options->allow_empty)
        record(cut);
    else if (is_blank(cut) && cut->grey.telling_channel)
        ts_fail(error, TS_ERROR_INVALID,
                _("The image's colours are equally bright. Read one of them with --channel %d."),
                cut->grey.telling_channel - 1);
    else if (is_blank(cut))
        ts_fail(error, TS_ERROR_INVALID, _("The image has only one colour, and so no shape."));
    else
        ts_fail(error, TS_ERROR_INVALID,
                _("The threshold %g leaves no shape: the pixel values run from %g to %g."),
                cut->split.threshold, cut->range.low, cut->range.high);
    return NULL;
}

/* `earlier` may be NULL, or an image of this raster that saves work. */
static TsShape *cut_image(TsRaster *shared, const TsImage *earlier, TsReader *reader,
                          GError **error)
{
    g_autoptr(TsImage) image = ts_image_new(shared);
    Cut cut = {reader, image, .foreground = reader->options->foreground};
    if (!choose_values(&cut, error) || !ts_task_check(reader->task, error))
        return NULL;
    if (is_blank(&cut))
        return refuse_empty(&cut, error);
    if (cut.foreground == TS_FOREGROUND_LABELS && is_fractional(&cut) &&
        !reader->options->has_threshold) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The pixel values are not whole numbers, so they are not labels. Choose a level "
                  "with --threshold."));
        return NULL;
    }
    cut.split = ts_split_find(&cut.grey, &cut.range, reader->options);
    if (!level_lighting(&cut, earlier, error))
        return NULL;
    apply_options(&cut);

    size_t count = ts_grid_count(&shared->lattice);
    g_autofree float *levels = ts_check_memory((double)count * sizeof(float), error)
                                   ? ts_alloc(count, sizeof(float), error)
                                   : NULL;
    if (!levels)
        return NULL;
    if (!make_levels(&cut, levels))
        return refuse_empty(&cut, error);
    cut.framed = may_be_framed(&cut) && ts_survey_is_framed(&shared->lattice, levels);
    doubt_coloured_frame(&cut, levels);
    report(&cut);
    ts_raster_calibrate(&cut.grey, reader);
    g_autoptr(TsShape) shape = ts_shape_from_levels(&cut.grey.lattice, g_steal_pointer(&levels),
                                                    &cut.grey.frame, reader->task, error);
    if (!shape || !add_labels(&cut, shape, error))
        return NULL;
    record(&cut);
    return g_steal_pointer(&shape);
}

TsShape *ts_raster_to_shape(TsRaster *raster, TsReader *reader, GError **error)
{
    if (!ts_colours_choose(raster, reader, error))
        return NULL;
    TsRaster *shared = ts_raster_share(raster);
    TsShape *shape = cut_image(shared, NULL, reader, error);
    ts_raster_release(shared);
    return shape;
}

bool ts_image_cut_base(TsDocument *document, const TsReadOptions *options, TsTask *task,
                       TsInput *input, GError **error)
{
    TsReadOptions needing_shape = *options;
    needing_shape.allow_empty = false;
    TsReader reader = {.options = &needing_shape, .task = task, .input = input};
    TsShape *base = cut_image(document->image->raster, document->image, &reader, error);
    if (!base)
        return false;
    ts_shape_unref(document->base);
    document->base = base;
    document->frame = base->frame;
    g_set_object(&document->image, input->image);
    return true;
}

TsInput *ts_image_cut_again(const TsDocument *document, const TsReadOptions *options, TsTask *task,
                            GError **error)
{
    g_autoptr(TsInput) input = ts_input_new();
    input->format = "document";
    input->document = ts_document_copy(document);
    if (!ts_image_cut_base(input->document, options, task, input, error))
        return NULL;
    input->shape = ts_document_to_shape(input->document, error);
    return input->shape ? g_steal_pointer(&input) : NULL;
}

TsImage *ts_image_restore(TsRaster *raster, const TsReadOptions *given, const TsReadOptions *used,
                          TsTask *task, GError **error)
{
    TsRaster *shared = ts_raster_share(raster);
    g_autoptr(TsImage) image = ts_image_new(shared);
    ts_raster_release(shared);
    g_autoptr(TsInput) unused = ts_input_new();
    TsReader reader = {.options = used, .task = task, .input = unused};
    Cut cut = {&reader, image, .foreground = given->foreground};
    if (!choose_values(&cut, error) || (!is_blank(&cut) && !level_lighting(&cut, NULL, error)))
        return NULL;
    describe_values(&cut);
    image->given = *given;
    image->used = *used;
    image->threshold = used->threshold;
    return g_steal_pointer(&image);
}
