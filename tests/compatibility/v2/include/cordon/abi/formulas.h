/* An extension of the host: expressions over the columns of a table. */
#ifndef CORDON_ABI_FORMULAS_H
#define CORDON_ABI_FORMULAS_H

#include <cordon/abi/table.h>

#define CORDON_EXTENSION_FORMULAS "org.cordon.formulas/1"

/* What the value of an expression in one row depends on. */
enum {
    CORDON_READS_OWN_ROW = 1,   /* As `deaths / population` does. */
    CORDON_READS_OTHER_ROWS = 2 /* As `max(deaths)` does. */
};

typedef struct cordon_formulas {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    /* Evaluates `text`, which is the setting at `path`, and sets `*reads`. The result has one
     * column, and is valid until the next call. It has the rows of `table` if the expression reads
     * its own row, and else one row. Null on failure; the reason has then been logged. */
    const cordon_table* (*evaluate)(void* self, const char* text, const char* path,
                                    const cordon_table* table, uint32_t* reads);
} cordon_formulas;

#endif
