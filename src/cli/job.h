/* One input on its way through a command, and the batch of them. */
#pragma once

#include "cli/request.h"

typedef struct {
    const Request *request;
    const char *path;
    TsInput *input;
    TsSettings settings;
    TsScene *scene;
    TsTask task;
    void *data; /* what was given to job_read_all() */

    /* For the progress line. */
    char *label;
    guint index, count;
} Job;

typedef bool (*JobStep)(Job *job, GError **error);

/* Reads each input, makes its scene and calls `step`. Goes on after a failure, and returns the exit
 * status. */
int job_run_all(const Request *request, JobStep step);

/* The same for a step that makes its own scene. With `data`, the inputs may share one output. */
int job_read_all(const Request *request, JobStep step, void *data);

bool job_make_scene(Job *job, GError **error);

/* A file, or "sample:NAME". Fails for an empty document. */
TsInput *job_read(const char *path, const TsReadOptions *options, TsTask *task, GError **error);

/* A path's last part without its extension. */
char *job_short_name(const char *path);

/* The output's path with {name} and {field} filled in; `field` may be NULL. */
char *job_output(const Job *job, const char *field);

/* Names the input in an error from the core, which knows no files. Returns false. */
bool job_blame(const Job *job, GError **error);

/* Prints notices about a file, unless the request is quiet. */
void job_warn(const Job *job, const char *path, const GPtrArray *notices);
