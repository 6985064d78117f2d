/* path: the way from a start to a goal. */
#include "cli/commands.h"
#include "cli/job.h"
#include "cli/report.h"

static TsField field_of(const Request *request)
{
    return request->is_exact_path ? TS_FIELD_EXACT_GEODESIC : TS_FIELD_GEODESIC;
}

static bool find_path(Job *job, GError **error)
{
    TsField field = field_of(job->request);
    g_autofree char *path = job_output(job, NULL);
    g_autoptr(TsRoute) route = NULL;
    g_autoptr(TsResult) result = NULL;
    /* The scene keeps the field, so the result costs nothing more. */
    if (!ts_write_check_route(path, ts_scene_grid(job->scene), error) ||
        !(route = ts_scene_route(job->scene, &job->settings, field, &job->task, error)) ||
        !(result =
              ts_scene_compute(job->scene, &job->settings, TS_FIELD_BIT(field), &job->task, error)))
        return job_blame(job, error);
    report_result(job, result);
    return ts_write_route(job->scene, route, path, error);
}

static int run(const Request *request)
{
    return job_run_all(request, find_path);
}

static bool check(const Request *request, GError **error)
{
    return request_check_batch(request, error) &&
           ts_write_check_path(TS_WRITE_ROUTE, request->output, error);
}

const Command path_command = {"path",
                              COMMAND_PATH,
                              N_("INPUT --from X,Y[,Z] --to X,Y[,Z] -o OUT"),
                              N_("Write a path that stays inside the shape, as .csv or .svg"),
                              check,
                              run};
