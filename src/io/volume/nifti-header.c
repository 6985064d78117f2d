#include "io/volume/nifti-header.h"

#include "core/base/vector.h"
#include "io/base/rotation.h"

typedef struct {
    int offset;
    char kind;
    int size;
} Slot;

#define AT(member) offsetof(TsNiftiHeader, member), sizeof((TsNiftiHeader){0}.member) / 8

static const struct {
    size_t offset, count;
    Slot slots[2]; /* in each version */
} members[] = {
    {AT(dim), {{40, 'i', 2}, {16, 'i', 8}}},
    {AT(intent_code), {{68, 'i', 2}, {504, 'i', 4}}},
    {AT(datatype), {{70, 'i', 2}, {12, 'i', 2}}},
    {AT(bitpix), {{72, 'i', 2}, {14, 'i', 2}}},
    {AT(pixdim), {{76, 'f', 4}, {104, 'f', 8}}},
    {AT(vox_offset), {{108, 'f', 4}, {168, 'i', 8}}},
    {AT(scl_slope), {{112, 'f', 4}, {176, 'f', 8}}},
    {AT(scl_inter), {{116, 'f', 4}, {184, 'f', 8}}},
    {AT(xyzt_units), {{123, 'u', 1}, {500, 'u', 4}}},
    {AT(qform_code), {{252, 'i', 2}, {344, 'i', 4}}},
    {AT(sform_code), {{254, 'i', 2}, {348, 'i', 4}}},
    {AT(quatern), {{256, 'f', 4}, {352, 'f', 8}}},
    {AT(qoffset), {{268, 'f', 4}, {376, 'f', 8}}},
    {AT(srow), {{280, 'f', 4}, {400, 'f', 8}}},
};

static const int magic_offsets[] = {344, 4}, description_offsets[] = {148, 240};

bool ts_nifti_header_load(TsNiftiHeader *header, const guint8 *data, size_t size)
{
    if (size < 348)
        return false;
    *header = (TsNiftiHeader){.big_endian = data[0] == 0};
    guint64 declared = ts_load_bits(data, 4, header->big_endian);
    bool wide = declared == TS_NIFTI_LARGEST_HEADER;
    if ((!wide && declared != 348) || size < declared)
        return false;
    const guint8 *magic = data + magic_offsets[wide];
    if (magic[0] == 'n' && (magic[1] == '+' || magic[1] == 'i') && magic[2] == '1' + wide)
        header->version = 1 + wide;
    else if (wide)
        return false;
    header->attached = header->version > 0 && magic[1] == '+';

    for (size_t i = 0; i < G_N_ELEMENTS(members); i++) {
        Slot slot = members[i].slots[wide];
        for (size_t k = 0; k < members[i].count; k++)
            G_STRUCT_MEMBER(double, header, members[i].offset + 8 * k) =
                ts_load_number(data + slot.offset + k * slot.size,
                               (TsNumberType){slot.kind, slot.size, header->big_endian});
    }
    if (header->version == 0)
        header->qform_code = header->sform_code = header->intent_code = header->xyzt_units = 0;
    return true;
}

void ts_nifti_header_store(const TsNiftiHeader *header, const char *description, guint8 *data)
{
    bool wide = header->version == 2;
    ts_store_bits(data, ts_nifti_header_size(header), 4);
    memcpy(data + magic_offsets[wide], wide ? "n+2\0\r\n\032\n" : "n+1", wide ? 8 : 4);
    g_strlcpy((char *)data + description_offsets[wide], description, 80);
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++) {
        Slot slot = members[i].slots[wide];
        for (size_t k = 0; k < members[i].count; k++) {
            double value = G_STRUCT_MEMBER(double, header, members[i].offset + 8 * k);
            guint8 *out = data + slot.offset + k * slot.size;
            if (slot.kind == 'f')
                ts_store_float(out, value, slot.size);
            else
                ts_store_bits(out, (guint64)value, slot.size);
        }
    }
}

void ts_nifti_get_qform(const TsNiftiHeader *header, double steps[3][3])
{
    const double *vector = header->quatern;
    double scalar2 = 1 - ts_dot(vector, vector); /* near 0, it is only float32's rounding */
    ts_quaternion_axes(
        (double[]){vector[0], vector[1], vector[2], scalar2 < 1e-7 ? 0 : sqrt(scalar2)}, steps);
    for (int axis = 0; axis < 3; axis++) {
        double length = header->pixdim[axis + 1];
        if (length == 0 || !isfinite(length))
            length = 1;
        for (int row = 0; row < 3; row++)
            steps[axis][row] *= axis == 2 && header->pixdim[0] < 0 ? -length : length;
    }
}

/* Averaging a matrix with its inverse transpose converges to its nearest orthogonal one (Higham,
 * 1986). Returns the determinant. */
static double make_orthogonal(double axes[3][3])
{
    double determinant = 1;
    for (int round = 0; round < 20; round++) {
        double duals[3][3];
        for (int axis = 0; axis < 3; axis++)
            ts_cross(axes[(axis + 1) % 3], axes[(axis + 2) % 3], duals[axis]);
        determinant = ts_dot(axes[0], duals[0]);
        for (int k = 0; k < 9 && determinant != 0; k++)
            axes[k / 3][k % 3] = (axes[k / 3][k % 3] + duals[k / 3][k % 3] / determinant) / 2;
    }
    return determinant;
}

void ts_nifti_set_qform(TsNiftiHeader *header, double steps[3][3])
{
    double m[3][3];
    for (int axis = 0; axis < 3; axis++) {
        header->pixdim[axis + 1] = ts_length(steps[axis]);
        for (int row = 0; row < 3; row++)
            m[axis][row] = steps[axis][row] / header->pixdim[axis + 1];
    }
    header->pixdim[0] = make_orthogonal(m) < 0 ? -1 : 1;
    for (int row = 0; row < 3; row++)
        m[2][row] *= header->pixdim[0];

    /* This is 4 q qᵀ, for q = (x, y, z, w). Its largest row gives q best (Shepperd, 1978). */
    double trace = m[0][0] + m[1][1] + m[2][2], products[4][4];
    products[3][3] = 1 + trace;
    int best = 3;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        products[i][i] = 1 + 2 * m[i][i] - trace;
        products[i][j] = products[j][i] = m[i][j] + m[j][i];
        products[i][3] = products[3][i] = m[j][k] - m[k][j];
        if (products[i][i] > products[best][best])
            best = i;
    }
    double scale = (products[best][3] < 0 ? -0.5 : 0.5) / sqrt(products[best][best]);
    for (int i = 0; i < 3; i++)
        header->quatern[i] = products[best][i] * scale;
}
