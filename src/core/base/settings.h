/* Every choice that goes into a computation, and their names as options. */
#pragma once

#include "core/base/option.h"

#define TS_MIN_TAU_CELLS 0.001
#define TS_MAX_TAU_CELLS 10000.0
#define TS_MIN_PRECISION 16
#define TS_MAX_PRECISION 16384

/* Nodes along the longest side, unless asked otherwise. */
#define TS_FLAT_NODES 512
#define TS_SOLID_NODES 128

/* What a user asks of the grid. All zeros gives the defaults. */
typedef struct {
    int nodes;      /* along the longest side, or 0 */
    double spacing; /* used instead of `nodes`, or 0 */
    int bounds_dim; /* 0, or how many axes `low` and `high` give */
    double low[3], high[3];
    bool has_margin;
    double margin; /* as a fraction of the longest side; ignored with bounds */
} TsGridRequest;

typedef enum {
    TS_SOURCES_GRID,
    TS_SOURCES_SUBCELL,
    TS_SOURCES_PIXELS,
} TsSourceMode;

/* Which segments or faces are outline. */
typedef enum {
    TS_OUTLINE_AUTO, /* what the shape's frame says; else union for a mesh, and all for curves */
    TS_OUTLINE_ALL,
    TS_OUTLINE_UNION,
    TS_OUTLINE_EVEN_ODD,
} TsOutline;

typedef enum {
    TS_LABELS_MERGE,
    TS_LABELS_SEPARATE,
    TS_LABELS_CHOSEN, /* some of them, merged */
} TsLabelMode;

#define TS_MAX_CHOSEN_LABELS 256

typedef struct {
    bool given; /* else they merge, and a notice says so where that joins some that touch */
    TsLabelMode mode;
    int count;
    uint32_t chosen[TS_MAX_CHOSEN_LABELS];
} TsLabelChoice;

#define TS_MAX_STARTS 256

/* Points in the input's coordinates, with 0 past `dim`, which is 0 while there is none. */
typedef struct {
    int dim, count;
    double at[TS_MAX_STARTS][3];
} TsStarts;

typedef struct {
    int dim;
    double at[3];
} TsGoal;

typedef enum {
    TS_ENGINE_AUTO,
    TS_ENGINE_SHELLS,
    TS_ENGINE_TILES,
    TS_ENGINE_DIGITS, /* only reported: a precision in bits chooses it */
    TS_ENGINE_NONE,   /* only reported: no field needed an engine */
} TsEngine;

typedef enum {
    TS_CPU_AUTO,
    TS_CPU_SCALAR,
    TS_CPU_AVX2,
    TS_CPU_AVX512,
} TsCpu;

typedef struct {
    /* These make a scene. */
    TsGridRequest grid;
    TsSourceMode sources;
    TsOutline outline;
    bool open_border; /* the shape goes on past an image's border */
    TsLabelChoice labels;

    double tau;
    bool tau_in_cells; /* else in the input's units */
    int precision;     /* bits, or 0 for auto */
    bool negative_inside;
    double pruning; /* of the medial axis, in cells: larger keeps fewer branches */
    TsEngine engine;
    TsCpu cpu;
    TsStarts from;
    TsGoal to;
} TsSettings;

TsSettings ts_settings_default(void);

/* The groups of the settings' rows: what has to be made again when one changes. */
enum {
    TS_SETTING_SCENE = 1 << 0,
    TS_SETTING_FIELDS = 1 << 1,
    TS_SETTING_MEDIAL = 1 << 2,
    TS_SETTING_STARTS = 1 << 3,
    TS_SETTING_GOAL = 1 << 4,
};

/* All that the rows need to know of a shape, to say whether they apply. Shapes answer at once. */
typedef enum {
    TS_TRAIT_INSIDE,
    TS_TRAIT_PARTS,  /* curves or faces, which may overlap */
    TS_TRAIT_BORDER, /* an image whose inside meets its border */
    TS_TRAIT_LABELS,
} TsTrait;

bool ts_shape_has_trait(const TsShape *shape, TsTrait trait);

extern const TsOptionTable ts_settings_table;

const char *ts_engine_name(TsEngine engine);
