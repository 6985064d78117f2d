#include "io/base/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define READ_STEP ((size_t)1 << 22)

void ts_reader_guess(TsReader *reader, const char *key, const char *value, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    TsGuess *guess = g_new(TsGuess, 1);
    *guess = (TsGuess){g_strdup(key), g_strdup(value), g_strdup_vprintf(format, args)};
    va_end(args);
    g_ptr_array_add(reader->input->guesses, guess);
}

bool ts_reader_decode_text(TsReader *reader, bool plain, GError **error)
{
    const char *encoding;
    GBytes *text = ts_text_decode(reader->data, reader->size, plain, &encoding, error);
    if (!text)
        return false;
    g_clear_pointer(&reader->text, g_bytes_unref);
    reader->text = text;
    reader->data = g_bytes_get_data(text, &reader->size);
    if (encoding)
        ts_reader_guess(reader, "encoding", encoding, _("The text was read as %s."), encoding);
    return true;
}

void ts_reader_add_path(TsReader *reader, const char *path)
{
    guint count = g_strv_length(reader->input->paths);
    char **paths = reader->input->paths = g_renew(char *, reader->input->paths, count + 2);
    paths[count] = g_strdup(path);
    paths[count + 1] = NULL;
}

char *ts_extension_of(const char *name)
{
    const char *dot = strrchr(name, '.');
    return g_ascii_strdown(dot && !strchr(dot, '/') ? dot + 1 : "", -1);
}

void ts_frame_set_units(TsFrame *frame, const char *units)
{
    if (strlen(units) >= sizeof frame->units || !g_utf8_validate(units, -1, NULL))
        return;
    for (const char *at = units; *at; at = g_utf8_next_char(at))
        if (!g_unichar_isprint(g_utf8_get_char(at)))
            return;
    g_strlcpy(frame->units, units, sizeof frame->units);
}

static bool fail_to_read(GError **error)
{
    if (errno == EISDIR)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file cannot be read: %s. Convert a DICOM series to NIfTI, with "
                         "dcm2niix or 3D Slicer, and save slices or Zarr as one TIFF."),
                       g_strerror(EISDIR));
    return ts_fail(error, TS_ERROR_INVALID, _("The file cannot be read: %s."), g_strerror(errno));
}

static bool check_file_size(double size, GError **error)
{
    if (size > TS_MAX_FILE_BYTES)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The file is over the limit of 2 GiB. Crop it or split it."));
    return ts_check_memory(size, error);
}

/* Read, not mapped: a mapped file that another program truncates raises SIGBUS. A pipe has no size,
 * so the buffer grows. */
static GBytes *read_all(int descriptor, size_t expected, TsTask *task, GError **error)
{
    g_autofree char *data = NULL;
    size_t size = 0, capacity = 0;
    while (ts_task_check(task, error)) {
        if (size == capacity) {
            if (!check_file_size(MAX(size, expected), error))
                return NULL;
            capacity = MIN(MAX(expected + 1, 2 * size + 4096), (size_t)TS_MAX_FILE_BYTES + 1);
            char *larger = g_try_realloc(data, capacity);
            if (!larger) {
                ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory to read the file."));
                return NULL;
            }
            data = larger;
        }
        ssize_t count = read(descriptor, data + size, MIN(capacity - size, READ_STEP));
        if (count == 0)
            return g_bytes_new_take(g_steal_pointer(&data), size);
        if (count < 0 && errno != EINTR) {
            fail_to_read(error);
            return NULL;
        }
        size += MAX(count, 0);
    }
    return NULL;
}

GBytes *ts_load_file(const char *path, TsTask *task, GError **error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        fail_to_read(error);
        return NULL;
    }
    struct stat status;
    bool sized = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    GBytes *bytes = read_all(descriptor, sized ? status.st_size : 0, task, error);
    close(descriptor);
    return bytes;
}
