/* An extension of an analysis's instance, which lets it run on a stream of rows. */
#ifndef CORDON_ABI_SHORTLIST_H
#define CORDON_ABI_SHORTLIST_H

#include <cordon/abi/table.h>

#define CORDON_EXTENSION_SHORTLIST "org.cordon.shortlist/1"

typedef struct cordon_shortlist {
    uint32_t size;
    uint32_t flags; /* None yet. */
    /* `keep` holds a zero for each row. Sets it to 1 for the rows that could matter to `analyze`,
     * whatever rows come before or after these: dropping the others never changes its result.
     * `self` is the instance's. Settings that need every row are refused, even with no rows. */
    cordon_status (*shortlist)(void* self, const cordon_table* input, uint8_t* keep);
} cordon_shortlist;

#endif
