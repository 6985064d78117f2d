/* The triangles, lines or points of one of a glTF mesh's primitives. */
#pragma once

#include "io/mesh/affine.h"
#include "io/mesh/gltf-data.h"
#include "io/mesh/soup.h"

typedef struct {
    TsAffine place;
    JsonNode *weights;      /* of the morph targets; may be NULL */
    const TsAffine *joints; /* of a skin, which then stand for `place`; may be NULL */
    size_t n_joints;
} TsPose;

/* Adds to what the soup must hold, without reading any vertex. */
bool ts_primitive_count(TsGltf *gltf, JsonNode *json, double *vertices, double *elements,
                        GError **error);

bool ts_primitive_add(TsGltf *gltf, JsonNode *json, const TsPose *pose, TsSoup *soup,
                      GError **error);
