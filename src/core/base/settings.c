#include "core/base/settings.h"

#include <math.h>

#include "core/base/number.h"
#include "core/base/option.h"

static const char *const source_names[] = {"grid", "subcell", "pixels", NULL};
static const char *const engine_choices[] = {"auto", "shells", "tiles", NULL};
static const char *const cpu_names[] = {"auto", "scalar", "avx2", "avx512", NULL};
static const char *const truth_names[] = {"false", "true", NULL};

TsSettings ts_settings_default(void)
{
    return (TsSettings){.tau = 1, .tau_in_cells = true, .pruning = 1.4};
}

const char *ts_engine_name(TsEngine engine)
{
    if (engine == TS_ENGINE_DIGITS)
        return "digits";
    return engine == TS_ENGINE_NONE ? "none" : engine_choices[engine];
}

const char *ts_source_mode_name(TsSourceMode mode)
{
    return source_names[mode];
}

static bool set_choice(TsSettings *settings, const char *name, const char *value,
                       const char *const *names, GError **error)
{
    int choice = ts_option_choose(name, value, names, error);
    if (choice < 0)
        return false;
    if (names == source_names)
        settings->sources = choice;
    else if (names == engine_choices)
        settings->engine = choice;
    else if (names == cpu_names)
        settings->cpu = choice;
    else
        settings->negative_inside = choice;
    return true;
}

static bool set_bounds(TsGridRequest *grid, const char *value, GError **error)
{
    double numbers[6];
    int count = ts_parse_numbers(value, numbers, 6), dim = count / 2;
    bool valid = count > 0 && count % 2 == 0;
    for (int axis = 0; valid && axis < dim; axis++)
        valid = numbers[axis] <= numbers[dim + axis];
    if (!valid)
        return ts_option_reject("bounds", value,
                                _("x0,y0[,z0],x1,y1[,z1] with the lower corner first"), error);
    grid->bounds_dim = dim;
    for (int axis = 0; axis < 3; axis++) {
        grid->low[axis] = axis < dim ? numbers[axis] : 0;
        grid->high[axis] = axis < dim ? numbers[dim + axis] : 0;
    }
    return true;
}

static bool set_number(TsSettings *settings, const char *name, const char *value, GError **error)
{
    double number = NAN; /* fails every test below */
    if (!ts_parse_number(value, &number))
        number = NAN;
    bool whole = number == floor(number);

    if (g_str_equal(name, "tau") || g_str_equal(name, "spacing")) {
        if (!(number > 0))
            return ts_option_reject(name, value, _("a number above 0"), error);
    } else if (g_str_equal(name, "margin") || g_str_equal(name, "pruning")) {
        if (!(number >= 0))
            return ts_option_reject(name, value, _("a number from 0 up"), error);
    }

    if (g_str_equal(name, "tau") || g_str_equal(name, "tau-cells")) {
        bool in_cells = g_str_equal(name, "tau-cells");
        if (in_cells && !(number >= TS_MIN_TAU_CELLS && number <= TS_MAX_TAU_CELLS))
            return ts_option_reject(name, value, _("a number from 0.001 to 10000"), error);
        settings->tau = number;
        settings->tau_in_cells = in_cells;
    } else if (g_str_equal(name, "precision")) {
        bool automatic = g_str_equal(value, "auto");
        if (!automatic && !(whole && number >= TS_MIN_PRECISION && number <= TS_MAX_PRECISION))
            return ts_option_reject(name, value, _("auto, or 16 to 16384 bits"), error);
        settings->precision = automatic ? 0 : (int)number;
    } else if (g_str_equal(name, "grid")) {
        if (!(whole && number >= 2 && number <= G_MAXINT))
            return ts_option_reject(name, value, _("a whole number of nodes, from 2 up"), error);
        settings->grid.nodes = (int)number;
        settings->grid.spacing = 0;
    } else if (g_str_equal(name, "spacing")) {
        settings->grid.spacing = number;
        settings->grid.nodes = 0;
    } else if (g_str_equal(name, "margin")) {
        settings->grid.margin = number;
        settings->grid.has_margin = true;
    } else if (g_str_equal(name, "pruning")) {
        settings->pruning = number;
    } else {
        return ts_option_unknown(name, error);
    }
    return true;
}

bool ts_settings_set(TsSettings *settings, const char *name, const char *value, GError **error)
{
    if (g_str_equal(name, "sources"))
        return set_choice(settings, name, value, source_names, error);
    if (g_str_equal(name, "engine"))
        return set_choice(settings, name, value, engine_choices, error);
    if (g_str_equal(name, "cpu"))
        return set_choice(settings, name, value, cpu_names, error);
    if (g_str_equal(name, "negative-inside"))
        return set_choice(settings, name, value, truth_names, error);
    if (g_str_equal(name, "bounds"))
        return set_bounds(&settings->grid, value, error);
    return set_number(settings, name, value, error);
}

static void add_number(GStrvBuilder *options, const char *name, double value)
{
    g_strv_builder_add_many(options, name, ts_number_text(value).text, NULL);
}

char **ts_settings_to_options(const TsSettings *settings)
{
    const TsSettings usual = ts_settings_default();
    const TsGridRequest *grid = &settings->grid;
    g_autoptr(GStrvBuilder) options = g_strv_builder_new();

    if (!settings->tau_in_cells || settings->tau != usual.tau)
        add_number(options, settings->tau_in_cells ? "tau-cells" : "tau", settings->tau);
    if (settings->precision)
        add_number(options, "precision", settings->precision);
    if (grid->spacing > 0)
        add_number(options, "spacing", grid->spacing);
    else if (grid->nodes)
        add_number(options, "grid", grid->nodes);
    if (grid->bounds_dim) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (int i = 0; i < 2 * grid->bounds_dim; i++) {
            double bound = (i < grid->bounds_dim ? grid->low : grid->high)[i % grid->bounds_dim];
            g_string_append_printf(text, "%s%s", i ? "," : "", ts_number_text(bound).text);
        }
        g_strv_builder_add_many(options, "bounds", text->str, NULL);
    }
    if (grid->has_margin)
        add_number(options, "margin", grid->margin);
    if (settings->sources != usual.sources)
        g_strv_builder_add_many(options, "sources", source_names[settings->sources], NULL);
    if (settings->negative_inside)
        g_strv_builder_add_many(options, "negative-inside", "true", NULL);
    if (settings->pruning != usual.pruning)
        add_number(options, "pruning", settings->pruning);
    if (settings->engine != usual.engine)
        g_strv_builder_add_many(options, "engine", ts_engine_name(settings->engine), NULL);
    if (settings->cpu != usual.cpu)
        g_strv_builder_add_many(options, "cpu", cpu_names[settings->cpu], NULL);
    return g_strv_builder_end(options);
}
