/* Well-known formats that are not read, each with what to convert it to. An extension is listed
 * only where no list of numbers is likely to have it. */
#include "io/base/format.h"

static TsMatch sure(bool matches)
{
    return matches ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

static TsMatch likely(bool matches)
{
    return matches ? TS_MATCH_START : TS_MATCH_NONE;
}

static bool has_at(const TsProbe *probe, size_t offset, const char *text)
{
    return probe->size >= offset + strlen(text) &&
           memcmp(probe->data + offset, text, strlen(text)) == 0;
}

static bool has_tag(const TsProbe *probe, const char *tag)
{
    return *probe->text == '<' && strstr(probe->text, tag);
}

static TsMatch probe_dxf(const TsProbe *probe)
{
    TsSpan first = ts_probe_first_word(probe);
    return sure(has_at(probe, 0, "AutoCAD Binary DXF") ||
                ((ts_span_is(first, "0") || ts_span_is(first, "999")) &&
                 ts_probe_count_lines(probe, "SECTION")));
}

static TsMatch probe_dwg(const TsProbe *probe)
{
    return sure(has_at(probe, 0, "AC10") && probe->size > 6 && probe->data[6] == 0);
}

static TsMatch probe_geojson(const TsProbe *probe)
{
    return likely(*probe->text == '{' && strstr(probe->text, "\"type\"") &&
                  (strstr(probe->text, "\"coordinates\"") || strstr(probe->text, "\"arcs\"") ||
                   strstr(probe->text, "\"FeatureCollection\"")));
}

static TsMatch probe_shapefile(const TsProbe *probe)
{
    return sure(TS_PROBE_BEGINS(probe, "\0\0\x27\x0a\0\0\0\0"));
}

static TsMatch probe_map_markup(const TsProbe *probe)
{
    return likely(has_tag(probe, "<kml") || has_tag(probe, "<gpx") || has_tag(probe, "<osm "));
}

static TsMatch probe_dicom(const TsProbe *probe)
{
    return sure(has_at(probe, 128, "DICM"));
}

static TsMatch probe_step(const TsProbe *probe)
{
    return sure(g_str_has_prefix(probe->text, "ISO-10303-21"));
}

static TsMatch probe_scene(const TsProbe *probe)
{
    return likely(has_at(probe, 0, "Kaydara FBX") || has_at(probe, 0, "; FBX") ||
                  has_at(probe, 0, "BLENDER") || has_at(probe, 0, "PXR-USDC") ||
                  has_at(probe, 0, "#usda") || has_at(probe, 0, "#VRML") ||
                  (has_at(probe, 0, "PK\3\4") && g_str_equal(probe->extension, "usdz")) ||
                  has_tag(probe, "<COLLADA") || has_tag(probe, "<X3D") || has_tag(probe, "<amf"));
}

static TsMatch probe_draco(const TsProbe *probe)
{
    return sure(has_at(probe, 0, "DRACO\2") || has_at(probe, 0, "DRACO\1"));
}

static TsMatch probe_cortex(const TsProbe *probe)
{
    return sure(has_tag(probe, "<GIFTI") || has_at(probe, 0, "\xff\xff\376created by"));
}

static TsMatch probe_gerber(const TsProbe *probe)
{
    return likely(strstr(probe->text, "%FSLA") && strstr(probe->text, "*%"));
}

static TsMatch probe_vtk(const TsProbe *probe)
{
    return sure(has_at(probe, 0, "# vtk DataFile") || has_tag(probe, "<VTKFile"));
}

static TsMatch probe_hdf5(const TsProbe *probe)
{
    return sure(has_at(probe, 0, "\x89HDF\r\n") || has_at(probe, 0, "CDF\1") ||
                has_at(probe, 0, "CDF\2") || has_at(probe, 0, "MATLAB 5.0 MAT") ||
                has_at(probe, 0, "MATLAB 7.3 MAT"));
}

static TsMatch probe_microscope(const TsProbe *probe)
{
    return likely(has_at(probe, 0, "ZISRAWFILE") || has_at(probe, 0, "\xda\xce\xbe\x0a") ||
                  (has_at(probe, 208, "MAP ") && memchr(probe->data, 0, 16)));
}

static TsMatch probe_roi(const TsProbe *probe)
{
    return sure(TS_PROBE_BEGINS(probe, "Iout\0"));
}

static TsMatch probe_page(const TsProbe *probe)
{
    return sure(has_at(probe, 0, "%PDF-") || has_at(probe, 0, "%!PS") ||
                has_at(probe, 0, "\xc5\xd0\xd3\xc6"));
}

static TsMatch probe_picture(const TsProbe *probe)
{
    return sure(TS_PROBE_BEGINS(probe, "8BPS\0") || has_at(probe, 0, "gimp xcf") ||
                has_at(probe, 4, "ftyphei") || has_at(probe, 4, "ftypmif1") ||
                has_at(probe, 4, "ftypavif") || has_at(probe, 4, "jP  \r\n") ||
                has_at(probe, 4, "JXL \r\n") || has_at(probe, 0, "v/1\1"));
}

static TsMatch probe_scan(const TsProbe *probe)
{
    return sure((has_at(probe, 0, "LASF") && memchr(probe->data, 0, MIN(probe->size, 32))) ||
                has_at(probe, 0, "ASTM-E57") ||
                (ts_probe_count_lines(probe, "FIELDS") && strstr(probe->text, "\nDATA binary")));
}

static TsMatch probe_workbook(const TsProbe *probe)
{
    return likely(has_at(probe, 0, "\xd0\xcf\x11\xe0"));
}

static TsMatch probe_archive(const TsProbe *probe)
{
    return likely((has_at(probe, 0, "BZh") && has_at(probe, 4, "1AY&SY")) ||
                  has_at(probe, 0, "\3757zXZ") || has_at(probe, 0, "7z\xbc\xaf") ||
                  has_at(probe, 0, "\x28\xb5\x2f\xfd") || has_at(probe, 257, "ustar"));
}

static TsMatch probe_zip(const TsProbe *probe)
{
    return likely(has_at(probe, 0, "PK\3\4"));
}

static TsMatch probe_npz(const TsProbe *probe)
{
    return sure(probe_zip(probe) && g_str_equal(probe->extension, "npz"));
}

/* clang-format off */
const TsFormat ts_refused_formats[] = {
    {"dxf", "dxf", probe_dxf, .instead =
     N_("DXF drawings are not read. Convert it to SVG, with Inkscape, LibreCAD or the CAD program.")},
    {"dwg", "dwg", probe_dwg, .instead =
     N_("DWG drawings are not read. Export it from the CAD program as SVG, or a solid as STL.")},
    {"geojson", "geojson topojson", probe_geojson, .instead =
     N_("GeoJSON is not read. Convert it to a CSV of vertices or to SVG, with QGIS or mapshaper, or "
        "to a GeoTIFF with gdal_rasterize.")},
    {"shapefile", "shp gpkg", probe_shapefile, .instead =
     N_("Shapefiles and GeoPackages are not read. Convert it to a CSV of vertices or to SVG, with "
        "QGIS or mapshaper, or to a GeoTIFF with gdal_rasterize.")},
    {"kml", "kml gpx osm", probe_map_markup, .instead =
     N_("KML, GPX and OpenStreetMap files are not read. Convert it to a CSV of vertices, with QGIS.")},
    {"dicom", "dcm dicom ima", probe_dicom, .instead =
     N_("DICOM is not read. Convert the series to NIfTI or NRRD, with dcm2niix or 3D Slicer.")},
    {"step", "step stp ifc", probe_step, .instead =
     N_("STEP and IFC models are not read. Convert it to STL, OBJ or 3MF, with FreeCAD or the CAD program.")},
    {"iges", "iges igs brep sldprt 3dm skp f3d", .instead =
     N_("IGES and native CAD models are not read. Export it as STL, OBJ or 3MF.")},
    {"scene", "fbx dae blend usd usda usdc 3ds wrl x3d amf", probe_scene, .instead =
     N_("FBX, COLLADA, USD, 3DS, VRML, X3D, AMF and Blender files are not read. Convert it to glTF, "
        "OBJ or STL, with Blender.")},
    {"draco", "drc", probe_draco, .instead =
     N_("Draco meshes are not read. Convert it to PLY or OBJ, with draco_decoder.")},
    {"gifti", "gii", probe_cortex, .instead =
     N_("GIFTI and FreeSurfer surfaces are not read. Convert it to STL, with mris_convert.")},
    {"gerber", "gbr", probe_gerber, .instead =
     N_("Gerber files are not read. Export the layer as SVG, with KiCad or gerbv.")},
    {"gcode", "gcode bgcode", .instead =
     N_("G-code is not read. Open the STL, 3MF or SVG that it was made from.")},
    {"vtk", "vtk vti vtp vtu", probe_vtk, .instead =
     N_("VTK files are not read. With ParaView, save a surface as STL or PLY, or a volume as "
        "MetaImage (.mha).")},
    {"hdf5", "h5 hdf5 ims", probe_hdf5, .instead =
     N_("HDF5, netCDF and MATLAB files are not read. Save the array as .npy or TIFF.")},
    {"microscope", "czi lif nd2 oib oir mrc dm3 dm4", probe_microscope, .instead =
     N_("CZI, LIF, ND2, MRC and other microscopes' files are not read. Convert it to TIFF, with Fiji.")},
    {"roi", "", probe_roi, .instead =
     N_("ImageJ ROIs are not read. In Fiji, make a mask of it and save that as TIFF.")},
    {"freesurfer", "mgh mgz mnc", .instead =
     N_("MGH and MINC volumes are not read. Convert it to NIfTI, with mri_convert or 3D Slicer.")},
    {"pdf", "pdf eps ai cdr emf wmf", probe_page, .instead =
     N_("PDF, PostScript and other programs' drawings are not read. Convert it to SVG, with Inkscape.")},
    {"picture", "psd xcf heic heif avif jp2 jxl exr tga dds ico pcx pam pfm xpm xbm qoi fits", probe_picture, .instead =
     N_("HEIC, AVIF, JPEG 2000, JPEG XL, EXR, TGA, DDS, PSD, XCF, ICO, PCX, PAM, PFM, XPM, XBM, QOI "
        "and FITS images are not read. Convert it to PNG or TIFF, with GIMP or ImageMagick.")},
    {"scan", "laz e57", probe_scan, .instead =
     N_("LAS, E57 and binary PCD clouds are not read. Convert it to PLY or XYZ, with CloudCompare.")},
    {"font", "ttf otf woff woff2", .instead =
     N_("Fonts are not read. Install it and type with the Text tool, or save the text as SVG.")},
    {"xls", "", probe_workbook, .instead =
     N_("The file is an old workbook or office document. Save the sheet as CSV.")},
    {"npz", "", probe_npz, .instead =
     N_("An .npz holds several arrays. Save the one that you want as .npy.")},
    {"archive", "", probe_archive, .instead =
     N_("The file is an archive, or compressed other than by gzip. Unpack it.")},
    {"zip", "", probe_zip, .instead =
     N_("The file is a workbook or a ZIP archive. Save the sheet as CSV, or unpack it.")},
    {NULL},
};
/* clang-format on */
