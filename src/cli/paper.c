#include "cli/paper.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "io/base/output.h"

void paper_add_row(Paper *paper, const char *text, const double *numbers, size_t count)
{
    if (text) {
        /* Quoted, and kept from being taken for a formula, since it may be a file's name. */
        g_autoptr(GString) cell = g_string_new(text);
        if (*text && strchr("=+-@\t\r", *text))
            g_string_prepend_c(cell, '\'');
        bool quoted = strpbrk(text, ",\"\r\n") != NULL;
        g_string_replace(cell, "\"", "\"\"", 0);
        g_string_append_printf(paper->table, quoted ? "\"%s\"," : "%s,", cell->str);
    }
    for (size_t i = 0; i < count; i++) {
        char number[G_ASCII_DTOSTR_BUF_SIZE] = "";
        if (!isnan(numbers[i]))
            g_ascii_formatd(number, sizeof number,
                            numbers[i] == floor(numbers[i]) ? "%.0f" : "%.5g", numbers[i]);
        g_string_append_printf(paper->table, "%s%c", number, i + 1 < count ? ',' : '\n');
    }
}

void paper_progress(const Paper *paper, double fraction)
{
    g_autofree char *label = g_strdup_printf(_("Example %d"), paper->example);
    if (!paper->request->quiet)
        console_progress(label, fraction);
}

static char *output_path(const Paper *paper, const char *subject, const char *kind, GError **error)
{
    g_autofree char *name = kind ? g_strdup_printf("example%d-%s%s%s.png", paper->example,
                                                   subject ? subject : "", subject ? "-" : "", kind)
                                 : g_strdup_printf("example%d.csv", paper->example);
    g_autofree char *path = g_build_filename(paper->request->output, name, NULL);
    if (!ts_output_check_not_input(path, (const char *const *)paper->request->inputs, error))
        return NULL;
    return g_steal_pointer(&path);
}

bool paper_save_plot(const Paper *paper, const TsPlot *plot, const char *kind, GError **error)
{
    g_autofree char *path = output_path(paper, NULL, kind, error);
    return path && ts_plot_export(plot, path, paper->request->size, error);
}

bool paper_save_view(const Paper *paper, const TsResult *result, const TsStyle *style,
                     const char *subject, const char *kind, GError **error)
{
    TsTask task = {.threads = paper->request->threads};
    g_autofree char *path = output_path(paper, subject, kind, error);
    g_autoptr(TsFigure) figure =
        path ? ts_figure_new(result->scene, &result->settings, style, NULL, &task, error) : NULL;
    return figure &&
           ts_figure_export(figure, style, path, paper->request->size, 0, 0, &task, error);
}

TsResult *paper_compute(const Paper *paper, TsShape *shape, const TsSettings *settings,
                        TsFieldSet fields, GError **error)
{
    TsTask task = {.threads = paper->request->threads};
    g_autoptr(TsScene) scene = ts_scene_new(shape, settings, &task, error);
    return scene ? ts_scene_compute(scene, settings, fields, &task, error) : NULL;
}

double paper_error(const TsResult *result, TsField field)
{
    return ts_percent_error(result->fields[field], result->fields[TS_FIELD_EXACT],
                            ts_grid_count(&result->grid));
}

static bool save_table(const Paper *paper, GError **error)
{
    g_autofree char *path = output_path(paper, NULL, NULL, error);
    g_autoptr(TsOutput) output = path ? ts_output_open(path, error) : NULL;
    if (!output)
        return false;
    fputs(paper->table->str, ts_output_stream(output));
    console_clear_progress();
    printf("%s\n%s\n", path, paper->table->str);
    fflush(stdout);
    return ts_output_commit(output, error);
}

static bool read_inputs(Paper *paper, GError **error)
{
    const Request *request = paper->request;
    for (char **path = request->inputs; *path; path++) {
        TsInput *input = job_read(*path, NULL, &(TsTask){.threads = request->threads}, error);
        if (!input)
            return false;
        g_ptr_array_add(paper->inputs, input);
        char *name = job_short_name(*path);
        bool taken = g_ptr_array_find_with_equal_func(paper->names, name, g_str_equal, NULL);
        g_ptr_array_add(paper->names, taken ? g_strdup_printf("%s-%u", name, paper->names->len + 1)
                                            : g_strdup(name));
        g_free(name);
        int dim = input->shape->dim;
        if (dim == 1 || (request->example && request->example != dim + 1))
            return ts_fail(
                error, TS_ERROR_INVALID,
                _("%s: The input is in %dD. Example 3 takes 2D inputs and Example 4 takes 3D "
                  "ones; the others take none."),
                *path, dim);
    }
    return true;
}

static bool run_examples(Paper *paper, GError **error)
{
    static bool (*const examples[])(Paper *, GError **) = {
        paper_example_1, paper_example_2, paper_example_3, paper_example_4, paper_example_5};
    const Request *request = paper->request;
    if (!read_inputs(paper, error))
        return false;
    if (g_mkdir_with_parents(request->output, 0777) != 0)
        return ts_fail(error, TS_ERROR_INVALID, _("%s: Cannot make the folder: %s."),
                       request->output, g_strerror(errno));
    for (paper->example = 1; paper->example <= (int)G_N_ELEMENTS(examples); paper->example++) {
        if (request->example && request->example != paper->example)
            continue;
        paper_progress(paper, 0);
        if (!examples[paper->example - 1](paper, error) || !save_table(paper, error))
            return false;
        g_string_truncate(paper->table, 0);
    }
    return true;
}

static int run(const Request *request)
{
    g_autoptr(GPtrArray) inputs = g_ptr_array_new_with_free_func((GDestroyNotify)ts_input_free);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) table = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    if (run_examples(&(Paper){request, inputs, names, table, 0}, &error))
        return 0;
    console_message("%s", error->message);
    return 1;
}

const Command paper_command = {"paper", COMMAND_PAPER, N_("[INPUT…] -o DIR"),
                               N_("Rerun the five examples of the method's paper"), .run = run};
