#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/base/output.h"
#include "support.h"

#define NOBODY 65534

/* The linker sends open() here, to stand in for a file system such as NFS or FAT. */
static bool lacks_unnamed_files, interrupts_copy;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
int __real_open64(const char *path, int flags, mode_t mode);
int __wrap_open64(const char *path, int flags, mode_t mode);
int __wrap_open64(const char *path, int flags, mode_t mode)
{
    if (lacks_unnamed_files && (flags & O_TMPFILE) == O_TMPFILE) {
        errno = EOPNOTSUPP;
        return -1;
    }
    int descriptor = __real_open64(path, flags, mode);
    if (interrupts_copy && flags & O_EXCL) {
        kill(getpid(), SIGINT);
        g_usleep(50000);
    }
    return descriptor;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

/* A new folder that holds only the file "old". Returns that file's path. */
static const char *make_old(const char *folder)
{
    g_assert_cmpint(mkdir(scratch(folder), 0755), ==, 0);
    g_autofree char *name = g_build_filename(folder, "old", NULL);
    return write_scratch(name, "old");
}

static void assert_holds(const char *path, const char *expected, int files_in_folder)
{
    g_autofree char *text = NULL, *folder = g_path_get_dirname(path);
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_assert_cmpstr(text, ==, expected);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    while (g_dir_read_name(listing))
        files_in_folder--;
    g_assert_cmpint(files_in_folder, ==, 0);
}

static bool write_text(const char *path, const char *text, GError **error)
{
    g_autoptr(TsOutput) output = ts_output_open(path, error);
    if (!output)
        return false;
    FILE *stream = ts_output_stream(output);
    fprintf(stream, "?%s", text + 1);
    g_assert_cmpint(fseek(stream, 0, SEEK_SET), ==, 0);
    fputc(*text, stream);
    return ts_output_commit(output, error);
}

static void test_replace(void)
{
    const char *path = make_old("replace");
    g_assert_cmpint(chmod(path, 0640), ==, 0);
    TsOutput *abandoned = ts_output_open(path, NULL);
    fputs("never", ts_output_stream(abandoned));
    ts_output_free(abandoned);
    assert_holds(path, "old", 1);

    g_assert_cmpint(symlink("old", scratch("replace/link")), ==, 0);
    g_assert_true(write_text(scratch("replace/link"), "new", NULL));
    assert_holds(path, "new", 2);
    struct stat status;
    g_assert_cmpint(stat(path, &status), ==, 0);
    g_assert_cmpint(status.st_mode & 0777, ==, 0640);

    g_assert_cmpint(symlink("fresh", scratch("replace/dangling")), ==, 0);
    g_assert_true(write_text(scratch("replace/dangling"), "text", NULL));
    assert_holds(scratch("replace/fresh"), "text", 4);
    g_assert_false(write_text(scratch("replace"), "text", NULL));
    g_assert_false(write_text(scratch("no/folder"), "text", NULL));
}

static void test_streams(void)
{
    g_assert_cmpint(mkfifo(scratch("fifo"), 0600), ==, 0);
    int reader = open(scratch("fifo"), O_RDONLY | O_NONBLOCK);
    g_assert_true(write_text(scratch("fifo"), "piped", NULL));
    char text[8] = "";
    g_assert_cmpint(read(reader, text, sizeof text), ==, 5);
    g_assert_cmpstr(text, ==, "piped");
    close(reader);

    /* As in a shell's `-o /dev/stdout >> file`. */
    const char *path = make_old("redirected");
    int descriptor = open(path, O_WRONLY | O_APPEND);
    g_autofree char *name = g_strdup_printf("/dev/fd/%d", descriptor);
    g_assert_true(write_text(name, "er", NULL));
    assert_holds(path, "older", 1);
    close(descriptor);
}

static int wait_for(pid_t child)
{
    int status;
    g_assert_cmpint(waitpid(child, &status, 0), ==, child);
    return status;
}

static void test_full_disk(void)
{
    const char *path = make_old("full");
    pid_t child = fork();
    if (child == 0) {
        signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, 1000});
        GError *error = NULL;
        bool written = write_text(path, g_strnfill(100000, 'x'), &error);
        _exit(written || !g_str_has_prefix(error->message, path) ||
              !strstr(error->message, "too large"));
    }
    g_assert_cmpint(wait_for(child), ==, 0);
    assert_holds(path, "old", 1);
}

