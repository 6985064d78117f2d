#include "core/geometry/outline.h"

#include "core/geometry/union.h"

TsOutline ts_outline_rule(const TsShape *shape, const TsSettings *settings)
{
    if (shape->levels)
        return TS_OUTLINE_ALL;
    if (settings->outline != TS_OUTLINE_AUTO)
        return settings->outline;
    if (shape->frame.outline != TS_OUTLINE_AUTO)
        return shape->frame.outline;
    return shape->mesh ? TS_OUTLINE_UNION : TS_OUTLINE_ALL;
}

static bool open_border(TsShape *shape, G_GNUC_UNUSED bool *same, G_GNUC_UNUSED TsTask *task,
                        GError **error)
{
    if (shape->n_inside == ts_grid_count(&shape->lattice))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The shape fills the image, so with an open border it has no outline. Use "
                         "--border outside."));
    return ts_shape_follow_levels(shape, error);
}

TsShape *ts_shape_outlined(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error)
{
    TsShape *given = ts_shape_given(shape);
    if (settings->open_border && given->meets_border)
        return ts_shape_derive(given, TS_DERIVED_OPEN, open_border, task, error);
    TsOutline rule = ts_outline_rule(given, settings);
    if (rule == TS_OUTLINE_ALL || !ts_shape_has_trait(given, TS_TRAIT_PARTS))
        return ts_shape_ref(given);
    return ts_shape_derive(given, rule == TS_OUTLINE_UNION ? TS_DERIVED_UNION : TS_DERIVED_EVEN_ODD,
                           ts_derive_union, task, error);
}
