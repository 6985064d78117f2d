#include "render/animation.h"

#include <string.h>

#include "core/base/number.h"
#include "render/draw.h"
#include "render/figure/figure.h"
#include "render/graphics/film.h"

#define FRAME "{frame}"
#define HELD_BYTES 2.5e8 /* of frames, which wait for the palette that is chosen from them */
#define SECONDS 4.0      /* for the whole range, within what viewers play faithfully */
#define PAUSE 0.8        /* at each end */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_surface_t, cairo_surface_destroy)

static const TsAnimation defaults = {.range = {0.3, 30}, .frames = 48};

TsAnimation ts_animation_default(void)
{
    return defaults;
}

static bool set_range(const TsOption *option, void *values, const char *text)
{
    double ends[2];
    if (ts_parse_numbers(text, ends, 2) != 2 ||
        !(ends[0] >= TS_MIN_TAU_CELLS && ends[0] < ends[1] && ends[1] <= TS_MAX_TAU_CELLS))
        return false;
    memcpy(ts_option_member(option, values), ends, sizeof ends);
    return true;
}

static char *get_range(const TsOption *option, const void *values)
{
    return ts_option_join(ts_option_member(option, values), 2);
}

/* clang-format off */
static const TsOption rows[] = {
    {"tau-sweep", "LOW,HIGH", N_("Animate τ over this range, in cells, to a .gif or to OUT-{frame}.png"),
     TS_OPTION_CUSTOM, 0, TS_OPTION_AT(TsAnimation, range), TS_OPTION_GIVEN(TsAnimation, has_range),
     .set = set_range, .get = get_range,
     .wanted = N_("a lower and a higher τ from 0.001 to 10000, such as 0.3,30")},
    {"frames", "N", N_("Frames of the animation"),
     TS_OPTION_WHOLE, 0, TS_OPTION_AT(TsAnimation, frames), .low = 2, .high = TS_MAX_FRAMES},
    {NULL},
};
/* clang-format on */

const TsOptionTable ts_animation_table = {rows, &defaults};

double ts_animation_tau(const TsAnimation *animation, int frame)
{
    const double *range = animation->range;
    double tau = range[0] * pow(range[1] / range[0], frame / (animation->frames - 1.0));
    return frame == animation->frames - 1 ? range[1] : tau;
}

static bool is_gif(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && g_ascii_strcasecmp(dot, ".gif") == 0;
}

bool ts_animation_check_path(const char *path, GError **error)
{
    bool numbered = strstr(path, FRAME);
    if (numbered ? ts_page_check_path(path, NULL) : is_gif(path))
        return true;
    g_autofree char *name = g_filename_display_name(path);
    return ts_fail(error, TS_ERROR_USAGE,
                   _("%s: An animation is one file such as out.gif, or a file for each frame, such "
                     "as out-{frame}.png."),
                   name);
}

bool ts_animation_check_style(const TsStyle *style, GError **error)
{
    return ts_style_follows_tau(style) ||
           ts_fail(error, TS_ERROR_USAGE,
                   _("This picture is the same at every τ. Choose another --view or "
                     "--distance-field to animate."));
}

char **ts_animation_paths(const TsAnimation *animation, const char *path)
{
    int count = strstr(path, FRAME) ? animation->frames : 1;
    char **paths = g_new0(char *, count + 1);
    for (int frame = 0; frame < count; frame++) {
        g_autofree char *number = g_strdup_printf("%03d", frame);
        GString *filled = g_string_new(path);
        g_string_replace(filled, FRAME, number, 0);
        paths[frame] = g_string_free(filled, FALSE);
    }
    return paths;
}

static TsSettings settings_at(const TsAnimation *animation, const TsSettings *settings, int frame)
{
    TsSettings changed = *settings;
    changed.tau = ts_animation_tau(animation, frame);
    changed.tau_in_cells = true;
    return changed;
}

bool ts_animation_hold_colours(const TsAnimation *animation, TsScene *scene,
                               const TsSettings *settings, TsStyle *style, TsTask *task,
                               GError **error)
{
    if (style->has_colour_reach)
        return true;
    TsSettings largest = settings_at(animation, settings, animation->frames - 1);
    /* A coarse grid may close a door, and hide all that lies beyond it. */
    bool is_geodesic = ts_view_shows(style->view, TS_SHOWS_GEODESIC);
    g_autoptr(TsFigure) figure = (is_geodesic ? ts_figure_new : ts_figure_new_preview)(
        scene, &largest, style, NULL, task, error);
    if (!figure)
        return false;
    style->colour_reach = ts_figure_colour_reach(figure, &figure->style);
    style->has_colour_reach = true;
    return true;
}

