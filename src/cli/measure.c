/* measure: a row for each object, over one input or a batch. */
#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/job.h"
#include "io/image/image.h"

static void clear_measured(void *data)
{
    ts_measures_unref((TsMeasures *)((TsMeasured *)data)->measures);
}

static GArray *table_new(void)
{
    GArray *table = g_array_new(FALSE, FALSE, sizeof(TsMeasured));
    g_array_set_clear_func(table, clear_measured);
    return table;
}

static bool table_write(const GArray *table, const char *path, GError **error)
{
    return ts_write_measures((const TsMeasured *)(void *)table->data, table->len, path, error);
}

/* Takes `measures`, which is NULL after a failure. */
static bool table_add(GArray *table, const Job *job, TsMeasures *measures, int channel,
                      GError **error)
{
    if (!measures)
        return job_blame(job, error);
    g_array_append_vals(table, &(TsMeasured){job->path, measures, channel}, 1);
    return true;
}

static bool measure_layer(const Job *job, int channel, GPtrArray *scenes, GArray *table,
                          GError **error)
{
    TsReadOptions options = job->request->read;
    options.has_channel = true;
    options.channel = channel;
    Job layer = *job;
    g_autoptr(TsInput) input = layer.input = job_read(job->path, &options, &layer.task, error);
    if (!input || !input->shape)
        return input != NULL;
    /* A layer with one segment is no plain mask: it keeps its label, and stays whole. */
    layer.settings.labels.given = true;
    if (!job_make_scene(&layer, error))
        return false;
    g_ptr_array_add(scenes, layer.scene);
    return table_add(table, job, ts_scene_measure(layer.scene, &layer.settings, &layer.task, error),
                     channel, error);
}

/* Segments that overlap are each measured whole, in their own layer. */
static bool measure_layers(Job *job, GArray *table, GError **error)
{
    g_autoptr(GPtrArray) scenes = g_ptr_array_new_with_free_func((GDestroyNotify)ts_scene_unref);
    for (int channel = 0; channel < job->input->shape->frame.layers; channel++)
        if (!measure_layer(job, channel, scenes, table, error))
            return false;
    for (guint own = 0; own < scenes->len; own++) {
        TsMeasures *measures = (TsMeasures *)g_array_index(table, TsMeasured, own).measures;
        for (guint other = 0; other < scenes->len; other++)
            if (other != own && !ts_scene_relate(scenes->pdata[own], scenes->pdata[other], measures,
                                                 &job->task, error))
                return job_blame(job, error);
    }
    return true;
}

static bool measure_input(Job *job, GArray *table, GError **error)
{
    const TsInput *input = job->input;
    if (!input->shape)
        return table_add(table, job, ts_measures_new(input->image->lattice.dim, 0, error), -1,
                         error);
    /* A document keeps its layers merged, so it cannot be read again by channel. */
    if (input->shape->frame.layers > 1 && input->n_channels > 1 &&
        job->settings.labels.mode == TS_LABELS_SEPARATE)
        return measure_layers(job, table, error);
    return job_make_scene(job, error) &&
           table_add(table, job, ts_scene_measure(job->scene, &job->settings, &job->task, error),
                     -1, error);
}

static void warn_of_missing_rows(const Job *job, const GArray *table)
{
    size_t count = 0, missed = 0;
    for (guint i = 0; i < table->len; i++) {
        count += g_array_index(table, TsMeasured, i).measures->count;
        missed += g_array_index(table, TsMeasured, i).measures->missed;
    }
    g_autoptr(GPtrArray) notices = ts_notices_new();
    if (missed > 0)
        ts_notices_add(notices, TS_NO_REMEDY,
                       g_dngettext(GETTEXT_PACKAGE,
                                   "%zu object has no row, since no node of the grid lies in it. "
                                   "Leave out --grid, --spacing and --bounds.",
                                   "%zu objects have no row, since no node of the grid lies in "
                                   "them. Leave out --grid, --spacing and --bounds.",
                                   missed),
                       missed);
    else if (count == 0)
        ts_notices_add(notices, TS_NO_REMEDY, _("There is no object, so it has no rows."));
    job_warn(job, job->path, notices);
}

static bool measure(Job *job, GError **error)
{
    g_autoptr(GArray) table = table_new();
    if (!measure_input(job, table, error))
        return false;
    warn_of_missing_rows(job, table);
    GArray *shared = job->data;
    if (!shared) {
        g_autofree char *path = job_output(job, NULL);
        return table_write(table, path, error);
    }
    g_array_append_vals(shared, table->data, table->len);
    g_array_set_clear_func(table, NULL);
    return true;
}

static int run(const Request *request)
{
    g_autoptr(GArray) table = strstr(request->output, "{name}") ? NULL : table_new();
    int status = job_read_all(request, measure, table);
    g_autoptr(GError) error = NULL;
    if (!table || table->len == 0 || table_write(table, request->output, &error))
        return status;
    console_message("%s", error->message);
    return 1;
}

static bool check(const Request *request, GError **error)
{
    return ts_write_check_path(TS_WRITE_MEASURES, request->output, error);
}

const Command measure_command = {
    "measure",
    COMMAND_MEASURE,
    N_("INPUT… -o OUT"),
    N_("Write each object's size, thickness, length and gap, as a table"),
    check,
    run};
