/* The image is cut into bands, each with small buffers of its own. A band first finds what is
 * nearest at each sample, and only then shades, once for most pixels. */
#include "render/solid/solid-raster.h"

#include <string.h>

#define BAND_ROWS 16
#define NOTHING (-G_MAXFLOAT)
#define SAME_SURFACE 3.0F /* samples this close in depth, in pixels, share their shading */

#define LANES 4

typedef float Floats __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t Masks __attribute__((vector_size(LANES * sizeof(int32_t))));

typedef struct {
    float depth, opacity, rgb[3];
} Layer;

typedef struct {
    const TsSolidScene *scene;
    uint32_t *pixels;
    int width, height, n_bands;
    float (*seen)[3];             /* the vertices */
    GArray **in_band;             /* triangle indices */
    GArray *beads;                /* Bead */
    float plane[3][3];            /* its picture's column, row and the depth, as a + b·x + c·y */
    const TsColour *plane_pixels; /* NULL if there is no plane to see */
    int plane_width, plane_height;
} Frame;

typedef struct {
    float seen[3], radius;
    TsColour colour;
    bool is_flat;
} Bead;

/* The samples lie on a lattice twice as fine as the pixels. */
typedef struct {
    int top, bottom, width;
    size_t stride; /* leaves room for a last, partial vector */
    float *depths;
    uint32_t *owners;
} Buffer;

static int first_sample(float coordinate, int least, int most)
{
    float position = 2 * coordinate + 0.5F;
    return (int)CLAMP(position, (float)least, (float)most);
}

static void cover_triangle(const Frame *frame, Buffer *buffer, uint32_t triangle)
{
    const uint32_t *corners = &frame->scene->solid->triangles[3 * (size_t)triangle];
    const float *a = frame->seen[corners[0]], *b = frame->seen[corners[1]];
    const float *c = frame->seen[corners[2]];
    int left = first_sample(MIN(a[0], MIN(b[0], c[0])), 0, buffer->width);
    int right = first_sample(MAX(a[0], MAX(b[0], c[0])), 0, buffer->width);
    int top = first_sample(MIN(a[1], MIN(b[1], c[1])), buffer->top, buffer->bottom);
    int bottom = first_sample(MAX(a[1], MAX(b[1], c[1])), buffer->top, buffer->bottom);
    float bx = b[0] - a[0], by = b[1] - a[1], cx = c[0] - a[0], cy = c[1] - a[1];
    float area = bx * cy - by * cx;
    if (area == 0)
        return;
    /* The slack keeps rounding from opening cracks between neighbours. */
    const float slack = -1e-4F, inverse = 1 / area;
    /* Triangles are a few samples wide, so a branch for each sample would be mispredicted often. */
    for (int x = left; x < right; x += LANES) {
        Floats px = (Floats){0.25F, 0.75F, 1.25F, 1.75F} + (0.5F * (float)x - a[0]);
        for (int y = top; y < bottom; y++) {
            size_t index = (y - buffer->top) * buffer->stride + x;
            float py = 0.5F * (float)y + 0.25F - a[1];
            Floats u = (px * cy - py * cx) * inverse, v = (bx * py - by * px) * inverse;
            Floats depths = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]), old;
            Masks owners;
            memcpy(&old, buffer->depths + index, sizeof old);
            memcpy(&owners, buffer->owners + index, sizeof owners);
            Masks wins = (u >= slack) & (v >= slack) & (1 - u - v >= slack) & (depths > old);
            depths = (Floats)(((Masks)depths & wins) | ((Masks)old & ~wins));
            owners = ((int32_t)triangle & wins) | (owners & ~wins);
            memcpy(buffer->depths + index, &depths, sizeof depths);
            memcpy(buffer->owners + index, &owners, sizeof owners);
        }
    }
}

