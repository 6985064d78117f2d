#include "cli/job.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/console.h"
#include "core/base/limit.h"
#include "core/studies/doubts.h"
#include "io/base/output.h"
#include "io/samples.h"
#include "io/speed.h"

TsInput *job_read(const char *path, const TsReadOptions *options, TsTask *task, GError **error)
{
    const char *sample = ts_sample_in_argument(path);
    g_autoptr(TsInput) input = sample ? ts_sample_read(sample, options, task, error)
                                      : ts_read_file(path, options, task, error);
    if (input && !input->shape && !(options->allow_empty && input->image)) {
        ts_fail(error, TS_ERROR_INVALID, _("%s: The document has no shape in it."), path);
        return NULL;
    }
    return g_steal_pointer(&input);
}

char *job_short_name(const char *path)
{
    const char *sample = ts_sample_in_argument(path);
    char *name = g_path_get_basename(sample ? sample : path);
    if (g_str_has_suffix(name, ".gz") && strlen(name) > 3)
        name[strlen(name) - 3] = '\0';
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return name;
}

static char *expand(const char *pattern, const char *input, const char *field)
{
    g_autofree char *name = job_short_name(input);
    GString *path = g_string_new(NULL);
    while (*pattern) {
        const char *value = g_str_has_prefix(pattern, "{name}")    ? name
                            : g_str_has_prefix(pattern, "{field}") ? field
                                                                   : NULL;
        if (value) {
            g_string_append(path, value);
            pattern = strchr(pattern, '}') + 1;
        } else {
            g_string_append_c(path, *pattern++);
        }
    }
    return g_string_free(path, FALSE);
}

char *job_output(const Job *job, const char *field)
{
    return expand(job->request->output, job->path, field);
}

bool job_blame(const Job *job, GError **error)
{
    g_prefix_error(error, "%s: ", job->path);
    return false;
}

void job_warn(const Job *job, const char *path, const GPtrArray *notices)
{
    for (guint i = 0; i < notices->len && !job->request->quiet; i++) {
        g_autofree char *message = ts_notice_message(notices->pdata[i]);
        console_message(_("%s: warning: %s"), path, message);
    }
}

/* What a batch remembers, so that no output lands on an input or on another output. */
typedef struct {
    GHashTable *inputs;  /* by device and inode */
    GHashTable *outputs; /* by path, to the input that claimed it */
} Claims;

static char *identify(const char *path)
{
    GStatBuf info;
    if (g_stat(path, &info) != 0)
        return NULL;
    return g_strdup_printf("%ju:%ju", (uintmax_t)info.st_dev, (uintmax_t)info.st_ino);
}

/* Takes `path`. */
static void claim_input(GHashTable *inputs, char *path)
{
    char *identity = identify(path);
    if (identity)
        g_hash_table_insert(inputs, identity, path);
    else
        g_free(path);
}

static bool claim_path(const Job *job, const char *path, Claims *claims, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *identity = identify(path);
    const char *input = identity ? g_hash_table_lookup(claims->inputs, identity) : NULL;
    if ((job->input->paths &&
         !ts_output_check_not_input(path, (const char *const *)job->input->paths, error)) ||
        !ts_output_check_not_input(path, (const char *const[]){input, NULL}, error))
        return false;
    /* Writing checks this too, but only after the work. */
    if (!identity && g_access(folder, W_OK | X_OK) != 0)
        return ts_fail(error, TS_ERROR_INVALID, _("%s: Cannot write in the folder “%s”: %s."), path,
                       folder, g_strerror(errno));
    const char *earlier = g_hash_table_lookup(claims->outputs, path);
    if (earlier && !job->data)
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("%s: Its output, “%s”, would replace that of “%s”. Rename one, or run them apart."),
            job->path, path, earlier);
    g_hash_table_insert(claims->outputs, g_strdup(path), (char *)job->path);
    return true;
}

/* An animation's output may stand for a file for each frame. */
static bool claim_output(const Job *job, const char *field, Claims *claims, GError **error)
{
    g_autofree char *output = job_output(job, field);
    if (!job->request->animation.has_range)
        return claim_path(job, output, claims, error);
    g_auto(GStrv) paths = ts_animation_paths(&job->request->animation, output);
    for (char **path = paths; *path; path++)
        if (!claim_path(job, *path, claims, error))
            return false;
    return true;
}

