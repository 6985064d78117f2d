/* A threshold fits if its outline runs along edges, and the edges are on its outline. Where it does
 * not, several estimates of the background are taken out in turn, and judged in the same way. */
#include "io/image/lighting.h"

#include <math.h>

#include "io/image/background.h"
#include "io/image/patches.h"
#include "io/image/shadow.h"
#include "io/image/survey.h"

#define FEWEST_EDGES 48 /* in patches. With fewer it is a smooth function: any level is as good */
#define ASTRAY 0.12     /* the share of an outline that may run where there is no edge */
#define MISSED 0.04     /* the share of edges that may lie off the outline */
#define LOST 0.25       /* and the share that no pattern on the objects explains */
#define FLAWLESS 0.01   /* the share of both that needs no second look */
#define UNEVEN 0.25     /* the background's range, against the contrast, from which it matters */
#define LOOSE_CLASSES 0.28 /* the variance within two classes; cutting noise in two leaves 0.36 */
#define PATCH_BYTES 100.0

bool ts_lighting_applies(const TsGrid *grid)
{
    return MIN(grid->n[0], grid->n[1]) >= TS_SMALLEST_SIDE;
}

typedef struct {
    double threshold, contrast;
    double astray; /* the share of the outline that runs through flat or gently shaded parts */
    double missed; /* the share of the edges that it does not follow */
    double missed_on[2]; /* below the threshold and above, against the outline if that is longer */
    double scatter;
} Fit;

static Fit start_fit(const TsPatches *patches)
{
    size_t count = ts_grid_count(&patches->grid);
    TsValueRange range = ts_survey_range(patches->middle, NULL, count);
    Fit fit = {.astray = 1, .missed = 1};
    if (range.n_values >= 2) {
        fit.threshold = ts_survey_threshold(patches->middle, count, &range, &fit.contrast);
        fit.scatter = ts_survey_scatter(patches->middle, count, fit.threshold);
    }
    return fit;
}

/* Marks the patches where the picture changes more than noise, and mostly there. Returns how many.
 */
static size_t find_edges(const TsPatches *patches, double contrast, bool *edges)
{
    float noise, unused;
    g_autofree float *steps = ts_patches_steps(patches, 1, &noise);
    g_autofree float *wider = ts_patches_steps(patches, 4, &unused);
    size_t count = 0;
    for (size_t i = 0; i < ts_grid_count(&patches->grid); i++) {
        edges[i] = steps[i] > 2 * noise + 0.1 * contrast && steps[i] > 0.7 * wider[i];
        count += edges[i];
    }
    return count;
}

static void judge(const TsPatches *patches, const bool *edges, Fit *fit)
{
    if (!(fit->contrast > 0))
        return;
    const TsGrid *grid = &patches->grid;
    float noise;
    g_autofree float *steps = ts_patches_steps(patches, 2, &noise);
    g_autofree float *low = ts_patches_spread(grid, patches->low, 1, -1);
    g_autofree float *high = ts_patches_spread(grid, patches->high, 1, 1);
    double outline = 0, astray = 0, n_edges = 0, missed[2] = {0};
    for (size_t i = 0; i < ts_grid_count(grid); i++) {
        bool crossed = low[i] <= fit->threshold && high[i] > fit->threshold;
        outline += crossed;
        astray += crossed && steps[i] - fmin(noise, 0.3 * fit->contrast) < 0.4 * fit->contrast;
        n_edges += edges[i];
        missed[low[i] > fit->threshold] += edges[i] && !crossed;
    }
    fit->astray = astray / fmax(outline, 1);
    for (int side = 0; side < 2; side++)
        fit->missed_on[side] = missed[side] / fmax(fmax(n_edges, outline), 1);
    fit->missed = (missed[0] + missed[1]) / fmax(n_edges, 1);
}

/* The edges of a pattern on an object do not count, if the object is clear of the border and so
 * cannot be a shadow. */
static double share_lost(const TsPatches *patches, const Fit *fit)
{
    double light = ts_survey_border_above(&patches->grid, patches->middle, fit->threshold);
    return fmin(light, 1 - light) < MISSED ? fit->missed_on[light > 0.5] : fit->missed;
}

/* An estimate of the background on the patches. Light multiplies what it falls on; haze adds. */
typedef struct {
    float *background;
    float typical;
    bool multiplies;
    Fit fit;        /* once it is taken out */
    double objects; /* the share of the edges that it has too */
    bool clear;     /* that leaves two distinct classes, and it runs through the larger */
    double cost;
} Light;

static inline float level(float value, float background, float typical, bool multiplies)
{
    return multiplies ? value / background * typical : value - background + typical;
}

