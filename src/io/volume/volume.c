#include "io/volume/volume.h"

#include "core/base/vector.h"

/* The cosine between two axes, above which lengths are off by more than a thousandth. */
#define MOST_SHEAR 2e-3

TsVolume ts_volume_default(void)
{
    return (TsVolume){
        .slope = 1, .directions = {{-1, 0, 0}, {0, -1, 0}, {0, 0, 1}}, .viewer_scale = 1};
}

void ts_volume_add_axis(TsVolume *volume, TsAxisKind kind, double size)
{
    volume->kinds[volume->n_axes] = kind;
    volume->sizes[volume->n_axes++] = size;
}

/* The file is read in rows: all the numbers that belong to one line of voxels along x. */
typedef struct {
    const TsVolume *volume;
    int dim;
    double n[3];
    double depth; /* a row's numbers for each voxel: the axes that come before x */
    double count; /* all the numbers */
    double n_channels, n_times;
    int channel, time;
    bool colours;   /* the channels are mixed to a grey */
    bool layers;    /* the channels are merged */
    bool ambiguous; /* and segments overlap, or share a label */
    GHashTable *layer_of_label;
} Layout;

static bool survey_axes(Layout *layout, GError **error)
{
    const TsVolume *volume = layout->volume;
    for (int axis = 0; axis < volume->n_axes; axis++) {
        double size = volume->sizes[axis];
        TsAxisKind kind = volume->kinds[axis];
        if (!(size >= 1) || size != floor(size))
            return ts_fail(error, TS_ERROR_INVALID, _("The header gives an axis %g voxels."), size);
        if (kind == TS_AXIS_SPACE && layout->dim == 3)
            return ts_fail(error, TS_ERROR_INVALID,
                           _("The volume has more than three axes in space."));
        layout->count *= size;
        layout->layers = layout->layers || (kind == TS_AXIS_LAYER && size > 1);
        if (kind == TS_AXIS_SPACE)
            layout->n[layout->dim++] = size;
        else
            *(kind == TS_AXIS_TIME ? &layout->n_times : &layout->n_channels) *= size;
        if (layout->dim == 0)
            layout->depth *= size;
    }
    layout->colours = volume->kinds[0] == TS_AXIS_COLOUR && layout->depth == layout->n_channels &&
                      layout->depth == volume->sizes[0] && layout->depth >= 3 && layout->depth <= 4;
    if (layout->dim == 0)
        return ts_fail(error, TS_ERROR_INVALID, _("The volume has no axis in space."));
    return ts_check_pixels(layout->n[0] * layout->n[1] * layout->n[2], error) &&
           ts_check_pixels(layout->n_channels * layout->n_times, error);
}

/* Programs use a fourth axis for time and for channels alike, so either option may choose. */
static bool pick_plane(Layout *layout, TsReader *reader, GError **error)
{
    const TsReadOptions *options = reader->options;
    int n_channels = (int)layout->n_channels, n_times = (int)layout->n_times;
    layout->colours = layout->colours && !options->has_channel;
    layout->layers = layout->layers && !options->has_channel;
    if (layout->colours || layout->layers) {
        bool picked =
            ts_reader_pick_plane(reader, 1, n_times, &layout->channel, &layout->time, error);
        if (layout->layers)
            reader->input->n_channels = n_channels;
        return picked;
    }
    if ((n_channels == 1 && options->has_channel && !options->has_time) ||
        (n_times == 1 && options->has_time && !options->has_channel))
        return ts_reader_pick_plane(reader, n_times, n_channels, &layout->time, &layout->channel,
                                    error);
    return ts_reader_pick_plane(reader, n_channels, n_times, &layout->channel, &layout->time,
                                error);
}

typedef struct {
    size_t voxel, channel, time;
} Place;

static Place place_of(const TsVolume *volume, size_t number)
{
    size_t indices[3] = {0}, strides[3] = {1, 1, 1};
    for (int axis = 0; axis < volume->n_axes; axis++) {
        size_t size = (size_t)volume->sizes[axis];
        TsAxisKind kind = volume->kinds[axis];
        int which = kind == TS_AXIS_SPACE ? 0 : kind == TS_AXIS_TIME ? 2 : 1;
        indices[which] += number % size * strides[which];
        strides[which] *= size;
        number /= size;
    }
    return (Place){indices[0], indices[1], indices[2]};
}

static bool is_wanted(const Layout *layout, Place place)
{
    return place.time == (size_t)layout->time &&
           (layout->layers || place.channel == (size_t)layout->channel);
}

/* Where segments overlap, the voxel keeps the label of the first layer. */
static void merge_layer(Layout *layout, const double *line, Place place, TsRaster *raster)
{
    double previous = 0;
    for (size_t i = 0; i < (size_t)layout->n[0]; i++) {
        double value = line[i * (size_t)layout->depth];
        if (place.channel == 0 || raster->values[place.voxel + i] == 0)
            ts_raster_put(raster, place.voxel + i, value);
        else if (value != 0)
            layout->ambiguous = true;
        if (value == previous || !(value > 0 && value <= G_MAXUINT32) || layout->ambiguous)
            continue;
        previous = value;
        void *label = GUINT_TO_POINTER((guint)value), *layer = GSIZE_TO_POINTER(place.channel + 1);
        void *known = g_hash_table_lookup(layout->layer_of_label, label);
        layout->ambiguous = known && known != layer;
        g_hash_table_insert(layout->layer_of_label, label, layer);
    }
}

