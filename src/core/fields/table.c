/* The one table of fields. Nothing else in the core tells one field from another. */
#include "core/base/settings.h"
#include "core/engine/problem/problem.h"
#include "core/fields/derived.h"
#include "core/fields/fixed.h"
#include "core/fields/geodesics.h"
#include "core/fields/nearest.h"
#include "core/fields/object-fields.h"
#include "core/fields/smooth.h"

#define USES(field) .uses = TS_FIELD_BIT(TS_FIELD_##field)
#define FIXED(maker) .make = (maker), .is_fixed = true
#define SIGNED_LENGTH .length_power = 1, .is_signed = true, .flips = true
#define GRADIENT(dim, sum) .min_dim = (dim), .sums = TS_NEEDS_GRADIENT, .part = (sum)
#define HESSIAN(dim, sum)                                                                          \
    .length_power = -1, .min_dim = (dim), .sums = TS_NEEDS_HESSIAN, .part = (sum)
#define CURVATURE(power, kind)                                                                     \
    .length_power = (power), .min_dim = 2, .sums = TS_NEEDS_HESSIAN, .make = ts_make_curvature,    \
    .part = (kind)
#define SMOOTH_GRADIENT(axis)                                                                      \
    .min_dim = (axis) + 1, .needs_inside = true, .flips = true, .make = ts_make_smooth_gradient,   \
    .part = (axis), .workspace = ts_smooth_workspace
#define NEAREST(axis)                                                                              \
    .length_power = 1, .min_dim = (axis) + 1, FIXED(ts_make_nearest), .part = (axis)
#define GEODESIC(groups)                                                                           \
    .length_power = 1, .needs_inside = true, .needs_start = true, .is_borrowed = true,             \
    .settings = TS_SETTING_STARTS | (groups), .workspace = ts_geodesic_workspace