typedef struct {
    const TsAnimation *animation;
    TsScene *scene;
    const TsSettings *settings;
    TsStyle style;
    const TsPageSize *size;
    TsTask *task;
    int steps, done;  /* for the progress */
    TsFigure *figure; /* of the latest frame */
} Shoot;

static bool advance(Shoot *shoot, int frame, GError **error)
{
    ts_task_part(shoot->task, (double)shoot->done / shoot->steps,
                 (shoot->done + 1.0) / shoot->steps);
    shoot->done++;
    TsSettings settings = settings_at(shoot->animation, shoot->settings, frame);
    TsFigure *next = ts_figure_new_for_page(shoot->scene, &settings, &shoot->style, shoot->size,
                                            shoot->figure, shoot->task, error);
    ts_figure_unref(shoot->figure);
    return (shoot->figure = next) != NULL;
}

static bool write_pages(Shoot *shoot, const char *path, GError **error)
{
    g_auto(GStrv) paths = ts_animation_paths(shoot->animation, path);
    const TsPageSize *size = shoot->size;
    for (int frame = 0; paths[frame]; frame++)
        if (!advance(shoot, frame, error) ||
            !ts_figure_export(shoot->figure, &shoot->style, paths[frame], size->pixels, size->width,
                              size->height, shoot->task, error))
            return false;
    return true;
}

static cairo_surface_t *draw_frame(Shoot *shoot, int frame, const char *path, GError **error)
{
    return advance(shoot, frame, error) ? ts_figure_draw_page(shoot->figure, &shoot->style, path,
                                                              shoot->size, shoot->task, error)
                                        : NULL;
}

static const TsColour *pixels_of(cairo_surface_t *image)
{
    return (const TsColour *)cairo_image_surface_get_data(image);
}

/* Draws as many frames as there is room for, evenly spread from the first to the last. */
static bool draw_samples(Shoot *shoot, const char *path, GPtrArray *images, TsPalette *palette,
                         GError **error)
{
    int frames = shoot->animation->frames, samples = 2;
    for (int i = 0; i < samples; i++) {
        int frame = i * (frames - 1) / (samples - 1);
        cairo_surface_t *image = images->pdata[frame] = draw_frame(shoot, frame, path, error);
        if (!image)
            return false;
        size_t count =
            (size_t)cairo_image_surface_get_width(image) * cairo_image_surface_get_height(image);
        ts_palette_count(palette, pixels_of(image), count);
        samples = (int)CLAMP(HELD_BYTES / sizeof(TsColour) / (double)count, 2, frames);
    }
    return true;
}

static bool write_film(Shoot *shoot, const char *path, GError **error)
{
    int frames = shoot->animation->frames;
    g_autoptr(GPtrArray) images =
        g_ptr_array_new_with_free_func((GDestroyNotify)cairo_surface_destroy);
    g_ptr_array_set_size(images, frames);
    g_autoptr(TsPalette) palette = ts_palette_new();
    if (!draw_samples(shoot, path, images, palette, error))
        return false;
    g_autoptr(TsFigure) last = ts_figure_ref(shoot->figure);
    g_autoptr(TsFilm) film =
        ts_film_open(path, cairo_image_surface_get_width(images->pdata[0]),
                     cairo_image_surface_get_height(images->pdata[0]), palette, error);
    for (int frame = 0; film && frame < frames; frame++) {
        g_autoptr(cairo_surface_t) image = g_steal_pointer(&images->pdata[frame]);
        image = image ? image : draw_frame(shoot, frame, path, error);
        double seconds =
            frame == 0 || frame == frames - 1 ? PAUSE : CLAMP(SECONDS / frames, 0.02, PAUSE);
        if (!image || !ts_task_check(shoot->task, error) ||
            !ts_film_add(film, pixels_of(image), seconds, error))
            return false;
    }
    ts_figure_unref(shoot->figure);
    shoot->figure = g_steal_pointer(&last);
    return film && ts_film_finish(film, error);
}

bool ts_animation_export(const TsAnimation *animation, TsScene *scene, const TsSettings *settings,
                         const TsStyle *style, const char *path, const TsPageSize *size,
                         TsFigure **last, TsTask *task, GError **error)
{
    Shoot shoot = {animation, scene, settings, *style, size, task, .steps = animation->frames};
    ts_task_part(task, 0, 0);
    bool written =
        ts_animation_check_style(style, error) && ts_animation_check_path(path, error) &&
        ts_animation_hold_colours(animation, scene, settings, &shoot.style, task, error) &&
        (is_gif(path) ? write_film : write_pages)(&shoot, path, error);
    ts_task_part(task, 0, 1);
    if (written && last)
        *last = g_steal_pointer(&shoot.figure);
    ts_figure_unref(shoot.figure);
    return written;
}
