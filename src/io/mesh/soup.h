/* What a mesh reader collects: vertices, and the faces and lines between them, in no order. */
#pragma once

#include <stdio.h>

#include "io/base/format.h"

typedef struct {
    TsReader *reader;
    TsFrame frame;
    GArray *vertices; /* three doubles each */
    GArray *normals;  /* of a cloud: likewise, and unused unless each vertex has one */
    GArray *corners;  /* guint32: the vertices of one face after another */
    GArray *sizes;    /* guint16: how many corners each face has */
    GArray *segments; /* two guint32 each */
    size_t n_triangles;
    size_t n_points;    /* vertices that the file marks as points */
    guint ended, steps; /* private */
} TsSoup;

TsSoup ts_soup_begin(TsReader *reader);
void ts_soup_clear(TsSoup *soup);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsSoup, ts_soup_clear)

/* Checks the limits for a file that says how much is to come. */
bool ts_soup_expect(double vertices, double triangles, GError **error);

/* Each of these checks the limits, and fails once the task is cancelled. */
bool ts_soup_add_vertex(TsSoup *soup, const double position[3], GError **error);

/* An index counts from 0, and its vertex may come later; ts_soup_to_shape() checks it. */
bool ts_soup_add_corner(TsSoup *soup, double index, GError **error);

/* Makes a face of the corners since the last; or of fewer than three, a line or a point. */
bool ts_soup_end_face(TsSoup *soup, GError **error);

bool ts_soup_add_triangle(TsSoup *soup, double a, double b, double c, GError **error);
bool ts_soup_add_segment(TsSoup *soup, double from, double to, GError **error);

/* One that is not finite counts as unknown. */
bool ts_soup_add_normal(TsSoup *soup, const double normal[3], GError **error);

/* A finite number, which may have a decimal comma. */
bool ts_mesh_read_number(TsSpan word, double *value);

/* Takes three numbers off the front of `words`. */
bool ts_mesh_read_position(TsSpan *words, int line, double position[3], GError **error);

bool ts_mesh_fail_cut_short(GError **error);

/* For a file that goes on after all that its header declares. */
void ts_mesh_warn_of_excess(TsReader *reader);
