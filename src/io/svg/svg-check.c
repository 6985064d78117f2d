#include "io/svg/svg-check.h"

#include <libxml/parser.h>
#include <string.h>

#include "io/svg/rewrite.h"

#define DEEPEST 100
#define MOST_ELEMENTS 1e6 /* painted ones, so each use of a group counts its members again */
#define MOST_STYLED_TARGETS 250
#define TREE_BYTES_PER_BYTE 12

typedef struct {
    int height; /* 0 while the element is being walked */
    double elements;
} Extent;

typedef struct {
    GHashTable *by_id;   /* the first element with each id */
    GHashTable *extents; /* of the elements seen so far */
    GPtrArray *styles;   /* the text of each style sheet */
} Survey;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlParserCtxt, xmlFreeParserCtxt)

/* libxml2 has already limited the depth of the tree itself to 256. */
static void collect_ids(Survey *survey, xmlNode *element)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        const char *text = ts_xml_text(attribute);
        if (ts_xml_is(attribute->name, "id") && !g_hash_table_contains(survey->by_id, text))
            g_hash_table_insert(survey->by_id, (char *)text, element);
    }
    for (xmlNode *child = element->children; child; child = child->next)
        if (child->type == XML_ELEMENT_NODE)
            collect_ids(survey, child);
        else if (ts_xml_is(element->name, "style") && child->content)
            g_ptr_array_add(survey->styles, child->content);
}

/* The element that the next "#id" in `text` names, or NULL. Moves `text` on, to NULL at the end. */
static xmlNode *next_target(const Survey *survey, const char **text)
{
    *text = strchr(*text, '#');
    if (!*text)
        return NULL;
    size_t length = strcspn(++*text, ")'\" ;#");
    g_autofree char *id = g_strndup(*text, length);
    return g_hash_table_lookup(survey->by_id, id);
}

/* Which elements a style sheet's rules reach is not known here, so the things that it refers to
 * could all form one chain. Gradients cannot: they hold no shapes. */
static guint count_styled_targets(const Survey *survey)
{
    g_autoptr(GHashTable) targets = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < survey->styles->len; i++) {
        for (const char *text = survey->styles->pdata[i]; text;) {
            xmlNode *target = next_target(survey, &text);
            if (target && (ts_xml_is(target->name, "clipPath") || ts_xml_is(target->name, "mask") ||
                           ts_xml_is(target->name, "marker") || ts_xml_is(target->name, "pattern")))
                g_hash_table_add(targets, target);
        }
    }
    return g_hash_table_size(targets);
}

static Extent measure(Survey *survey, xmlNode *element, int depth);

static void include(Survey *survey, Extent *extent, xmlNode *element, int depth)
{
    if (!element || extent->height > DEEPEST)
        return;
    Extent inner = measure(survey, element, depth + 1);
    extent->height = MAX(extent->height, inner.height + 1);
    extent->elements += inner.elements;
}

static Extent measure(Survey *survey, xmlNode *element, int depth)
{
    if (depth > DEEPEST)
        return (Extent){DEEPEST, 1};
    Extent *known = g_hash_table_lookup(survey->extents, element);
    if (known)
        return *known; /* librsvg breaks cycles itself */
    known = g_new0(Extent, 1);
    g_hash_table_insert(survey->extents, element, known);

    Extent extent = {1, 1};
    for (xmlNode *child = element->children; child; child = child->next)
        if (child->type == XML_ELEMENT_NODE)
            include(survey, &extent, child, depth);
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        const char *text = ts_xml_text(attribute);
        if (ts_xml_is(attribute->name, "href") ? ts_xml_is(element->name, "a")
                                               : !strstr(text, "url("))
            continue;
        while (text)
            include(survey, &extent, next_target(survey, &text), depth);
    }
    *known = extent;
    return extent;
}

static bool fail_too_deep(GError **error)
{
    return ts_fail(error, TS_ERROR_LIMIT,
                   _("The SVG is nested more than %d levels deep, which is the limit. Ungroup it."),
                   DEEPEST);
}

/* Keeps the first fatal error, since the later ones follow from it. */
static void on_xml_error(void *data, xmlErrorPtr problem)
{
    xmlParserCtxt *parser = data;
    GError **first = parser->_private;
    if (problem->level != XML_ERR_FATAL || *first)
        return;
    if (parser->nameNr > DEEPEST) {
        fail_too_deep(first);
        return;
    }
    g_autofree char *reason = g_utf8_make_valid(problem->message ? problem->message : "", -1);
    if (strstr(reason, "length too long")) {
        ts_fail(first, TS_ERROR_LIMIT,
                _("A path or embedded image at line %d is over 10 MB, which is the limit. Simplify "
                  "it, or open the image itself."),
                problem->line);
        return;
    }
    ts_fail(first, TS_ERROR_INVALID, _("The SVG is damaged or cut short at line %d (%s)."),
            problem->line, g_strchomp(g_strdelimit(reason, "\n", ' ')));
}

static xmlDoc *parse(const TsReader *reader, GError **error)
{
    G_LOCK_DEFINE_STATIC(initialisation);
    G_LOCK(initialisation);
    xmlInitParser();
    G_UNLOCK(initialisation);

    g_autoptr(xmlParserCtxt) parser = xmlNewParserCtxt();
    g_autoptr(GError) first = NULL;
    xmlDoc *document = NULL;
    if (parser) {
        parser->_private = &first;
        parser->sax->serror = on_xml_error;
        document = xmlCtxtReadMemory(parser, (const char *)reader->data,
                                     (int)MIN(reader->size, G_MAXINT), NULL, NULL,
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    }
    if (!document && first)
        g_propagate_error(error, g_steal_pointer(&first));
    else if (!document)
        ts_fail(error, TS_ERROR_INVALID, _("The SVG is damaged or cut short."));
    return document;
}

bool ts_svg_check(TsReader *reader, TsSvgContents *contents, GError **error)
{
    if (!ts_check_memory((double)reader->size * TREE_BYTES_PER_BYTE, error))
        return false;
    contents->document = parse(reader, error);
    if (!contents->document || !ts_task_check(reader->task, error))
        return false;
    xmlNode *root = xmlDocGetRootElement(contents->document);
    if (!root || !ts_xml_is(root->name, "svg"))
        return ts_fail(error, TS_ERROR_INVALID, _("The file is XML or HTML, but not an SVG."));

    /* First, since a variable can hold a reference. */
    contents->features = ts_svg_rewrite(root);
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) extents = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autoptr(GPtrArray) styles = g_ptr_array_new();
    Survey survey = {by_id, extents, styles};
    collect_ids(&survey, root);
    Extent extent = measure(&survey, root, 1);
    if (extent.height > DEEPEST)
        return fail_too_deep(error);
    if (extent.elements > MOST_ELEMENTS)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The SVG paints over a million elements, which is the limit. Simplify "
                         "it."));
    if (count_styled_targets(&survey) > MOST_STYLED_TARGETS)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The SVG's style sheets refer to over %d clips, masks, markers and "
                         "patterns, which is the limit. Export it with presentation attributes."),
                       MOST_STYLED_TARGETS);
    return ts_task_check(reader->task, error);
}

void ts_svg_contents_clear(TsSvgContents *contents)
{
    g_clear_pointer(&contents->document, xmlFreeDoc);
}
