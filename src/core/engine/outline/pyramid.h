/* The true signed distance on and around a grid, in layers that double in spacing and in margin, so
 * that a Gaussian of any width spans only a few nodes of one of them. See docs/method.md. */
#pragma once

#include "core/engine/outline/blur.h"

typedef struct TsPyramid TsPyramid;

/* Quick: layers are made on first use. The shape must outlive it. Threads may share it. */
TsPyramid *ts_pyramid_new(const TsShape *shape, const TsGrid *grid);
void ts_pyramid_free(void *pyramid);

/* The layer to blur by `tau`, at positions up to a node beyond the grid. The pyramid owns it. */
const TsLayer *ts_pyramid_layer(TsPyramid *pyramid, double tau, const TsKernels *kernels,
                                TsTask *task, GError **error);
