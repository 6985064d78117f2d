#include "cli/report.h"

#include <stdio.h>

#include "cli/console.h"

static void set_text(JsonObject *object, const char *key, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    json_object_set_string_member(object, key, valid);
}

static void set_numbers(JsonObject *object, const char *key, const double *values, int count)
{
    JsonArray *array = json_array_new();
    for (int i = 0; i < count; i++)
        json_array_add_double_element(array, values[i]);
    json_object_set_array_member(object, key, array);
}

static JsonObject *describe_grid(const Job *job)
{
    const TsGrid *grid = ts_scene_grid(job->scene);
    JsonObject *object = json_object_new();
    JsonArray *shape = json_array_new();
    for (int axis = grid->dim - 1; axis >= 0; axis--)
        json_array_add_int_element(shape, grid->n[axis]);
    set_text(object, "input", job->path);
    json_object_set_array_member(object, "shape", shape);
    set_numbers(object, "origin", grid->origin, grid->dim);
    set_numbers(object, "spacing", grid->spacing, grid->dim);
    json_object_set_int_member(object, "sources", ts_scene_source_count(job->scene));
    return object;
}

static void print_object(JsonObject *object)
{
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    g_autofree char *text = json_to_string(node, FALSE);
    console_clear_progress();
    puts(text);
    fflush(stdout);
}

static void report_stats(const Job *job, const TsResult *result)
{
    g_autoptr(JsonObject) object = describe_grid(job);
    json_object_set_double_member(object, "tau", result->tau);
    set_text(object, "engine", ts_engine_name(result->engine));
    set_text(object, "cpu", result->cpu);
    json_object_set_boolean_member(object, "coarse", result->coarse);
    json_object_set_int_member(object, "unresolved", result->unresolved);
    json_object_set_int_member(
        object, "bits_needed",
        ts_result_bits_needed(result, &(TsTask){.threads = job->task.threads}));
    json_object_set_double_member(object, "compute_ms", result->compute_ms);
    print_object(object);
}

void report_result(const Job *job, const TsResult *result)
{
    g_autoptr(GPtrArray) notices = ts_notices_new();
    if (!job->request->quiet)
        ts_result_note(result, notices);
    job_warn(job, job->path, notices);
    if (job->request->stats)
        report_stats(job, result);
}

void report_info(const Job *job)
{
    const TsShape *shape = ts_shape_given(job->input->shape);
    g_autoptr(JsonObject) object = describe_grid(job);
    set_text(object, "format", job->input->format);
    set_text(object, "units", shape->frame.units);
    json_object_set_int_member(object, "dim", shape->dim);
    json_object_set_boolean_member(object, "y_down", shape->frame.y_down);
    set_numbers(object, "low", shape->frame.low, shape->dim);
    set_numbers(object, "high", shape->frame.high, shape->dim);
    json_object_set_int_member(object, "curves", shape->lines ? shape->lines->lines->len : 0);
    json_object_set_int_member(object, "triangles", shape->mesh ? shape->mesh->n_triangles : 0);
    json_object_set_int_member(object, "points", shape->n_points);
    json_object_set_boolean_member(object, "closed", shape->closed);
    json_object_set_boolean_member(object, "has_inside", ts_shape_has_inside(shape));

    JsonObject *guesses = json_object_new();
    JsonArray *notes = json_array_new();
    for (guint i = 0; i < job->input->guesses->len; i++) {
        const TsGuess *guess = job->input->guesses->pdata[i];
        g_autofree char *note = g_utf8_make_valid(guess->text, -1);
        set_text(guesses, guess->key, guess->value);
        json_array_add_string_element(notes, note);
    }
    json_object_set_object_member(object, "guesses", guesses);
    json_object_set_array_member(object, "notes", notes);
    print_object(object);
}
