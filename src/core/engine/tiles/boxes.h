/* The tiles engine's tree of boxes over a grid. Each box keeps those of its parent's sources that
 * can matter in it. */
#pragma once

#include "core/engine/tiles/interpolant.h"

#define TS_MAX_LEVELS 64

typedef struct {
    int size[3];
    TsInterpolant *interpolant;
} TsBoxLevel;

/* A thread's lists, for the boxes on its current path from the root. */
typedef struct {
    TsList lists[TS_MAX_LEVELS];
    int boxes[TS_MAX_LEVELS][3]; /* the first node of each */
    bool valid[TS_MAX_LEVELS];
    size_t room[TS_MAX_LEVELS], scratch_room;
    float *scratch;
} TsBoxPath;

typedef struct {
    TsPattern leaf;
    const TsProblem *problem;
    TsBoxLevel levels[TS_MAX_LEVELS]; /* leaves first */
    int top, job_level, jobs[3];
    double budget;     /* for the neglected share of φ */
    bool whole;        /* sources and nodes are whole numbers of cells apart */
    TsTermTable table; /* it has no reach if it cannot serve, and no arrays until the engine runs */
    TsBoxPath *paths;
    atomic_bool out_of_memory;
} TsBoxes;

void ts_boxes_clear(TsBoxes *tree);

void ts_boxes_init(TsBoxes *tree, const TsProblem *problem);

void ts_boxes_centre(const TsBoxes *tree, int level, const int first[3], double centre[3]);

/* The list of the box around `node`, made from its ancestors' where the path lacks it. */
const TsList *ts_boxes_list(TsBoxes *tree, TsBoxPath *path, int level, const int node[3]);

/* How far past the nearest a source must be for a box to drop it from a list of `count`. */
double ts_boxes_slack(const TsBoxes *tree, int level, size_t count);

/* Whether the table reaches all that the leaves of a box need. */
bool ts_boxes_in_table(const TsBoxes *tree, int level, const TsList *list, const double centre[3]);

bool ts_boxes_worth_interpolating(const TsBoxes *tree, int level, const TsList *list,
                                  const double centre[3]);

/* Whether float's rounding of r² − R² would show: against τ, or against r beside a source. */
bool ts_boxes_need_double(const TsBoxes *tree, const TsList *list, const double centre[3]);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsBoxes, ts_boxes_clear)

/* The tiles engine: sums over what is left in each leaf. With τ = 0 it gives R. */
bool ts_tiles_run(TsBoxes *tree, GError **error);

/* Whether that would take less than `rival` nanoseconds of processor time. */
bool ts_tiles_cheaper(TsBoxes *tree, double rival);

/* The closest estimate of its work, which takes longer than the planner can afford. */
TsWork ts_tiles_work(TsBoxes *tree);