static bool claim_outputs(const Job *job, Claims *claims, GError **error)
{
    const Request *request = job->request;
    for (int field = 0; field < TS_N_FIELDS; field++)
        if (request->fields & TS_FIELD_BIT(field) &&
            !claim_output(job, ts_field_info(field)->name, claims, error))
            return false;
    return request->fields || !request->output || claim_output(job, NULL, claims, error);
}

static bool show_progress(double fraction, void *data)
{
    const Job *job = data;
    console_progress(job->label, (job->index + fraction) / job->count);
    return true;
}

static void warn_of_reading(const Job *job)
{
    for (const TsOption *option = ts_read_table.rows; option->name; option++)
        if (ts_option_is_changed(&ts_read_table, option, &job->request->read) &&
            !ts_read_option_applies(option, &job->input->used))
            console_message(_("%s: warning: --%s does not apply to this kind of input."), job->path,
                            option->name);
    job_warn(job, job->path, job->input->notices);
    const GPtrArray *guesses = job->input->guesses;
    for (guint i = 0; i < guesses->len; i++) {
        const TsGuess *guess = guesses->pdata[i];
        if (g_strv_contains((const char *const[]){"skipped", "doubt", "repairs", NULL}, guess->key))
            console_message(_("%s: note: %s"), job->path, guess->text);
    }
}

static bool read_input(Job *job, Claims *claims, GError **error)
{
    const Request *request = job->request;
    if (!(job->input = job_read(job->path, &request->read, &job->task, error)) ||
        !claim_outputs(job, claims, error))
        return false;
    if (!request->quiet)
        warn_of_reading(job);
    job->settings = request_settings(request, job->input->document);
    return true;
}

bool job_make_scene(Job *job, GError **error)
{
    const Request *request = job->request;
    TsShape *shape = job->input->shape;
    TsGrid grid;
    if (!ts_grid_for_shape(shape, &job->settings.grid, &grid, error) ||
        !ts_check_memory(ts_fields_memory(shape, &grid, request->fields), error) ||
        !(job->scene = ts_scene_new(shape, &job->settings, &job->task, error)))
        return job_blame(job, error);
    if (request->speed && !ts_speed_read(job->scene, request->speed, &job->task, error))
        return false;
    if (request->quiet)
        return true;
    g_autoptr(GPtrArray) notices = ts_notices_new();
    /* A query's points do not depend on the grid's nodes. */
    if (request->command->kind == COMMAND_QUERY
            ? !ts_shape_doubts(ts_scene_shape(job->scene), &job->settings, request->fields, notices,
                               &job->task, error)
            : !ts_scene_doubts(job->scene, request->fields, notices, &job->task, error))
        return job_blame(job, error);
    job_warn(job, job->path, notices);
    job->task.report = show_progress;
    job->task.report_data = job;
    return true;
}

static int run_batch(const Request *request, bool with_scenes, JobStep step, void *data)
{
    g_autoptr(GHashTable) inputs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GHashTable) outputs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    guint count = g_strv_length(request->inputs), failed = 0;
    if (request->speed)
        claim_input(inputs, g_strdup(request->speed));
    for (guint i = 0; i < count; i++) {
        claim_input(inputs, g_strdup(request->inputs[i]));
        g_auto(GStrv) linked = ts_linked_files(request->inputs[i]);
        for (char **path = linked; *path; path++)
            claim_input(inputs, g_strdup(*path));
    }

    for (guint i = 0; i < count; i++) {
        g_autofree char *label = count > 1
                                     ? g_strdup_printf("%u/%u %s", i + 1, count, request->inputs[i])
                                     : g_strdup(request->inputs[i]);
        Job job = {request,       request->inputs[i], .task.threads = request->threads,
                   .data = data,  .label = label,     .index = i,
                   .count = count};
        if (!request->quiet)
            show_progress(0, &job);
        g_autoptr(GError) error = NULL;
        if (!read_input(&job, &(Claims){inputs, outputs}, &error) ||
            (with_scenes && !job_make_scene(&job, &error)) || !step(&job, &error)) {
            console_message("%s", error->message);
            failed++;
        }
        ts_scene_unref(job.scene);
        g_clear_pointer(&job.input, ts_input_free);
    }
    console_clear_progress();
    if (failed && count > 1)
        console_message(_("%u of %u inputs failed."), failed, count);
    return failed ? 1 : 0;
}

int job_run_all(const Request *request, JobStep step)
{
    return run_batch(request, true, step, NULL);
}

int job_read_all(const Request *request, JobStep step, void *data)
{
    return run_batch(request, false, step, data);
}
