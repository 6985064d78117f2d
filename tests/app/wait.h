/* Tests wait on conditions, never for a fixed time, so that a loaded machine only slows them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* A time by which any condition must have come true. */
gint64 wait_deadline(void);

/* Runs the main loop briefly. Past the deadline it fails the test. */
void wait_step(gint64 deadline, const char *condition, const char *file, int line);

#define WAIT_UNTIL(condition)                                                                      \
    for (gint64 wait_until = wait_deadline(); !(condition);)                                       \
    wait_step(wait_until, #condition, __FILE__, __LINE__)

/* Gives the process its own home and XDG folders, removed at exit. Call it first of all. */
void use_private_folders(void);

/* Paths that last until the process ends: in the private home, and in tests/cases. */
const char *scratch_path(const char *name);
const char *case_path(const char *name);

/* Returns its first argument. */
const char *copy_case(const char *to, const char *name);
