/* Puts off the signals that end a process, such as Ctrl-C, while a file has a temporary name. A
 * signal mask would not do: it covers one thread, and any other could take the signal. */
#pragma once

#include <stdbool.h>

/* One thread holds them at a time; others wait here. Signals that the program handles or ignores
 * are left alone. */
void ts_signals_hold(void);

/* Whether a signal has come since. */
bool ts_signals_waiting(void);

/* Does not return if one has. */
void ts_signals_release(void);
