#include "io/svg/css.h"

#define MOST_STEPS 20000000 /* in matching selectors, over all queries */

typedef struct {
    TsSpan selector;
    TsDeclaration declaration;
} Rule;

struct TsCss {
    xmlNode *root;
    GString *text;        /* of all sheets, without comments */
    GHashTable *rules;    /* property to a GArray of Rule, each with a whole list of selectors */
    GHashTable *doubtful; /* properties */
    size_t steps;
};

static TsSpan span_of(const char *text)
{
    return text ? (TsSpan){text, text + strlen(text)} : (TsSpan){0};
}

const char *ts_xml_text(const xmlAttr *attribute)
{
    const xmlNode *text = attribute->children;
    return text && text->type == XML_TEXT_NODE && text->content ? (const char *)text->content : "";
}

const char *ts_xml_attribute(const xmlNode *element, const char *name)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (!attribute->ns && ts_xml_is(attribute->name, name))
            return ts_xml_text(attribute);
    return NULL;
}

xmlNode *ts_xml_next(xmlNode *element)
{
    xmlNode *next = xmlFirstElementChild(element);
    for (; !next && element && element->type == XML_ELEMENT_NODE; element = element->parent)
        next = xmlNextElementSibling(element);
    return next;
}

/* Takes the text before the first of `marks` that is outside quotes and brackets, and the mark. */
static TsSpan take_until(TsSpan *rest, const char *marks)
{
    const char *at = rest->start;
    char quote = 0;
    for (int depth = 0; at < rest->end && (quote || depth || !strchr(marks, *at)); at++) {
        if (quote)
            quote = *at == quote ? 0 : quote;
        else if (*at == '"' || *at == '\'')
            quote = *at;
        else
            depth += (*at == '(' || *at == '{') - (depth && (*at == ')' || *at == '}'));
    }
    TsSpan taken = {rest->start, at};
    rest->start = at + (at < rest->end);
    return taken;
}

bool ts_css_next_declaration(TsSpan *rest, TsDeclaration *declaration)
{
    if (ts_span_is_empty(*rest))
        return false;
    TsSpan text = take_until(rest, ";");
    declaration->name = ts_span_trim(take_until(&text, ":"));
    declaration->value = ts_span_trim(take_until(&text, "!"));
    declaration->important = ts_span_is(ts_span_trim(text), "important");
    return true;
}

static void append_sheet(GString *text, const char *sheet)
{
    for (const char *comment; sheet && (comment = strstr(sheet, "/*"));) {
        g_string_append_len(text, sheet, comment - sheet);
        sheet = strstr(comment + 2, "*/");
        sheet = sheet ? sheet + 2 : NULL;
    }
    g_string_append(text, sheet ? sheet : "");
}

static bool is_plain(TsSpan selector)
{
    for (const char *at = selector.start; at < selector.end; at++)
        if (strchr("[+~\\|", *at) || (*at == ':' && strncmp(at, ":root", 5) != 0))
            return false;
    return true;
}

static void add_rules(TsCss *css, TsSpan selector, TsSpan block)
{
    bool plain = is_plain(selector);
    for (Rule rule = {.selector = selector}; ts_css_next_declaration(&block, &rule.declaration);) {
        TsSpan name = rule.declaration.name;
        g_autofree char *property = g_strndup(name.start, ts_span_length(name));
        GArray *rules = g_hash_table_lookup(css->rules, property);
        if (!rules) {
            rules = g_array_new(FALSE, FALSE, sizeof(Rule));
            g_hash_table_insert(css->rules, g_strdup(property), rules);
        }
        g_array_append_val(rules, rule);
        if (!plain)
            g_hash_table_add(css->doubtful, g_steal_pointer(&property));
    }
}

TsCss *ts_css_new(xmlNode *root)
{
    TsCss *css = g_new(TsCss, 1);
    *css = (TsCss){.root = root,
                   .text = g_string_new(NULL),
                   .rules = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                                  (GDestroyNotify)g_array_unref),
                   .doubtful = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    for (xmlNode *element = root; element; element = ts_xml_next(element))
        if (ts_xml_is(element->name, "style"))
            for (const xmlNode *child = element->children; child; child = child->next)
                if (child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE)
                    append_sheet(css->text, (const char *)child->content);

    for (TsSpan rest = span_of(css->text->str); !ts_span_is_empty(rest);) {
        TsSpan selector = ts_span_trim(take_until(&rest, "{;"));
        if (rest.start[-1] != '{')
            continue;
        TsSpan block = take_until(&rest, "}");
        if (*selector.start != '@')
            add_rules(css, selector, block);
    }
    return css;
}

void ts_css_free(TsCss *css)
{
    g_string_free(css->text, TRUE);
    g_hash_table_unref(css->rules);
    g_hash_table_unref(css->doubtful);
    g_free(css);
}

static const xmlNode *parent_of(const xmlNode *element)
{
    return element->parent && element->parent->type == XML_ELEMENT_NODE ? element->parent : NULL;
}

