#include "core/studies/doubts.h"

#include "core/base/limit.h"
#include "core/base/number.h"
#include "core/fields/scene-private.h"
#include "core/geometry/outline.h"
#include "core/geometry/solid.h"
#include "core/objects/labels.h"
#include "core/studies/thin-parts.h"

/* Points that are tried in the shape's bounds. Some, and a share of those that look inside, must be
 * outside for that to be worth a notice. */
#define TRIALS 400
#define LEAST_MISSED 4
#define MISSED_SHARE 0.05
/* A curve is tried at this many of its segments. So many curves are tried, at most. */
#define CURVE_TRIALS 32
#define MOST_CURVES 5000

static bool any_needs_inside(TsFieldSet fields, const TsSettings *settings)
{
    bool needed = fields == 0 || settings->sources == TS_SOURCES_PIXELS;
    for (int field = 0; field < TS_N_FIELDS; field++)
        needed |= fields & TS_FIELD_BIT(field) &&
                  (ts_field_info(field)->needs_inside ||
                   ts_field_info(field)->uses & TS_FIELD_BIT(TS_FIELD_INSIDE));
    return needed;
}

static bool is_in_bounds_of_another(const TsSolid *solid, uint32_t piece)
{
    const TsBounds *own = &solid->piece_bounds[piece];
    TsBounds room = ts_bounds_grown(own, solid->tolerance), corner = ts_bounds_around(own->low, 0);
    room.low[2] = room.high[2] = 0;
    uint32_t other;
    for (TsBoxSearch search = ts_box_search(solid->piece_boxes, &corner);
         ts_box_next(&search, &other);)
        if (other != piece && ts_bounds_hold(&solid->piece_bounds[other], room.low) &&
            ts_bounds_hold(&solid->piece_bounds[other], room.high))
            return true;
    return false;
}

/* Whether both sides are inside, all along some segments. A line that goes there and back, as a
 * wall does, has the same depth on both and encloses nothing. */
static bool is_buried(const TsSolid *solid, size_t first, size_t count)
{
    int depths[2] = {0};
    bool encloses = false;
    for (size_t i = 0; i < 2 * (size_t)CURVE_TRIALS; i++) {
        size_t step = i / 2 * count;
        TsElement segment = ts_solid_element(solid, first + step / CURVE_TRIALS);
        double part = ((double)(step % CURVE_TRIALS) + 0.4) / CURVE_TRIALS, beside[3] = {0};
        double length = MAX(ts_length(segment.normal), G_MINDOUBLE);
        for (int axis = 0; axis < 2; axis++)
            beside[axis] = segment.corners[0][axis] +
                           part * (segment.corners[1][axis] - segment.corners[0][axis]) +
                           (i % 2 ? 1 : -1) * solid->tolerance * (segment.normal[axis] / length);
        if ((depths[i % 2] = ts_solid_depth(solid, beside)) == 0)
            return false;
        encloses |= i % 2 && depths[0] != depths[1];
    }
    return encloses;
}

/* Curves are not trimmed by default, and doing so only to look could take long. */
static bool has_nested_curve(const TsSolid *solid, TsTask *task)
{
    int tried = 0;
    for (size_t first = 0, end = 0; first < solid->n_faces && tried < MOST_CURVES; first = end) {
        uint32_t piece = ts_solid_piece(solid, first);
        while (end < solid->n_faces && ts_solid_piece(solid, end) == piece)
            end++;
        const double *start = ts_solid_corner(solid, first, 0);
        if (end - first < 3 || ts_distance2(start, ts_solid_corner(solid, end - 1, 1)) > 0 ||
            ts_task_cancelled(task) || !is_in_bounds_of_another(solid, piece))
            continue;
        if (is_buried(solid, first, end - first))
            return true;
        tried++;
    }
    return false;
}

static bool doubt_nesting(TsShape *given, const TsSettings *settings, GPtrArray *notices,
                          TsTask *task, GError **error)
{
    if (settings->outline != TS_OUTLINE_AUTO ||
        ts_outline_rule(given, settings) == TS_OUTLINE_EVEN_ODD)
        return true;
    if (given->mesh) {
        g_autoptr(TsShape) merged = ts_shape_outlined(given, settings, task, error);
        if (merged && merged->n_nested > 0)
            ts_notices_add(notices, (TsRemedy){"outline", "even-odd", _("Make it hollow")},
                           _("A shell lies inside another and faces outward too, so it was taken "
                             "as solid."));
        return merged != NULL;
    }
    const TsSolid *solid = ts_shape_solid(given, task, error);
    if (solid && has_nested_curve(solid, task))
        ts_notices_add(notices, (TsRemedy){"outline", "even-odd", _("Make it a hole")},
                       _("A curve lies inside another and turns the same way, so it was taken as "
                         "filled."));
    return solid != NULL;
}

/* Every way out passes an odd number of skins, and some way only one. In a true cavity, each wall
 * has two. */
static bool looks_inside(const TsSolid *solid, const double point[3])
{
    bool has_single = false;
    for (int side = 0; side < 2 * solid->dim; side++) {
        int skins = ts_solid_count_skins(solid, point, side / 2, side % 2 ? 1 : -1);
        if (skins % 2 == 0)
            return false;
        has_single |= skins == 1;
    }
    return has_single;
}

