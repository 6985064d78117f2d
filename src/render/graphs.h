/* The graphs among the views. */
#pragma once

#include "render/layout.h"
#include "render/plot.h"

/* Takes a settled style, and a subject that is a graph. */
TsPlot *ts_graph_new(const TsFigure *figure, const TsStyle *style, TsSubject subject);