static bool has_word(const char *list, TsSpan word)
{
    for (TsSpan rest = span_of(list ? list : ""); !ts_span_is_empty(rest);)
        if (ts_span_equal(ts_span_next_word(&rest), word))
            return true;
    return false;
}

/* The specificity of a selector such as "rect.a#b", or −1 if the element does not match it. */
static int match_compound(TsSpan selector, const xmlNode *element)
{
    int weight = 0;
    for (const char *at = selector.start; at < selector.end;) {
        char mark = strchr(".#:", *at) ? *at++ : 0;
        TsSpan name = {at, at};
        while (at < selector.end && !strchr(".#:", *at))
            name.end = ++at;
        if (!mark && ts_span_is(name, "*"))
            continue;
        if (!(mark == ':' ? ts_span_is(name, "root") && !parent_of(element)
              : mark      ? has_word(ts_xml_attribute(element, mark == '.' ? "class" : "id"), name)
                          : has_word((const char *)element->name, name)))
            return -1;
        weight = MIN(weight + (mark == '#' ? 1024 : mark ? 32 : 1), 1 << 20);
    }
    return weight;
}

/* From right to left, each ancestor being the nearest that fits. */
static int match(TsCss *css, TsSpan selector, const xmlNode *element)
{
    int total = 0;
    for (bool exact = true; !ts_span_is_empty(selector); element = parent_of(element)) {
        TsSpan last = {selector.end, selector.end};
        while (last.start > selector.start && !strchr("> \t\r\n", last.start[-1]))
            last.start--;
        int weight = -1;
        for (; element; element = parent_of(element)) {
            css->steps += 1 + ts_span_length(last) / 16;
            if ((weight = match_compound(last, element)) >= 0 || exact)
                break;
        }
        if (weight < 0)
            return -1;
        total += weight;
        selector = ts_span_trim((TsSpan){selector.start, last.start});
        exact = !ts_span_is_empty(selector) && selector.end[-1] == '>';
        selector = ts_span_trim((TsSpan){selector.start, selector.end - exact});
    }
    return total;
}

TsSpan ts_css_value(TsCss *css, const xmlNode *element, const char *property)
{
    enum {
        INLINE = 1 << 28,
        IMPORTANT = 1 << 29
    };
    TsSpan value = span_of(ts_xml_attribute(element, property));
    int best = 0;
    const GArray *rules = g_hash_table_lookup(css->rules, property);
    for (guint i = 0; rules && i < rules->len && css->steps++ < MOST_STEPS; i++) {
        const Rule *rule = &g_array_index(rules, Rule, i);
        for (TsSpan list = rule->selector; !ts_span_is_empty(list);) {
            int weight = match(css, ts_span_trim(take_until(&list, ",")), element);
            if (weight >= 0 && weight + IMPORTANT * rule->declaration.important >= best) {
                best = weight + IMPORTANT * rule->declaration.important;
                value = rule->declaration.value;
            }
        }
    }
    const char *style = ts_xml_attribute(element, "style");
    TsSpan rest = span_of(style && strstr(style, property) ? style : NULL);
    for (TsDeclaration own; ts_css_next_declaration(&rest, &own);) {
        if (ts_span_is(own.name, property) && INLINE + IMPORTANT * own.important >= best) {
            best = INLINE + IMPORTANT * own.important;
            value = own.value;
        }
    }
    return value.start ? ts_span_trim(value) : span_of("");
}

TsSpan ts_css_inherited(TsCss *css, const xmlNode *element, const char *property)
{
    for (; element; element = parent_of(element)) {
        TsSpan value = ts_css_value(css, element, property);
        if (!ts_span_is_empty(value) && !ts_span_is(value, "inherit"))
            return value;
    }
    return span_of("");
}

bool ts_css_is_doubtful(const TsCss *css, const char *property)
{
    return g_hash_table_contains(css->steps < MOST_STEPS ? css->doubtful : css->rules, property);
}

void ts_css_visit(const TsCss *css, TsDeclarationVisitor visit, void *data)
{
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, css->rules);
    for (GArray *rules; g_hash_table_iter_next(&iterator, NULL, (void **)&rules);)
        for (guint i = 0; i < rules->len; i++)
            visit(NULL, &g_array_index(rules, Rule, i).declaration, data);

    for (xmlNode *element = css->root; element; element = ts_xml_next(element)) {
        for (const xmlAttr *attribute = element->properties; attribute;
             attribute = attribute->next) {
            TsSpan text = span_of(ts_xml_text(attribute));
            TsDeclaration declaration = {span_of((const char *)attribute->name), ts_span_trim(text),
                                         false};
            if (attribute->ns && !ts_xml_is(attribute->name, "href"))
                continue;
            if (!ts_xml_is(attribute->name, "style"))
                visit(element, &declaration, data);
            else
                while (ts_css_next_declaration(&text, &declaration))
                    visit(element, &declaration, data);
        }
    }
}
