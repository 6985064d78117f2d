/* query: fields at the points of a file. */
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "core/base/limit.h"
#include "core/query/points.h"
#include "io/base/format.h"
#include "io/base/output.h"
#include "io/points.h"

/* All that --field gave, between commas. */
static char *field_names(const Request *request)
{
    GString *names = g_string_new(NULL);
    for (guint i = 0; i < request->given->len; i += 2)
        if (g_str_equal(((const TsOption *)request->given->pdata[i])->name, "field"))
            g_string_append_printf(names, "%s%s", names->len ? "," : "",
                                   (const char *)request->given->pdata[i + 1]);
    return g_string_free(names, FALSE);
}

static char **column_names(const TsColumns *columns, int dim)
{
    char **names = g_new0(char *, columns->count + 1);
    for (int c = 0; c < columns->count; c++) {
        TsColumn column = columns->of[c];
        g_autofree char *axis = column.axis < 0 ? NULL : ts_axis_name(column.axis, dim);
        names[c] =
            axis ? g_strconcat("grad-", axis, NULL) : g_strdup(ts_field_info(column.field)->name);
    }
    return names;
}

static bool answer(Job *job, TsShape *shape, GError **error)
{
    const Request *request = job->request;
    g_autofree char *path = job_output(job, NULL), *fields = field_names(request);
    if (!ts_output_check_not_input(path, (const char *const[]){request->at, job->path, NULL},
                                   error))
        return false;
    g_autoptr(TsPointTable) points =
        ts_points_read(request->at, shape->dim, request->read.decimal, &job->task, error);
    if (!points)
        return false;
    job_warn(job, request->at, points->notices);

    TsColumns columns;
    g_autoptr(TsLocator) locator = NULL;
    g_autofree double *values = NULL;
    if (!ts_columns_parse(fields, shape->dim, &columns, error) ||
        !(locator = ts_locator_new(shape, &job->settings, &job->task, error)) ||
        !(values = ts_alloc(MAX(points->count, 1), columns.count * sizeof *values, error)))
        return job_blame(job, error);
    if (!ts_points_check(points->values, points->count, shape->dim, error)) {
        g_prefix_error(error, "%s: ", request->at);
        return false;
    }
    if (!ts_locator_query(locator, &job->settings, &columns, points->values, points->count, values,
                          &job->task, error))
        return job_blame(job, error);
    g_auto(GStrv) names = column_names(&columns, shape->dim);
    return ts_points_write(&(TsPointValues){points->count, shape->dim, columns.count,
                                            points->values, values, (const char *const *)names},
                           path, &job->task, error);
}

static bool answer_for_input(Job *job, GError **error)
{
    return answer(job, job->input->shape, error);
}

/* No reader of shapes goes above three dimensions. So where the input and the points are tables of
 * the same width, and wider than that, the input is taken for a set of points. */
static TsPointTable *read_wide_set(const Request *request, TsTask *task)
{
    if (request->inputs[1] || request->read.list_dim ||
        !ts_has_extension(request->inputs[0], "csv tsv txt dat npy csv.gz tsv.gz txt.gz") ||
        !g_file_test(request->at, G_FILE_TEST_IS_REGULAR))
        return NULL;
    g_autoptr(TsPointTable) at = ts_points_read(request->at, 0, request->read.decimal, task, NULL);
    g_autoptr(TsPointTable) set =
        at && at->dim > 3 ? ts_points_read(request->inputs[0], 0, request->read.decimal, task, NULL)
                          : NULL;
    return set && set->dim == at->dim ? g_steal_pointer(&set) : NULL;
}

static int run(const Request *request)
{
    Job job = {request, request->inputs[0], .settings = request->settings,
               .task.threads = request->threads};
    g_autoptr(TsPointTable) set = read_wide_set(request, &job.task);
    if (!set)
        return job_run_all(request, answer_for_input);
    if (request->read.as != TS_READ_AS_POINTS)
        ts_notices_add(set->notices, (TsRemedy){"dim", "3", _("Read them as 3D")},
                       _("Both tables have %d columns, so they were read as points in %d "
                         "dimensions, as --as points would."),
                       set->dim, set->dim);
    job_warn(&job, job.path, set->notices);
    g_autoptr(GError) error = NULL;
    g_autoptr(TsShape) shape = ts_shape_new_points(set->dim, set->values, set->count, &error);
    if (shape ? answer(&job, shape, &error) : job_blame(&job, &error))
        return 0;
    console_message("%s", error->message);
    return 1;
}

static bool check(const Request *request, GError **error)
{
    g_autofree char *fields = field_names(request);
    if (!request->at)
        return ts_fail(error, TS_ERROR_USAGE, _("Name a file of points, with --at."));
    if (!*fields)
        return ts_fail(error, TS_ERROR_USAGE, _("Say which field to write, with --field."));
    return ts_columns_parse(fields, 1, &(TsColumns){0}, error) &&
           request_check_batch(request, error) && ts_points_check_path(request->output, error);
}

const Command query_command = {"query",
                               COMMAND_QUERY,
                               N_("INPUT --at POINTS --field NAME[,NAME…] -o OUT"),
                               N_("Write fields at your own points, as .csv or .npy"),
                               check,
                               run};
