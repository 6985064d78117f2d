#include "app/model/autosave.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "app/pipeline/worker.h"

#define NOTE_SUFFIX ".note"

/* Shared with the jobs, so that the lock is held until the last of them has ended. */
typedef struct {
    char *note, *document;
    int lock;
} Files;

struct TsAutosave {
    TsWorker *worker;
    Files *files; /* NULL while there is nothing on disk */
    TsOrigin *origin;
    void (*failed)(const GError *error, void *data);
    void *data;
};

typedef struct {
    Files *files;
    TsDocument *document; /* NULL to remove the autosave */
    char *title;
} Job;

static char *autosaves_folder(void)
{
    return g_build_filename(g_get_user_state_dir(), "tauscope", "drafts", NULL);
}

static Files *files_new(const char *name)
{
    g_autofree char *folder = autosaves_folder();
    Files *files = g_rc_box_new(Files);

    files->note = g_strconcat(folder, "/", name, NOTE_SUFFIX, NULL);
    files->document = g_strconcat(folder, "/", name, ".tauscope", NULL);
    files->lock = -1;
    return files;
}

static void files_clear(void *data)
{
    Files *files = data;

    if (files->lock >= 0)
        close(files->lock);
    g_free(files->note);
    g_free(files->document);
}

static void files_unref(Files *files)
{
    g_rc_box_release_full(files, files_clear);
}

static bool take_lock(Files *files, int flags)
{
    if (files->lock < 0)
        files->lock = open(files->note, O_RDWR | O_CLOEXEC | flags, 0600);
    return files->lock >= 0 && flock(files->lock, LOCK_EX | LOCK_NB) == 0;
}

static void job_run(void *data, TsTask *task G_GNUC_UNUSED, GError **error)
{
    Job *job = data;
    Files *files = job->files;
    g_autofree char *folder = g_path_get_dirname(files->note);

    if (!job->document) {
        g_unlink(files->document);
        g_unlink(files->note);
    } else if (g_mkdir_with_parents(folder, 0700) != 0 || !take_lock(files, O_CREAT) ||
               pwrite(files->lock, job->title, strlen(job->title) + 1, 0) < 0) {
        ts_fail(error, TS_ERROR_INVALID, "%s: %s", folder, g_strerror(errno));
    } else {
        ts_document_save(job->document, files->document, error);
    }
}

static void job_done(void *data G_GNUC_UNUSED, const GError *error, void *owner)
{
    TsAutosave *autosave = owner;

    if (error && autosave->failed) {
        autosave->failed(error, autosave->data);
        autosave->failed = NULL;
    }
}

static void job_free(void *data)
{
    Job *job = data;

    files_unref(job->files);
    g_clear_pointer(&job->document, ts_document_free);
    g_free(job->title);
    g_free(job);
}

static void queue(TsAutosave *autosave, TsDocument *document, const char *title)
{
    static const TsJobType type = {job_run, job_done, job_free};
    Job *job = g_new(Job, 1);

    *job = (Job){g_rc_box_acquire(autosave->files), document, g_strdup(title)};
    ts_worker_queue(autosave->worker, &type, job);
}

TsAutosave *ts_autosave_new(void (*failed)(const GError *error, void *data), void *data)
{
    TsAutosave *autosave = g_new0(TsAutosave, 1);

    autosave->worker = ts_worker_new(autosave);
    autosave->failed = failed;
    autosave->data = data;
    return autosave;
}

void ts_autosave_free(TsAutosave *autosave)
{
    ts_worker_free(autosave->worker);
    g_clear_pointer(&autosave->files, files_unref);
    g_clear_pointer(&autosave->origin, ts_origin_free);
    g_free(autosave);
}

void ts_autosave_write(TsAutosave *autosave, TsDocument *document, const char *title)
{
    if (!autosave->files) {
        g_autofree char *name = g_uuid_string_random();
        autosave->files = files_new(name);
    }
    queue(autosave, document, title);
}

void ts_autosave_remove(TsAutosave *autosave)
{
    if (!autosave->files)
        return;
    queue(autosave, NULL, NULL);
    g_clear_pointer(&autosave->files, files_unref);
}

bool ts_autosave_busy(const TsAutosave *autosave)
{
    return ts_worker_busy(autosave->worker);
}

/* When the autosave was written, with its lock taken; or 0 if it is not abandoned. */
static gint64 abandoned_since(Files *files)
{
    GStatBuf status;

    if (!take_lock(files, 0))
        return 0;
    if (g_stat(files->document, &status) == 0)
        return MAX(status.st_mtime, 1);
    g_unlink(files->note);
    return 0;
}

TsAutosave *ts_autosave_find_abandoned(void)
{
    g_autofree char *folder = autosaves_folder();
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    Files *newest = NULL;
    gint64 newest_time = 0;

    for (const char *entry; entries && (entry = g_dir_read_name(entries));) {
        if (!g_str_has_suffix(entry, NOTE_SUFFIX))
            continue;
        g_autofree char *name = g_strndup(entry, strlen(entry) - strlen(NOTE_SUFFIX));
        Files *files = files_new(name);
        gint64 time = abandoned_since(files);
        if (time > newest_time) {
            g_clear_pointer(&newest, files_unref);
            newest = g_rc_box_acquire(files);
            newest_time = time;
        }
        files_unref(files);
    }
    if (!newest)
        return NULL;

    g_autofree char *title = NULL;
    bool has_title = g_file_get_contents(newest->note, &title, NULL, NULL) && *title &&
                     g_utf8_validate(title, -1, NULL);
    TsAutosave *autosave = ts_autosave_new(NULL, NULL);
    autosave->files = newest;
    autosave->origin =
        ts_origin_new(TS_ORIGIN_AUTOSAVE, newest->document, has_title ? title : _("Drawing"));
    return autosave;
}

const TsOrigin *ts_autosave_origin(const TsAutosave *autosave)
{
    return autosave->origin;
}

void ts_autosave_adopt(TsAutosave *autosave, TsAutosave *abandoned)
{
    ts_autosave_remove(autosave);
    autosave->files = g_steal_pointer(&abandoned->files);
}
