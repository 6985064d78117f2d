/* The graphs among the views. */
#pragma once

#include "render/figure/layout.h"
#include "render/plot/plot.h"

/* Takes a settled style, and a subject that is a graph. */
TsPlot *ts_graph_new(const TsFigure *figure, const TsStyle *style, TsSubject subject);
