/* The speed of travel, from an image, a volume or an array. */
#pragma once

#include "core/fields/scene.h"

/* Gives it to the scene. The values are the file's own. Messages begin with the file's name. */
bool ts_speed_read(TsScene *scene, const char *path, TsTask *task, GError **error);
