#include "io/svg/clips.h"

#define DEEPEST 8 /* clips of clips, which may refer to each other */

static bool is_clip(const xmlNode *node)
{
    return node->type == XML_ELEMENT_NODE && ts_xml_is(node->name, "clipPath");
}

/* The clipPath that an element's clip-path names, or NULL. */
static xmlNode *clip_of(TsCss *css, GHashTable *clips, const xmlNode *element)
{
    TsSpan value = ts_css_value(css, element, "clip-path");
    const char *hash =
        ts_span_is_empty(value) ? NULL : memchr(value.start, '#', ts_span_length(value));
    if (!hash)
        return NULL;
    g_autofree char *id = g_strndup(hash + 1, value.end - hash - 1);
    id[strcspn(id, "'\") ")] = '\0';
    return g_hash_table_lookup(clips, id);
}

/* A group round the element must have the same coordinates, and be drawn whenever it is. */
static bool can_wrap(TsCss *css, const xmlNode *element)
{
    const xmlNode *parent = element->parent;
    return parent->type == XML_ELEMENT_NODE &&
           (ts_xml_is(parent->name, "g") || ts_xml_is(parent->name, "svg")) &&
           !(ts_xml_is(element->name, "use") &&
             (ts_xml_attribute(element, "x") || ts_xml_attribute(element, "y"))) &&
           ts_span_is_empty(ts_css_value(css, element, "transform"));
}

static void wrap(xmlNode *element, const xmlNode *clip)
{
    xmlNode *group = xmlNewDocNode(element->doc, element->parent->ns, (const xmlChar *)"g", NULL);
    g_autofree char *link = g_strconcat("url(#", ts_xml_attribute(clip, "id"), ")", NULL);
    xmlSetProp(group, (const xmlChar *)"clip-path", (const xmlChar *)link);
    xmlReplaceNode(element, group);
    xmlAddChild(group, element);
}

bool ts_svg_unnest_clips(xmlNode *root, TsCss *css)
{
    g_autoptr(GHashTable) clips = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) pairs = g_ptr_array_new(); /* each element, then a clip that it lacks */
    bool whole = !ts_css_is_doubtful(css, "clip-path");
    for (xmlNode *element = root; element; element = ts_xml_next(element))
        if (is_clip(element) && ts_xml_attribute(element, "id"))
            g_hash_table_insert(clips, (char *)ts_xml_attribute(element, "id"), element);

    for (xmlNode *element = root; element; element = ts_xml_next(element)) {
        xmlNode *clip = is_clip(element) ? NULL : clip_of(css, clips, element), *next;
        whole &= !clip || !is_clip(element->parent);
        for (int depth = 0; clip && (next = clip_of(css, clips, clip)); depth++, clip = next) {
            if (depth == DEEPEST || !can_wrap(css, element) ||
                !ts_span_is_empty(ts_css_value(css, clip, "transform"))) {
                whole = false;
                break;
            }
            g_ptr_array_add(pairs, element);
            g_ptr_array_add(pairs, next);
        }
    }
    for (guint i = 0; i < pairs->len; i += 2)
        wrap(pairs->pdata[i], pairs->pdata[i + 1]);
    return whole;
}