static void store_line(Layout *layout, const double *line, Place place, TsRaster *raster)
{
    size_t width = (size_t)layout->n[0], depth = (size_t)layout->depth;
    double slope = layout->volume->slope, intercept = layout->volume->intercept;
    if (layout->layers)
        merge_layer(layout, line, place, raster);
    else if (layout->colours)
        for (size_t i = 0; i < width; i++)
            ts_raster_set(raster, place.voxel + i, line + i * depth, (int)depth);
    else
        for (size_t i = 0; i < width; i++)
            ts_raster_put(raster, place.voxel + i, slope * line[i * depth] + intercept);
}

static bool read_rows(Layout *layout, TsNumbers *numbers, TsRaster *raster, GError **error)
{
    size_t depth = (size_t)layout->depth, length = depth * (size_t)layout->n[0];
    g_autofree double *row = ts_alloc(length, sizeof *row, error);
    if (!row)
        return false;
    for (size_t start = 0; start < (size_t)layout->count; start += length) {
        bool wanted = depth > 1 || is_wanted(layout, place_of(layout->volume, start));
        if (!ts_numbers_read(numbers, wanted ? row : NULL, length, error))
            return false;
        for (size_t line = 0; wanted && line < depth; line++) {
            Place place = place_of(layout->volume, start + line);
            if (is_wanted(layout, place))
                store_line(layout, row + line, place, raster);
        }
    }
    return true;
}

static void warn_of_shear(double axes[3][3], int dim, TsReader *reader)
{
    double shear = 0;
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < a; b++)
            shear = fmax(shear, fabs(ts_dot(axes[a], axes[b])));
    if (shear > MOST_SHEAR)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The scan's axes are %.1f° from perpendicular, but distances are measured "
                         "as if they were. Resample it to get true ones."),
                       asin(fmin(shear, 1)) * 180 / G_PI);
}

/* The shape's coordinates run along the array's axes from its first voxel. `world` takes them to
 * the patient, so it makes up for a pixel size that overrides the file's. */
static bool place_raster(const TsVolume *volume, int stored_dim, TsReader *reader, TsRaster *raster,
                         GError **error)
{
    TsFrame *frame = &raster->frame;
    double axes[3][3] = {{0}}, check = ts_length(volume->origin);
    for (int axis = 0; axis < stored_dim; axis++) {
        double length = ts_length(volume->directions[axis]);
        double spacing = volume->spacing[axis] > 0 ? volume->spacing[axis] : 1, used = 1;
        if (axis < raster->lattice.dim) {
            double given = reader->options->pixel_size[axis];
            used = given > 0 ? given : spacing;
            raster->lattice.spacing[axis] = spacing;
            raster->calibrated = raster->calibrated || volume->spacing[axis] > 0;
        }
        for (int row = 0; row < 3; row++) {
            axes[axis][row] = volume->directions[axis][row] / length;
            frame->world[row][axis] = axes[axis][row] * volume->viewer_scale * (spacing / used);
            check += fabs(frame->world[row][axis]);
        }
    }
    if (!isfinite(check * volume->viewer_scale))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The header's spacing, orientation or origin is damaged."));
    for (int row = 0; row < 3; row++)
        frame->world[row][3] = volume->origin[row] * volume->viewer_scale;
    frame->has_world = true;
    if (raster->calibrated) {
        frame->units[0] = '\0';
        ts_frame_set_units(frame, volume->units ? volume->units : "");
    }
    warn_of_shear(axes, raster->lattice.dim, reader);
    return true;
}

/* One slice is a 2D image, unless the options say otherwise. */
static int choose_dim(const Layout *layout, TsReader *reader)
{
    if (layout->dim < 3)
        return layout->dim;
    if (layout->n[2] == 1) {
        reader->input->used.list_dim = reader->options->list_dim == 3 ? 3 : 2;
        if (!reader->options->list_dim)
            ts_reader_guess(reader, "dim", "2", _("The volume has one slice, so it is 2D."));
        return reader->input->used.list_dim;
    }
    return 3;
}

bool ts_volume_decode(const TsVolume *volume, TsReader *reader, TsRaster *raster, GError **error)
{
    g_autoptr(GHashTable) layer_of_label = g_hash_table_new(NULL, NULL);
    Layout layout = {volume,
                     .n = {1, 1, 1},
                     .depth = 1,
                     .count = 1,
                     .n_channels = 1,
                     .n_times = 1,
                     .layer_of_label = layer_of_label};
    if (!survey_axes(&layout, error) || !pick_plane(&layout, reader, error))
        return false;
    g_autoptr(TsNumbers) numbers = ts_numbers_open(&volume->storage, layout.count, reader, error);
    int size = volume->storage.type.size;
    bool exceeds_float = size == 8 || (size == 4 && volume->storage.type.kind != 'f') ||
                         volume->slope != 1 || volume->intercept != 0;
    if (!numbers ||
        !ts_raster_init(raster, choose_dim(&layout, reader), layout.n[0], layout.n[1], layout.n[2],
                        layout.colours && size == 1 ? 255 : 0, layout.colours && layout.depth == 4,
                        error) ||
        ((layout.colours ? size == 1 : exceeds_float) &&
         !ts_raster_add_codes(raster, layout.colours ? TS_CODES_COLOURS : TS_CODES_NUMBERS,
                              error)) ||
        !place_raster(volume, layout.dim, reader, raster, error) ||
        !read_rows(&layout, numbers, raster, error))
        return false;
    raster->labelled = volume->labelled;
    if (layout.layers)
        ts_reader_guess(reader, "layers", "merged", _("All %.0f layers of segments were merged."),
                        layout.n_channels);
    if (layout.ambiguous)
        raster->frame.layers = (int)layout.n_channels;
    return true;
}
