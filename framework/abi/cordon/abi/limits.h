/* An extension of the host: the limits on the size of input that the user has set for this job. */
#ifndef CORDON_ABI_LIMITS_H
#define CORDON_ABI_LIMITS_H

#include <cordon/abi/base.h>

#define CORDON_EXTENSION_LIMITS "org.cordon.limits/1"

/* Unlike the other services it belongs to no instance, and is valid while the plugin is loaded. */
typedef struct cordon_limits {
    uint32_t size;
    uint32_t flags; /* None yet. */
    /* The text to which the user set the limit `name`, such as "CORDON_MAX_CELLS", or null if it
     * is not set. One process may run several jobs: the answer is for the job that is calling the
     * plugin on this thread, and is valid until that call returns. */
    const char* (*setting)(const char* name);
} cordon_limits;

#endif