/* The share of the picture's edges that the background has too. Those are objects, not light. */
static double share_of_objects(const TsPatches *patches, const bool *edges, float *background)
{
    float noise;
    g_autofree float *steps = ts_patches_steps(patches, 1, &noise);
    g_autofree float *own = ts_patches_steps(
        &(TsPatches){.grid = patches->grid, .low = background, .high = background}, 1, &noise);
    double n_edges = 0, shared = 0;
    for (size_t i = 0; i < ts_grid_count(&patches->grid); i++) {
        n_edges += edges[i];
        shared += edges[i] && own[i] > steps[i] / 2;
    }
    return shared / fmax(n_edges, 1);
}

/* Keeps the better of it and `best`. Takes the background. */
static void consider(const TsPatches *patches, const bool *edges, float *taken, double penalty,
                     Light *best)
{
    g_autofree float *background = taken;
    size_t count = ts_grid_count(&patches->grid);
    float typical = ts_patches_quantile(background, count, 0.5);
    bool lit = typical > 0;
    for (size_t i = 0; i < count; i++) {
        background[i] = isfinite(background[i]) ? background[i] : typical;
        lit = lit && background[i] > 0.05 * typical;
    }
    double objects = share_of_objects(patches, edges, background);
    g_auto(TsPatches) even = ts_patches_new(&patches->grid);
    for (int multiplies = lit; multiplies >= 0; multiplies--) {
        for (size_t i = 0; i < count; i++) {
            even.low[i] = level(patches->low[i], background[i], typical, multiplies);
            even.high[i] = level(patches->high[i], background[i], typical, multiplies);
            even.middle[i] = level(patches->middle[i], background[i], typical, multiplies);
        }
        Fit fit = start_fit(&even);
        judge(&even, edges, &fit);
        bool clear =
            fit.scatter < LOOSE_CLASSES &&
            fabsf(ts_patches_quantile(even.middle, count, 0.5) - typical) < fit.contrast / 2;
        double cost =
            fit.astray + fit.missed + 3 * objects + fmin(fit.scatter, 1) / 4 + !clear + penalty;
        if (best->background && cost >= best->cost)
            continue;
        g_free(best->background);
        *best = (Light){g_memdup2(background, count * sizeof(float)),
                        typical,
                        multiplies,
                        fit,
                        objects,
                        clear,
                        cost};
    }
}

/* A polynomial passes under objects of any size. A closing or an opening follows shadows of any
 * form, but only under objects that are smaller than its window, so it has to do clearly better. */
static Light find_light(const TsPatches *patches, const bool *edges, TsTask *task)
{
    const TsGrid *grid = &patches->grid;
    Light best = {0};
    consider(patches, edges, ts_background_fit(grid, patches->mean), 0, &best);
    for (int share = 8; share <= 24 && best.cost > MISSED && !ts_task_cancelled(task); share *= 3) {
        int reach = MAX(MIN(grid->n[0], grid->n[1]) / share, 2);
        consider(patches, edges, ts_patches_close(grid, patches->high, reach, 1), 0.04, &best);
        consider(patches, edges, ts_patches_close(grid, patches->low, reach, -1), 0.04, &best);
    }
    return best;
}

/* Whether it halves the faults and leaves few. Patterned objects keep edges that no outline
 * follows, so it is also enough that the outline no longer runs through shade. */
static bool mends(const Light *light, const Fit *plain)
{
    const Fit *fit = &light->fit;
    double fault = fit->astray + fit->missed + 3 * light->objects;
    if (fault <= ASTRAY && 2 * fault <= plain->astray + plain->missed)
        return light->clear;
    return light->clear && 4 * fit->astray < plain->astray && light->objects <= MISSED &&
           fit->missed <= fmin(plain->missed + MISSED, LOST) && fit->scatter < plain->scatter;
}

/* The patch at or before a pixel, and how far the pixel is towards the next. */
static int locate(const TsGrid *patches, int axis, int pixel, float *share)
{
    double place =
        CLAMP((pixel - patches->origin[axis]) / patches->spacing[axis], 0, patches->n[axis] - 1);
    int before = MIN((int)place, patches->n[axis] - 2);
    *share = (float)(place - before);
    return before;
}

/* The background of one slice, at each column of pixels and each row of patches. */
static void widen(const TsGrid *patches, const float *background, int slice, int width, float *rows)
{
    float share, depth = 0;
    size_t area = (size_t)patches->n[0] * patches->n[1], next = patches->n[2] > 1 ? area : 0;
    if (next)
        background += area * locate(patches, 2, slice, &depth);
    for (int x = 0; x < width; x++) {
        const float *at = background + locate(patches, 0, x, &share);
        for (size_t j = 0; j < (size_t)patches->n[1]; j++, at += patches->n[0]) {
            float near = at[0] + share * (at[1] - at[0]);
            float far = at[next] + share * (at[next + 1] - at[next]);
            rows[j * width + x] = near + depth * (far - near);
        }
    }
}