/* clang-format off */
static const TsFieldInfo fields[TS_N_FIELDS] = {
    [TS_FIELD_DISTANCE] = {"distance", N_("Soft distance S"),
        .length_power = 1, .sums = TS_NEEDS_S, .part = TS_SUM_S},
    [TS_FIELD_SIGNED] = {"signed", N_("Signed soft distance"),
        SIGNED_LENGTH, .needs_inside = true, .make = ts_make_signed, .sums = TS_NEEDS_S,
        USES(INSIDE), .reads_pixels = true, .overwrites_s = true},
    [TS_FIELD_GRAD_X] = {"grad-x", N_("Gradient along x"), GRADIENT(1, TS_SUM_X)},
    [TS_FIELD_GRAD_Y] = {"grad-y", N_("Gradient along y"), GRADIENT(2, TS_SUM_Y)},
    [TS_FIELD_GRAD_Z] = {"grad-z", N_("Gradient along z"), GRADIENT(3, TS_SUM_Z)},
    [TS_FIELD_GRAD_NORM] = {"grad-norm", N_("Gradient magnitude"),
        .min_dim = 1, .make = ts_make_gradient_norm, .sums = TS_NEEDS_GRADIENT},
    [TS_FIELD_HESS_XX] = {"hess-xx", N_("Second derivative xx"), HESSIAN(1, TS_SUM_XX)},
    [TS_FIELD_HESS_XY] = {"hess-xy", N_("Second derivative xy"), HESSIAN(2, TS_SUM_XY)},
    [TS_FIELD_HESS_YY] = {"hess-yy", N_("Second derivative yy"), HESSIAN(2, TS_SUM_YY)},
    [TS_FIELD_HESS_XZ] = {"hess-xz", N_("Second derivative xz"), HESSIAN(3, TS_SUM_XZ)},
    [TS_FIELD_HESS_YZ] = {"hess-yz", N_("Second derivative yz"), HESSIAN(3, TS_SUM_YZ)},
    [TS_FIELD_HESS_ZZ] = {"hess-zz", N_("Second derivative zz"), HESSIAN(3, TS_SUM_ZZ)},
    [TS_FIELD_MEAN_CURVATURE] = {"mean-curvature", N_("Mean curvature"),
        CURVATURE(-1, TS_CURVATURE_MEAN)},
    [TS_FIELD_GAUSS_CURVATURE] = {"gauss-curvature", N_("Gaussian curvature"),
        CURVATURE(-2, TS_CURVATURE_GAUSS)},
    [TS_FIELD_K1] = {"k1", N_("Larger principal curvature"), CURVATURE(-1, TS_CURVATURE_LARGER)},
    [TS_FIELD_K2] = {"k2", N_("Smaller principal curvature"), CURVATURE(-1, TS_CURVATURE_SMALLER)},
    [TS_FIELD_WINDING] = {"winding", N_("Winding number"),
        .needs_inside = true, FIXED(ts_make_winding), .workspace = ts_winding_workspace},
    [TS_FIELD_INSIDE] = {"inside", N_("Inside"),
        .is_mask = true, .needs_inside = true, FIXED(ts_make_inside)},
    [TS_FIELD_SOURCES] = {"sources", N_("Sources"),
        .is_mask = true, FIXED(ts_make_sources), .is_borrowed = true},
    [TS_FIELD_MEDIAL] = {"medial", N_("Medial axis"),
        .min_dim = 2, .is_mask = true, FIXED(ts_make_medial), USES(INSIDE),
        .settings = TS_SETTING_MEDIAL, .is_borrowed = true},
    [TS_FIELD_EXACT] = {"exact", N_("Exact distance"), .length_power = 1, FIXED(ts_make_exact)},
    [TS_FIELD_EXACT_SIGNED] = {"exact-signed", N_("Exact signed distance"),
        SIGNED_LENGTH, .needs_inside = true, FIXED(ts_make_exact_signed)},
    [TS_FIELD_SWEEP] = {"sweep", N_("Fast sweeping"),
        .length_power = 1, FIXED(ts_make_sweep), USES(EXACT), .is_borrowed = true},
    [TS_FIELD_ERROR] = {"error", N_("Error R − S"),
        .length_power = 1, .make = ts_make_error, .sums = TS_NEEDS_S, USES(EXACT)},
    [TS_FIELD_CORRECTED] = {"corrected", N_("Corrected distance"),
        SIGNED_LENGTH, .make = ts_make_corrected, .sums = TS_NEEDS_MEAN, USES(INSIDE)},
    [TS_FIELD_SMOOTH_SIGNED] = {"smooth-signed", N_("Blurred signed distance"),
        SIGNED_LENGTH, .needs_inside = true, .make = ts_make_smooth_signed,
        .workspace = ts_smooth_workspace},
    [TS_FIELD_SMOOTH_GRAD_X] = {"smooth-grad-x", N_("Blurred gradient along x"), SMOOTH_GRADIENT(0)},
    [TS_FIELD_SMOOTH_GRAD_Y] = {"smooth-grad-y", N_("Blurred gradient along y"), SMOOTH_GRADIENT(1)},
    [TS_FIELD_SMOOTH_GRAD_Z] = {"smooth-grad-z", N_("Blurred gradient along z"), SMOOTH_GRADIENT(2)},
    [TS_FIELD_LABEL] = {"label", N_("Object"),
        .is_label = true, .needs_inside = true, FIXED(ts_make_label), USES(INSIDE)},
    [TS_FIELD_NEAREST_LABEL] = {"nearest-label", N_("Nearest object"),
        .is_label = true, .needs_inside = true, FIXED(ts_make_nearest_label), USES(INSIDE),
        .workspace = ts_objects_workspace},
    [TS_FIELD_NEAREST_X] = {"nearest-x", N_("Nearest source’s x"), NEAREST(0)},
    [TS_FIELD_NEAREST_Y] = {"nearest-y", N_("Nearest source’s y"), NEAREST(1)},
    [TS_FIELD_NEAREST_Z] = {"nearest-z", N_("Nearest source’s z"), NEAREST(2)},
    [TS_FIELD_THICKNESS] = {"thickness", N_("Local thickness"),
        .length_power = 1, .min_dim = 2, .needs_inside = true, FIXED(ts_make_thickness),
        USES(INSIDE), .workspace = ts_objects_workspace},
    [TS_FIELD_CENTRELINE] = {"centreline", N_("Centreline"),
        .min_dim = 2, .is_mask = true, .needs_inside = true, FIXED(ts_make_centreline),
        .settings = TS_SETTING_MEDIAL, .is_borrowed = true, .workspace = ts_objects_workspace},
    [TS_FIELD_EXACT_GEODESIC] = {"exact-geodesic", N_("Exact geodesic distance"),
        GEODESIC(0), FIXED(ts_make_exact_geodesic)},
    [TS_FIELD_GEODESIC] = {"geodesic", N_("Soft geodesic distance"),
        GEODESIC(TS_SETTING_FIELDS), .make = ts_make_geodesic},
};
/* clang-format on */

const TsFieldInfo *ts_field_info(TsField field)
{
    return &fields[field];
}
