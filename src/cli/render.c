#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "cli/report.h"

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
    int across = style.slice_axis;
    if (!request->quiet && style.view == TS_VIEW_PROFILE && job->input->shape->dim == 3 &&
        style.profile_from[across] != style.profile_to[across])
        console_message(_("%s: warning: A profile lies in the slice, so its ends' %c is ignored. "
                          "Choose another --slice-axis."),
                        job->path, "xyz"[across]);
    report_result(job, ts_figure_result(figure));
    return true;
}

int run_render(const Request *request)
{
    return job_run_all(request, render);
}
