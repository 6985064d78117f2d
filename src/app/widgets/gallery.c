#include "app/widgets/gallery.h"

#include "app/pipeline/picture.h"
#include "app/widgets/texture.h"
#include "io/samples.h"

#define THUMBNAIL_SIDE 48
#define FLAT_NODES 96
#define VOLUME_NODES 36

struct _TsGallery {
    GtkBox parent;
    TsWorker *worker;
    GPtrArray *images; /* GtkImage, in the order of the samples */
    bool painted, dark;
};

G_DEFINE_FINAL_TYPE(TsGallery, ts_gallery, GTK_TYPE_BOX)

typedef struct {
    guint index;
    bool dark;
    int scale;
    cairo_surface_t *surface;
} Thumbnail;

static void thumbnail_run(void *data, TsTask *task, GError **error)
{
    Thumbnail *thumbnail = data;
    const TsSample *sample = &ts_samples()[thumbnail->index];
    TsSettings settings = ts_settings_default();
    TsStyle style = ts_style_default();

    settings.grid.nodes = sample->dim == 3 ? VOLUME_NODES : FLAT_NODES;
    settings.tau = 0.3;
    style.view = sample->dim == 3 ? TS_VIEW_ISOSURFACE : TS_VIEW_CONTOURS;
    /* On so few nodes, the smooth distance's surface is lumpy. */
    if (sample->dim == 3)
        style.distance_field = TS_FIELD_EXACT_SIGNED;
    style.dark = thumbnail->dark;
    style.bare = true;
    style.contour_count = 0;
    style.show_slice_plane = false;
    task->threads = 1;

    g_autoptr(TsInput) input =
        ts_sample_read(sample->name, &(TsReadOptions){.detail = FLAT_NODES}, task, error);
    g_autoptr(TsScene) scene = input ? ts_scene_new(input->shape, &settings, task, error) : NULL;
    g_autoptr(TsFigure) figure =
        scene ? ts_figure_new(scene, &settings, &style, NULL, task, error) : NULL;
    /* Laid out larger than it is shown, so that its lines are fine. */
    if (figure)
        thumbnail->surface = ts_figure_render(figure, &style, 2 * THUMBNAIL_SIDE,
                                              2 * THUMBNAIL_SIDE, thumbnail->scale / 2.0, task);
}

static void thumbnail_free(void *data)
{
    Thumbnail *thumbnail = data;

    g_clear_pointer(&thumbnail->surface, cairo_surface_destroy);
    g_free(thumbnail);
}

static void paint_from(TsGallery *gallery, guint index);

static void thumbnail_done(void *data, const GError *error, void *owner)
{
    Thumbnail *thumbnail = data;
    TsGallery *gallery = owner;

    if (g_error_matches(error, TS_ERROR, TS_ERROR_CANCELLED))
        return;
    if (thumbnail->surface) {
        g_autoptr(GdkTexture) texture = ts_texture_for_surface(thumbnail->surface);
        gtk_image_set_from_paintable(g_ptr_array_index(gallery->images, thumbnail->index),
                                     GDK_PAINTABLE(texture));
    }
    paint_from(gallery, thumbnail->index + 1);
}

static void paint_from(TsGallery *gallery, guint index)
{
    static const TsJobType type = {thumbnail_run, thumbnail_done, thumbnail_free};

    if (index == gallery->images->len)
        return;
    Thumbnail *thumbnail = g_new(Thumbnail, 1);
    *thumbnail =
        (Thumbnail){index, gallery->dark, gtk_widget_get_scale_factor(GTK_WIDGET(gallery)), NULL};
    ts_worker_submit(gallery->worker, &type, thumbnail, 0);
}

void ts_gallery_paint(TsGallery *gallery, bool dark)
{
    if (gallery->painted && gallery->dark == dark)
        return;
    gallery->painted = true;
    gallery->dark = dark;
    paint_from(gallery, 0);
}

bool ts_gallery_busy(TsGallery *gallery)
{
    return ts_worker_busy(gallery->worker);
}

static void add_button(TsGallery *gallery, const TsSample *sample)
{
    GtkWidget *image = g_object_new(GTK_TYPE_IMAGE, "pixel-size", THUMBNAIL_SIDE, "halign",
                                    GTK_ALIGN_CENTER, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", image, "has-frame", FALSE,
                                     "tooltip-text", _(sample->title), "name", sample->name, NULL);

    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", sample->name);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.sample");
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _(sample->title), -1);
    gtk_box_append(GTK_BOX(gallery), button);
    g_ptr_array_add(gallery->images, image);
}

static void ts_gallery_dispose(GObject *object)
{
    g_clear_pointer(&TS_GALLERY(object)->worker, ts_worker_free);
    g_clear_pointer(&TS_GALLERY(object)->images, g_ptr_array_unref);
    G_OBJECT_CLASS(ts_gallery_parent_class)->dispose(object);
}

static void ts_gallery_class_init(TsGalleryClass *class)
{
    G_OBJECT_CLASS(class)->dispose = ts_gallery_dispose;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "gallery");
}

static void ts_gallery_init(TsGallery *gallery)
{
    gallery->worker = ts_worker_new(gallery);
    gallery->images = g_ptr_array_new();
    for (const TsSample *sample = ts_samples(); sample->name; sample++)
        add_button(gallery, sample);
}