static void cover_bead(Buffer *buffer, const Bead *bead, uint32_t index)
{
    const float *centre = bead->seen;
    int top = first_sample(centre[1] - bead->radius, buffer->top, buffer->bottom);
    int bottom = first_sample(centre[1] + bead->radius, buffer->top, buffer->bottom);
    for (int y = top; y < bottom; y++) {
        size_t row = (y - buffer->top) * buffer->stride;
        int right = first_sample(centre[0] + bead->radius, 0, buffer->width);
        for (int x = first_sample(centre[0] - bead->radius, 0, buffer->width); x < right; x++) {
            float dx = 0.5F * (float)x + 0.25F - centre[0];
            float dy = 0.5F * (float)y + 0.25F - centre[1];
            float rise = bead->radius * bead->radius - dx * dx - dy * dy;
            if (rise > 0 && centre[2] + sqrtf(rise) > buffer->depths[row + x]) {
                buffer->depths[row + x] = centre[2] + sqrtf(rise);
                buffer->owners[row + x] = index;
            }
        }
    }
}

/* A key light from the upper left, a fill from the right, the sky, and a soft highlight. */
static void shade(TsColour colour, const float normal[3], float open, bool matte, float rgb[3])
{
    float key = MAX(0, -0.48F * normal[0] - 0.42F * normal[1] + 0.77F * normal[2]);
    float fill = MAX(0, 0.8F * normal[0] + 0.15F * normal[1] + 0.58F * normal[2]);
    float gleam = MAX(0, -0.255F * normal[0] - 0.223F * normal[1] + 0.941F * normal[2]);
    for (int i = 0; i < 5; i++)
        gleam *= gleam;
    float light = (0.36F - 0.1F * normal[1] + 0.56F * key + 0.17F * fill) * (0.4F + 0.6F * open);
    if (matte)
        light = 0.42F + 0.58F * light;
    for (int i = 0; i < 3; i++) {
        float value =
            (float)(colour >> (16 - 8 * i) & 255) * light + (matte ? 12 : 42) * gleam * open;
        rgb[i] = MIN(value, 255);
    }
}

/* The relief's own colour, darkened along its contours. `slope` is in heights to a pixel. */
static TsColour colour_height(const TsSolidScene *scene, double placed, double slope)
{
    const TsSolid *solid = scene->solid;
    double height = placed / solid->scale[2] + (solid->box.low[2] + solid->box.high[2]) / 2;
    TsColour colour = ts_scale_colour(height < 0 && scene->depths ? scene->depths : scene->heights,
                                      (float)height);
    double level = scene->contour_step > 0 ? round(height / scene->contour_step) : 0;
    if (level == 0)
        return colour;
    double gap = fabs(height - level * scene->contour_step) * solid->scale[2] / (slope + 1e-12);
    return ts_mix(colour, scene->back, (uint32_t)(110 * MAX(0, 1 - gap)));
}

static void shade_surface(const Frame *frame, uint32_t triangle, float x, float y, float rgb[3])
{
    const TsSolidScene *scene = frame->scene;
    const uint32_t *corners = &scene->solid->triangles[3 * (size_t)triangle];
    const float *a = frame->seen[corners[0]], *b = frame->seen[corners[1]];
    const float *c = frame->seen[corners[2]];
    float bx = b[0] - a[0], by = b[1] - a[1], cx = c[0] - a[0], cy = c[1] - a[1];
    float inverse = 1 / (bx * cy - by * cx), weights[3];
    weights[1] = ((x - a[0]) * cy - (y - a[1]) * cx) * inverse;
    weights[2] = (bx * (y - a[1]) - by * (x - a[0])) * inverse;
    weights[0] = 1 - weights[1] - weights[2];

    double blend[3] = {0};
    float open = 0, heights[3], height = 0;
    for (int i = 0; i < 3; i++) {
        const TsSolidVertex *vertex = &scene->solid->vertices[corners[i]];
        for (int axis = 0; axis < 3; axis++)
            blend[axis] += weights[i] * vertex->normal[axis];
        open += weights[i] * vertex->light;
        heights[i] = vertex->position[2];
        height += weights[i] * heights[i];
    }
    double length = ts_length(blend) + 1e-12, facing = ts_dot(scene->eye.turn[2], blend) / length;
    bool from_behind = facing < -0.3;
    float normal[3];
    for (int i = 0; i < 3; i++)
        normal[i] = (float)(ts_dot(scene->eye.turn[i], blend) / (from_behind ? -length : length));

    TsColour colour = from_behind ? scene->back : scene->front;
    if (scene->solid->labels) {
        int nearest = weights[0] > MAX(weights[1], weights[2]) ? 0
                      : weights[1] > weights[2]                ? 1
                                                               : 2;
        uint32_t label = scene->solid->labels[corners[nearest]];
        colour =
            scene->chosen && label != scene->chosen ? scene->back : ts_label_colour(label, false);
    }
    if (scene->heights) {
        float to_b = heights[1] - heights[0], to_c = heights[2] - heights[0];
        float across = (to_b * cy - to_c * by) * inverse, down = (to_c * bx - to_b * cx) * inverse;
        colour = colour_height(scene, height, sqrtf(across * across + down * down));
    }
    shade(colour, normal, from_behind ? 1 : open, scene->heights != NULL, rgb);
}

