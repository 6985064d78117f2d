#include "io/base/link.h"

#include <glib/gstdio.h>
#include <stdlib.h>

#include "io/base/format.h"

static bool lies_in(const char *path, const char *folder)
{
    return path && folder && g_str_has_prefix(path, folder) &&
           (path[strlen(folder)] == '/' || g_str_equal(folder, "/"));
}

/* Data stores such as git-annex make every file a symbolic link, so a link may lead anywhere if the
 * file that names it is one too. */
static bool stays_in(const char *path, const char *folder, const char *from)
{
    g_autofree char *real = realpath(path, NULL), *real_folder = realpath(folder, NULL);
    return lies_in(real, real_folder) || g_file_test(from, G_FILE_TEST_IS_SYMLINK);
}

static char *fail_link(const char *format, const char *name, GError **error)
{
    g_autofree char *shown = g_utf8_make_valid(name, (gssize)MIN(strlen(name), 200));
    ts_fail(error, TS_ERROR_INVALID, format, shown);
    return NULL;
}

char *ts_link_find(const char *from, const char *name, GError **error)
{
    if (!from)
        return fail_link(_("The data is in another file, “%s”. Open it from its folder."), name,
                         error);
    g_autofree char *given_folder = g_path_get_dirname(from);
    g_autofree char *folder = realpath(given_folder, NULL);
    if (!folder)
        folder = g_canonicalize_filename(given_folder, NULL);
    g_autofree char *slashed = g_strdelimit(g_strdup(name), "\\", '/');
    g_autofree char *path = g_canonicalize_filename(slashed, folder);
    bool outside = !lies_in(path, folder) || g_uri_peek_scheme(slashed);
    if (outside) {
        g_autofree char *base = g_path_get_basename(slashed);
        g_free(path);
        path = g_build_filename(folder, base, NULL);
    }
    bool found = g_file_test(path, G_FILE_TEST_IS_REGULAR);
    if (found && stays_in(path, folder, from))
        return g_steal_pointer(&path);
    return fail_link(found || outside
                         ? _("The data file “%s” lies outside this file's folder, so it is not "
                             "opened. Copy it there.")
                         : _("The data file “%s” was not found."),
                     name, error);
}

GBytes *ts_link_load(TsReader *reader, const char *name, GError **error)
{
    g_autofree char *path = ts_link_find(reader->path, name, error);
    if (!path)
        return NULL;
    ts_reader_add_path(reader, path);
    GBytes *bytes = ts_load_file(path, reader->task, error);
    if (!bytes) {
        g_autofree char *shown = g_filename_display_basename(path);
        g_prefix_error(error, "%s: ", shown);
    }
    return bytes;
}

GBytes *ts_link_peek(const char *path, const char *extensions, size_t most)
{
    GStatBuf status;
    if (!ts_has_extension(path, extensions) || g_stat(path, &status) != 0 ||
        !S_ISREG(status.st_mode))
        return NULL;
    size_t size = MIN((size_t)status.st_size, most);
    g_autofree char *data = ts_alloc(size, 1, NULL);
    FILE *stream = data ? fopen(path, "rbe") : NULL;
    if (!stream)
        return NULL;
    size = fread(data, 1, size, stream);
    fclose(stream);
    return g_bytes_new_take(g_steal_pointer(&data), size);
}

void ts_link_add(const char *from, const char *name, GStrvBuilder *paths)
{
    g_autofree char *path = ts_link_find(from, name, NULL);
    if (path)
        g_strv_builder_add(paths, path);
}
