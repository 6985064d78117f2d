#include "app/model/origin.h"

#include "io/samples.h"

TsOrigin *ts_origin_new(TsOriginKind kind, const char *location, const char *title)
{
    TsOrigin *origin = g_new0(TsOrigin, 1);

    origin->kind = kind;
    origin->location = g_strdup(location);
    origin->title = g_strdup(title);
    return origin;
}

TsOrigin *ts_origin_for_argument(const char *argument)
{
    const char *sample = ts_sample_in_argument(argument);
    return sample ? ts_origin_for_sample(sample) : ts_origin_for_file(argument);
}

TsOrigin *ts_origin_for_file(const char *path)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *title = g_filename_display_basename(absolute);
    return ts_origin_new(TS_ORIGIN_FILE, absolute, title);
}

TsOrigin *ts_origin_for_sample(const char *name)
{
    const TsSample *sample = ts_samples();

    while (sample->name && !g_str_equal(sample->name, name))
        sample++;
    return ts_origin_new(TS_ORIGIN_SAMPLE, name, sample->name ? _(sample->title) : _("Sample"));
}

TsOrigin *ts_origin_for_bytes(GBytes *bytes, const char *title)
{
    TsOrigin *origin = ts_origin_new(TS_ORIGIN_BYTES, NULL, title);
    origin->bytes = g_bytes_ref(bytes);
    return origin;
}

TsOrigin *ts_origin_copy(const TsOrigin *origin)
{
    TsOrigin *copy = ts_origin_new(origin->kind, origin->location, origin->title);

    copy->bytes = origin->bytes ? g_bytes_ref(origin->bytes) : NULL;
    copy->options = origin->options;
    return copy;
}

void ts_origin_free(TsOrigin *origin)
{
    g_free(origin->location);
    g_free(origin->title);
    g_clear_pointer(&origin->bytes, g_bytes_unref);
    g_free(origin);
}

TsInput *ts_origin_read(const TsOrigin *origin, TsTask *task, GError **error)
{
    if (origin->kind == TS_ORIGIN_SAMPLE)
        return ts_sample_read(origin->location, &origin->options, task, error);
    if (origin->kind == TS_ORIGIN_BYTES)
        return ts_read_bytes(origin->bytes, origin->title, &origin->options, task, error);
    return ts_read_file(origin->location, &origin->options, task, error);
}

char *ts_origin_argument(const TsOrigin *origin)
{
    if (origin->kind == TS_ORIGIN_SAMPLE)
        return g_strconcat(TS_SAMPLE_PREFIX, origin->location, NULL);
    return origin->kind == TS_ORIGIN_FILE ? g_strdup(origin->location) : NULL;
}

char *ts_origin_stem(const TsOrigin *origin)
{
    char *stem = g_strdup(origin->kind == TS_ORIGIN_SAMPLE ? origin->location : origin->title);
    char *dot = strrchr(stem, '.');

    if (dot && dot != stem)
        *dot = '\0';
    return stem;
}
