#include "cli/commands.h"
#include "cli/report.h"

static bool describe(Job *job, G_GNUC_UNUSED GError **error)
{
    report_info(job);
    return true;
}

static int run(const Request *request)
{
    return job_run_all(request, describe);
}

const Command info_command = {"info", COMMAND_INFO, N_("INPUT…"),
                              N_("Print what was read, and the grid, as JSON"), .run = run};
