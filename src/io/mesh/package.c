#include "io/mesh/package.h"

#include <libxml/parser.h>
#include <zip.h>

#include "io/base/compress.h"

#define DEEPEST 32
#define STEP 16384
/* libxml2 takes quadratic time over one tag's attributes. */
#define LONGEST_TAG 65536

struct TsPackage {
    TsReader *reader;
    zip_t *zip;
    size_t expanded;
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_file_t, zip_fclose)

static bool fail_archive(const char *reason, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The file is damaged or cut short: it cannot be unpacked (%s)."), reason);
}

TsPackage *ts_package_open(TsReader *reader, GError **error)
{
    zip_error_t reason;
    zip_error_init(&reason);
    zip_source_t *source = zip_source_buffer_create(reader->data, reader->size, 0, &reason);
    zip_t *zip = source ? zip_open_from_source(source, ZIP_RDONLY, &reason) : NULL;
    if (!zip) {
        zip_source_free(source);
        fail_archive(zip_error_strerror(&reason), error);
    }
    zip_error_fini(&reason);
    return zip ? g_memdup2(&(TsPackage){reader, zip, 0}, sizeof(TsPackage)) : NULL;
}

void ts_package_free(TsPackage *package)
{
    zip_discard(package->zip);
    g_free(package);
}

gint64 ts_package_find(TsPackage *package, const char *name)
{
    name += *name == '/';
    g_autofree char *plain = g_uri_unescape_string(name, NULL);
    g_autofree char *escaped = g_uri_escape_string(name, "/", FALSE);
    const char *spellings[] = {name, plain ? plain : name, escaped};
    gint64 part = -1;
    for (int i = 0; i < 6 && part < 0; i++)
        part = zip_name_locate(package->zip, spellings[i % 3], i < 3 ? 0 : ZIP_FL_NOCASE);
    return part;
}

TsSpan ts_tag_get(const TsTag *tag, const char *name)
{
    return ts_tag_get_in(tag, NULL, name);
}

/* libxml2 gives five pointers for each: name, prefix, namespace, and the value's start and end. */
TsSpan ts_tag_get_in(const TsTag *tag, const char *extension, const char *name)
{
    for (size_t i = 0; i < (size_t)tag->n_attributes; i++) {
        const char *space = tag->attributes[5 * i + 2];
        if (strcmp(tag->attributes[5 * i], name) == 0 &&
            (!space || strcmp(space, tag->space) == 0 || (extension && strstr(space, extension))))
            return ts_span_trim((TsSpan){tag->attributes[5 * i + 3], tag->attributes[5 * i + 4]});
    }
    return (TsSpan){name, name};
}

const char *ts_tag_namespace(const TsTag *tag, TsSpan prefix)
{
    for (size_t i = 0; i < (size_t)tag->n_prefixes; i++) {
        const char *declared = tag->prefixes[2 * i];
        if (declared && ts_span_equal(prefix, (TsSpan){declared, declared + strlen(declared)}))
            return tag->prefixes[2 * i + 1];
    }
    return NULL;
}

typedef struct {
    xmlParserCtxt *parser;
    const char *name;
    TsTagReader read;
    void *data;
    int depth;
    GError *error;
} Parse;

static void on_start(void *data, const xmlChar *name, G_GNUC_UNUSED const xmlChar *prefix,
                     const xmlChar *space, int n_prefixes, const xmlChar **prefixes,
                     int n_attributes, G_GNUC_UNUSED int n_defaulted, const xmlChar **attributes)
{
    Parse *parse = data;
    TsTag tag = {
        (const char *)name, space ? (const char *)space : "", parse->depth++,         n_attributes,
        n_prefixes,         (const char **)attributes,        (const char **)prefixes};
    if (!parse->error && tag.depth == DEEPEST)
        ts_fail(&parse->error, TS_ERROR_LIMIT,
                _("The XML is nested more than %d levels deep, which is the limit."), DEEPEST);
    if (!parse->error)
        parse->read(&tag, parse->data, &parse->error);
}

