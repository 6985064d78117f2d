/* What the model parts of a 3MF package declare, before anything is placed. */
#pragma once

#include "io/mesh/affine.h"
#include "io/mesh/package.h"
#include "io/mesh/soup.h"

typedef struct {
    gint64 part, id;
} TsObjectName;

/* A component of an object, or an item of the build. */
typedef struct {
    TsObjectName target;
    TsAffine place;
} TsComponent;

typedef struct {
    TsObjectName name;
    bool is_helper; /* a support, modifier or the like, which is no part of the solid */
    bool is_rough;  /* its true shape is in an extension: beams or slices */
    guint first_vertex, n_vertices, first_triangle,
        n_triangles; /* in the library; corners count from the first vertex */
    guint first_component, n_components;

    /* For whoever builds: what it comes to with all its components, and how deep those nest. */
    double all_vertices, all_elements;
    int height;
} TsObject;

typedef struct {
    TsPackage *package;
    gint64 root;         /* the first part */
    TsSoup library;      /* every mesh once, in the units of the first part */
    GHashTable *objects; /* a set of TsObject */
    GHashTable *parts;   /* the numbers of those that have been read */
    GArray *components, *items;
    const char *units; /* of the first part */
    double millimetres;
} TsModel;

/* Reads the package's root model and the parts that it refers to. The caller clears
 * `model`, also on failure. */
bool ts_model_read(TsModel *model, TsReader *reader, GError **error);
void ts_model_clear(TsModel *model);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsModel, ts_model_clear)

/* NULL if there is none. */
TsObject *ts_model_find(const TsModel *model, TsObjectName name);
