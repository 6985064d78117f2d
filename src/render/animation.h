/* A picture over a range of τ, as a looping GIF or as numbered files. */
#pragma once

#include "render/render.h"

#define TS_MAX_FRAMES 1000

typedef struct {
    bool has_range;
    double range[2]; /* the first and last τ, in cells; the frames are in equal ratios */
    int frames;
} TsAnimation;

TsAnimation ts_animation_default(void);

/* `tau-sweep` and `frames`. */
extern const TsOptionTable ts_animation_table;

double ts_animation_tau(const TsAnimation *animation, int frame);

/* A name must end in .gif, or be a picture's with {frame} in it. Fails with TS_ERROR_USAGE. */
bool ts_animation_check_path(const char *path, GError **error);

/* Fails with TS_ERROR_USAGE if the picture does not follow τ. */
bool ts_animation_check_style(const TsStyle *style, GError **error);

/* The files that a name stands for. Frames count from 000. Free it with g_strfreev(). */
char **ts_animation_paths(const TsAnimation *animation, const char *path);

/* Fixes the colours that would follow τ, so that they serve the whole range, unless the style has
 * fixed them already. It computes a preview at the larger τ. */
bool ts_animation_hold_colours(const TsAnimation *animation, TsScene *scene,
                               const TsSettings *settings, TsStyle *style, TsTask *task,
                               GError **error);

/* Writes the frames, with steady colours. `last` may be NULL, or receives the last frame's figure.
 */
bool ts_animation_export(const TsAnimation *animation, TsScene *scene, const TsSettings *settings,
                         const TsStyle *style, const char *path, const TsPageSize *size,
                         TsFigure **last, TsTask *task, GError **error);
