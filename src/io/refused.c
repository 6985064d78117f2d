/* Well-known formats that are not read, each with what to convert it to. */
#include "io/base/format.h"

static TsMatch probe_zip(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "PK\3\4") ? TS_MATCH_START : TS_MATCH_NONE;
}

const TsFormat ts_refused_formats[] = {
    {"zip", "zip", probe_zip,
     .instead =
         N_("The file is a workbook or a ZIP archive. Save the sheet as CSV, or unpack it.")},
    {NULL},
};
