/* NIfTI-1 and NIfTI-2, alone or as a pair of .hdr and .img, and Analyze 7.5. Positions are RAS. */
#include <float.h>

#include "core/base/vector.h"
#include "io/base/compress.h"
#include "io/base/link.h"
#include "io/volume/nifti-header.h"
#include "io/volume/placement.h"
#include "io/volume/volume.h"

#define INTENT_LABEL 1002
#define INTENT_NEURONAME 1003
#define XFORM_SCANNER 1
#define EXTENSION_FLAG_SIZE 4

static const struct {
    int code;
    char kind;
    int size, colours;
} datatypes[] = {
    {2, 'u', 1, 0},    {4, 'i', 2, 0},    {8, 'i', 4, 0},   {16, 'f', 4, 0},
    {64, 'f', 8, 0},   {256, 'i', 1, 0},  {512, 'u', 2, 0}, {768, 'u', 4, 0},
    {1024, 'i', 8, 0}, {1280, 'u', 8, 0}, {128, 'u', 1, 3}, {2304, 'u', 1, 4},
};

/* By their codes. A file that names no unit is in millimetres by custom. */
static const struct {
    const char *name;
    double millimetres;
} units[] = {{"mm", 1}, {"m", 1000}, {"mm", 1}, {"µm", 0.001}};

static bool load_header(const guint8 *data, size_t size, TsNiftiHeader *header)
{
    guint8 start[TS_NIFTI_LARGEST_HEADER];
    if (ts_is_gzip(data, size))
        return ts_nifti_header_load(header, start,
                                    ts_inflate_start(data, size, start, sizeof start));
    return ts_nifti_header_load(header, data, size);
}

static bool is_image_of_pair(const char *path)
{
    return path && ts_has_extension(path, "img img.gz");
}

/* The name of the other file of a pair, in the same case, and gzipped if only that exists. */
static char *name_partner(const char *path)
{
    g_autofree char *name = g_path_get_basename(path ? path : "");
    if (ts_has_extension(name, "gz"))
        name[strlen(name) - 3] = '\0';
    char *dot = strrchr(name, '.');
    bool upper = dot && g_ascii_isupper(dot[1]);
    if (dot)
        *dot = '\0';
    const char *extensions[2][2] = {{".img", ".IMG"}, {".hdr", ".HDR"}};
    g_autofree char *plain = g_strconcat(name, extensions[is_image_of_pair(path)][upper], NULL);
    g_autofree char *packed = g_strconcat(plain, ".gz", NULL);
    g_autofree char *found = ts_link_find(path, plain, NULL);
    g_autofree char *found_packed = ts_link_find(path, packed, NULL);
    return g_strdup(!found && found_packed ? packed : plain);
}

static bool read_axes(const TsNiftiHeader *header, TsVolume *volume, GError **error)
{
    size_t type = 0;
    while (datatypes[type].code != header->datatype)
        if (++type == G_N_ELEMENTS(datatypes))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("The voxels are of NIfTI's type %.0f. Save them as integers or floats "
                             "of up to 64 bits."),
                           header->datatype);
    if (!(header->dim[0] >= 1 && header->dim[0] <= 7))
        return ts_fail_damaged(error, "NIfTI", NULL);
    volume->storage.type =
        (TsNumberType){datatypes[type].kind, datatypes[type].size, header->big_endian};
    if (datatypes[type].colours) {
        ts_volume_add_axis(volume, TS_AXIS_COLOUR, datatypes[type].colours);
    } else if (header->scl_slope != 0 && isfinite(header->scl_slope)) {
        volume->slope = header->scl_slope;
        volume->intercept = isfinite(header->scl_inter) ? header->scl_inter : 0;
    }
    for (int axis = 1; axis <= (int)header->dim[0]; axis++)
        ts_volume_add_axis(volume,
                           axis <= 3   ? TS_AXIS_SPACE
                           : axis == 4 ? TS_AXIS_TIME
                                       : TS_AXIS_CHANNEL,
                           axis > 3 && header->dim[axis] == 0 ? 1 : header->dim[axis]);
    volume->labelled =
        header->intent_code == INTENT_LABEL || header->intent_code == INTENT_NEURONAME;
    return true;
}

/* The 0.8 that was meant, and not the float32 nearest to it. */
static double shortest_decimal(double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    double shorter = g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.7g", value), NULL);
    return (float)shorter == value ? shorter : value;
}

typedef struct {
    double steps[3][3], origin[3];
} Form;

static bool is_sound(const Form *form, int dim)
{
    double normal[3];
    ts_cross(form->steps[0], form->steps[1], normal);
    double size =
        dim == 3 ? ts_dot(normal, form->steps[2]) : ts_length(dim == 2 ? normal : *form->steps);
    return size != 0 && isfinite(size + ts_length(form->origin));
}

