#include "cli/commands.h"
#include "cli/report.h"

static bool describe(Job *job, GError **error)
{
    if (!ts_shape_trace(job->input->shape, &job->task, error))
        return job_blame(job, error);
    report_info(job);
    return true;
}

static int run(const Request *request)
{
    return job_run_all(request, describe);
}

const Command info_command = {"info", COMMAND_INFO, N_("INPUT…"),
                              N_("Print what was read, and the grid, as JSON"), .run = run};
