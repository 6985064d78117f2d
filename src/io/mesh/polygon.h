/* Cuts a face into triangles. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Writes `count` − 2 triangles that turn as the face does and have all of its edges, so a closed
 * mesh stays closed. The face may be concave or bent, and may reach its holes along doubled edges.
 * `corners` and `triangles` are indices into `vertices`. False if the face crosses itself. */
bool ts_polygon_cut(const double *vertices, const uint32_t *corners, int count,
                    uint32_t *triangles);