static bool is_sheared(const Form *form)
{
    for (int axis = 0; axis < 3; axis++) {
        const double *a = form->steps[axis], *b = form->steps[(axis + 1) % 3];
        if (fabs(ts_dot(a, b)) > 1e-4 * ts_length(a) * ts_length(b))
            return true;
    }
    return false;
}

/* A float32 quaternion near a half turn is good only to a thousandth. */
static bool forms_agree(const Form *a, const Form *b, int dim)
{
    for (int axis = 0; axis < dim; axis++)
        if (sqrt(ts_distance2(a->steps[axis], b->steps[axis])) > 2e-3 * ts_length(a->steps[axis]))
            return false;
    return sqrt(ts_distance2(a->origin, b->origin)) <= 0.01 * ts_length(a->steps[0]);
}

/* Where the two forms differ, ITK takes the qform unless the sform is the scanner's, and results
 * must lie on the scan as Slicer and ITK-SNAP show it. Only the sform can hold a shear. */
static const Form *choose_form(const TsNiftiHeader *header, const Form *sform, const Form *qform,
                               TsReader *reader)
{
    int dim = (int)MIN(header->dim[0], 3);
    bool has_sform = header->sform_code > 0 && is_sound(sform, dim);
    bool has_qform = header->qform_code > 0 && is_sound(qform, dim);
    if (!has_sform || !has_qform)
        return has_sform ? sform : has_qform ? qform : NULL;
    if (is_sheared(sform) || forms_agree(sform, qform, dim))
        return sform;
    bool scanner = header->sform_code == XFORM_SCANNER;
    ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                   _("The header's sform and qform put the volume in different places. The %s was "
                     "taken, as in Slicer and ITK-SNAP."),
                   scanner ? "sform" : "qform");
    return scanner ? sform : qform;
}

static void read_placement(const TsNiftiHeader *header, TsVolume *volume, TsReader *reader)
{
    Form sform, qform;
    ts_nifti_get_qform(header, qform.steps);
    for (int row = 0; row < 3; row++) {
        qform.origin[row] = header->qoffset[row];
        sform.origin[row] = header->srow[row][3];
        for (int axis = 0; axis < 3; axis++)
            sform.steps[axis][row] = header->srow[row][axis];
    }
    const Form *form = choose_form(header, &sform, &qform, reader);
    double listed[3] = {0};
    bool differs = false;
    for (int axis = 0; axis < (int)MIN(header->dim[0], 3); axis++) {
        double pixdim = header->pixdim[axis + 1];
        volume->spacing[axis] = listed[axis] =
            isfinite(pixdim) ? shortest_decimal(fabs(pixdim)) : 0;
        volume->directions[axis][axis] *= pixdim < 0 ? -1 : 1;
        double length = form ? ts_length(form->steps[axis]) : listed[axis];
        if (fabs(length - listed[axis]) > 1e-5 * length)
            volume->spacing[axis] = shortest_decimal(length);
        differs = differs || (listed[axis] > 0 && fabs(length - listed[axis]) > 1e-3 * length);
    }
    if (form) {
        memcpy(volume->directions, form->steps, sizeof form->steps);
        memcpy(volume->origin, form->origin, sizeof form->origin);
    }
    g_autofree char *other = ts_pixel_size_text(listed);
    if (differs && reader->options->pixel_size[0] == 0)
        ts_notices_add(reader->input->notices, (TsRemedy){"pixel-size", other, _("Use the pixdim")},
                       _("The header's sform and pixdim give different voxel sizes. The sform's "
                         "were taken."));
    guint code = (guint)header->xyzt_units & 7;
    volume->units = units[code < G_N_ELEMENTS(units) ? code : 0].name;
    volume->viewer_scale = units[code < G_N_ELEMENTS(units) ? code : 0].millimetres;
}

static bool decode_nifti(TsReader *reader, TsRaster *raster, GError **error)
{
    g_autofree char *partner = name_partner(reader->path);
    TsNiftiHeader header;
    bool has_header = load_header(reader->data, reader->size, &header);
    if (!has_header && is_image_of_pair(reader->path)) {
        g_autoptr(GBytes) bytes = ts_link_load(reader, partner, error);
        if (!bytes)
            return false;
        has_header = load_header(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &header);
    }
    if (!has_header || !(header.vox_offset >= 0))
        return ts_fail_damaged(error, "NIfTI", NULL);

    TsVolume volume = ts_volume_default();
    TsStorage *storage = &volume.storage;
    char *files[] = {partner, NULL};
    bool packed = ts_is_gzip(reader->data, reader->size);
    storage->attached =
        (TsSpan){(const char *)reader->data, (const char *)reader->data + reader->size};
    storage->skipped_bytes = floor(header.vox_offset);
    if (header.attached && !is_image_of_pair(reader->path)) {
        double least = (double)ts_nifti_header_size(&header) + EXTENSION_FLAG_SIZE;
        storage->skipped_bytes = fmax(storage->skipped_bytes, least);
    } else if (!is_image_of_pair(reader->path)) {
        storage->files = files;
        packed = ts_has_extension(partner, "gz");
    }
    storage->encoding = packed ? TS_ENCODING_DEFLATE : TS_ENCODING_RAW;
    if (!read_axes(&header, &volume, error))
        return false;
    read_placement(&header, &volume, reader);
    return ts_volume_decode(&volume, reader, raster, error);
}

