/* Where the faces of a solid cross or touch each other, other than as neighbours. */
#pragma once

#include "core/geometry/solid.h"

/* A line across a triangle, or a place on a segment, beyond which its sides may change. */
typedef struct {
    double ends[2][3];
} TsCut;

typedef struct {
    uint32_t face, other;
    TsCut cut; /* lies in `face`, and may reach past its edges */
} TsContact;

/* An array of TsContact, sorted by face. */
GArray *ts_solid_contacts(const TsSolid *solid, TsTask *task, GError **error);

/* A face's unit normal, and how near something must come to touch it. */
typedef struct {
    double normal[3];
    double tolerance; /* 0 for a face too thin to have sides */
} TsFacing;

TsFacing ts_solid_facing(const TsSolid *solid, size_t face);

/* Whether one face lies in the other's plane, or line. */
bool ts_solid_faces_are_flush(const TsSolid *solid, size_t a, size_t b);