static float *apply(const TsRaster *grey, const TsGrid *patches, const Light *light, GError **error)
{
    const TsGrid *pixels = &grey->lattice;
    int width = pixels->n[0];
    if (!ts_check_memory((double)ts_grid_count(pixels) * sizeof(float), error))
        return NULL;
    g_autofree float *rows = ts_alloc(patches->n[1], width * sizeof(float), error);
    float *values = rows ? ts_alloc(ts_grid_count(pixels), sizeof(float), error) : NULL;
    for (int z = 0; values && z < pixels->n[2]; z++) {
        widen(patches, light->background, z, width, rows);
        for (int y = 0; y < pixels->n[1]; y++) {
            float share;
            const float *above = rows + (size_t)locate(patches, 1, y, &share) * width;
            size_t start = ts_grid_index(pixels, 0, y, z);
            for (int x = 0; x < width; x++)
                values[start + x] =
                    level(grey->values[start + x], above[x] + share * (above[width + x] - above[x]),
                          light->typical, light->multiplies);
        }
    }
    return values;
}

/* On an even ground, only a mark that stands out towards the threshold can be a lost object. The
 * others are the ground's own ripples and specks. */
static double share_lost_on_even(const TsPatches *patches, bool *edges, Fit fit)
{
    size_t count = ts_grid_count(&patches->grid);
    double light = ts_survey_border_above(&patches->grid, patches->middle, fit.threshold);
    if (fmin(light, 1 - light) < MISSED) {
        float sign = light > 0.5 ? -1 : 1;
        g_autofree float *peaks =
            ts_patches_spread(&patches->grid, sign > 0 ? patches->high : patches->low, 1, sign);
        for (size_t i = 0; i < count; i++)
            edges[i] = edges[i] && sign * (fit.threshold - peaks[i]) < 0.4 * fit.contrast;
        judge(patches, edges, &fit);
    }
    return share_lost(patches, &fit);
}

/* A scan's tissues have many edges that no one outline follows, so they do not count in a
 * stack whose light is even. */
static bool misfits(const TsPatches *patches, bool *edges, const Fit *plain, bool uneven)
{
    if (uneven)
        return plain->astray > ASTRAY / 3 || share_lost(patches, plain) > 3 * MISSED;
    return plain->astray > ASTRAY ||
           (patches->grid.n[2] == 1 && share_lost_on_even(patches, edges, *plain) > LOST);
}

bool ts_lighting_level(const TsRaster *grey, double threshold, TsReader *reader, float **levelled,
                       GError **error)
{
    const TsGrid *pixels = &grey->lattice;
    TsGrid coarse = ts_patches_grid(pixels);
    if (!ts_check_memory(PATCH_BYTES * (double)ts_grid_count(&coarse), error))
        return false;
    bool asked = reader->options->lighting == TS_LIGHTING_UNEVEN;
    g_auto(TsPatches) patches = ts_patches_of(pixels, grey->values);
    size_t count = ts_grid_count(&patches.grid);
    Fit plain = start_fit(&patches);
    plain.threshold = threshold;
    g_autofree bool *edges = g_new0(bool, count);
    size_t n_edges = find_edges(&patches, plain.contrast, edges);
    judge(&patches, edges, &plain);
    if (!asked && (n_edges < FEWEST_EDGES || !(plain.contrast > 0)))
        return true;
    if (!asked && plain.astray <= FLAWLESS / 2 && share_lost(&patches, &plain) <= FLAWLESS) {
        ts_shadow_report(&patches, threshold, plain.contrast, reader->input->notices);
        return true;
    }

    Light light = find_light(&patches, edges, reader->task);
    g_autofree float *background = light.background;
    if (!ts_task_check(reader->task, error))
        return false;
    bool uneven = ts_patches_quantile(background, count, 0.98) -
                      ts_patches_quantile(background, count, 0.02) >
                  UNEVEN * plain.contrast;
    if (asked || (uneven && mends(&light, &plain))) {
        *levelled = apply(grey, &patches.grid, &light, error);
        if (!asked)
            ts_notices_add(reader->input->notices,
                           (TsRemedy){"lighting", "even", _("Use one threshold as it is")},
                           _("The light is uneven, so the background was levelled before the "
                             "threshold was applied."));
        return *levelled != NULL;
    }
    if (misfits(&patches, edges, &plain, uneven))
        ts_notices_add(reader->input->notices,
                       (TsRemedy){"lighting", "uneven", _("Level the background")},
                       _("One threshold does not fit this image: at %g, the outline and the "
                         "picture's edges often part. Choose another with --threshold, or make a "
                         "mask."),
                       threshold);
    else
        ts_shadow_report(&patches, threshold, plain.contrast, reader->input->notices);
    return true;
}