static void shade_bead(const Frame *frame, uint32_t index, float x, float y, Layer *layer)
{
    const Bead *bead = &g_array_index(frame->beads, Bead, index);
    float normal[3] = {(x - bead->seen[0]) / bead->radius, (y - bead->seen[1]) / bead->radius,
                       (layer->depth - bead->seen[2]) / bead->radius};
    /* Far beads are dimmer, or a cloud of them would look flat. */
    float near = 0.6F + 0.9F * bead->seen[2] / (float)frame->scene->eye.scale;
    shade(bead->colour, normal, CLAMP(near, 0, 1), false, layer->rgb);
    for (int i = 0; bead->is_flat && i < 3; i++)
        layer->rgb[i] = (float)(bead->colour >> (16 - 8 * i) & 255);
}

static inline float plane_at(const Frame *frame, int which, float x, float y)
{
    return frame->plane[which][0] + frame->plane[which][1] * x + frame->plane[which][2] * y;
}

/* The plane's colour at a point, or 0 beyond its edges. */
static inline TsColour plane_colour(const Frame *frame, float x, float y)
{
    float across = plane_at(frame, 0, x, y), down = plane_at(frame, 1, x, y);
    if (!(across >= 0 && across < 1 && down >= 0 && down < 1))
        return 0;
    int column = (int)((double)across * frame->plane_width);
    int row = (int)((double)down * frame->plane_height);
    return frame->plane_pixels[(size_t)row * frame->plane_width + column];
}

static Layer plane_layer(const Frame *frame, TsColour colour, float x, float y)
{
    return (Layer){
        plane_at(frame, 2, x, y),
        (float)frame->scene->plane_opacity,
        {(float)(colour >> 16 & 255), (float)(colour >> 8 & 255), (float)(colour & 255)}};
}

/* Adds a sample's layers, nearest first, to a pixel's premultiplied red, green, blue and alpha. */
static void add_layers(Layer *layers, int count, float sum[4])
{
    float clear = 1;
    for (; count > 0; count--) {
        int nearest = 0;
        for (int i = 1; i < count; i++)
            nearest = layers[i].depth > layers[nearest].depth ? i : nearest;
        float share = clear * layers[nearest].opacity;
        for (int i = 0; i < 3; i++)
            sum[i] += share * layers[nearest].rgb[i];
        sum[3] += share * 255;
        clear -= share;
        layers[nearest] = layers[count - 1];
    }
}

static uint32_t pack(const float sum[4], float weight)
{
    int alpha = (int)(sum[3] * weight + 0.5F);
    uint32_t pixel = (uint32_t)alpha << 24;
    for (int i = 0; i < 3; i++)
        pixel |= (uint32_t)MIN((int)(sum[i] * weight + 0.5F), alpha) << (16 - 8 * i);
    return pixel;
}

