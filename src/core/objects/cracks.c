#include "core/objects/cracks.h"

static TsCrack follow(const TsLabelPlane *plane, uint32_t label, TsCrack at)
{
    int heading = (at.side + 1) & 3;
    int x = at.x + ts_side_x[heading], y = at.y + ts_side_y[heading];
    TsCrack round = {x + ts_side_x[at.side], y + ts_side_y[at.side], (at.side + 3) & 3};
    if (ts_plane_label(plane, round.x, round.y) == label)
        return round;
    return ts_plane_label(plane, x, y) == label ? (TsCrack){x, y, at.side}
                                                : (TsCrack){at.x, at.y, heading};
}

void ts_cracks_trace(const TsLabelPlane *plane, TsChainVisitor visit, void *data, TsTask *task)
{
    /* Every chain has a crack that faces −x, so only those need be found and ticked off. */
    g_autofree bool *passed = g_new0(bool, (size_t)plane->width * plane->height);
    g_autoptr(GArray) chain = g_array_new(FALSE, FALSE, sizeof(TsCrack));
    for (int y = 0; y < plane->height && !ts_task_cancelled(task); y++) {
        uint32_t label = 0;
        for (int x = 0; x < plane->width; x++) {
            uint32_t before = label;
            label = ts_plane_label(plane, x, y);
            if (label == before || !label || passed[(size_t)y * plane->width + x])
                continue;
            TsCrack at = {x, y, 2};
            g_array_set_size(chain, 0);
            do {
                passed[(size_t)at.y * plane->width + at.x] |= at.side == 2;
                g_array_append_val(chain, at);
                at = follow(plane, label, at);
            } while (at.x != x || at.y != y || at.side != 2);
            visit((const TsCrack *)(void *)chain->data, chain->len, data);
        }
    }
}
