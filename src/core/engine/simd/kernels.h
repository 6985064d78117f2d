/* The inner loops. kernels-body.h is compiled once for each CPU tier, and one is chosen at run
 * time. */
#pragma once

#include "core/engine/problem/problem.h"
#include "core/engine/problem/work.h"

#define TS_LEAF_NODES 64
#define TS_CHEBYSHEV_POINTS 8

/* Sources, in steps of the grid. The arrays have TS_SOURCE_PADDING spare elements. */
typedef struct {
    double *at[3];
    size_t count;
    size_t nearest; /* one of those nearest the centre of the box that the list is for */
} TsList;

/* Where 64 points lie from the centre of their box. */
typedef struct {
    _Alignas(64) double steps[3][TS_LEAF_NODES];
    float cells[3][TS_LEAF_NODES];
} TsPattern;

typedef struct {
    _Alignas(64) double of[TS_N_SUMS][TS_LEAF_NODES];
} TsLeafSums;

/* A block of nodes with its sums in float, scaled by exp(reference / τ). */
typedef struct {
    int size[3];
    int pitch; /* of a row, a multiple of 16 */
    float *sums[TS_N_SUMS];
    double reference;
    double mean_offset; /* M's sum is of r less this */
} TsBlock;

/* What restore() adds around a source that is on a node, with 16 zeros at each end of a row. */
typedef struct {
    TsBlock block;
    int centre[3];
    double radius;
    int sums; /* one more than the last that it has */
} TsStamp;

/* exp(−r/τ) and 1/r at each offset of whole steps in a plane, for leaves of 8 × 8 nodes. */
#define TS_TABLE_SIDE 8
typedef struct {
    int reach;          /* offsets run from minus this to plus this */
    int pitch;          /* a multiple of 16 */
    double leaf_radius; /* in cells */
    /* The bits of floats whose exponents have wrapped around. Adding n × 2²³ multiplies one by 2ⁿ,
     * which gives a proper float if the product is within range. */
    uint32_t *weights;
    float *inverses; /* NULL without the gradient */
} TsTermTable;

/* See core/engine/outline/sites.h. */
typedef struct {
    double at[3], weight;
} TsSite;

typedef struct {
    TsSite *sites;
    uint32_t *starts,
        *elements;     /* site i's are elements[starts[i]] up to elements[starts[i + 1]] */
    uint32_t *corners; /* three sites for each element; a segment or a point repeats its last */
    bool has_triangles;
} TsOutlineTable;

/* Sites, moved and scaled to suit float. The arrays have TS_SOURCE_PADDING spare elements. */
typedef struct {
    float *at[3], *weight;
    uint32_t *site;
    size_t count;
} TsSiteList;

/* 64 nodes. Each bit of a node's number moves it along one axis. */
typedef struct {
    _Alignas(64) double offsets[3][TS_LEAF_NODES]; /* from the centre, in the input's units */
    int axis_of_bit[6];
    double length_of_bit[6];
} TsLeafShape;

typedef struct {
    uint64_t nodes; /* a bit for each that the element may be nearest to */
    uint32_t element;
} TsCandidate;

#define TS_CANDIDATES 512

typedef struct {
    const TsOutlineTable *table;
    const TsLeafShape *shape;
    double centre[3];     /* in the input's units */
    float list_centre[3]; /* in the list's units, */
    double scale;         /* of which the input's unit has this many */

    /* The result. Distances below `doubt` may have lost their precision. */
    _Alignas(64) double distance[TS_LEAF_NODES];
    int64_t element[TS_LEAF_NODES];
    double doubt;

    /* Scratch, which must start as zeros. */
    TsCandidate candidates[TS_CANDIDATES];
    uint16_t slots[2 * TS_CANDIDATES];
} TsOutlineLeaf;

#define TS_LONGEST_RUN 64
#define TS_MOST_DOUBLES 8

/* The sums at one point, over sources in any number of dimensions. */
typedef struct {
    int dim, order;
    const double *at; /* one array for each axis, `pitch` apart, and TS_MOST_DOUBLES zeros more */
    size_t pitch;
    const double *point;
    double least, rate; /* a source at r weighs exp((least − r) × rate), or at most 1 */
    double coincident;  /* a source this near pulls no way */

    /* Σ weight × r and Σ weight × u, each in parts that start as zeros. */
    _Alignas(64) double moment[TS_MOST_DOUBLES], gradient[TS_MAX_DIMENSIONS][TS_MOST_DOUBLES];
    double radii[TS_LONGEST_RUN], weights[TS_LONGEST_RUN]; /* of the last run, if order > 0 */
} TsPointRun;

