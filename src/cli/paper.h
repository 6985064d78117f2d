/* The examples of Gurumoorthy and Rangarajan's paper. docs/paper.md describes each set-up. */
#pragma once

#include "cli/request.h"
#include "render/plot/plot.h"

typedef struct {
    const Request *request;
    GPtrArray *inputs, *names; /* TsInput and its short name, for the files given */
    GString *table;            /* the CSV of the example in hand */
    int example;
} Paper;

bool paper_example_1(Paper *paper, GError **error);
bool paper_example_2(Paper *paper, GError **error);
bool paper_example_3(Paper *paper, GError **error);
bool paper_example_4(Paper *paper, GError **error);
bool paper_example_5(Paper *paper, GError **error);

/* Adds a row: an optional text, then numbers. NaN leaves a cell empty. */
void paper_add_row(Paper *paper, const char *text, const double *numbers, size_t count);

void paper_progress(const Paper *paper, double fraction);

/* Figures go to DIR/exampleN-SUBJECT-KIND.png; `subject` may be NULL. */
bool paper_save_plot(const Paper *paper, const TsPlot *plot, const char *kind, GError **error);
bool paper_save_view(const Paper *paper, const TsResult *result, const TsStyle *style,
                     const char *subject, const char *kind, GError **error);

/* Makes the scene and computes on it, with the request's threads. */
TsResult *paper_compute(const Paper *paper, TsShape *shape, const TsSettings *settings,
                        TsFieldSet fields, GError **error);

#define PAPER_COMPARISON                                                                           \
    (TS_FIELD_BIT(TS_FIELD_DISTANCE) | TS_FIELD_BIT(TS_FIELD_EXACT) | TS_FIELD_BIT(TS_FIELD_SWEEP))

/* The paper's percentage error of a field against `exact`. */
double paper_error(const TsResult *result, TsField field);
