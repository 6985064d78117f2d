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

struct TsDraft {
    TsWorker *worker;
    Files *files; /* NULL while there is nothing on disk */
    TsOrigin *origin;
    void (*failed)(const GError *error, void *data);
    void *data;
};

typedef struct {
    Files *files;
    TsDocument *document; /* NULL to remove the draft */
    char *title;
} Job;

static char *drafts_folder(void)
{
    return g_build_filename(g_get_user_state_dir(), "tauscope", "drafts", NULL);
}

static Files *files_new(const char *name)
{
    g_autofree char *folder = drafts_folder();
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
    TsDraft *draft = owner;

    if (error && draft->failed) {
        draft->failed(error, draft->data);
        draft->failed = NULL;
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

static void queue(TsDraft *draft, TsDocument *document, const char *title)
{
    static const TsJobType type = {job_run, job_done, job_free};
    Job *job = g_new(Job, 1);

    *job = (Job){g_rc_box_acquire(draft->files), document, g_strdup(title)};
    ts_worker_queue(draft->worker, &type, job);
}

TsDraft *ts_draft_new(void (*failed)(const GError *error, void *data), void *data)
{
    TsDraft *draft = g_new0(TsDraft, 1);

    draft->worker = ts_worker_new(draft);
    draft->failed = failed;
    draft->data = data;
    return draft;
}

void ts_draft_free(TsDraft *draft)
{
    ts_worker_free(draft->worker);
    g_clear_pointer(&draft->files, files_unref);
    g_clear_pointer(&draft->origin, ts_origin_free);
    g_free(draft);
}

void ts_draft_write(TsDraft *draft, TsDocument *document, const char *title)
{
    if (!draft->files) {
        g_autofree char *name = g_uuid_string_random();
        draft->files = files_new(name);
    }
    queue(draft, document, title);
}

void ts_draft_remove(TsDraft *draft)
{
    if (!draft->files)
        return;
    queue(draft, NULL, NULL);
    g_clear_pointer(&draft->files, files_unref);
}

bool ts_draft_busy(const TsDraft *draft)
{
    return ts_worker_busy(draft->worker);
}

/* When the draft was written, with its lock taken; or 0 if it is not abandoned. */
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

TsDraft *ts_draft_find_abandoned(void)
{
    g_autofree char *folder = drafts_folder();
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
    TsDraft *draft = ts_draft_new(NULL, NULL);
    draft->files = newest;
    draft->origin =
        ts_origin_new(TS_ORIGIN_DRAFT, newest->document, has_title ? title : _("Drawing"));
    return draft;
}

const TsOrigin *ts_draft_origin(const TsDraft *draft)
{
    return draft->origin;
}

void ts_draft_adopt(TsDraft *draft, TsDraft *abandoned)
{
    ts_draft_remove(draft);
    draft->files = g_steal_pointer(&abandoned->files);
}
