#include "core/base/limit.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#define HUGE_PAGE ((size_t)2 << 20)
/* Asking the system costs more than a job this small does. */
#define ALWAYS_FITS (128.0 * 1024 * 1024)

static _Atomic double max_memory;

bool ts_check_pixels(double count, GError **error)
{
    return count <= TS_MAX_NODES ||
           ts_fail(
               error, TS_ERROR_LIMIT,
               _("The image has %.0f pixels, over the limit of %.0f. Scale it down or crop it."),
               count, TS_MAX_NODES);
}

bool ts_check_nodes(double count, GError **error)
{
    return count <= TS_MAX_NODES ||
           ts_fail(error, TS_ERROR_LIMIT,
                   _("The grid would have %.4g nodes, over the limit of %.0f. Use a coarser grid, "
                     "or split the work by bounds."),
                   count, TS_MAX_NODES);
}

bool ts_check_elements(double count, GError **error)
{
    return count <= TS_MAX_ELEMENTS ||
           ts_fail(
               error, TS_ERROR_LIMIT,
               _("The shape has %.0f points or triangles, over the limit of %.0f. Simplify it."),
               count, TS_MAX_ELEMENTS);
}

/* The number after `key` in a file of the kernel's, or infinity. */
static double system_value(const char *path, const char *key)
{
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return INFINITY;
    const char *at = strstr(text, key);
    if (!at)
        return INFINITY;
    at += strlen(key);
    char *end = NULL;
    double value = g_ascii_strtod(at, &end);
    return end == at ? INFINITY : value;
}

static double available_memory(void)
{
    double bytes = fmin(1024 * system_value("/proc/meminfo", "MemAvailable:"),
                        system_value("/sys/fs/cgroup/memory.max", ""));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        double used = 1024 * system_value("/proc/self/status", "VmSize:");
        bytes = fmin(bytes, (double)limit.rlim_cur - (isfinite(used) ? used : 0));
    }
    return fmax(bytes, 0);
}

static bool refuse(double bytes, double room, GError **error)
{
    g_autofree char *needed = g_format_size_full(fmin(bytes, 1e19), G_FORMAT_SIZE_IEC_UNITS);
    g_autofree char *limit = g_format_size_full(fmin(room, 1e19), G_FORMAT_SIZE_IEC_UNITS);
    return ts_fail(error, TS_ERROR_LIMIT,
                   _("The job needs about %s of memory, over the limit of %s. Use a coarser grid "
                     "or fewer fields; on the command line, --max-memory sets the limit."),
                   needed, limit);
}

bool ts_check_memory(double bytes, GError **error)
{
    double room = max_memory;
    if (room == 0)
        room = bytes < ALWAYS_FITS ? ALWAYS_FITS : available_memory();
    return bytes <= room || refuse(bytes, room, error);
}

void ts_set_max_memory(double bytes)
{
    max_memory = bytes;
}

void *ts_alloc(size_t count, size_t size, GError **error)
{
    double wanted = (double)count * size;
    if (!ts_check_memory(wanted, error))
        return NULL;
    size_t bytes = MAX(count * size, 1);
    /* Faulting in a field page by page takes as long as computing it, so ask for huge pages. */
    bool huge = bytes >= HUGE_PAGE / 5;
    if (huge)
        bytes = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    void *memory = NULL;
    if (posix_memalign(&memory, huge ? HUGE_PAGE : 64, bytes) != 0) {
        refuse(wanted, fmin(available_memory(), wanted), error);
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    if (huge)
        madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return memory;
}

void *ts_alloc0(size_t count, size_t size, GError **error)
{
    void *memory = ts_alloc(count, size, error);
    if (memory)
        memset(memory, 0, count * size);
    return memory;
}
