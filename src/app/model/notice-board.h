/* The notices that a window has to show: of reading, of the scene, and of the last export. No GTK.
 */
#pragma once

#include "core/base/notice.h"
#include "core/fields/scene.h"

typedef enum {
    TS_NOTICES_READING,
    TS_NOTICES_SCENE,
    TS_NOTICES_EXPORT,
    TS_N_NOTICE_TOPICS
} TsNoticeTopic;

typedef struct TsNoticeBoard TsNoticeBoard;

/* `changed` is called when a scene's notices have come. */
TsNoticeBoard *ts_notice_board_new(void (*changed)(void *data), void *data);
void ts_notice_board_free(TsNoticeBoard *board);

/* For another document: takes all down, and forgets which were dismissed. */
void ts_notice_board_clear(TsNoticeBoard *board);

/* Replaces a topic's notices with a reference to these, or with none for NULL. */
void ts_notice_board_post(TsNoticeBoard *board, TsNoticeTopic topic, GPtrArray *notices);

/* Looks in the background for what is doubtful about a scene, unless it has been looked at. */
void ts_notice_board_examine(TsNoticeBoard *board, TsScene *scene);
bool ts_notice_board_busy(const TsNoticeBoard *board);

/* A notice with the same text stays away until the next document, or the next export. */
void ts_notice_board_dismiss(TsNoticeBoard *board, const TsNotice *notice);

/* The notices to show. They are borrowed until the revision changes. */
GPtrArray *ts_notice_board_list(const TsNoticeBoard *board);
guint ts_notice_board_revision(const TsNoticeBoard *board);
