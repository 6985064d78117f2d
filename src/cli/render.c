#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "cli/report.h"
#include "render/graphics/page.h"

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

static int run(const Request *request)
{
    return job_run_all(request, render);
}

static bool check(const Request *request, GError **error)
{
    if (!request_check_batch(request, error))
        return false;
    if (strstr(request->output, "{field}"))
        return ts_fail(error, TS_ERROR_USAGE, _("A picture's name cannot have {field} in it."));
    return ts_page_check_path(request->output, error);
}

const Command render_command = {"render",
                                COMMAND_RENDER,
                                N_("INPUT… --view NAME -o OUT"),
                                N_("Draw a view as .png, .svg or .pdf"),
                                check,
                                run};