static uint32_t resolve_pixel(const Frame *frame, const Buffer *surface, const Buffer *beads, int x,
                              int y)
{
    size_t first = (2 * y - surface->top) * surface->stride + 2 * (size_t)x;
    size_t indices[4] = {first, first + 1, first + surface->stride, first + surface->stride + 1};
    float px[4] = {0}, py[4] = {0}, near = NOTHING, far = G_MAXFLOAT;
    TsColour colours[4] = {0};
    int on_plane = 0, on_beads = 0;
    for (int i = 0; i < 4; i++) {
        px[i] = (float)x + (i % 2 ? 0.75F : 0.25F);
        py[i] = (float)y + (i < 2 ? 0.25F : 0.75F);
        near = MAX(near, surface->depths[indices[i]]);
        far = MIN(far, surface->depths[indices[i]]);
        on_beads += beads->depths && beads->depths[indices[i]] != NOTHING;
        if (frame->plane_pixels)
            colours[i] = plane_colour(frame, px[i], py[i]);
        on_plane += colours[i] != 0;
    }
    if (near == NOTHING && on_plane + on_beads == 0)
        return 0;

    /* Away from every edge and crossing, one sample stands for all four. */
    bool is_plain =
        on_beads == 0 && on_plane % 4 == 0 && near <= far + SAME_SURFACE &&
        (on_plane == 0 || fabsf(plane_at(frame, 2, px[0], py[0]) - near) > SAME_SURFACE);
    if (is_plain && on_plane)
        colours[0] =
            ts_mix(ts_mix(colours[0], colours[1], 128), ts_mix(colours[2], colours[3], 128), 128);
    int n_samples = is_plain ? 1 : 4;
    float sum[4] = {0};
    for (int i = 0; i < n_samples; i++) {
        Layer layers[3];
        int count = 0;
        float depth = surface->depths[indices[i]];
        if (depth != NOTHING) {
            layers[count] = (Layer){depth, (float)frame->scene->surface_opacity, {0}};
            shade_surface(frame, surface->owners[indices[i]], px[i], py[i], layers[count++].rgb);
        }
        if (on_beads && beads->depths[indices[i]] != NOTHING) {
            layers[count] = (Layer){beads->depths[indices[i]], 1, {0}};
            shade_bead(frame, beads->owners[indices[i]], px[i], py[i], &layers[count++]);
        }
        if (colours[i])
            layers[count++] = plane_layer(frame, colours[i], px[i], py[i]);
        add_layers(layers, count, sum);
    }
    return pack(sum, 1.0F / (float)n_samples);
}

static Buffer make_buffer(const Frame *frame, int top, int bottom)
{
    size_t stride = 2 * (size_t)frame->width + LANES, count = 2 * stride * (bottom - top);
    Buffer buffer = {2 * top, 2 * bottom,           2 * frame->width,
                     stride,  g_new0(float, count), g_new0(uint32_t, count)};
    for (size_t i = 0; i < count; i++)
        buffer.depths[i] = NOTHING;
    return buffer;
}

static void paint_band(size_t band, int worker, void *data)
{
    (void)worker;
    const Frame *frame = data;
    int top = (int)band * BAND_ROWS, bottom = MIN(top + BAND_ROWS, frame->height);
    Buffer surface = make_buffer(frame, top, bottom), beads = {0};
    for (guint i = 0; i < frame->in_band[band]->len; i++)
        cover_triangle(frame, &surface, g_array_index(frame->in_band[band], uint32_t, i));
    if (frame->beads->len > 0)
        beads = make_buffer(frame, top, bottom);
    for (guint i = 0; i < frame->beads->len; i++)
        cover_bead(&beads, &g_array_index(frame->beads, Bead, i), i);
    for (int y = top; y < bottom; y++)
        for (int x = 0; x < frame->width; x++)
            frame->pixels[(size_t)y * frame->width + x] =
                resolve_pixel(frame, &surface, &beads, x, y);
    g_free(surface.depths);
    g_free(surface.owners);
    g_free(beads.depths);
    g_free(beads.owners);
}

