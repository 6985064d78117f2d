/* A command line, parsed and checked. */
#pragma once

#include "io/read.h"
#include "io/write.h"
#include "render/animation.h"

typedef enum {
    COMMAND_COMPUTE = 1 << 0,
    COMMAND_RENDER = 1 << 1,
    COMMAND_EXTRACT = 1 << 2,
    COMMAND_INFO = 1 << 3,
    COMMAND_PAPER = 1 << 4,
    COMMAND_MEASURE = 1 << 5,
    COMMAND_PATH = 1 << 6,
    COMMAND_QUERY = 1 << 8,
} CommandKind;

#define COMMANDS_WITH_FIELDS (COMMAND_COMPUTE | COMMAND_EXTRACT)
#define COMMANDS_WITH_SHAPES                                                                       \
    (COMMANDS_WITH_FIELDS | COMMAND_RENDER | COMMAND_MEASURE | COMMAND_INFO | COMMAND_QUERY |      \
     COMMAND_PATH)

typedef struct Request Request;

typedef struct {
    const char *name;
    CommandKind kind;
    const char *arguments, *summary; /* marked for translation */
    /* Fails with TS_ERROR_USAGE if the request lacks something. May be NULL. */
    bool (*check)(const Request *request, GError **error);
    /* Returns the exit status. */
    int (*run)(const Request *request);
} Command;

struct Request {
    const Command *command;
    char **inputs; /* never NULL */
    char *output;

    TsReadOptions read;
    TsSettings settings;
    TsStyle style;
    /* Each option's row and text in turn, so that they can go on top of a document's own. */
    GPtrArray *given;
    bool fresh;

    TsFieldSet fields;
    char *at;    /* the file of points */
    char *speed; /* the file of speeds */
    bool is_exact_path;
    TsWriteOptions write;
    bool has_level;
    double level;
    int size;
    double layout[2];
    TsAnimation animation;
    int example, trials, seed;

    int threads;
    bool stats, quiet;
};

void request_clear(Request *request);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

/* The settings and the style for an input: a document's own, changed by the options. */
TsSettings request_settings(const Request *request, const TsDocument *document);
TsStyle request_style(const Request *request, const TsDocument *document);

bool request_has_option(const Request *request, const char *name);

/* For a command with an output for each input: fails unless their names would differ. */
bool request_check_batch(const Request *request, GError **error);
