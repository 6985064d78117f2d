#include "core/geodesic/queue.h"

typedef struct {
    double time;
    uint32_t node;
} Entry;

TsQueue *ts_queue_new(double tick)
{
    TsQueue *queue = g_new0(TsQueue, 1);
    queue->rate = 1 / tick;
    queue->later = g_array_new(FALSE, FALSE, sizeof(Entry));
    return queue;
}

void ts_queue_free(TsQueue *queue)
{
    for (int index = 0; index < TS_QUEUE_TICKS; index++)
        g_free(queue->ticks[index].nodes);
    g_free(queue->taken.nodes);
    g_array_unref(queue->later);
    g_free(queue);
}

void ts_queue_defer(TsQueue *queue, uint32_t node, double time)
{
    guint slot = queue->later->len;
    Entry *heap = (Entry *)(void *)g_array_set_size(queue->later, slot + 1)->data;
    for (; slot > 0 && heap[(slot - 1) / 2].time > time; slot = (slot - 1) / 2)
        heap[slot] = heap[(slot - 1) / 2];
    heap[slot] = (Entry){time, node};
}

static Entry pop(GArray *later)
{
    Entry *heap = (Entry *)(void *)later->data, first = heap[0], last = heap[later->len - 1];
    guint slot = 0, count = later->len - 1;
    for (guint child = 1; child < count; slot = child, child = 2 * child + 1) {
        child += child + 1 < count && heap[child + 1].time < heap[child].time;
        if (heap[child].time >= last.time)
            break;
        heap[slot] = heap[child];
    }
    heap[slot] = last;
    g_array_set_size(later, count);
    return first;
}

/* Moves `now` to the first tick in use, if there is one. */
static bool advance(TsQueue *queue)
{
    for (int tick = queue->now; tick < queue->now + TS_QUEUE_TICKS; tick += 64 - tick % 64) {
        uint64_t bits = queue->used[tick % TS_QUEUE_TICKS / 64] >> tick % 64;
        if (bits) {
            tick += __builtin_ctzll(bits);
            queue->epoch += (tick - tick % TS_QUEUE_TICKS) / queue->rate;
            queue->now = tick % TS_QUEUE_TICKS;
            return true;
        }
    }
    return false;
}

const TsTick *ts_queue_take(TsQueue *queue)
{
    GArray *later = queue->later;
    if (!advance(queue)) {
        if (later->len == 0)
            return NULL;
        queue->epoch = g_array_index(later, Entry, 0).time;
        queue->now = 0;
    }
    while (later->len > 0 && (g_array_index(later, Entry, 0).time - queue->epoch) * queue->rate <
                                 queue->now + TS_QUEUE_TICKS - 1) {
        Entry entry = pop(later);
        ts_queue_add(queue, entry.node, entry.time);
    }
    TsTick spare = {queue->taken.nodes, 0, queue->taken.room};
    queue->taken = queue->ticks[queue->now];
    queue->ticks[queue->now] = spare;
    queue->used[queue->now / 64] &= ~(1ULL << queue->now % 64);
    return &queue->taken;
}
