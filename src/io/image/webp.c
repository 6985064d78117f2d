/* WebP through libwebp, turned as its EXIF orientation says. An animation's frames are its times.
 */
#include <webp/demux.h>

#include "io/image/numbers.h"

#define BYTES_PER_PIXEL 16 /* the decoder's two canvases and its scratch */
#define LOSSLESS 2         /* among the formats of WebPBitstreamFeatures */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(WebPAnimDecoder, WebPAnimDecoderDelete)

static int orientation_of(const WebPDemuxer *chunks)
{
    WebPChunkIterator exif;
    if (!WebPDemuxGetChunk(chunks, "EXIF", 1, &exif))
        return 1;
    int orientation = ts_exif_orientation(exif.chunk.bytes, exif.chunk.size);
    WebPDemuxReleaseChunkIterator(&exif);
    return orientation;
}

static bool is_lossy(const WebPDemuxer *chunks, int time)
{
    WebPIterator frame;
    WebPBitstreamFeatures features;
    if (!WebPDemuxGetFrame(chunks, time + 1, &frame))
        return true;
    bool known =
        WebPGetFeatures(frame.fragment.bytes, frame.fragment.size, &features) == VP8_STATUS_OK;
    WebPDemuxReleaseIterator(&frame);
    return !known || features.format != LOSSLESS;
}

static bool decode_webp(TsReader *reader, TsRaster *raster, GError **error)
{
    WebPBitstreamFeatures features;
    if (WebPGetFeatures(reader->data, reader->size, &features) != VP8_STATUS_OK)
        return ts_fail_damaged(error, "WebP", NULL);
    double count = (double)features.width * features.height;
    if (!ts_check_pixels(count, error) || !ts_check_memory(BYTES_PER_PIXEL * count, error))
        return false;
    g_autoptr(WebPAnimDecoder) decoder =
        WebPAnimDecoderNew(&(WebPData){reader->data, reader->size}, NULL);
    WebPAnimInfo info;
    if (!decoder || !WebPAnimDecoderGetInfo(decoder, &info))
        return ts_fail_damaged(error, "WebP", NULL);
    int time;
    if (!ts_reader_pick_time(reader, (int)info.frame_count, &time, error) ||
        !ts_raster_init(raster, 2, info.canvas_width, info.canvas_height, 1, 255,
                        features.has_alpha, error) ||
        !ts_raster_add_codes(raster, TS_CODES_COLOURS, error))
        return false;

    uint8_t *pixels = NULL;
    for (int frame = 0, stamp; frame <= time; frame++) {
        if (!ts_task_check(reader->task, error))
            return false;
        if (!WebPAnimDecoderGetNext(decoder, &pixels, &stamp))
            return ts_fail_damaged(error, "WebP", NULL);
    }
    ts_raster_set_bytes(raster, 0, pixels, 4, ts_grid_count(&raster->lattice));
    const WebPDemuxer *chunks = WebPAnimDecoderGetDemuxer(decoder);
    raster->lossy = is_lossy(chunks, time);
    return ts_raster_orient(raster, orientation_of(chunks), error);
}

static TsMatch probe_webp(const TsProbe *probe)
{
    return probe->size >= 12 && TS_PROBE_BEGINS(probe, "RIFF") &&
                   memcmp(probe->data + 8, "WEBP", 4) == 0
               ? TS_MATCH_SIGNATURE
               : TS_MATCH_NONE;
}

const TsFormat ts_webp_format = {"webp", "webp", probe_webp, .decode = decode_webp};