static void on_end(void *data, G_GNUC_UNUSED const xmlChar *name,
                   G_GNUC_UNUSED const xmlChar *prefix, G_GNUC_UNUSED const xmlChar *space)
{
    ((Parse *)data)->depth--;
}

static void fail_part(Parse *parse, int line, const char *reason)
{
    g_autofree char *name = g_utf8_make_valid(parse->name, -1);
    g_autofree char *valid = g_strchomp(g_utf8_make_valid(reason, -1));
    if (!parse->error)
        ts_fail(&parse->error, TS_ERROR_INVALID, _("The file is damaged at line %d of “%s” (%s)."),
                line, name, g_strdelimit(valid, "\n", ' '));
}

/* The standard forbids one, since its entities could expand without end. */
static void on_doctype(void *data, G_GNUC_UNUSED const xmlChar *name,
                       G_GNUC_UNUSED const xmlChar *public, G_GNUC_UNUSED const xmlChar *system)
{
    Parse *parse = data;
    fail_part(parse, parse->parser->input->line, _("a DOCTYPE is not allowed"));
    xmlStopParser(parse->parser);
}

static void on_error(void *data, xmlErrorPtr problem)
{
    if (problem->level == XML_ERR_FATAL)
        fail_part(data, problem->line, problem->message ? problem->message : "");
}

static bool check_expansion(const TsPackage *package, double more, GError **error)
{
    size_t most = ts_most_expansion(package->reader->size);
    return (double)package->expanded + more <= (double)most ||
           ts_fail(error, TS_ERROR_LIMIT,
                   _("The compressed data expands past the limit of %zu bytes."), most);
}

static void feed(TsPackage *package, zip_file_t *file, Parse *parse)
{
    char buffer[STEP];
    for (zip_int64_t size = 1; size > 0 && !parse->error;) {
        size = zip_fread(file, buffer, sizeof buffer);
        if (size < 0) {
            fail_archive(zip_file_strerror(file), &parse->error);
            return;
        }
        package->expanded += size;
        if (!check_expansion(package, 0, &parse->error) ||
            !ts_task_check(package->reader->task, &parse->error))
            return;
        int status = xmlParseChunk(parse->parser, buffer, (int)size, size == 0);
        const xmlParserInput *input = parse->parser->input;
        if (status != XML_ERR_OK && !parse->parser->wellFormed)
            fail_part(parse, input->line, "XML");
        else if (parse->parser->instate == XML_PARSER_START_TAG &&
                 input->end - input->cur > LONGEST_TAG)
            fail_part(parse, input->line, _("a tag is too long"));
    }
}

bool ts_package_parse(TsPackage *package, gint64 part, TsTagReader read, void *data, GError **error)
{
    zip_stat_t status;
    g_autoptr(zip_file_t) file = zip_stat_index(package->zip, part, 0, &status) == 0
                                     ? zip_fopen_index(package->zip, part, 0)
                                     : NULL;
    if (!file)
        return fail_archive(zip_strerror(package->zip), error);
    if (!check_expansion(package, (double)status.size, error))
        return false;
    xmlInitParser();
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .startElementNs = on_start,
                             .endElementNs = on_end,
                             .internalSubset = on_doctype,
                             .serror = on_error};
    Parse parse = {.name = status.name, .read = read, .data = data};
    parse.parser = xmlCreatePushParserCtxt(&handler, &parse, NULL, 0, NULL);
    if (!parse.parser)
        return ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory to read the file."));
    /* No entity can be declared, so this only makes "&amp;" an ampersand. */
    xmlCtxtUseOptions(parse.parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC);
    /* Faults of encoding go to the thread's handler, and else to the terminal. */
    xmlStructuredErrorFunc old_handler = xmlStructuredError;
    void *old_data = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(&parse, on_error);
    feed(package, file, &parse);
    xmlSetStructuredErrorFunc(old_data, old_handler);
    xmlFreeParserCtxt(parse.parser);
    if (!parse.error)
        return true;
    g_propagate_error(error, parse.error);
    return false;
}
