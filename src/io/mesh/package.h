/* A ZIP archive of XML parts, which are expanded and parsed a piece at a time. */
#pragma once

#include "io/base/reader.h"

typedef struct TsPackage TsPackage;

TsPackage *ts_package_open(TsReader *reader, GError **error);
void ts_package_free(TsPackage *package);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsPackage, ts_package_free)

/* The number of a part, or −1. Its name may begin with a slash, have %-escapes and be in any case.
 */
gint64 ts_package_find(TsPackage *package, const char *name);

typedef struct {
    const char *name, *space; /* the local name, and the namespace's URI or "" */
    int depth;                /* 0 for the root */
    int n_attributes, n_prefixes;
    const char **attributes, **prefixes; /* private */
} TsTag;

/* The value of the attribute, trimmed; empty if there is none outside foreign namespaces. */
TsSpan ts_tag_get(const TsTag *tag, const char *name);

/* The same, or the attribute of a namespace that has `extension` in its name. */
TsSpan ts_tag_get_in(const TsTag *tag, const char *extension, const char *name);

/* The namespace that the tag itself declares for a prefix, or NULL. */
const char *ts_tag_namespace(const TsTag *tag, TsSpan prefix);

typedef bool (*TsTagReader)(const TsTag *tag, void *data, GError **error);

/* Calls `read` at the start of each element. All parts together may expand only so far. */
bool ts_package_parse(TsPackage *package, gint64 part, TsTagReader read, void *data,
                      GError **error);
