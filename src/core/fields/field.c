#include "core/fields/field.h"

#include "core/geometry/shape.h"

bool ts_field_parse(const char *name, TsField *field, GError **error)
{
    const char *names[TS_N_FIELDS + 1] = {0};
    for (int i = 0; i < TS_N_FIELDS; i++) {
        names[i] = ts_field_info(i)->name;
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
        if (shape->dim >= ts_field_info(i)->min_dim &&
            (!ts_field_info(i)->needs_inside || ts_shape_has_inside(shape)))
            set |= TS_FIELD_BIT(i);
    return set;
}
