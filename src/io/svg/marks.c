#include "io/svg/marks.h"

#include <cairo-svg.h>
#include <libxml/parser.h>
#include <math.h>

#include "io/svg/svg-values.h"

/* cairo keeps 1/256 of a pixel, which is then 2.4e-7 of the drawing. */
#define SIDE 16384.0
#define FLATNESS 0.1 /* in those pixels */
#define MARGIN 0.02  /* cairo drops what lies off its surface */
#define BYTES_PER_BYTE 16

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)

typedef struct {
    TsMarks *marks;
    TsSvgDrawing *drawing;
    GByteArray *text;
    GError *error;
    TsCss *css;
    GHashTable *by_id;
    double pixel; /* in the drawing's units */
} Recorder;

void ts_marks_clear(TsMarks *marks)
{
    g_clear_pointer(&marks->lines, ts_lines_free);
    g_clear_pointer(&marks->marks, g_array_unref);
}

/* Rounding to the next power of ten above cairo's own brings back the file's round numbers. */
static void add_point(TsLines *lines, TsPoint point, double pixel)
{
    double scale = pow(10, floor(log10(256 / (1.5 * pixel))));
    ts_lines_add(lines, round(point.x * scale) / scale, round(point.y * scale) / scale);
}

/* n chords stray from a cubic by at most 3/4 of its largest second difference, over n². */
static void add_cubic(TsLines *lines, const TsPoint p[4], double pixel)
{
    double bend = fmax(hypot(p[0].x - 2 * p[1].x + p[2].x, p[0].y - 2 * p[1].y + p[2].y),
                       hypot(p[1].x - 2 * p[2].x + p[3].x, p[1].y - 2 * p[2].y + p[3].y));
    int chords = (int)fmin(ceil(sqrt(0.75 * bend / (FLATNESS * pixel))), 1000);
    for (int i = 1; i < chords; i++) {
        double t = (double)i / chords, s = 1 - t;
        double a = s * s * s, b = 3 * s * s * t, c = 3 * s * t * t, d = t * t * t;
        ts_lines_add(lines, a * p[0].x + b * p[1].x + c * p[2].x + d * p[3].x,
                     a * p[0].y + b * p[1].y + c * p[2].y + d * p[3].y);
    }
    add_point(lines, p[3], pixel);
}

static void read_path(const char *data, const cairo_matrix_t *matrix, double pixel, TsLines *lines)
{
    TsPoint points[4] = {0};
    bool moved = false; /* a move alone is no line */
    for (TsSpan rest = {data, data + strlen(data)};
         !ts_span_is_empty(rest) && lines->points->len <= TS_MAX_ELEMENTS;) {
        char command = *rest.start++;
        int count = command == 'C' ? 3 : command == 'M' || command == 'L';
        for (int i = 1; i <= count; i++) {
            ts_svg_next_number(&rest, &points[i].x);
            ts_svg_next_number(&rest, &points[i].y);
            cairo_matrix_transform_point(matrix, &points[i].x, &points[i].y);
        }
        if (command == 'M' || command == 'Z')
            ts_lines_end(lines, command == 'Z');
        else if (count > 0 && moved)
            add_point(lines, points[0], pixel);
        if (command == 'L')
            add_point(lines, points[1], pixel);
        else if (command == 'C')
            add_cubic(lines, points, pixel);
        moved = count > 0 ? command == 'M' : moved;
        points[0] = points[count];
    }
    ts_lines_end(lines, false);
}

/* Of the fan of triangles from its first point, whichever way each turns. */
static double swept_area(const TsLines *lines, const TsLine *line)
{
    const TsPoint *p = ts_lines_points(lines, line);
    double area = 0;
    for (guint i = 2; i < line->count; i++)
        area += fabs((p[i - 1].x - p[0].x) * (p[i].y - p[0].y) -
                     (p[i - 1].y - p[0].y) * (p[i].x - p[0].x));
    return area / 2;
}

static bool paints(const Recorder *recorder, const xmlNode *path, const char *property)
{
    TsSpan paint = ts_css_value(recorder->css, path, property);
    return !ts_span_is_empty(paint) && !ts_span_is(paint, "none");
}

