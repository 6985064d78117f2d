#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "cli/report.h"

static bool compute(Job *job, GError **error)
{
    const Request *request = job->request;
    bool extracting = request->command->kind == COMMAND_EXTRACT;
    TsWriteKind level_kind = job->input->shape->dim == 3 ? TS_WRITE_SURFACE : TS_WRITE_LINES;
    if ((extracting && !ts_write_check_path(level_kind, request->output, error)) ||
        !ts_write_check_grid(request->output, ts_scene_grid(job->scene), error))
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
        if (!(extracting ? ts_write_level_set(result, field, level, path, &job->task, error)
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

int run_compute(const Request *request)
{
    return job_run_all(request, compute);
}
