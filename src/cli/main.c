#include "config.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>

#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/help.h"

#define EXIT_USAGE 2

static const Command *const commands[] = {
    &compute_command, &render_command, &extract_command,
    &measure_command, &query_command,  &path_command,
    &info_command,    &paper_command,  NULL,
};

static int run_command(const Command *command, char **argv)
{
    g_autofree char *program = g_strconcat("tauscope-cli ", command->name, NULL);
    g_set_prgname(program);
    g_autoptr(GError) error = NULL;
    g_auto(Request) request;
    if (arguments_parse(&request, command, argv, &error))
        return command->run(&request);
    console_message("%s", error->message);
    fprintf(stderr, _("Try “%s --help”.\n"), program);
    return EXIT_USAGE;
}

static const Command *find_command(const char *name)
{
    for (const Command *const *command = commands; *command; command++)
        if (g_str_equal(name, (*command)->name))
            return *command;
    return NULL;
}

static int dispatch(int argc, char **argv)
{
    const char *word = argc > 1 ? argv[1] : "";
    const Command *command = find_command(word);
    if (command)
        return run_command(command, argv + 1);
    /* These two serve the build and the shell's completion. */
    if (g_str_equal(word, "--man")) {
        help_print_man(commands);
        return 0;
    }
    if (g_str_equal(word, "--complete")) {
        help_print_completions(commands, argc > 2 ? find_command(argv[2]) : NULL,
                               argc > 3 ? argv[3] : NULL);
        return 0;
    }
    if (g_str_equal(word, "--version")) {
        printf("tauscope-cli %s\n", ts_version());
        return 0;
    }
    if (g_strv_contains((const char *const[]){"--help", "-h", "help", NULL}, word)) {
        help_print_usage(commands, stdout);
        return 0;
    }
    if (*word)
        console_message(_("There is no command “%s”."), word);
    help_print_usage(commands, stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    setlocale(LC_ALL, "");
    setlocale(LC_NUMERIC, "C");
    bindtextdomain(GETTEXT_PACKAGE, TS_LOCALE_DIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    /* Whole lines, so that parallel runs do not mix theirs. */
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    /* A limit on file size is then a write error, with a message. */
    signal(SIGXFSZ, SIG_IGN);

    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        console_message(_("Cannot write to standard output: %s."), g_strerror(errno));
        return 1;
    }
    return status;
}
