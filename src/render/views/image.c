/* The image as it was read, under the outline that was cut from it. */
#include "io/image/image.h"
#include "render/views/views.h"

static TsColour colour_pixel(const TsMap *map, const double position[3])
{
    const TsImage *image = map->figure->image;
    size_t pixel;
    if (!ts_grid_nearest(&image->lattice, position, &pixel))
        return map->theme->background;
    float value = image->values[pixel];
    return isnan(value) ? map->theme->series[0] : ts_scale_colour(&map->scale, value);
}

static void describe_image(TsMap *map)
{
    const TsImage *image = map->figure->image;
    if (!image) {
        ts_map_name(map, _("Inside"), NULL, TS_FIELD_INSIDE);
        map->is_tint = map->inside_only = true;
        ts_map_add_note(map, "%s", _("There is no image behind this shape"));
        return;
    }
    bool is_alpha = image->used.foreground == TS_FOREGROUND_ALPHA;
    g_autofree char *title = image->used.has_threshold
                                 ? g_strdup_printf(_("Image, cut at %s"),
                                                   ts_label_number(image->threshold, 4, NULL).text)
                                 : g_strdup(_("Image"));
    ts_map_name(map, title, is_alpha ? _("Opacity") : _("Pixel value"), TS_FIELD_INSIDE);
    ts_scale_between(&map->scale, TS_RAMP_GREY, map->theme->dark, image->low,
                     image->high > image->low ? image->high : image->low + 1, 0);
    map->colour_at = colour_pixel;
    map->is_grey = true;
    map->is_rough = fabs(map->panel.scale[0]) * ts_grid_cell(&image->lattice) < 1;
}

static bool has_lattice(const TsShape *shape)
{
    return shape->has_lattice;
}

static const TsSubject subject = {TS_PANEL_MAP, describe_image, .view = TS_VIEW_IMAGE};

const TsViewInfo ts_image_view = {
    .name = "image",
    .title = N_("Image"),
    .summary = N_("The image as it was read, under its outline"),
    .shows = TS_SHOWS_MAP | TS_SHOWS_IMAGE,
    .subjects = {&subject},
    .applies = has_lattice,
};
