#include "app/model/watch.h"

#include <glib/gstdio.h>

typedef struct {
    TsWatch *watch;
    char *path;
    GStatBuf seen;
    GFileMonitor *monitor;
} Watched;

struct TsWatch {
    GPtrArray *files;
    void (*changed)(void *data);
    void *data;
};

static void file_event(Watched *watched, GFile *file G_GNUC_UNUSED, GFile *other G_GNUC_UNUSED,
                       GFileMonitorEvent event)
{
    const GStatBuf *seen = &watched->seen;
    GStatBuf now;

    if (event != G_FILE_MONITOR_EVENT_CHANGES_DONE_HINT || g_stat(watched->path, &now) != 0)
        return;
    if (now.st_ino == seen->st_ino && now.st_size == seen->st_size &&
        now.st_mtim.tv_sec == seen->st_mtim.tv_sec && now.st_mtim.tv_nsec == seen->st_mtim.tv_nsec)
        return;
    watched->seen = now;
    watched->watch->changed(watched->watch->data);
}

static void watched_free(void *data)
{
    Watched *watched = data;

    if (watched->monitor) {
        g_signal_handlers_disconnect_by_data(watched->monitor, watched);
        g_file_monitor_cancel(watched->monitor);
        g_object_unref(watched->monitor);
    }
    g_free(watched->path);
    g_free(watched);
}

TsWatch *ts_watch_new(const char *const *paths, void (*changed)(void *data), void *data)
{
    TsWatch *watch = g_new(TsWatch, 1);

    *watch = (TsWatch){g_ptr_array_new_with_free_func(watched_free), changed, data};
    for (; paths && *paths; paths++) {
        g_autoptr(GFile) file = g_file_new_for_path(*paths);
        Watched *watched = g_new0(Watched, 1);

        watched->watch = watch;
        watched->path = g_strdup(*paths);
        if (g_stat(*paths, &watched->seen) == 0)
            watched->monitor = g_file_monitor_file(file, G_FILE_MONITOR_NONE, NULL, NULL);
        if (watched->monitor)
            g_signal_connect_swapped(watched->monitor, "changed", G_CALLBACK(file_event), watched);
        g_ptr_array_add(watch->files, watched);
    }
    return watch;
}

void ts_watch_free(TsWatch *watch)
{
    g_ptr_array_unref(watch->files);
    g_free(watch);
}
