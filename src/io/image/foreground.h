/* Which pixels of an image are the shape: the channel, the threshold and the side of it. */
#pragma once

#include "io/image/image.h"

/* What reading the document's image with these options would give, without decoding it again: its
 * `document` is a copy with the new base and image. The foreground, threshold, lighting and pixel
 * size count. For a slider, pass the image's `used` with another threshold. On any thread. */
TsInput *ts_image_cut_again(const TsDocument *document, const TsReadOptions *options, TsTask *task,
                            GError **error);

/* Does that to the document itself. `input` receives the image, the guesses and the notices. */
bool ts_image_cut_base(TsDocument *document, const TsReadOptions *options, TsTask *task,
                       TsInput *input, GError **error);

/* The image that these options once cut from a raster, whose pixels it takes. */
TsImage *ts_image_restore(TsRaster *raster, const TsReadOptions *given, const TsReadOptions *used,
                          TsTask *task, GError **error);
