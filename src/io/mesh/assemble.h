/* From all that a mesh reader collected to its shape. */
#pragma once

#include "io/mesh/soup.h"

/* The faces; or else the lines; or the vertices, if there is neither or the options ask for points.
 * Says what it leaves out. */
TsShape *ts_soup_to_shape(TsSoup *soup, GError **error);
