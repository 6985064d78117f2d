#include "app/model/notice-board.h"

#include "app/pipeline/worker.h"
#include "core/studies/doubts.h"

struct TsNoticeBoard {
    void (*changed)(void *data);
    void *data;
    GPtrArray *topics[TS_N_NOTICE_TOPICS];
    GHashTable *dismissed; /* texts */
    guint revision;
    TsWorker *worker;
    TsScene *examined;
};

TsNoticeBoard *ts_notice_board_new(void (*changed)(void *data), void *data)
{
    TsNoticeBoard *board = g_new0(TsNoticeBoard, 1);

    board->changed = changed;
    board->data = data;
    board->dismissed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    board->worker = ts_worker_new(board);
    return board;
}

void ts_notice_board_free(TsNoticeBoard *board)
{
    ts_notice_board_clear(board);
    ts_worker_free(board->worker);
    g_hash_table_unref(board->dismissed);
    g_free(board);
}

void ts_notice_board_clear(TsNoticeBoard *board)
{
    for (TsNoticeTopic topic = 0; topic < TS_N_NOTICE_TOPICS; topic++)
        ts_notice_board_post(board, topic, NULL);
    ts_worker_cancel(board->worker);
    g_clear_pointer(&board->examined, ts_scene_unref);
    g_hash_table_remove_all(board->dismissed);
}

void ts_notice_board_post(TsNoticeBoard *board, TsNoticeTopic topic, GPtrArray *notices)
{
    g_autoptr(GPtrArray) old = board->topics[topic];

    board->topics[topic] = notices && notices->len ? g_ptr_array_ref(notices) : NULL;
    board->revision += old != board->topics[topic];
    for (guint i = 0; topic == TS_NOTICES_EXPORT && notices && i < notices->len; i++)
        g_hash_table_remove(board->dismissed, ((TsNotice *)g_ptr_array_index(notices, i))->text);
}

typedef struct {
    TsScene *scene;
    GPtrArray *notices;
} Examining;

static void examining_run(void *data, TsTask *task, GError **error)
{
    Examining *examining = data;
    ts_scene_doubts(examining->scene, 0, examining->notices, task, error);
}

static void examining_done(void *data, const GError *error, void *owner)
{
    TsNoticeBoard *board = owner;

    if (!error)
        ts_notice_board_post(board, TS_NOTICES_SCENE, ((Examining *)data)->notices);
    board->changed(board->data);
}

static void examining_free(void *data)
{
    Examining *examining = data;

    ts_scene_unref(examining->scene);
    g_clear_pointer(&examining->notices, g_ptr_array_unref);
    g_free(examining);
}

void ts_notice_board_examine(TsNoticeBoard *board, TsScene *scene)
{
    static const TsJobType type = {examining_run, examining_done, examining_free};

    if (scene == board->examined)
        return;
    g_clear_pointer(&board->examined, ts_scene_unref);
    board->examined = ts_scene_ref(scene);
    Examining examining = {ts_scene_ref(scene), ts_notices_new()};
    ts_worker_submit(board->worker, &type, g_memdup2(&examining, sizeof examining), 0);
}

bool ts_notice_board_busy(const TsNoticeBoard *board)
{
    return ts_worker_busy(board->worker);
}

void ts_notice_board_dismiss(TsNoticeBoard *board, const TsNotice *notice)
{
    g_hash_table_add(board->dismissed, g_strdup(notice->text));
    board->revision++;
}

GPtrArray *ts_notice_board_list(const TsNoticeBoard *board)
{
    GPtrArray *list = g_ptr_array_new();

    /* The newest topic first. */
    for (int topic = TS_N_NOTICE_TOPICS - 1; topic >= 0; topic--) {
        const GPtrArray *notices = board->topics[topic];
        for (guint i = 0; notices && i < notices->len; i++) {
            TsNotice *notice = g_ptr_array_index(notices, i);
            if (!g_hash_table_contains(board->dismissed, notice->text))
                g_ptr_array_add(list, notice);
        }
    }
    return list;
}

guint ts_notice_board_revision(const TsNoticeBoard *board)
{
    return board->revision;
}
