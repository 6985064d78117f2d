/* Enough of CSS to find the properties that librsvg ignores. */
#pragma once

#include <libxml/tree.h>

#include "io/base/text.h"

static inline bool ts_xml_is(const xmlChar *name, const char *wanted)
{
    return g_str_equal((const char *)name, wanted);
}

/* Entities are not expanded: the text ends at the first. */
const char *ts_xml_text(const xmlAttr *attribute);

/* NULL if the element has no such attribute. */
const char *ts_xml_attribute(const xmlNode *element, const char *name);

/* The next element in document order, or NULL. */
xmlNode *ts_xml_next(xmlNode *element);

typedef struct {
    TsSpan name, value;
    bool important;
} TsDeclaration;

/* Takes "name: value;" off the front of `rest`. */
bool ts_css_next_declaration(TsSpan *rest, TsDeclaration *declaration);

typedef struct TsCss TsCss;

/* Reads the style sheets under `root`, without their at-rules. */
TsCss *ts_css_new(xmlNode *root);
void ts_css_free(TsCss *css);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsCss, ts_css_free)

/* What the element's style, the sheets or its attribute give it; empty if none does. It lives until
 * the element changes. */
TsSpan ts_css_value(TsCss *css, const xmlNode *element, const char *property);

/* The same, or else that of the nearest ancestor with one. */
TsSpan ts_css_inherited(TsCss *css, const xmlNode *element, const char *property);

/* Whether the answers for this property may be wrong: a rule for it has a selector that is more
 * than names, classes, ids and ancestors, or there were too many rules to try. */
bool ts_css_is_doubtful(const TsCss *css, const char *property);

/* `element` is NULL for a declaration in a sheet. */
typedef void (*TsDeclarationVisitor)(const xmlNode *element, const TsDeclaration *declaration,
                                     void *data);

/* Every declaration in the sheets and style attributes, and every other attribute as one. */
void ts_css_visit(const TsCss *css, TsDeclarationVisitor visit, void *data);
