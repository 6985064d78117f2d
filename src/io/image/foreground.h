/* Which pixels of an image are the shape: the channel, the threshold and the side of it. */
#pragma once

#include "io/image/image.h"

/* What reading the document's image with these options would give, without decoding it again: its
 * `document` is a copy with the new base and image. The foreground, threshold, lighting and pixel
 * size count. For a slider, pass the image's `used` with another threshold. On any thread. */
TsInput *ts_image_cut_again(const TsDocument *document, const TsReadOptions *options, TsTask *task,
                            GError **error);

/* Like ts_raster_to_shape(). `earlier` may be NULL, or an image of this raster that saves work. */
TsShape *ts_image_cut(TsRaster *shared, const TsImage *earlier, TsReader *reader, GError **error);
