/* The lines of a soup that has no faces. */
#pragma once

#include "io/mesh/soup.h"

/* Curves, if all lie at one z or the options ask for 2D; else points along the lines, far closer
 * than the grid's nodes. Vertices on no line stay as points. The soup must be welded. */
TsShape *ts_wires_to_shape(TsSoup *soup, GError **error);
