/* The header of NIfTI-1 and NIfTI-2, as nifti1.h and nifti2.h of the NIfTI C library define them.
 */
#pragma once

#include "io/base/binary.h"

#define TS_NIFTI_LARGEST_HEADER 540

/* The members are the standard's, all as doubles. */
typedef struct {
    int version; /* 1 or 2; 0 for Analyze 7.5, which has no placement */
    bool big_endian;
    bool attached; /* the data follows, and is not in an .img file */
    double dim[8], pixdim[8];
    double datatype, bitpix, intent_code, xyzt_units;
    double vox_offset, scl_slope, scl_inter;
    double qform_code, sform_code;
    double quatern[3], qoffset[3], srow[3][4];
} TsNiftiHeader;

static inline size_t ts_nifti_header_size(const TsNiftiHeader *header)
{
    return header->version == 2 ? TS_NIFTI_LARGEST_HEADER : 348;
}

/* False if the data does not begin with a whole header. */
bool ts_nifti_header_load(TsNiftiHeader *header, const guint8 *data, size_t size);

/* Little-endian and attached, into zeroed bytes. */
void ts_nifti_header_store(const TsNiftiHeader *header, const char *description, guint8 *data);

/* The qform as the step along each axis, and back. Setting it takes the nearest rotation. */
void ts_nifti_get_qform(const TsNiftiHeader *header, double steps[3][3]);
void ts_nifti_set_qform(TsNiftiHeader *header, double steps[3][3]);
