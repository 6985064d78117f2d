#include "cli/commands.h"
#include "cli/report.h"

static bool describe(Job *job, G_GNUC_UNUSED GError **error)
{
    report_info(job);
    return true;
}

int run_info(const Request *request)
{
    return job_run_all(request, describe);
}
