#include "app/model/player.h"

#include <math.h>

#include "app/model/numerals.h"

#define LOW_CELLS 0.1
#define HIGH_CELLS 100.0
#define DECADES_A_SECOND 0.6
#define TICK_MS 16
#define LONGEST_STEP_SECONDS 0.2 /* so that slow pictures still show the whole sweep */

struct TsPlayer {
    TsSettings *settings;
    const TsPipeline *pipeline;
    void (*changed)(void *data);
    void *data;

    guint timer;
    gint64 last_step;
    double tau;     /* as it was last set here, to tell another's change by */
    double decades; /* log10 of τ in cells, before rounding */
    bool falling;
};

static void step(TsPlayer *player)
{
    gint64 now = g_get_monotonic_time();
    double seconds = MIN((now - player->last_step) / 1e6, LONGEST_STEP_SECONDS);

    if (player->decades >= log10(HIGH_CELLS) || player->decades <= log10(LOW_CELLS))
        player->falling = player->decades > 0;
    player->decades += (player->falling ? -1 : 1) * DECADES_A_SECOND * seconds;
    player->last_step = now;
    player->tau = player->settings->tau = ts_round_significant(pow(10, player->decades), 3);
    player->settings->tau_in_cells = true;
}

static gboolean tick(void *data)
{
    TsPlayer *player = data;

    if (player->settings->tau != player->tau ||
        ts_pipeline_state_is_stopped(ts_pipeline_outcome(player->pipeline)->state))
        ts_player_set_playing(player, false);
    else if (ts_pipeline_finished(player->pipeline))
        step(player);
    else
        return G_SOURCE_CONTINUE;
    player->changed(player->data);
    return G_SOURCE_CONTINUE;
}

TsPlayer *ts_player_new(TsSettings *settings, const TsPipeline *pipeline,
                        void (*changed)(void *data), void *data)
{
    return g_memdup2(&(TsPlayer){settings, pipeline, changed, .data = data}, sizeof(TsPlayer));
}

void ts_player_free(TsPlayer *player)
{
    ts_player_set_playing(player, false);
    g_free(player);
}

void ts_player_set_playing(TsPlayer *player, bool playing)
{
    const TsScene *scene = ts_pipeline_outcome(player->pipeline)->scene;

    g_clear_handle_id(&player->timer, g_source_remove);
    if (!playing || !scene)
        return;
    player->tau = player->settings->tau;
    player->decades =
        log10(player->tau / (player->settings->tau_in_cells ? 1 : ts_scene_cell(scene)));
    player->last_step = g_get_monotonic_time();
    player->timer = g_timeout_add(TICK_MS, tick, player);
}

bool ts_player_is_playing(const TsPlayer *player)
{
    return player->timer != 0;
}
