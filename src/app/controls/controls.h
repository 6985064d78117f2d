/* The sidebar's tables of controls. The model of each is a TsSession. */
#pragma once

#include "app/controls/form.h"
#include "app/model/session.h"

typedef struct {
    const char *name;  /* in the preferences */
    const char *title; /* marked for translation */
    const TsControl *controls;
} TsSection;

/* controls-options.c. The sections end with a NULL name. */
extern const TsSection ts_sections[];
extern const TsOptionBinding ts_reading_binding, ts_scene_binding, ts_fields_binding,
    ts_style_binding;

/* controls-smoothing.c */
extern const TsControl ts_smoothing_controls[];

/* controls-route.c */
extern const TsControl ts_route_controls[];

/* controls-compute.c */
extern const TsControl ts_precision_controls[];
extern const TsControl ts_grid_controls[];

/* The precisions that the slider marks, ending with 0. */
extern const int ts_marked_precisions[];

/* controls-input.c */
extern const TsControl ts_input_controls[];

/* controls-display.c */
extern const TsControl ts_view_controls[];
extern const TsControl ts_display_controls[];

/* NULL until there is a figure of a real shape. */
static inline const TsFigureInfo *ts_session_figure_info(const TsSession *session)
{
    const TsOutcome *outcome = ts_session_outcome(session);
    return outcome->figure && !outcome->blank ? ts_figure_info(outcome->figure) : NULL;
}

/* The fields that the shape has, with the settings as they are. */
static inline TsFieldSet ts_session_fields(const TsSession *session)
{
    const TsScene *scene = ts_session_outcome(session)->scene;
    TsFieldSet fields = scene ? ts_fields_of_shape(ts_scene_shape(scene)) : ~(TsFieldSet)0;

    for (TsField field = 0; field < TS_N_FIELDS && !session->settings.from.count; field++)
        if (ts_field_info(field)->needs_start)
            fields &= ~TS_FIELD_BIT(field);
    return fields;
}

static inline bool ts_session_has_inside(const void *session)
{
    return ts_session_fields(session) & TS_FIELD_BIT(TS_FIELD_INSIDE);
}
