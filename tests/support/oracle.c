#include "oracle.h"

#include <math.h>
#include <mpfr.h>

#define BITS 128

const TsField oracle_fields[ORACLE_VALUES] = {
    TS_FIELD_DISTANCE, TS_FIELD_CORRECTED, TS_FIELD_GRAD_X,  TS_FIELD_GRAD_Y,
    TS_FIELD_GRAD_Z,   TS_FIELD_HESS_XX,   TS_FIELD_HESS_XY, TS_FIELD_HESS_YY,
    TS_FIELD_HESS_XZ,  TS_FIELD_HESS_YZ,   TS_FIELD_HESS_ZZ};
static const int pairs[6][2] = {{0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}};

double *oracle_sources(const TsScene *scene)
{
    size_t count = ts_scene_source_count(scene);
    double *sources = g_new(double, 3 * count);
    for (size_t k = 0; k < count; k++) {
        ts_scene_source_position(scene, k, sources + 3 * k);
        for (int a = 0; a < 3; a++)
            sources[3 * k + a] =
                (sources[3 * k + a] - ts_scene_grid(scene)->origin[a]) / ts_scene_cell(scene);
    }
    return sources;
}

static double offset_to(const double at[3], const double source[3], double offset[3])
{
    for (int a = 0; a < 3; a++)
        offset[a] = fabs(at[a] - source[a]) < 1e-9 ? 0 : at[a] - source[a];
    return sqrt(offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]);
}

static double locate(const TsScene *scene, const double *sources, size_t node, double at[3])
{
    int index[3];
    ts_grid_node(ts_scene_grid(scene), node, index);
    for (int a = 0; a < 3; a++)
        at[a] = index[a] * ts_scene_grid(scene)->spacing[a] / ts_scene_cell(scene);
    double nearest = INFINITY, offset[3];
    for (size_t k = 0, count = ts_scene_source_count(scene); k < count; k++) {
        double r = offset_to(at, sources + 3 * k, offset);
        nearest = MIN(nearest, r);
    }
    return nearest;
}

/* The factor of each source's weight in every sum but φ. */
static void factors(const double offset[3], double r, double tau, double out[ORACLE_VALUES])
{
    double inverse = r > 0 ? 1 / r : 0, *u = out + 2;
    out[0] = 1;
    out[1] = r;
    for (int a = 0; a < 3; a++)
        u[a] = offset[a] * inverse;
    for (int p = 0; p < 6; p++) {
        double uu = u[pairs[p][0]] * u[pairs[p][1]];
        out[5 + p] = ((pairs[p][0] == pairs[p][1]) - uu) * inverse - uu / tau;
    }
}

static void add_gradient_square(OracleNode *node, double tau)
{
    for (int p = 0; p < 6; p++)
        node->values[5 + p] += node->values[2 + pairs[p][0]] * node->values[2 + pairs[p][1]] / tau;
}

OracleNode oracle_mpfr(const TsScene *scene, const double *sources, size_t node, double tau)
{
    double at[3];
    OracleNode out = {.nearest = locate(scene, sources, node, at)};
    mpfr_t sums[ORACLE_VALUES], weight, term;
    mpfr_inits2(BITS, weight, term, (mpfr_ptr)NULL);
    for (int v = 0; v < ORACLE_VALUES; v++) {
        mpfr_init2(sums[v], BITS);
        mpfr_set_zero(sums[v], 1);
    }
    for (size_t k = 0; k < ts_scene_source_count(scene); k++) {
        double offset[3], factor[ORACLE_VALUES], r = offset_to(at, sources + 3 * k, offset);
        if (r > out.nearest + BITS * tau)
            continue; /* below the last bit */
        mpfr_set_zero(weight, 1);
        for (int a = 0; a < 3; a++) {
            mpfr_set_d(term, offset[a], MPFR_RNDN);
            mpfr_fma(weight, term, term, weight, MPFR_RNDN);
        }
        mpfr_sqrt(weight, weight, MPFR_RNDN);
        mpfr_div_d(weight, weight, -tau, MPFR_RNDN);
        mpfr_exp(weight, weight, MPFR_RNDN);
        factors(offset, r, tau, factor);
        for (int v = 0; v < ORACLE_VALUES; v++) {
            mpfr_mul_d(term, weight, factor[v], MPFR_RNDN);
            mpfr_add(sums[v], sums[v], term, MPFR_RNDN);
        }
    }
    for (int v = ORACLE_VALUES - 1; v >= 0; v--) {
        if (v > 0)
            mpfr_div(term, sums[v], sums[0], MPFR_RNDN);
        else
            mpfr_log(term, sums[0], MPFR_RNDN);
        out.values[v] = mpfr_get_d(term, MPFR_RNDN) * (v > 0 ? 1 : -tau);
        mpfr_clear(sums[v]);
    }
    mpfr_clears(weight, term, (mpfr_ptr)NULL);
    add_gradient_square(&out, tau);
    return out;
}

