#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "cli/report.h"

/* Before any work is done. */
static bool check_output(const Job *job, GError **error)
{
    const Request *request = job->request;
    if (request->command->kind != COMMAND_EXTRACT)
        return ts_write_check_grid(request->output, ts_scene_grid(job->scene), error);
    for (int field = 0; field < TS_N_FIELDS; field++)
        if (request->fields & TS_FIELD_BIT(field) &&
            !ts_write_check_level_set(field, request->output, ts_scene_grid(job->scene), error))
            return false;
    return true;
}

static bool extract(Job *job, const TsResult *result, TsField field, double level, const char *path,
                    GPtrArray *notices, GError **error)
{
    return ts_level_set_kind(field, result->grid.dim) == TS_WRITE_CENTRELINES
               ? ts_write_centrelines(job->scene, &job->settings, path, notices, &job->task, error)
               : ts_write_level_set(result, field, level, path, &job->task, error);
}

static bool compute(Job *job, GError **error)
{
    const Request *request = job->request;
    bool extracting = request->command->kind == COMMAND_EXTRACT;
    if (!check_output(job, error))
        return job_blame(job, error);

    g_autoptr(TsResult) result =
        ts_scene_compute(job->scene, &job->settings, request->fields, &job->task, error);
    if (!result)
        return job_blame(job, error);
    report_result(job, result);
    for (int field = 0; field < TS_N_FIELDS; field++) {
        if (!(request->fields & TS_FIELD_BIT(field)))
            continue;
        const TsFieldInfo *info = ts_field_info(field);
        g_autofree char *path = job_output(job, info->name);
        double level = request->has_level                           ? request->level
                       : info->is_mask || field == TS_FIELD_WINDING ? 0.5
                                                                    : 0;
        g_autoptr(GPtrArray) notices = ts_notices_new();
        TsWriteOptions options = request->write;
        options.notices = notices;
        if (!(extracting ? extract(job, result, field, level, path, notices, error)
                         : ts_write_field(result, field, path, &options, &job->task, error)))
            return false;
        job_warn(job, path, notices);
        if (extracting && !request->quiet && ts_level_set_is_cut(result, field, level))
            console_message(_("%s: warning: The level runs off the grid, so it is cut open there. "
                              "A larger --margin makes room."),
                            path);
    }
    return true;
}

static int run(const Request *request)
{
    return job_run_all(request, compute);
}

static bool check_fields(const Request *request, GError **error)
{
    if (!request_check_batch(request, error))
        return false;
    if (!request->fields)
        return ts_fail(error, TS_ERROR_USAGE, _("Say which field to write, with --field."));
    if (request->fields & (request->fields - 1) && !strstr(request->output, "{field}"))
        return ts_fail(error, TS_ERROR_USAGE,
                       _("With several fields, the output needs {field}, as in out-{field}.npy."));
    return true;
}

static bool check_compute(const Request *request, GError **error)
{
    return check_fields(request, error) &&
           ts_write_check_path(TS_WRITE_FIELD, request->output, error);
}

static bool check_extract(const Request *request, GError **error)
{
    const char *output = request->output;
    if (request->fields & TS_FIELD_BIT(TS_FIELD_CENTRELINE))
        return check_fields(request, error) &&
               ts_write_check_path(TS_WRITE_CENTRELINES, output, error);
    g_autofree char *lines = ts_write_choices(TS_WRITE_LINES);
    g_autofree char *surfaces = ts_write_choices(TS_WRITE_SURFACE);
    return check_fields(request, error) &&
           (ts_write_check_path(TS_WRITE_LINES, output, NULL) ||
            ts_write_check_path(TS_WRITE_SURFACE, output, NULL) ||
            ts_fail(error, TS_ERROR_USAGE,
                    _("%s: Contours are written as one of %s, and surfaces as one of %s."), output,
                    lines, surfaces));
}

const Command compute_command = {"compute",
                                 COMMAND_COMPUTE,
                                 N_("INPUT… --field NAME[,NAME…] -o OUT"),
                                 N_("Write fields as arrays, images or volumes"),
                                 check_compute,
                                 run};

const Command extract_command = {"extract",
                                 COMMAND_EXTRACT,
                                 N_("INPUT… --field NAME --level L -o OUT"),
                                 N_("Write contours, centrelines or isosurfaces"),
                                 check_extract,
                                 run};