/* A scan that came in metres or micrometres goes back in them, since many programs ignore units. */
static void put_units(const TsFrame *frame, TsPlacement *placement, TsNiftiHeader *header)
{
    for (size_t code = 1; code < G_N_ELEMENTS(units); code++) {
        double scale = frame->has_world ? units[code].millimetres : 1;
        if (g_str_equal(frame->units, units[code].name) && ts_placement_has_scale(frame, scale)) {
            header->xyzt_units = (double)code;
            for (int row = 0; row < 3; row++) {
                placement->origin[row] /= scale;
                for (int axis = 0; axis < placement->dim; axis++)
                    placement->steps[axis][row] /= scale;
            }
            return;
        }
    }
    header->xyzt_units = g_str_equal(placement->units, "mm") ? 2 : 0;
}

static TsNiftiHeader make_header(const TsFieldData *field)
{
    TsNiftiHeader header = {.version = 1,
                            .dim = {0, 1, 1, 1, 1, 1, 1, 1},
                            .pixdim = {1, 1, 1, 1, 1, 1, 1, 1},
                            .bitpix = 8 * field->item_size,
                            .intent_code = field->is_integer ? INTENT_LABEL : 0,
                            .scl_slope = 1,
                            .qform_code = XFORM_SCANNER,
                            .sform_code = XFORM_SCANNER};
    for (size_t type = 0; header.datatype == 0; type++)
        if (datatypes[type].kind == (field->is_integer ? 'u' : 'f') &&
            datatypes[type].size == field->item_size)
            header.datatype = datatypes[type].code;
    TsPlacement placement = ts_placement_of(field->grid, field->frame);
    put_units(field->frame, &placement, &header);
    ts_nifti_set_qform(&header, placement.steps);
    header.dim[0] = placement.dim;
    for (int row = 0; row < 3; row++) {
        header.dim[row + 1] = field->grid->n[row];
        header.qoffset[row] = header.srow[row][3] = placement.origin[row];
        for (int axis = 0; axis < 3; axis++)
            header.srow[row][axis] = placement.steps[axis][row];
        double step = header.pixdim[row + 1];
        bool blurred = ts_length(placement.origin) * FLT_EPSILON > step / 16 || step < FLT_MIN ||
                       step > FLT_MAX;
        if (field->grid->n[row] > G_MAXINT16 || (row < placement.dim && blurred))
            header.version = 2;
    }
    header.vox_offset = (double)ts_nifti_header_size(&header) + EXTENSION_FLAG_SIZE;
    return header;
}

static bool write_nifti(const TsFieldData *field, FILE *stream, GError **error)
{
    TsNiftiHeader header = make_header(field);
    if (header.version == 2 && field->options->notices)
        ts_notices_add(field->options->notices, TS_NO_REMEDY,
                       _("The grid is too long or too far from the origin for NIfTI-1, so the file "
                         "is NIfTI-2, which Slicer may not open. Write it as .nrrd for that."));
    guint8 bytes[TS_NIFTI_LARGEST_HEADER + EXTENSION_FLAG_SIZE] = {0};
    ts_nifti_header_store(&header, field->info->name, bytes);
    FILE *out = ts_has_extension(field->path, "gz") ? ts_gzip_stream(stream, error) : stream;
    if (!out)
        return false;
    fwrite(bytes, 1, (size_t)header.vox_offset, out);
    bool written = ts_write_items(field, out, error);
    if (out != stream)
        fclose(out);
    return written;
}

static void add_partner(const char *path, GStrvBuilder *paths)
{
    if (ts_has_extension(path, "hdr hdr.gz img img.gz")) {
        g_autofree char *partner = name_partner(path);
        ts_link_add(path, partner, paths);
    }
}

/* An .img file is bare voxels, which may look like anything. */
static TsMatch probe_nifti(const TsProbe *probe)
{
    TsNiftiHeader header;
    if (load_header(probe->data, probe->size, &header) &&
        (header.version > 0 || g_str_equal(probe->extension, "hdr")))
        return TS_MATCH_SIGNATURE;
    return g_str_equal(probe->extension, "img") ? TS_MATCH_START : TS_MATCH_NONE;
}

const TsFormat ts_nifti_format = {"nifti",
                                  "nii nii.gz hdr img",
                                  probe_nifti,
                                  TS_CONTENT_PACKED,
                                  .decode = decode_nifti,
                                  .linked_files = add_partner,
                                  .write_field = write_nifti,
                                  .written_as = "nii.gz nii",
                                  .title = N_("NIfTI volume")};
