/* How a plugin describes itself, and the one symbol that it exports. It includes all of the
 * ABI but the extensions. */
#ifndef CORDON_ABI_PLUGIN_H
#define CORDON_ABI_PLUGIN_H

#include <cordon/abi/host.h>
#include <cordon/abi/instance.h>
#include <cordon/abi/value.h>

/* A host skips a plugin whose kind it does not know. */
enum {
    CORDON_KIND_DYNAMIC_MODEL = 1,
    CORDON_KIND_POLICY = 2,
    CORDON_KIND_OBJECTIVE = 3,
    CORDON_KIND_STATISTICAL_MODEL = 4,
    CORDON_KIND_ANALYSIS = 5
};

/* A host treats a type that it does not know as CORDON_TYPE_ANY. */
enum {
    CORDON_TYPE_NUMBER = 0,
    CORDON_TYPE_INTEGER = 1,
    CORDON_TYPE_BOOLEAN = 2,
    CORDON_TYPE_TEXT = 3,       /* One of `choices`, if there are any. */
    CORDON_TYPE_EXPRESSION = 4, /* Arrives as text. */
    CORDON_TYPE_DAY = 5,        /* A day or a date. Arrives as days from the scenario's start. */
    CORDON_TYPE_DATE = 6,       /* A date, or a number where the data count days. */
    CORDON_TYPE_TABLE = 7,      /* To be fetched with `cordon_host.read_table`. */
    CORDON_TYPE_ANY = 8         /* Any tree, which the plugin checks itself. */
};

enum {
    CORDON_SETTING_REQUIRED = 1,      /* It has no default. */
    CORDON_SETTING_OPTIONAL = 2,      /* It has no default, and may be left out. */
    CORDON_SETTING_LIST = 4,          /* A list of its type. One value makes a list of one. */
    CORDON_SETTING_MAP = 8,           /* A map from the user's names to its type. */
    CORDON_SETTING_ABOVE_MINIMUM = 16 /* The minimum itself is out of range. */
};

/* One key of the plugin's block in a scenario. */
typedef struct cordon_setting {
    uint32_t size;
    uint32_t type;
    const char* name;
    const char* help; /* One line. */
    const char* unit;
    double default_number;
    const char* default_text; /* Used instead if not null. YAML, except for a single text. */
    double minimum;           /* Two zeros leave a number unbounded. */
    double maximum;
    const char* choices; /* Separated by '|'. */
    uint32_t flags;
    uint32_t reserved;
} cordon_setting;

/* Owned by the library, and unchanged while it is loaded. */
typedef struct cordon_plugin {
    uint32_t abi_version; /* CORDON_ABI_VERSION. It comes first in every version. */
    uint32_t size;
    uint32_t kind;
    uint32_t flags; /* None yet. */
    const char* id; /* Lower-case letters, digits and underscores. */
    const char* version;
    const char* summary; /* One line. */
    const char* citation;
    const cordon_setting* settings;
    size_t setting_count;
    /* Makes an instance. `settings` is a map with one item for each setting, in their order. May be
     * called from several threads at once. After a failure the host does not call `destroy`. */
    cordon_status (*create)(const cordon_host* host, const cordon_value* settings,
                            cordon_instance* instance);
    cordon_extension_fn extension; /* Optional. Called with a null `self`. */
} cordon_plugin;

#ifdef __cplusplus
#define CORDON_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define CORDON_EXPORT __attribute__((visibility("default")))
#endif

CORDON_EXPORT const cordon_plugin* cordon_entry(void);

#endif
