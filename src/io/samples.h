/* The bundled sample shapes, compiled into the programs. */
#pragma once

#include "io/read.h"

typedef struct {
    const char *name;  /* "hand", "bird", "horse", "cube", "sphere", "cylinder", … */
    const char *title; /* marked for translation: pass it through _() */
    const char *file;  /* under data/samples */
    int dim;
} TsSample;

/* Ends with an entry whose name is NULL. */
const TsSample *ts_samples(void);

#define TS_SAMPLE_PREFIX "sample:"

/* The NAME of an argument sample:NAME, unless a file is called that; else NULL. */
const char *ts_sample_in_argument(const char *argument);

TsInput *ts_sample_read(const char *name, const TsReadOptions *options, TsTask *task,
                        GError **error);