struct TsKernels {
    const char *name;
    const TsWork *prices; /* for the planner */

    /* Keeps the sources that may come within `slack` cells of being the nearest, anywhere within
     * `half` steps of `centre`. */
    void (*prune)(const TsProblem *problem, const TsList *from, const double centre[3],
                  const double half[3], double slack, TsList *kept);

    /* Sums over a list at the points of a pattern, giving what ts_problem_finish() takes. `precise`
     * finds the squared distances in double. `scratch` holds four floats for each source. */
    void (*sum)(const TsProblem *problem, const TsList *list, const double centre[3],
                const TsPattern *pattern, bool precise, float *scratch, TsLeafSums *sums);

    /* Fills one row of a table, counted from its first. */
    void (*tabulate)(const TsProblem *problem, const TsTermTable *table, int row);

    /* Like sum(), from a table, for the leaf at `first`. It leaves out sources that are more than
     * `slack` cells past the nearest all over the leaf, and the table must reach the others. */
    void (*sum_rows)(const TsProblem *problem, const TsTermTable *table, const TsList *list,
                     const int first[3], double slack, float *scratch, TsLeafSums *sums);

    /* The same as sum() with τ = 0: the exact distance, as S. */
    void (*nearest)(const TsProblem *problem, const TsList *list, const double centre[3],
                    const TsPattern *pattern, TsLeafSums *sums);

    /* out[i] = Σ weights[t] × rows[t × pitch + i], for i below `count`. The float version takes a
     * multiple of 16. */
    void (*combine)(const double *weights, int taps, const double *rows, size_t pitch, int count,
                    double *out);
    void (*combine_floats)(const float *weights, int taps, const float *rows, size_t pitch,
                           int count, float *out);

    /* Adds the product of three axes' weights to a box of up to 16 values along x. */
    void (*spread)(double *first, const size_t stride[3], const int taps[3],
                   const double *const weights[3]);

    /* Adds what softening within `radius` cells took from one source, which is at `at` steps from
     * the block's first node. */
    void (*restore)(const TsProblem *problem, const double at[3], double radius, TsBlock *block);

    /* The same from a table, for a source on a node. `scale` is exp(reference / τ). */
    void (*stamp)(const TsProblem *problem, const TsStamp *table, const double at[3], float scale,
                  TsBlock *block);

    /* Writes a row of a block to the problem's outputs from `first`, as ts_problem_finish() takes.
     */
    void (*emit)(const TsProblem *problem, const TsBlock *block, size_t row, size_t first);

    /* Keeps the sites whose elements may be nearest somewhere within `half` of `centre`. */
    void (*prune_sites)(const TsSiteList *from, const float centre[3], const float half[3],
                        TsSiteList *kept);

    /* Finds the nearest element to each node of a leaf, among those of the listed sites. */
    void (*measure_leaf)(const TsSiteList *list, TsOutlineLeaf *leaf);

    /* Adds up to TS_LONGEST_RUN sources to the sums, and returns their weight. */
    double (*weigh_run)(TsPointRun *run, size_t first, int count);

    /* out[j × pitch + i] −= Σ panel[k × pitch + j] × panel[k × pitch + i], over k below `depth`,
     * for j below TS_PRODUCT_COLUMNS and i below `count`, which is a multiple of that. */
    void (*subtract_products)(const double *panel, size_t pitch, int depth, int count, double *out);
};

#define TS_PRODUCT_COLUMNS 4

/* NULL, with an error, for a tier that this processor lacks. */
const TsKernels *ts_kernels_get(TsCpu cpu, GError **error);

extern const TsKernels ts_kernels_scalar, ts_kernels_avx2, ts_kernels_avx512;

/* Inside the radius ρ, r² is replaced by r² + (cρ)²·(1 − r²/ρ²)⁵ with this c, so that the kernel is
 * smooth through the source and joins the true one smoothly. */
#define TS_SOFTENING_CORE 0.3
