/* What every table of options says about a wrong name or value. All fail with TS_ERROR_USAGE. */
#pragma once

#include "core/base/error.h"

/* Each returns false. `wanted` is a translated phrase, such as "a number above 0". */
bool ts_option_reject(const char *name, const char *value, const char *wanted, GError **error);
bool ts_option_unknown(const char *name, GError **error);

/* The index of `value` among the NULL-terminated `choices`, or −1. */
int ts_option_choose(const char *name, const char *value, const char *const *choices,
                     GError **error);
