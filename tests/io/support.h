/* What the tests of src/io share. Everything here asserts that it succeeds. */
#pragma once

#include <stdio.h>

#include "io/image/raster.h"
#include "io/read.h"

/* Starts GLib's test framework and makes the scratch folder; the second runs and removes it. */
void io_test_init(int *argc, char ***argv);
int io_test_run(void);

/* Paths that live until the program ends. */
const char *scratch(const char *name);
const char *case_path(const char *name);
const char *write_scratch(const char *name, const char *text);

/* The files of a corpus folder. Empty, and the test skipped, without $TAUSCOPE_CORPUS. */
char **corpus_files(const char *folder);

/* Runs a function of oracle.py, in the scratch folder. `argument` may be NULL. */
void run_oracle(const char *function, const char *argument);

TsInput *read_path(const char *path, const TsReadOptions *options);
TsInput *read_text(const char *name, const char *text, const TsReadOptions *options);

/* The message must begin with the name and hold `words`. */
void assert_bytes_refused(const char *name, const void *data, size_t size, const char *words);
void assert_text_refused(const char *name, const char *text, const char *words);

void decode_path(const char *path, TsRaster *raster);

/* The guess's value, or NULL. */
const char *guess_of(const TsInput *input, const char *key);

size_t count_inside(const TsShape *shape);
double outline_area(const TsShape *shape); /* signed */
double mesh_volume(const TsMesh *mesh);

/* By brute force over the outline's segments; positive where the winding number is not zero. */
double outline_distance(const TsShape *shape, double x, double y);

void assert_same_shape(const TsShape *a, const TsShape *b);

/* Switches to a locale with a decimal comma, built in the scratch folder. False, and the test
 * skipped, if the system has no locale sources. */
bool use_comma_locale(void);
