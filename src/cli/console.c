#include "cli/console.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define BAR_WIDTH 24
#define REDRAW_MICROSECONDS 100000

static bool showing;

/* Writes at most `most` characters. Bytes that are not UTF-8, and controls, become \xNN. */
static void write_escaped(const char *text, int most)
{
    for (; *text && most > 0; most--) {
        gunichar character = g_utf8_get_char_validated(text, -1);
        if (character >= (gunichar)-2 || g_unichar_iscntrl(character)) {
            fprintf(stderr, "\\x%02x", (unsigned char)*text++);
            continue;
        }
        const char *next = g_utf8_next_char(text);
        fwrite(text, 1, next - text, stderr);
        text = next;
    }
}

void console_clear_progress(void)
{
    if (showing)
        fputs("\r\033[K", stderr);
    fflush(stderr);
    showing = false;
}

void console_message(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    console_clear_progress();
    fputs("tauscope-cli: ", stderr);
    write_escaped(text, G_MAXINT);
    fputc('\n', stderr);
}

void console_progress(const char *label, double fraction)
{
    static gint64 drawn;
    gint64 now = g_get_monotonic_time();
    /* A new label always shows, so that a batch names each file. */
    static guint last_label;
    if (now - drawn < REDRAW_MICROSECONDS && g_str_hash(label) == last_label)
        return;
    drawn = now;
    last_label = g_str_hash(label);
    struct winsize terminal;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal) != 0)
        return;

    fputs("\r\033[K[", stderr);
    for (int i = 0; i < BAR_WIDTH; i++)
        fputc(i < fraction * BAR_WIDTH ? '#' : '.', stderr);
    fprintf(stderr, "] %3d%% ", (int)(100 * fraction));
    write_escaped(label, (terminal.ws_col ? terminal.ws_col : 80) - BAR_WIDTH - 10);
    fflush(stderr);
    showing = true;
}