static void test_read_only(void)
{
    const char *path = make_old("locked");
    g_assert_cmpint(chmod(path, 0666), ==, 0);
    g_assert_cmpint(chmod(scratch("locked"), 0555), ==, 0);
    pid_t child = fork();
    if (child == 0) {
        /* Root may write anywhere. */
        if (chdir(scratch("locked")) != 0 || (getuid() == 0 && setuid(NOBODY) != 0))
            _exit(2);
        GError *error = NULL;
        _exit(write_text("old", "new", &error) || !strstr(error->message, "Permission denied"));
    }
    int status = wait_for(child);
    g_assert_cmpint(chmod(scratch("locked"), 0755), ==, 0);
    g_assert_cmpint(status, ==, 0);
    assert_holds(path, "old", 1);
}

static void test_killed(void)
{
    const char *path = make_old("killed");
    pid_t child = fork();
    if (child == 0) {
        FILE *stream = ts_output_stream(ts_output_open(path, NULL));
        fputs(g_strnfill(100000, 'x'), stream);
        fflush(stream);
        raise(SIGKILL);
    }
    g_assert_cmpint(WTERMSIG(wait_for(child)), ==, SIGKILL);
    assert_holds(path, "old", 1);
}

static void test_copy(void)
{
    const char *path = make_old("copy");
    g_assert_cmpint(chmod(path, 0640), ==, 0);
    lacks_unnamed_files = true;
    g_assert_true(write_text(path, "new", NULL));
    g_assert_true(write_text(scratch("copy/fresh"), "text", NULL));
    lacks_unnamed_files = false;
    assert_holds(path, "new", 2);
    assert_holds(scratch("copy/fresh"), "text", 2);
    struct stat status;
    g_assert_cmpint(stat(path, &status), ==, 0);
    g_assert_cmpint(status.st_mode & 0777, ==, 0640);
}

static void *idle(void *unused)
{
    g_usleep(10 * G_USEC_PER_SEC);
    return unused;
}

/* Ctrl-C may reach any thread. */
static void test_interrupted_copy(void)
{
    const char *path = make_old("interrupted");
    pid_t child = fork();
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        g_thread_unref(g_thread_new("idle", idle, NULL));
        lacks_unnamed_files = interrupts_copy = true;
        write_text(path, "new", NULL);
        _exit(0);
    }
    g_assert_cmpint(WTERMSIG(wait_for(child)), ==, SIGINT);
    assert_holds(path, "old", 1);
}

static void test_not_input(void)
{
    const char *inputs[] = {"missing", make_old("inputs"), NULL};
    g_assert_cmpint(link(inputs[1], scratch("inputs/hard")), ==, 0);
    g_assert_cmpint(symlink("old", scratch("inputs/soft")), ==, 0);
    g_assert_false(ts_output_check_not_input(scratch("inputs/hard"), inputs, NULL));
    g_assert_false(ts_output_check_not_input(scratch("inputs/../inputs/soft"), inputs, NULL));
    g_assert_true(ts_output_check_not_input(write_scratch("inputs/other", "old"), inputs, NULL));
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/output/replace", test_replace);
    g_test_add_func("/output/streams", test_streams);
    g_test_add_func("/output/full-disk", test_full_disk);
    g_test_add_func("/output/read-only", test_read_only);
    g_test_add_func("/output/killed", test_killed);
    g_test_add_func("/output/copy", test_copy);
    g_test_add_func("/output/interrupted-copy", test_interrupted_copy);
    g_test_add_func("/output/not-input", test_not_input);
    return io_test_run();
}
