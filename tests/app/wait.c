#include "wait.h"

#include <ftw.h>
#include <stdio.h>

#define PATIENCE_SECONDS 120
#define POLL_MS 5

static char *home;

gint64 wait_deadline(void)
{
    return g_get_monotonic_time() + (gint64)PATIENCE_SECONDS * G_USEC_PER_SEC;
}

static void forget_timer(void *timer)
{
    *(guint *)timer = 0;
}

void wait_step(gint64 deadline, const char *condition, const char *file, int line)
{
    guint timer = g_timeout_add_once(POLL_MS, forget_timer, &timer);

    if (g_get_monotonic_time() > deadline)
        g_error("%s:%d: gave up waiting for %s", file, line, condition);
    g_main_context_iteration(NULL, TRUE);
    g_clear_handle_id(&timer, g_source_remove);
}

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
                        int type G_GNUC_UNUSED, struct FTW *walk G_GNUC_UNUSED)
{
    return remove(path);
}

static void remove_home(void)
{
    nftw(home, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

void use_private_folders(void)
{
    static const char *const variables[] = {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME",
                                            "XDG_STATE_HOME", "XDG_RUNTIME_DIR"};

    home = g_dir_make_tmp("tauscope-test-XXXXXX", NULL);
    g_assert_nonnull(home);
    atexit(remove_home);
    g_setenv("HOME", home, TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(variables); i++) {
        g_autofree char *folder = g_strconcat(home, "/.", variables[i], NULL);
        g_mkdir_with_parents(folder, 0700);
        g_setenv(variables[i], folder, TRUE);
    }
    g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", TRUE);
    g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
    g_setenv("GIO_USE_VFS", "local", TRUE);
    g_setenv("GIO_USE_VOLUME_MONITOR", "unix", TRUE);
}

const char *scratch_path(const char *name)
{
    g_autofree char *path = g_build_filename(home, name, NULL);
    return g_intern_string(path);
}

const char *case_path(const char *name)
{
    g_autofree char *path = g_build_filename(TS_CASES_DIR, name, NULL);
    return g_intern_string(path);
}

const char *copy_case(const char *to, const char *name)
{
    g_autofree char *contents = NULL;
    gsize length = 0;

    g_assert_true(g_file_get_contents(case_path(name), &contents, &length, NULL));
    g_assert_true(g_file_set_contents(to, contents, (gssize)length, NULL));
    return to;
}
