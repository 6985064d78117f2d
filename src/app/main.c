#include "app/application.h"

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TsApplication) application = ts_application_new(&error);

    if (!application) {
        g_printerr("tauscope: %s\n", error->message);
        return EXIT_FAILURE;
    }
    return g_application_run(G_APPLICATION(application), argc, argv);
}