OracleNode oracle_double(const TsScene *scene, const double *sources, size_t node, double tau)
{
    double at[3];
    OracleNode out = {.nearest = locate(scene, sources, node, at)};
    for (size_t k = 0, count = ts_scene_source_count(scene); k < count; k++) {
        double offset[3], factor[ORACLE_VALUES], r = offset_to(at, sources + 3 * k, offset);
        if (r > out.nearest + 40 * tau)
            continue;
        double weight = exp((out.nearest - r) / tau);
        factors(offset, r, tau, factor);
        for (int v = 0; v < ORACLE_VALUES; v++)
            out.values[v] += weight * factor[v];
    }
    for (int v = 1; v < ORACLE_VALUES; v++)
        out.values[v] /= out.values[0];
    out.values[0] = out.nearest - tau * log(out.values[0]);
    add_gradient_square(&out, tau);
    return out;
}

double oracle_excess(const TsResult *result, size_t node, const OracleNode *truth,
                     TsField *worst_field)
{
    const TsShape *shape = ts_scene_shape(result->scene);
    double cell = ts_scene_cell(result->scene), tau = result->tau / cell, worst = 0;
    for (int v = 0; v < ORACLE_VALUES; v++) {
        if (!result->fields[oracle_fields[v]])
            continue;
        double got = result->fields[oracle_fields[v]][node], wanted = truth->values[v],
               bound = 1e-3;
        if (v == 0) {
            got /= cell;
            bound = tau > 100 ? 1e-5 * tau : 1e-3;
        } else if (v == 1) {
            got = fabs(got) / cell;
            wanted -= ts_shape_has_inside(shape) * (shape->dim - 1) * tau / 2;
            if (ts_scene_is_filled(result->scene))
                wanted = truth->nearest == 0 ? 0 : wanted - 1 / (exp(1 / tau) - 1);
            wanted = fmax(wanted, 0);
        } else if (v >= 5) {
            got *= cell;
            bound *= fmax(1, 1 / tau);
        }
        double excess = isnan(got) ? INFINITY : fabs(got - wanted) / bound;
        if (excess >= worst) {
            worst = excess;
            *worst_field = oracle_fields[v];
        }
    }
    return worst;
}

/* By the angles of the spherical triangle (Girard), not by the formula that the core uses. */
static double solid_angle(double arms[3][3])
{
    double sides[3][3], sum = -G_PI, volume = 0;
    for (int c = 0; c < 3; c++)
        for (int a = 0; a < 3; a++)
            sides[c][a] = arms[c][(a + 1) % 3] * arms[(c + 1) % 3][(a + 2) % 3] -
                          arms[c][(a + 2) % 3] * arms[(c + 1) % 3][(a + 1) % 3];
    for (int a = 0; a < 3; a++)
        volume += sides[0][a] * arms[2][a];
    for (int c = 0; c < 3; c++) {
        double dot = 0, length2 = 0;
        for (int a = 0; a < 3; a++) {
            dot -= sides[c][a] * sides[(c + 2) % 3][a];
            length2 += arms[c][a] * arms[c][a];
        }
        sum += atan2(fabs(volume) * sqrt(length2), dot);
    }
    return volume == 0 ? 0 : copysign(sum, volume);
}

double oracle_winding(const TsShape *shape, const double point[3])
{
    g_assert_true(ts_shape_trace(shape, NULL, NULL));
    double sum = 0;
    for (size_t t = 0; shape->mesh && t < shape->mesh->n_triangles; t++) {
        double arms[3][3];
        for (int c = 0; c < 3; c++)
            for (int a = 0; a < 3; a++)
                arms[c][a] =
                    shape->mesh->vertices[3 * shape->mesh->triangles[3 * t + c] + a] - point[a];
        sum += solid_angle(arms) / (4 * G_PI);
    }
    for (guint l = 0; shape->lines && l < shape->lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(shape->lines, l);
        const TsPoint *points = ts_lines_points(shape->lines, line);
        for (guint i = 0; i < line->count - !line->closed; i++) {
            TsPoint a = points[i], b = points[(i + 1) % line->count];
            double turn =
                atan2(b.y - point[1], b.x - point[0]) - atan2(a.y - point[1], a.x - point[0]);
            sum += remainder(turn, 2 * G_PI) / (2 * G_PI);
        }
    }
    return sum;
}
