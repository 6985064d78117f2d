#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "cli/report.h"

static void warn_of_style(const Job *job, const TsStyle *style, const TsFigure *figure)
{
    const TsShape *shape = ts_scene_shape(job->scene);
    for (const TsOption *option = ts_style_table.rows; option->name; option++)
        if (request_has_option(job->request, option->name) && option->applies &&
            ts_option_is_changed(&ts_style_table, option, style) && !option->applies(style, shape))
            console_message(_("%s: warning: --%s does not apply to this picture."), job->path,
                            option->name);
    int across = style->slice_axis;
    if (ts_view_shows(style->view, TS_SHOWS_PROFILE) && shape->dim == 3 &&
        style->profile_from[across] != style->profile_to[across])
        console_message(_("%s: warning: A profile lies in the slice, so its ends' %c is ignored. "
                          "Choose another --slice-axis."),
                        job->path, "xyz"[across]);
    if (ts_figure_info(figure)->lacks_object)
        console_message(
            shape->dim == 3 && ts_view_shows(style->view, TS_SHOWS_MAP)
                ? _("%s: warning: There is no object %u in this slice. Choose another --slice.")
                : _("%s: warning: There is no object %u."),
            job->path, style->object);
}

static void warn_of_journey(const Job *job, const TsJourney *journey)
{
    g_autofree char *from = ts_point_text(ts_scene_grid(job->scene), journey->from.at[0]);
    g_autofree char *to = ts_point_text(ts_scene_grid(job->scene), journey->to.at);
    if (journey->is_suggested)
        console_message(_("%s: note: No start was given, so this is --from=%s --to=%s."), job->path,
                        from, to);
    if (journey->problem)
        console_message(_("%s: warning: %s"), job->path, journey->problem);
}

static TsFigure *write_picture(Job *job, const TsStyle *style, const char *path,
                               const TsPageSize *size, GError **error)
{
    /* Statistics are of every node, whether or not the picture can show it. */
    g_autoptr(TsFigure) computed =
        job->request->stats
            ? ts_figure_new(job->scene, &job->settings, style, NULL, &job->task, error)
            : ts_figure_new_for_page(job->scene, &job->settings, style, size, NULL, &job->task,
                                     error);
    if (!computed) {
        job_blame(job, error);
        return NULL;
    }
    g_autoptr(TsFigure) figure = ts_figure_with_image(computed, job->input->image);
    return ts_figure_export(figure, style, path, size->pixels, size->width, size->height,
                            &job->task, error)
               ? g_steal_pointer(&figure)
               : NULL;
}

static bool render(Job *job, GError **error)
{
    const Request *request = job->request;
    TsStyle style = request_style(request, job->input->document);
    TsPageSize size = {request->size, request->layout[0], request->layout[1]};
    g_autofree char *path = job_output(job, NULL);
    g_autoptr(TsFigure) figure = NULL;
    if (!request->animation.has_range)
        figure = write_picture(job, &style, path, &size, error);
    else if (!ts_animation_export(&request->animation, job->scene, &job->settings, &style, path,
                                  &size, &figure, &job->task, error) &&
             !g_str_has_prefix((*error)->message, path))
        job_blame(job, error);
    if (!figure)
        return false;
    if (!request->quiet)
        warn_of_style(job, &style, figure);
    const TsJourney *journey = ts_figure_journey(figure);
    if (journey && !request->quiet)
        warn_of_journey(job, journey);
    report_result(job, journey && journey->result ? journey->result : ts_figure_result(figure));
    return true;
}

static int run(const Request *request)
{
    return job_run_all(request, render);
}

static bool check_animation(const Request *request, GError **error)
{
    static const char *const rivals[] = {"tau", "tau-cells"};
    for (size_t i = 0; i < G_N_ELEMENTS(rivals); i++)
        if (request_has_option(request, rivals[i]))
            return ts_fail(error, TS_ERROR_USAGE, _("Give --%s or --%s, not both."), "tau-sweep",
                           rivals[i]);
    return ts_animation_check_style(&request->style, error) &&
           ts_animation_check_path(request->output, error);
}

static bool check(const Request *request, GError **error)
{
    if (!request_check_batch(request, error))
        return false;
    if (strstr(request->output, "{field}"))
        return ts_fail(error, TS_ERROR_USAGE, _("A picture's name cannot have {field} in it."));
    if (request->animation.has_range)
        return check_animation(request, error);
    if (request_has_option(request, "frames") || ts_animation_check_path(request->output, NULL))
        return ts_fail(error, TS_ERROR_USAGE,
                       _("An animation needs a range of τ, such as --tau-sweep 0.3,30."));
    return ts_page_check_path(request->output, error);
}

const Command render_command = {"render",
                                COMMAND_RENDER,
                                N_("INPUT… --view NAME -o OUT"),
                                N_("Draw a view as .png, .svg or .pdf, or animate it as .gif"),
                                check,
                                run};
