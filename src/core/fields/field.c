#include "core/fields/field.h"

#include "core/geometry/shape.h"

#define SIGNED_LENGTH .length_power = 1, .needs_inside = true, .is_signed = true

static const TsFieldInfo fields[TS_N_FIELDS] = {
    [TS_FIELD_DISTANCE] = {"distance", N_("Smooth distance"), .length_power = 1},
    [TS_FIELD_SIGNED] = {"signed", N_("Signed distance"), SIGNED_LENGTH},
    [TS_FIELD_GRAD_X] = {"grad-x", N_("Gradient along x"), .min_dim = 1},
    [TS_FIELD_GRAD_Y] = {"grad-y", N_("Gradient along y"), .min_dim = 2},
    [TS_FIELD_GRAD_Z] = {"grad-z", N_("Gradient along z"), .min_dim = 3},
    [TS_FIELD_GRAD_NORM] = {"grad-norm", N_("Gradient magnitude"), .min_dim = 1},
    [TS_FIELD_HESS_XX] = {"hess-xx", N_("Second derivative xx"), -1, .min_dim = 1},
    [TS_FIELD_HESS_XY] = {"hess-xy", N_("Second derivative xy"), -1, .min_dim = 2},
    [TS_FIELD_HESS_YY] = {"hess-yy", N_("Second derivative yy"), -1, .min_dim = 2},
    [TS_FIELD_HESS_XZ] = {"hess-xz", N_("Second derivative xz"), -1, .min_dim = 3},
    [TS_FIELD_HESS_YZ] = {"hess-yz", N_("Second derivative yz"), -1, .min_dim = 3},
    [TS_FIELD_HESS_ZZ] = {"hess-zz", N_("Second derivative zz"), -1, .min_dim = 3},
    [TS_FIELD_MEAN_CURVATURE] = {"mean-curvature", N_("Mean curvature"), -1, .min_dim = 2},
    [TS_FIELD_GAUSS_CURVATURE] = {"gauss-curvature", N_("Gaussian curvature"), -2, .min_dim = 2},
    [TS_FIELD_K1] = {"k1", N_("Larger principal curvature"), -1, .min_dim = 2},
    [TS_FIELD_K2] = {"k2", N_("Smaller principal curvature"), -1, .min_dim = 2},
    [TS_FIELD_WINDING] = {"winding", N_("Winding number"), .needs_inside = true},
    [TS_FIELD_INSIDE] = {"inside", N_("Inside"), .is_mask = true, .needs_inside = true},
    [TS_FIELD_SOURCES] = {"sources", N_("Sources"), .is_mask = true},
    [TS_FIELD_MEDIAL] = {"medial", N_("Medial axis"), .min_dim = 2, .is_mask = true},
    [TS_FIELD_EXACT] = {"exact", N_("Exact distance"), .length_power = 1},
    [TS_FIELD_EXACT_SIGNED] = {"exact-signed", N_("Exact signed distance"), SIGNED_LENGTH},
    [TS_FIELD_SWEEP] = {"sweep", N_("Fast sweeping"), .length_power = 1},
    [TS_FIELD_ERROR] = {"error", N_("Error R − S"), .length_power = 1},
    [TS_FIELD_CORRECTED] = {"corrected", N_("Corrected distance"), 1, .is_signed = true},
};

const TsFieldInfo *ts_field_info(TsField field)
{
    return &fields[field];
}

bool ts_field_parse(const char *name, TsField *field, GError **error)
{
    const char *names[TS_N_FIELDS + 1] = {0};
    for (int i = 0; i < TS_N_FIELDS; i++) {
        names[i] = fields[i].name;
        if (g_str_equal(name, names[i])) {
            *field = i;
            return true;
        }
    }
    g_autofree char *choices = g_strjoinv(", ", (char **)names);
    return ts_fail(error, TS_ERROR_USAGE, _("There is no field “%s”. Choose from: %s."), name,
                   choices);
}

bool ts_field_parse_list(const char *names, TsFieldSet *set, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(*names ? names : ",", ",", -1);
    *set = 0;
    for (char **part = parts; *part; part++) {
        TsField field = TS_FIELD_DISTANCE;
        if (!ts_field_parse(g_strstrip(*part), &field, error))
            return false;
        *set |= TS_FIELD_BIT(field);
    }
    return true;
}

TsFieldSet ts_fields_of_shape(const TsShape *shape)
{
    TsFieldSet set = 0;
    for (int i = 0; i < TS_N_FIELDS; i++)
        if (shape->dim >= fields[i].min_dim &&
            (!fields[i].needs_inside || ts_shape_has_inside(shape)))
            set |= TS_FIELD_BIT(i);
    return set;
}
