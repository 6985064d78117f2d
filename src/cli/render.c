#include "cli/commands.h"
#include "cli/job.h"

static bool render(Job *job, GError **error)
{
    const Request *request = job->request;
    TsStyle style = request_style(request, job->input->document);
    g_autoptr(TsFigure) figure =
        ts_figure_new(job->scene, &job->settings, &style, NULL, &job->task, error);
    if (!figure)
        return job_blame(job, error);
    g_autofree char *path = job_output(job, NULL);
    if (!ts_figure_export(figure, &style, path, request->size, request->layout[0],
                          request->layout[1], &job->task, error))
        return false;
    job_report(job, ts_figure_result(figure));
    return true;
}

int run_render(const Request *request)
{
    return job_run_all(request, render);
}
