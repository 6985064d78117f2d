/* A route, as a table or a drawing. */
#include <math.h>

#include "core/base/number.h"
#include "io/base/format.h"
#include "io/svg/svg-write.h"

static void write_csv(const TsRouteData *data, FILE *stream)
{
    const TsRoute *route = data->route;
    fprintf(stream, "x,%s%slength,clearance\n", route->dim > 1 ? "y," : "",
            route->dim > 2 ? "z," : "");
    for (size_t i = 0; i < route->count; i++) {
        const TsWaypoint *point = &route->points[i];
        double row[5] = {point->at[0], point->at[1], point->at[2]};
        int dim = ts_axes(route->dim);
        row[dim] = point->length;
        row[dim + 1] = point->clearance;
        for (int c = 0; c < dim + 2; c++)
            fprintf(stream, "%s%c",
                    ts_number_text(ts_round_length(row[c], ts_grid_cell(data->grid), 6)).text,
                    c <= dim ? ',' : '\n');
    }
}

static void write_svg(const TsRouteData *data, FILE *stream)
{
    g_autoptr(TsLines) lines = ts_lines_new();
    for (size_t i = 0; i < data->route->count; i++)
        ts_lines_add(lines, data->route->points[i].at[0], data->route->points[i].at[1]);
    ts_lines_end(lines, false);
    ts_write_lines_svg(&(TsLineData){data->grid, data->frame, lines, .title = "path"}, stream);
}

static bool holds_flat(const TsGrid *grid, GError **error)
{
    return grid->dim == 2 ||
           ts_fail(error, TS_ERROR_USAGE, _("An SVG is flat. Write this path as .csv."));
}

const TsFormat ts_route_csv_format = {"path-csv", "csv", .write_route = write_csv,
                                      .title = N_("CSV table")};
const TsFormat ts_route_svg_format = {"path-svg", "svg", .write_route = write_svg,
                                      .title = N_("SVG drawing"), .holds = holds_flat};
