/* A looping GIF, written a frame at a time. All frames share one palette, so nothing flickers. */
#pragma once

#include "core/base/error.h"
#include "render/graphics/palette.h"

typedef struct TsFilm TsFilm;

/* Borrows a palette that has counted its pixels. The file appears only when the film is finished.
 */
TsFilm *ts_film_open(const char *path, int width, int height, TsPalette *palette, GError **error);
void ts_film_free(TsFilm *film);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsFilm, ts_film_free)

bool ts_film_add(TsFilm *film, const TsColour *pixels, double seconds, GError **error);
bool ts_film_finish(TsFilm *film, GError **error);
