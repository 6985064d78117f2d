/* Joins the vertices of a soup that stand at one place. */
#pragma once

#include "io/mesh/soup.h"

/* Keeps the first of each, in order, and renumbers the faces and lines, whose indices must be
 * valid. Vertices that agree to single precision are one, since a program that computes a corner
 * twice may get other last digits. */
bool ts_soup_weld(TsSoup *soup, GError **error);