static void sort_into_bands(Frame *frame)
{
    const TsSolid *solid = frame->scene->solid;
    double depth[3];
    ts_cross(frame->scene->eye.turn[0], frame->scene->eye.turn[1], depth);
    float handedness = (float)ts_dot(depth, frame->scene->eye.turn[2]);
    frame->seen = g_malloc_n(solid->n_vertices, sizeof *frame->seen);
    for (size_t v = 0; v < solid->n_vertices; v++)
        ts_eye_project(&frame->scene->eye, solid->vertices[v].position, frame->seen[v]);
    for (uint32_t t = 0; t < solid->n_triangles; t++) {
        const uint32_t *corners = &solid->triangles[3 * (size_t)t];
        const float *a = frame->seen[corners[0]], *b = frame->seen[corners[1]];
        const float *c = frame->seen[corners[2]];
        float facing = handedness * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
        if (solid->is_closed && facing < 0)
            continue;
        int top = first_sample(MIN(a[1], MIN(b[1], c[1])), 0, 2 * frame->height);
        int bottom = first_sample(MAX(a[1], MAX(b[1], c[1])), 0, 2 * frame->height);
        for (int band = top / (2 * BAND_ROWS); top < bottom && 2 * BAND_ROWS * band < bottom;
             band++)
            g_array_append_val(frame->in_band[band], t);
    }
}

static void project_beads(Frame *frame, const TsBeads *beads)
{
    for (guint i = 0; beads->points && i < beads->points->len; i++) {
        Bead bead = {
            .radius = (float)beads->radius, .colour = beads->colour, .is_flat = beads->is_flat};
        ts_eye_project(&frame->scene->eye, (const float *)beads->points->data + 3 * (size_t)i,
                       bead.seen);
        g_array_append_val(frame->beads, bead);
    }
}

/* Inverts (x, y) = corner + column·across + row·down. False if the plane is seen edge on. */
static bool project_plane(Frame *frame)
{
    float corner[3], across[3], down[3];
    const TsSolidScene *scene = frame->scene;
    ts_eye_project(&scene->eye, scene->plane_corners[0], corner);
    ts_eye_project(&scene->eye, scene->plane_corners[1], across);
    ts_eye_project(&scene->eye, scene->plane_corners[2], down);
    for (int i = 0; i < 3; i++) {
        across[i] -= corner[i];
        down[i] -= corner[i];
    }
    float area = across[0] * down[1] - across[1] * down[0], (*plane)[3] = frame->plane;
    if (fabsf(area) < 1)
        return false;
    plane[0][1] = down[1] / area;
    plane[0][2] = -down[0] / area;
    plane[1][1] = -across[1] / area;
    plane[1][2] = across[0] / area;
    for (int i = 0; i < 2; i++)
        plane[i][0] = -plane[i][1] * corner[0] - plane[i][2] * corner[1];
    for (int i = 0; i < 3; i++)
        plane[2][i] = (i == 0 ? corner[2] : 0) + plane[0][i] * across[2] + plane[1][i] * down[2];
    return true;
}

void ts_solid_rasterise(const TsSolidScene *scene, cairo_surface_t *image, TsTask *task)
{
    Frame frame = {.scene = scene,
                   .pixels = (uint32_t *)cairo_image_surface_get_data(image),
                   .width = cairo_image_surface_get_width(image),
                   .height = cairo_image_surface_get_height(image),
                   .beads = g_array_new(FALSE, FALSE, sizeof(Bead))};
    frame.n_bands = (frame.height + BAND_ROWS - 1) / BAND_ROWS;
    frame.in_band = g_new(GArray *, frame.n_bands);
    for (int band = 0; band < frame.n_bands; band++)
        frame.in_band[band] = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    if (scene->surface_opacity > 0)
        sort_into_bands(&frame);
    for (size_t i = 0; i < G_N_ELEMENTS(scene->beads); i++)
        project_beads(&frame, &scene->beads[i]);
    if (scene->plane && project_plane(&frame)) {
        frame.plane_pixels = (const TsColour *)cairo_image_surface_get_data(scene->plane);
        frame.plane_width = cairo_image_surface_get_width(scene->plane);
        frame.plane_height = cairo_image_surface_get_height(scene->plane);
    }

    ts_parallel_for(task, frame.n_bands, paint_band, &frame);

    for (int band = 0; band < frame.n_bands; band++)
        g_array_unref(frame.in_band[band]);
    g_free(frame.in_band);
    g_free(frame.seen);
    g_array_unref(frame.beads);
}
