/* Sweeps τ up and down, as the play button does. No GTK. */
#pragma once

#include "app/pipeline/pipeline.h"

typedef struct TsPlayer TsPlayer;

/* It changes τ in `settings`, then calls `changed`, whenever the pipeline has shown the last. */
TsPlayer *ts_player_new(TsSettings *settings, const TsPipeline *pipeline,
                        void (*changed)(void *data), void *data);
void ts_player_free(TsPlayer *player);

/* It also stops by itself, when something else sets τ or the pipeline stops. */
void ts_player_set_playing(TsPlayer *player, bool playing);
bool ts_player_is_playing(const TsPlayer *player);