static void add_mark(Recorder *recorder, const xmlNode *path, const cairo_matrix_t *matrix,
                     const RsvgRectangle *clip)
{
    TsLines *lines = recorder->marks->lines;
    guint first_point = lines->points->len;
    TsMark mark = {.first = lines->lines->len};
    read_path(ts_xml_attribute(path, "d"), matrix, recorder->pixel, lines);
    mark.count = lines->lines->len - mark.first;
    mark.bounds = ts_box_of_points(lines, first_point);

    TsSpan width = ts_css_value(recorder->css, path, "stroke-width");
    double most, least, area = 0;
    ts_svg_stretch(matrix, &most, &least);
    if (paints(recorder, path, "stroke") && ts_svg_next_number(&width, &mark.stroke))
        mark.stroke = fmax(mark.stroke * most, G_MINDOUBLE);
    /* A straight line has a fill too, unless it says otherwise. */
    for (guint i = 0; i < mark.count && paints(recorder, path, "fill"); i++) {
        TsLine *line = &g_array_index(lines->lines, TsLine, mark.first + i);
        double own = swept_area(lines, line);
        if (own > FLATNESS * recorder->pixel * ts_box_longest(&mark.bounds)) {
            line->closed |= mark.stroke == 0;
            area += own;
        }
    }
    mark.filled = area > 0;
    mark.white = ts_span_is(ts_css_value(recorder->css, path, "fill"), "rgb(100%,100%,100%)") ||
                 ts_span_is(ts_css_value(recorder->css, path, "fill"), "rgb(100%, 100%, 100%)");

    const RsvgRectangle *page = &recorder->drawing->page;
    double slack = 1e-3 * ts_box_longest(page);
    bool background = recorder->marks->marks->len == 0 && mark.stroke == 0 && mark.count == 1 &&
                      !clip && ts_box_overhang(page, &mark.bounds) <= slack &&
                      area > 0.99 * mark.bounds.width * mark.bounds.height;
    mark.clipped = clip && ts_box_overhang(&mark.bounds, clip) > slack;
    if (mark.count > 0 && !background && (mark.filled || mark.stroke > 0))
        g_array_append_val(recorder->marks->marks, mark);
}

/* The element that "#id" or "url(#id)" names. */
static xmlNode *find_target(const Recorder *recorder, const char *reference)
{
    const char *mark = reference ? strchr(reference, '#') : NULL;
    g_autofree char *id = mark ? g_strndup(mark + 1, strcspn(mark + 1, ")")) : NULL;
    return id ? g_hash_table_lookup(recorder->by_id, id) : NULL;
}

static bool find_clip(const Recorder *recorder, const xmlNode *element,
                      const cairo_matrix_t *matrix, RsvgRectangle *clip)
{
    xmlNode *target = find_target(recorder, ts_xml_attribute(element, "clip-path"));
    const xmlNode *path = target ? xmlFirstElementChild(target) : NULL;
    if (!path || !ts_xml_attribute(path, "d"))
        return false;
    g_autoptr(TsLines) lines = ts_lines_new();
    read_path(ts_xml_attribute(path, "d"), matrix, recorder->pixel, lines);
    *clip = ts_box_of_points(lines, 0);
    const RsvgRectangle *page = &recorder->drawing->page;
    return ts_box_overhang(page, clip) > 1e-3 * ts_box_longest(page);
}

static void walk(Recorder *recorder, xmlNode *element, cairo_matrix_t matrix,
                 const RsvgRectangle *clip)
{
    if (!element || ts_xml_is(element->name, "defs") ||
        ts_task_cancelled(recorder->drawing->reader->task))
        return;
    cairo_matrix_t own;
    RsvgRectangle own_clip;
    ts_svg_parse_transform(ts_css_value(recorder->css, element, "transform"), &own);
    cairo_matrix_multiply(&matrix, &own, &matrix);
    if (find_clip(recorder, element, &matrix, &own_clip))
        clip = &own_clip;
    if (ts_xml_is(element->name, "path") && ts_xml_attribute(element, "d"))
        add_mark(recorder, element, &matrix, clip);
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (ts_xml_is(attribute->name, "href") && ts_xml_is(element->name, "use"))
            walk(recorder, find_target(recorder, ts_xml_text(attribute)), matrix, clip);
    for (xmlNode *child = xmlFirstElementChild(element); child;
         child = xmlNextElementSibling(child))
        walk(recorder, child, matrix, clip);
}

