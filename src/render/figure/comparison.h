/* The errors of a smooth distance and of fast sweeping, and the τ at which they are equal. */
#pragma once

#include "core/fields/scene.h"

#define TS_DISTANCE_BINS 32

/* Index 0 is the smooth distance, and 1 is sweeping, which is NaN if the result lacks it. Made by
 * g_atomic_rc_box_new0(), and holds no pointers. */
typedef struct {
    TsField fields[2], truths[2];
    /* S and sweeping have the paper's percentage error. That divides by the truth, which for
     * `smooth-signed` is as near zero as a node is near the outline: there both have their mean. */
    bool in_percent;
    double errors[2];
    double distance[TS_DISTANCE_BINS], mean_error[2][TS_DISTANCE_BINS];
    double crossing_tau; /* in the input's units; 0 if there is none, and NaN until it is sought */
} TsComparison;

/* `asked` is a style's distance field. Any but `smooth-signed` stands for S. */
TsComparison *ts_comparison_new(const TsResult *result, TsField asked, double farthest);
bool ts_comparison_serves(const TsComparison *comparison, TsField asked);

/* Sets `crossing_tau`, which does not depend on the result's τ. `nodes` is the result's scene. */
bool ts_comparison_find_crossing(TsComparison *comparison, TsScene *nodes, TsTask *task,
                                 GError **error);
