/* An extension of the host: tables whose settings also hold keys of the plugin's own, as `over` in
 * `{file: commuting.csv, over: region}`. `cordon_host.read_table` refuses a key that it does not
 * know. */
#ifndef CORDON_ABI_TABLES_H
#define CORDON_ABI_TABLES_H

#include <cordon/abi/table.h>

#define CORDON_EXTENSION_TABLES "org.cordon.tables/1"

/* Owned by the host, and valid until the instance is destroyed. */
typedef struct cordon_tables {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    /* The table at `path`, read as if its setting lacked `own_keys`, and valid until the instance
     * is destroyed. Null if it cannot be read; the reason has then been logged. */
    const cordon_table* (*read)(void* self, const char* path, const char* const* own_keys,
                                size_t own_key_count);
} cordon_tables;

#endif
