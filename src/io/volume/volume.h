/* What the header of any medical volume says, and the raster that it makes. */
#pragma once

#include "io/image/raster.h"
#include "io/volume/storage.h"

#define TS_VOLUME_AXES 16

typedef enum {
    TS_AXIS_SPACE,
    TS_AXIS_TIME,
    TS_AXIS_CHANNEL,
    TS_AXIS_LAYER,  /* channels of segments, which are merged unless one is chosen */
    TS_AXIS_COLOUR, /* channels that are RGB or RGBA */
} TsAxisKind;

typedef struct {
    TsStorage storage;
    int n_axes; /* the fastest first; one to three are in space */
    double sizes[TS_VOLUME_AXES];
    TsAxisKind kinds[TS_VOLUME_AXES];
    double slope, intercept; /* value = slope × number + intercept */
    bool labelled;           /* the file says that it is a label map */

    /* For the axes in space, in their order. */
    double spacing[3];       /* 0 where the file gives none */
    double directions[3][3]; /* in RAS, of any length */
    double origin[3];        /* the centre of the first voxel, in RAS */
    const char *units;       /* of the spacing and the origin; NULL if unknown */
    double viewer_scale;     /* what Slicer and ITK multiply both by, to get millimetres */
} TsVolume;

/* No axes yet, and placed as ITK places an image that does not say where it lies. */
TsVolume ts_volume_default(void);

void ts_volume_add_axis(TsVolume *volume, TsAxisKind kind, double size);

bool ts_volume_decode(const TsVolume *volume, TsReader *reader, TsRaster *raster, GError **error);

/* From LPS, the patient's left, posterior and superior, to RAS, or back. */
static inline void ts_swap_lps_ras(double vector[3])
{
    vector[0] = 0 - vector[0];
    vector[1] = 0 - vector[1];
}
