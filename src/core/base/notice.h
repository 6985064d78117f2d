/* Warnings that a result may not be what was meant. The command line prints them, and the window
 * shows them with a button that sets the option. An ordinary clean file draws none. */
#pragma once

#include "core/base/error.h"

/* An option that changes the outcome. */
typedef struct {
    const char *option, *value; /* as on the command line: "outline", "even-odd" */
    const char *effect;         /* a short translated command, for a button: "Make it hollow" */
} TsRemedy;

#define TS_NO_REMEDY ((TsRemedy){0})

typedef struct {
    char *text;                    /* whole translated sentences, in plain text */
    char *option, *value, *effect; /* of the remedy, or all NULL */
} TsNotice;

/* An empty array of TsNotice, which owns them. */
GPtrArray *ts_notices_new(void);

/* Copies the remedy. A notice that is there already is not added again. */
void ts_notices_add(GPtrArray *notices, TsRemedy remedy, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* The text, and then the remedy: "… Make it hollow with --outline even-odd." */
char *ts_notice_message(const TsNotice *notice);
