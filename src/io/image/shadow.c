/* A shadow gives itself away in three ways. The ink under it is still darker than the paper under
 * it, by the same ratio. Its penumbra is softer than the edges of the ink. And it often comes in
 * over the border, in a tone that the ink has nowhere else. */
#include "io/image/shadow.h"

#include <math.h>

#include "core/base/number.h"
#include "io/image/survey.h"

#define SHARP 0.9 /* the share of a step that lies within a patch of the outline */
#define SOFT 0.65
#define FEWEST_SIGNS 24   /* in patches */
#define LEAST_SHARE 0.03  /* of the outline's patches */
#define OTHER_TONE 0.05   /* against the contrast */
#define TIGHT_CLASSES 0.1 /* the share of the variance within them, for ink on paper */

/* Each is an array of floats: the tones of the patches that show it. */
typedef struct {
    GArray *sharp, *soft; /* on the dark side of the outline */
    GArray *covering;     /* dark, beside something far darker */
    GArray *entering;     /* dark, on the border */
    size_t outline;
} Signs;

static GArray *new_tones(void)
{
    return g_array_new(FALSE, FALSE, sizeof(float));
}

static void signs_clear(Signs *signs)
{
    g_array_unref(signs->sharp);
    g_array_unref(signs->soft);
    g_array_unref(signs->covering);
    g_array_unref(signs->entering);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Signs, signs_clear)

static Signs find_signs(const TsPatches *patches, double threshold, double contrast)
{
    const TsGrid *grid = &patches->grid;
    Signs signs = {new_tones(), new_tones(), new_tones(), new_tones(), 0};
    float noise;
    g_autofree float *steps = ts_patches_steps(patches, 1, &noise);
    g_autofree float *steepest = ts_patches_spread(grid, steps, 1, 1);
    g_autofree float *low = ts_patches_spread(grid, patches->mean, 1, -1);
    g_autofree float *high = ts_patches_spread(grid, patches->mean, 1, 1);
    g_autofree float *ink = ts_patches_spread(grid, patches->mean, 4, -1);
    g_autofree float *paper = ts_patches_spread(grid, patches->mean, 4, 1);
    g_autofree float *lightest = ts_patches_spread(grid, patches->high, 3, 1);
    double ratio = sqrt(fmax((threshold - contrast / 2) / (threshold + contrast / 2), 0.25));
    for (size_t i = 0; i < ts_grid_count(grid); i++) {
        if (lightest[i] <= threshold && low[i] < ratio * high[i] &&
            high[i] - low[i] > noise + 0.1 * contrast)
            g_array_append_val(signs.covering, high[i]);
        if (!(low[i] <= threshold && high[i] > threshold))
            continue;
        signs.outline++;
        double sharpness = (steepest[i] - noise / 2) / (paper[i] - ink[i]);
        if (sharpness > SHARP || sharpness < SOFT)
            g_array_append_val(sharpness > SHARP ? signs.sharp : signs.soft, ink[i]);
    }
    g_autoptr(GArray) border = ts_survey_border(grid);
    for (guint k = 0; k < border->len; k++) {
        size_t i = g_array_index(border, size_t, k);
        if (lightest[i] <= threshold && isfinite(patches->mean[i]))
            g_array_append_val(signs.entering, patches->mean[i]);
    }
    return signs;
}

static double tone_of(const GArray *tones, double share)
{
    return ts_patches_quantile((const float *)tones->data, tones->len, share);
}

/* The tone of the shadow, or NaN. */
static double find_shade(const Signs *signs, double contrast)
{
    double enough = fmax(FEWEST_SIGNS, LEAST_SHARE * (double)signs->outline);
    double ink = tone_of(signs->sharp, 0.5), other = OTHER_TONE * contrast;
    double soft = tone_of(signs->soft, 0.5), entering = tone_of(signs->entering, 0.5);
    if (3 * (size_t)signs->sharp->len < signs->outline)
        return NAN;
    if (signs->covering->len >= enough)
        return tone_of(signs->covering, 0.5);
    if (signs->soft->len >= enough && fabs(soft - ink) > other)
        return soft;
    bool one_ink = tone_of(signs->sharp, 0.8) - tone_of(signs->sharp, 0.2) < other;
    return one_ink && signs->entering->len >= FEWEST_SIGNS / 2 && fabs(entering - ink) > 2 * other
               ? entering
               : NAN;
}

void ts_shadow_report(const TsPatches *patches, double threshold, double contrast,
                      GPtrArray *notices)
{
    const TsGrid *grid = &patches->grid;
    if (grid->n[2] > 1 || threshold < contrast / 4 ||
        ts_survey_border_above(grid, patches->middle, threshold) <= 0.5 ||
        ts_survey_scatter(patches->middle, ts_grid_count(grid), threshold) > TIGHT_CLASSES)
        return;
    g_auto(Signs) signs = find_signs(patches, threshold, contrast);
    double ink = tone_of(signs.sharp, 0.5), shade = find_shade(&signs, contrast);
    if (isnan(shade))
        return;
    double between = (ink + shade) / 2;
    ts_notices_add(notices,
                   shade - ink > OTHER_TONE * contrast
                       ? (TsRemedy){"threshold",
                                    ts_number_text(contrast > 50 ? round(between) : between).text,
                                    _("Take only the darkest parts")}
                       : (TsRemedy){"lighting", "uneven", _("Level the background")},
                   _("A part of the shape, with pixel values near %g, may be a shadow."),
                   contrast > 50 ? round(shade) : shade);
}
