/* The faces of a soup as a solid. */
#pragma once

#include "io/mesh/soup.h"

/* The soup must be welded. */
TsShape *ts_faces_to_shape(TsSoup *soup, GError **error);
