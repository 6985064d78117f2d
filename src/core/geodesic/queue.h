/* Nodes in order of time, to within one tick: a calendar of ticks, and a heap for what lies beyond
 * it. A node may be in it several times. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define TS_QUEUE_TICKS 4096

typedef struct {
    uint32_t *nodes;
    uint32_t count, room;
} TsTick;

typedef struct {
    double rate;  /* ticks in a unit of time */
    double epoch; /* the time of tick 0 */
    int now;      /* the first tick that may hold a node */
    TsTick ticks[TS_QUEUE_TICKS];
    uint64_t used[TS_QUEUE_TICKS / 64];
    TsTick taken;
    GArray *later;
} TsQueue;

TsQueue *ts_queue_new(double tick);
void ts_queue_free(TsQueue *queue);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsQueue, ts_queue_free)

void ts_queue_defer(TsQueue *queue, uint32_t node, double time);

static inline void ts_queue_add(TsQueue *queue, uint32_t node, double time)
{
    double ticks = (time - queue->epoch) * queue->rate;
    if (ticks >= queue->now + TS_QUEUE_TICKS) {
        ts_queue_defer(queue, node, time);
        return;
    }
    unsigned index = (unsigned)(ticks > queue->now ? (int)ticks : queue->now) % TS_QUEUE_TICKS;
    TsTick *tick = &queue->ticks[index];
    if (tick->count == tick->room)
        tick->nodes = g_renew(uint32_t, tick->nodes, tick->room = 2 * tick->room + 16);
    tick->nodes[tick->count++] = node;
    queue->used[index / 64] |= 1ULL << index % 64;
}

/* Removes the earliest tick's nodes, which last until the next call. NULL when there are none. */
const TsTick *ts_queue_take(TsQueue *queue);
