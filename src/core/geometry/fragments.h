/* Cuts a face into convex parts that none of its contacts crosses. */
#pragma once

#include "core/geometry/contacts.h"

/* The corners run the way the face's do. A segment's parts have two. */
typedef void (*TsFragmentVisitor)(const double (*corners)[3], int count, void *data);

void ts_face_fragments(const TsSolid *solid, size_t face, const TsContact *contacts, size_t count,
                       TsFragmentVisitor visit, void *data, TsTask *task);
