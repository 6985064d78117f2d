/* What a TIFF's pages mean. libtiff hands over samples; each program that writes them has its own
 * way to say how they make an image, and each of those ways fills a series. */
#pragma once

#include "io/image/tiff/file.h"

#define TS_TIFF_MOST_AXES 16

/* A role is 'X', 'Y', 'Z', 'C' (channel), 'T' (time), 'S' (parts of a colour) or '?'. */
typedef struct {
    char role;
    guint size;
} TsTiffAxis;

/* The axes within a page. */
enum {
    TS_TIFF_SAMPLE,
    TS_TIFF_DEPTH,
    TS_TIFF_ROW,
    TS_TIFF_COLUMN,
    TS_TIFF_INNER
};

/* Planes that are stored one after another. */
typedef struct {
    guint64 first, count; /* among the series' planes */
    guint page;           /* that has the first */
    bool bare;            /* the others follow its pixels, with no directories */
    char *file;           /* NULL for the file that was opened */
} TsTiffRun;

typedef struct {
    TsTiffPage page; /* like all of them */
    int n_outer;
    TsTiffAxis outer[TS_TIFF_MOST_AXES]; /* from plane to plane, the slowest first */
    TsTiffAxis inner[TS_TIFF_INNER];
    GArray *runs; /* TsTiffRun, in order */

    bool is_array;   /* NumPy's, whose axes the file may not name */
    bool indices;    /* a palette is only for display */
    bool uninverted; /* and so is "white is zero" */
    bool packed;     /* samples of 24 bits begin with their top byte, as GDAL stores them */
    double slope, intercept;
    bool has_no_data;
    double no_data;
    const TsTiffPage *mask; /* 0 where there is no data; may be NULL */

    double spacing[3], origin[3];
    char units[16];
    bool lacks_depth; /* it measures its pixels, but not the distance between slices */
} TsTiffSeries;

void ts_tiff_series_clear(TsTiffSeries *series);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsTiffSeries, ts_tiff_series_clear)

/* Starts afresh with planes like this page, and pixels of size 1. */
void ts_tiff_series_start(TsTiffSeries *series, const TsTiffPage *page);
void ts_tiff_add_axis(TsTiffSeries *series, char role, guint size);
void ts_tiff_add_run(TsTiffSeries *series, TsTiffRun run); /* takes its file name */

/* NULL if no run has this plane. */
const TsTiffRun *ts_tiff_find_run(const TsTiffSeries *series, guint64 plane);

/* Whether a page's pixels are stored so that bare planes can follow them. */
bool ts_tiff_can_be_bare(const TsTiffPage *page);

/* Applies the series option to a file that holds `count` images. `index` comes as the default. */
bool ts_tiff_pick_series(TsReader *reader, guint count, guint *index, GError **error);

/* Each fills the series if the file is of its kind, and else leaves `runs` NULL. */
typedef bool TsTiffDialect(TsTiffFile *file, TsReader *reader, TsTiffSeries *series,
                           GError **error);

/* MetaMorph's STK: one directory, and then bare planes. */
TsTiffDialect ts_tiff_metamorph;

/* Pages that are alike make a stack. Every file is of this kind. */
TsTiffDialect ts_tiff_plain;