static cairo_status_t keep_text(void *data, const unsigned char *bytes, unsigned int size)
{
    Recorder *recorder = data;
    guint length = recorder->text->len;
    bool another_megabyte = (length + size) >> 20 != length >> 20;
    if (recorder->error || length > G_MAXINT / 2 ||
        (another_megabyte && !(ts_task_check(recorder->drawing->reader->task, &recorder->error) &&
                               ts_check_memory((double)BYTES_PER_BYTE * length, &recorder->error))))
        return CAIRO_STATUS_WRITE_ERROR;
    g_byte_array_append(recorder->text, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

static xmlDoc *record(Recorder *recorder, const char *sheet, const RsvgRectangle *box,
                      GError **error)
{
    /* Whatever would need an image of this size is turned off. */
    g_autofree char *rules =
        g_strconcat("text, image { display: none !important; } * { mask: none !important; "
                    "mix-blend-mode: normal !important; stroke-dasharray: none !important; }",
                    sheet, NULL);
    g_autoptr(GByteArray) text = recorder->text = g_byte_array_new();
    double width = box->width / recorder->pixel, height = box->height / recorder->pixel;
    g_autoptr(cairo_surface_t) surface =
        cairo_svg_surface_create_for_stream(keep_text, recorder, width, height);
    cairo_surface_set_fallback_resolution(surface, 1, 1);
    bool drawn =
        ts_svg_drawing_render(recorder->drawing, rules, box, surface, width, height, error);
    cairo_surface_finish(surface);
    g_autoptr(GError) reason = recorder->error;
    if (!drawn)
        return NULL;
    xmlDoc *document = xmlReadMemory((const char *)text->data, (int)text->len, NULL, NULL,
                                     XML_PARSE_HUGE | XML_PARSE_NONET | XML_PARSE_NOERROR);
    if (!document && reason)
        g_propagate_error(error, g_steal_pointer(&reason));
    else if (!document)
        ts_fail(error, TS_ERROR_LIMIT,
                _("The SVG's paths could not be followed. Read it with --as paint."));
    return document;
}

bool ts_marks_record(TsMarks *marks, TsSvgDrawing *drawing, const char *sheet, GError **error)
{
    ts_marks_clear(marks);
    *marks = (TsMarks){ts_lines_new(), g_array_new(FALSE, FALSE, sizeof(TsMark))};
    const RsvgRectangle *reach = &drawing->reach;
    double margin = MARGIN * ts_box_longest(reach);
    RsvgRectangle box = {reach->x - margin, reach->y - margin, reach->width + 2 * margin,
                         reach->height + 2 * margin};
    Recorder recorder = {.marks = marks, .drawing = drawing, .pixel = ts_box_longest(&box) / SIDE};
    g_autoptr(xmlDoc) document = record(&recorder, sheet, &box, error);
    if (!document)
        return false;

    xmlNode *root = xmlDocGetRootElement(document);
    g_autoptr(TsCss) css = recorder.css = ts_css_new(root);
    g_autoptr(GHashTable) by_id = recorder.by_id = g_hash_table_new(g_str_hash, g_str_equal);
    for (xmlNode *element = root; element; element = ts_xml_next(element))
        if (ts_xml_attribute(element, "id"))
            g_hash_table_insert(by_id, (char *)ts_xml_attribute(element, "id"), element);
    walk(&recorder, root, (cairo_matrix_t){recorder.pixel, 0, 0, recorder.pixel, box.x, box.y},
         NULL);
    return ts_task_check(drawing->reader->task, error) &&
           ts_check_elements(marks->lines->points->len, error);
}
