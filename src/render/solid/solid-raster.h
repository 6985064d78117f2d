/* A z-buffer rasteriser for solids: parallel projection, four samples to a pixel. */
#pragma once

#include "render/figure/solid.h"
#include "render/graphics/colour.h"

/* The eye's axes run right, down and towards the viewer; its unit is a pixel. */
typedef struct {
    double turn[3][3]; /* orthonormal */
    double scale, centre[2];
} TsEye;

static inline void ts_eye_project(const TsEye *eye, const float position[3], float seen[3])
{
    for (int i = 0; i < 3; i++) {
        const double *row = eye->turn[i];
        double along = row[0] * position[0] + row[1] * position[1] + row[2] * position[2];
        seen[i] = (float)(along * eye->scale + (i < 2 ? eye->centre[i] : 0));
    }
}

typedef struct {
    const GArray *points; /* NULL for none */
    double radius;        /* in pixels */
    TsColour colour;
    bool is_flat; /* unshaded, so that a row of them reads as a line of ink */
} TsBeads;

typedef struct {
    const TsSolid *solid;
    TsEye eye;

    double surface_opacity;
    TsColour front, back;
    uint32_t chosen;        /* if not 0, only this object keeps its colour */
    const TsScale *heights; /* colours a relief */
    const TsScale *depths;  /* colours it below zero instead, or NULL */
    double contour_step;    /* of a relief, or 0 */

    TsBeads beads[3];

    /* A picture on a parallelogram, or NULL. The corners are its top left, top right and bottom
     * left, placed as the solid's vertices are. */
    cairo_surface_t *plane;
    float plane_corners[3][3];
    double plane_opacity;
} TsSolidScene;

/* Fills a new ARGB32 image. */
void ts_solid_rasterise(const TsSolidScene *scene, cairo_surface_t *image, TsTask *task);
