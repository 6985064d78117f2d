#include "app/pipeline/changes.h"

bool ts_settings_equal(const TsSettings *a, const TsSettings *b)
{
    return ts_options_equal(&ts_settings_table, a, b, 0);
}

bool ts_settings_same_scene(const TsSettings *a, const TsSettings *b)
{
    return ts_options_equal(&ts_settings_table, a, b, TS_SETTING_SCENE);
}

bool ts_settings_same_starts(const TsSettings *a, const TsSettings *b)
{
    return ts_options_equal(&ts_settings_table, a, b, TS_SETTING_STARTS);
}

bool ts_style_equal(const TsStyle *a, const TsStyle *b)
{
    return ts_options_equal(&ts_style_table, a, b, 0);
}

bool ts_style_same_fields(const TsStyle *a, const TsStyle *b)
{
    return ts_options_equal(&ts_style_table, a, b, TS_STYLE_COMPUTED);
}
