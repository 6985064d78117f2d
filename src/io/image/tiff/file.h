/* A TIFF in memory, opened with libtiff, and the list of its pages. */
#pragma once

#include <tiffio.h>

#include "io/base/reader.h"

typedef struct {
    guint64 offset; /* of its directory */
    uint32_t width, height, depth;
    uint16_t bits, samples, format, photometric, compression, orientation;
    bool planar; /* each sample has a plane of its own */
    bool has_alpha;
    bool reduced, is_mask; /* a thumbnail or a level of a pyramid; the transparency of another */
    char *shape;           /* its description, if that may be tifffile's */
} TsTiffPage;

typedef struct {
    GBytes *bytes;
    TIFF *tiff;
    GArray *pages;     /* TsTiffPage: the chain of directories; never empty */
    char *description; /* the first page's; never NULL */
    guint64 shift;     /* added to every offset that is read, to reach planes with no directory */

    /* Private. */
    guint64 position, traffic;
    bool cut_short;
    bool undeclared; /* a page has more samples than its tags explain */
    char reason[160];
} TsTiffFile;

/* Keeps a reference to the bytes. */
TsTiffFile *ts_tiff_open(GBytes *bytes, TsTask *task, GError **error);
void ts_tiff_close(TsTiffFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsTiffFile, ts_tiff_close)

static inline const TsTiffPage *ts_tiff_page(const TsTiffFile *file, guint index)
{
    return &g_array_index(file->pages, TsTiffPage, index);
}

/* Makes a page libtiff's current one. */
bool ts_tiff_select(TsTiffFile *file, const TsTiffPage *page, GError **error);

/* The values of a private tag of the current page, and their count; NULL if it is absent or of
 * another type. */
const void *ts_tiff_get_tag(TIFF *tiff, uint32_t tag, TIFFDataType type, uint32_t *count);

/* Appends the directories that hang under the first page to the list. */
bool ts_tiff_list_children(TsTiffFile *file, GError **error);

/* Whether two pages can be slices of one stack. */
bool ts_tiff_pages_match(const TsTiffPage *a, const TsTiffPage *b);

/* With libtiff's reason, if it gave one. Returns false. */
bool ts_tiff_fail(const TsTiffFile *file, GError **error);