static bool doubt_enclosure(const TsShape *given, bool even_odd, GPtrArray *notices, TsTask *task,
                            GError **error)
{
    static const double strides[3] = {0.8191725134, 0.6710436067, 0.5497004779};
    const TsSolid *solid = ts_shape_solid(given, task, error);
    if (!solid)
        return false;
    int inside = 0, missed = 0, doubled = 0;
    for (int trial = 0; trial < TRIALS && !ts_task_cancelled(task); trial++) {
        double point[3] = {0};
        for (int axis = 0; axis < ts_axes(solid->dim); axis++)
            point[axis] =
                solid->bounds.low[axis] + fmod(0.47 + strides[axis] * trial, 1) *
                                              (solid->bounds.high[axis] - solid->bounds.low[axis]);
        int depth = ts_solid_depth(solid, point);
        if (ts_depth_is_inside(depth, even_odd)) {
            inside++;
        } else if (looks_inside(solid, point)) {
            missed++;
            doubled += depth != 0;
        }
    }
    if (missed < MAX(LEAST_MISSED, MISSED_SHARE * (inside + missed)))
        return true;
    if (2 * doubled > missed)
        ts_notices_add(notices, (TsRemedy){"outline", "union", _("Count it once")},
                       _("Part of the outline is there twice, so what it encloses was taken as "
                         "outside."));
    else
        ts_notices_add(notices, TS_NO_REMEDY,
                       given->mesh
                           ? _("The faces enclose a space, but they do not agree on which side is "
                               "out, so it has no inside. Mend the mesh, or use --field distance, "
                               "which has no sign.")
                           : _("The curves enclose an area, but they run against each other, so it "
                               "has no inside. Join them, or use --field distance, which has no "
                               "sign."));
    return true;
}

bool ts_shape_doubts(TsShape *shape, const TsSettings *settings, TsFieldSet fields,
                     GPtrArray *notices, TsTask *task, GError **error)
{
    ts_labels_doubt(shape, settings, notices);
    TsShape *given = ts_shape_given(shape);
    if (!ts_shape_has_trait(given, TS_TRAIT_PARTS))
        return true;
    TsOutline rule = ts_outline_rule(given, settings);
    bool is_signed = any_needs_inside(fields, settings);
    return ((!is_signed && rule == TS_OUTLINE_ALL) ||
            doubt_nesting(given, settings, notices, task, error)) &&
           (!is_signed ||
            doubt_enclosure(given, rule == TS_OUTLINE_EVEN_ODD, notices, task, error)) &&
           ts_task_check(task, error);
}

/* Two significant digits, through `rounding`. */
static double shorten(double value, double (*rounding)(double))
{
    int exponent = (int)floor(log10(value)) - 1;
    double unit = pow(10, abs(exponent));
    return exponent < 0 ? rounding(value * unit) / unit : rounding(value / unit) * unit;
}

static void note_thin_part(const TsScene *scene, const TsThinPart *part, GPtrArray *notices)
{
    const TsGrid *grid = ts_scene_grid(scene);
    TsGridRequest finer = ts_scene_settings(scene)->grid;
    g_autoptr(GString) place = g_string_new(NULL);
    double longest = 0, spacing = shorten(0.95 * part->thickness, floor);
    for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
        double unit = pow(10, MAX(ceil(-log10(grid->spacing[axis])), 0));
        g_string_append_printf(place, axis ? ", %s" : "%s",
                               ts_number_text(round(part->place[axis] * unit) / unit + 0.0).text);
        longest = MAX(longest, (grid->n[axis] - 1) * grid->spacing[axis]);
    }
    bool by_spacing = finer.spacing > 0;
    double nodes = MIN(shorten(longest / spacing + 1, ceil), 1e9);
    finer.spacing = by_spacing ? spacing : 0;
    finer.nodes = by_spacing ? 0 : (int)ceil(nodes);
    TsNumberText value = ts_number_text(by_spacing ? spacing : finer.nodes);
    g_autofree char *text = g_strdup_printf(
        _("A part near (%s) is about %s thick. That is less than a cell, so it is missing from "
          "the inside."),
        place->str, ts_number_text(shorten(part->thickness, round)).text);
    TsGrid possible;
    if (ts_grid_for_shape(ts_shape_given(ts_scene_shape(scene)), &finer, &possible, NULL))
        ts_notices_add(notices,
                       (TsRemedy){by_spacing ? "spacing" : "grid", value.text, _("Keep it")}, "%s",
                       text);
    else
        ts_notices_add(notices, TS_NO_REMEDY,
                       _("%s A grid that keeps it would be over the limit; take a part of it with "
                         "--bounds and --spacing %s."),
                       text, ts_number_text(spacing).text);
}

/* An image has nothing thinner than its pixels. */
static bool may_lose_parts(const TsShape *shape, const TsGrid *grid)
{
    if (!shape->levels)
        return ts_shape_has_trait(shape, TS_TRAIT_PARTS);
    bool coarser = false;
    for (int axis = 0; axis < shape->dim; axis++)
        coarser |= grid->spacing[axis] > 1.01 * shape->lattice.spacing[axis];
    return coarser && shape->dim > 1;
}

bool ts_scene_doubts(TsScene *scene, TsFieldSet fields, GPtrArray *notices, TsTask *task,
                     GError **error)
{
    scene = ts_scene_root(scene);
    TsShape *shape = ts_scene_shape(scene);
    const TsSettings *settings = ts_scene_settings(scene);
    TsThinPart part = {0};
    if (!ts_shape_doubts(shape, settings, fields, notices, task, error) ||
        (any_needs_inside(fields, settings) && may_lose_parts(shape, ts_scene_grid(scene)) &&
         !ts_find_thin_part(shape, ts_scene_grid(scene), &part, task, error)))
        return false;
    if (part.found)
        note_thin_part(scene, &part, notices);
    return true;
}
