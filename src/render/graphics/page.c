#include "render/graphics/page.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "io/base/output.h"

#define FEWEST_PIXELS 16
#define MOST_PIXELS 16384
#define BYTES_PER_PIXEL 16 /* the page, a panel's image, its values and its coverage */
#define POINTS_PER_PIXEL 0.75

typedef enum {
    FORMAT_PNG,
    FORMAT_SVG,
    FORMAT_PDF,
    N_FORMATS
} Format;

static const char *const extensions[N_FORMATS + 1] = {"png", "svg", "pdf"};

const char *const *ts_page_extensions(void)
{
    return extensions;
}

static Format find_format(const char *path)
{
    const char *dot = strrchr(path, '.');
    for (Format format = 0; dot && format < N_FORMATS; format++)
        if (g_ascii_strcasecmp(dot + 1, extensions[format]) == 0)
            return format;
    return N_FORMATS;
}

bool ts_page_check_path(const char *path, GError **error)
{
    if (find_format(path) != N_FORMATS)
        return true;
    g_autofree char *name = g_filename_display_name(path);
    return ts_fail(error, TS_ERROR_USAGE, _("%s: A picture's name must end in .png, .svg or .pdf."),
                   name);
}

/* A failed write stays in the stream's error flag, where the commit finds it with its cause. */
static cairo_status_t write_bytes(void *stream, const unsigned char *data, unsigned length)
{
    (void)fwrite(data, 1, length, stream);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *create_surface(Format format, FILE *stream, double width, double height)
{
    if (format == FORMAT_PNG)
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width, (int)height);
    cairo_surface_t *surface;
    if (format == FORMAT_SVG) {
        surface = cairo_svg_surface_create_for_stream(write_bytes, stream, width, height);
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
    } else {
        surface = cairo_pdf_surface_create_for_stream(write_bytes, stream, width * POINTS_PER_PIXEL,
                                                      height * POINTS_PER_PIXEL);
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Tauscope");
    }
    return surface;
}

static bool check_size(const char *path, int pixels, double rows, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    if (pixels < FEWEST_PIXELS)
        return ts_fail(error, TS_ERROR_USAGE, _("%s: A picture must be at least %d pixels wide."),
                       name, FEWEST_PIXELS);
    if (pixels > MOST_PIXELS || rows > MOST_PIXELS)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("%s: A picture can be at most %d pixels wide and high. Choose a smaller "
                         "size."),
                       name, MOST_PIXELS);
    if (ts_check_memory(rows * pixels * BYTES_PER_PIXEL, error))
        return true;
    g_prefix_error(error, "%s: ", name);
    return false;
}

static bool check_status(const char *path, cairo_status_t status, TsTask *task, GError **error)
{
    if (status == CAIRO_STATUS_SUCCESS)
        return ts_task_check(task, error);
    g_autofree char *name = g_filename_display_name(path);
    return ts_fail(error, TS_ERROR_INVALID, _("%s: The picture could not be drawn: %s."), name,
                   cairo_status_to_string(status));
}

static cairo_status_t paint_surface(cairo_surface_t *surface, double scale, double width,
                                    double height, TsPagePainter paint, const void *data)
{
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, scale, scale);
    paint(cr, width, height, data);
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    cairo_surface_flush(surface);
    return status;
}

cairo_surface_t *ts_page_draw(const char *path, int pixels, double width, double height,
                              TsPagePainter paint, const void *data, TsTask *task, GError **error)
{
    double scale = pixels / width, rows = fmax(1, round(height * scale));
    if (!check_size(path, pixels, rows, error))
        return NULL;
    cairo_surface_t *image = create_surface(FORMAT_PNG, NULL, pixels, rows);
    if (!check_status(path, paint_surface(image, scale, width, rows / scale, paint, data), task,
                      error))
        g_clear_pointer(&image, cairo_surface_destroy);
    return image;
}

bool ts_page_write(const char *path, int pixels, double width, double height, TsPagePainter paint,
                   const void *data, TsTask *task, GError **error)
{
    double scale = pixels / width, rows = fmax(1, round(height * scale));
    if (!ts_page_check_path(path, error) || !check_size(path, pixels, rows, error))
        return false;
    g_autoptr(TsOutput) output = ts_output_open(path, error);
    if (!output)
        return false;

    Format format = find_format(path);
    cairo_surface_t *surface = create_surface(format, ts_output_stream(output), pixels, rows);
    double units = format == FORMAT_PDF ? scale * POINTS_PER_PIXEL : scale;
    cairo_status_t status = paint_surface(surface, units, width, rows / scale, paint, data);
    if (status == CAIRO_STATUS_SUCCESS && format == FORMAT_PNG && !ts_task_cancelled(task))
        status = cairo_surface_write_to_png_stream(surface, write_bytes, ts_output_stream(output));
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return check_status(path, status, task, error) && ts_output_commit(output, error);
}
