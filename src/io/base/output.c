/* Data goes to a file with no name, which the kernel discards if the process dies. Where that file
 * can live in the destination's folder, committing only names it; otherwise it is copied. */
#include "io/base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "io/base/signals.h"

#define MOST_LINKS 40

struct TsOutput {
    char *name;     /* for messages */
    char *target;   /* the path with its symbolic links followed */
    bool is_stream; /* a pipe, device or open descriptor: written to, never replaced */
    bool replaces;
    struct stat old;
    int descriptor;
    int first_errno;
    FILE *stream;
};

static bool fail(const TsOutput *output, int number, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID, _("%s: The file cannot be written: %s."), output->name,
                   g_strerror(number));
}

static bool write_all(int descriptor, const char *data, size_t size)
{
    while (size > 0) {
        ssize_t written = write(descriptor, data, size);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0) {
            data += written;
            size -= written;
        }
    }
    return true;
}

/* stdio forgets why a write failed, so the stream is built on callbacks that remember. */
static ssize_t stream_write(void *cookie, const char *data, size_t size)
{
    TsOutput *output = cookie;
    if (!output->first_errno && !write_all(output->descriptor, data, size))
        output->first_errno = errno;
    return size;
}

static ssize_t stream_read(void *cookie, char *data, size_t size)
{
    const TsOutput *output = cookie;
    return read(output->descriptor, data, size);
}

static int stream_seek(void *cookie, off64_t *offset, int whence)
{
    const TsOutput *output = cookie;
    *offset = lseek64(output->descriptor, *offset, whence);
    return *offset < 0 ? -1 : 0;
}

/* Unlike realpath(), this follows a dangling link, and stops at a descriptor like /dev/stdout. */
static void follow_links(TsOutput *output)
{
    for (int i = 0; i < MOST_LINKS; i++) {
        g_autofree char *link = g_file_read_link(output->target, NULL);
        if (!link)
            return;
        g_autofree char *folder = g_path_get_dirname(output->target);
        struct statfs system;
        if (statfs(folder, &system) == 0 && system.f_type == PROC_SUPER_MAGIC) {
            output->is_stream = true;
            return;
        }
        g_free(output->target);
        output->target =
            g_path_is_absolute(link) ? g_strdup(link) : g_build_filename(folder, link, NULL);
    }
}

/* Returns 0 or an errno value. */
static int open_unnamed(TsOutput *output)
{
    if (stat(output->target, &output->old) == 0) {
        if (S_ISDIR(output->old.st_mode))
            return EISDIR;
        if (access(output->target, W_OK) != 0)
            return errno;
        output->replaces = true;
        output->is_stream |= !S_ISREG(output->old.st_mode);
    } else if (errno != ENOENT || !*output->target) {
        return errno;
    }
    if (!output->is_stream) {
        g_autofree char *folder = g_path_get_dirname(output->target);
        if (access(folder, W_OK) != 0)
            return errno;
        output->descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    }
    if (output->descriptor < 0)
        output->descriptor = memfd_create("tauscope-output", MFD_CLOEXEC);
    return output->descriptor < 0 ? errno : 0;
}

TsOutput *ts_output_open(const char *path, GError **error)
{
    g_autoptr(TsOutput) output = g_new0(TsOutput, 1);
    output->name = g_filename_display_name(path);
    output->target = g_strdup(path);
    output->descriptor = -1;
    follow_links(output);

    int number = open_unnamed(output);
    if (!number) {
        cookie_io_functions_t functions = {stream_read, stream_write, stream_seek, NULL};
        output->stream = fopencookie(output, "w+", functions);
    }
    if (!output->stream) {
        fail(output, number ? number : ENOMEM, error);
        return NULL;
    }
    return g_steal_pointer(&output);
}

FILE *ts_output_stream(TsOutput *output)
{
    return output->stream;
}

/* Gives the file the old one's owner and mode where that is allowed, and puts it on disk. */
static bool settle(const TsOutput *output, int descriptor)
{
    if (output->replaces) {
        mode_t mode = output->old.st_mode & 0777;
        if (fchown(descriptor, output->old.st_uid, output->old.st_gid) != 0 &&
            fchown(descriptor, (uid_t)-1, output->old.st_gid) != 0)
            mode = (mode & ~S_IRWXG) | (mode & S_IRWXO) << 3; /* another group gains nothing */
        fchmod(descriptor, mode);
    }
    return fsync(descriptor) == 0 || errno == EINVAL;
}

static int copy_to(const TsOutput *output, const char *path, int flags)
{
    int descriptor = open(path, flags | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return errno;
    char buffer[1 << 16];
    off_t offset = 0;
    ssize_t size;
    while ((size = pread(output->descriptor, buffer, sizeof buffer, offset)) > 0 &&
           !ts_signals_waiting() && write_all(descriptor, buffer, size))
        offset += size;
    int number = size == 0 && (output->is_stream || settle(output, descriptor)) ? 0 : errno;
    if (close(descriptor) != 0 && !number)
        number = errno;
    return number;
}

static int replace_target(const TsOutput *output)
{
    if (!settle(output, output->descriptor))
        return errno;
    g_autofree char *self = g_strdup_printf("/proc/self/fd/%d", output->descriptor);
    if (!output->replaces &&
        linkat(AT_FDCWD, self, AT_FDCWD, output->target, AT_SYMLINK_FOLLOW) == 0)
        return 0;

    g_autofree char *folder = g_path_get_dirname(output->target);
    g_autofree char *unique = g_uuid_string_random();
    g_autofree char *temporary = g_strdup_printf("%s/.tauscope-%s", folder, unique);

    ts_signals_hold();
    int number = 0;
    if (linkat(AT_FDCWD, self, AT_FDCWD, temporary, AT_SYMLINK_FOLLOW) != 0)
        number = copy_to(output, temporary, O_CREAT | O_EXCL);
    if (!number && ts_signals_waiting())
        number = EINTR;
    if (!number && rename(temporary, output->target) != 0)
        number = errno;
    if (number)
        unlink(temporary);
    ts_signals_release();
    return number;
}

bool ts_output_commit(TsOutput *output, GError **error)
{
    fflush(output->stream);
    int number = output->first_errno;
    if (!number)
        number =
            output->is_stream ? copy_to(output, output->target, O_APPEND) : replace_target(output);
    return number ? fail(output, number, error) : true;
}

void ts_output_free(TsOutput *output)
{
    if (!output)
        return;
    if (output->stream)
        fclose(output->stream);
    if (output->descriptor >= 0)
        close(output->descriptor);
    g_free(output->name);
    g_free(output->target);
    g_free(output);
}

bool ts_output_check_not_input(const char *path, const char *const *inputs, GError **error)
{
    struct stat output, input;
    if (!inputs || stat(path, &output) != 0 || !S_ISREG(output.st_mode))
        return true;
    for (; *inputs; inputs++) {
        if (stat(*inputs, &input) == 0 && input.st_dev == output.st_dev &&
            input.st_ino == output.st_ino) {
            g_autofree char *name = g_filename_display_name(path);
            return ts_fail(error, TS_ERROR_INVALID,
                           _("%s: This file is an input, so it will not be overwritten. Choose "
                             "another name."),
                           name);
        }
    }
    return true;
}
