#include "app/widgets/texture.h"

GdkTexture *ts_texture_for_surface(cairo_surface_t *surface)
{
    int stride = cairo_image_surface_get_stride(surface);
    int height = cairo_image_surface_get_height(surface);
    g_autoptr(GBytes) pixels = g_bytes_new_with_free_func(
        cairo_image_surface_get_data(surface), (size_t)stride * height,
        (GDestroyNotify)cairo_surface_destroy, cairo_surface_reference(surface));

    return gdk_memory_texture_new(cairo_image_surface_get_width(surface), height,
                                  GDK_MEMORY_DEFAULT, pixels, stride);
}

GskRenderNode *ts_node_for_surface(GtkWidget *widget, cairo_surface_t *surface, double width,
                                   double height)
{
    graphene_rect_t bounds = GRAPHENE_RECT_INIT(0, 0, width, height);
    GskRenderer *renderer = gtk_native_get_renderer(gtk_widget_get_native(widget));

    if (G_OBJECT_TYPE(renderer) != g_type_from_name("GskCairoRenderer")) {
        g_autoptr(GdkTexture) texture = ts_texture_for_surface(surface);
        return gsk_texture_node_new(texture, &bounds);
    }
    /* Without OpenGL, GTK 4.8 takes a texture through floats and back at every frame. */
    GskRenderNode *node = gsk_cairo_node_new(&bounds);
    cairo_t *cr = gsk_cairo_node_get_draw_context(node);
    cairo_scale(cr, width / cairo_image_surface_get_width(surface),
                height / cairo_image_surface_get_height(surface));
    cairo_set_source_surface(cr, surface, 0, 0);
    cairo_paint(cr);
    cairo_destroy(cr);
    return node;
}
