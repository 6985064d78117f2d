#include "io/base/signals.h"

#include <glib.h>
#include <signal.h>
#include <stdatomic.h>

static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
static struct sigaction before[G_N_ELEMENTS(fatal)];
static atomic_int waiting;
static GMutex lock;

static void note(int number)
{
    waiting = number;
}

void ts_signals_hold(void)
{
    const struct sigaction noting = {.sa_handler = note, .sa_flags = SA_RESTART};
    g_mutex_lock(&lock);
    for (size_t i = 0; i < G_N_ELEMENTS(fatal); i++)
        if (sigaction(fatal[i], NULL, &before[i]) == 0 && before[i].sa_handler == SIG_DFL)
            sigaction(fatal[i], &noting, NULL);
}

bool ts_signals_waiting(void)
{
    return waiting != 0;
}

void ts_signals_release(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(fatal); i++)
        sigaction(fatal[i], &before[i], NULL);
    int number = atomic_exchange(&waiting, 0);
    if (number)
        raise(number);
    g_mutex_unlock(&lock);
}
