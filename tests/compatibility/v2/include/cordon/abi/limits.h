/* An extension of the host: the limits on the size of input that the user has set for this job. */
#ifndef CORDON_ABI_LIMITS_H
#define CORDON_ABI_LIMITS_H

#include <cordon/abi/base.h>

#define CORDON_EXTENSION_LIMITS "org.cordon.limits/1"

/* Owned by the host. It belongs to no instance, so that code with none at hand can check a size: it
 * has no `self`, and is valid while the plugin is loaded. */
typedef struct cordon_limits {
    uint32_t size;
    uint32_t flags; /* None yet. */
    /* The text to which the user set the limit `name`, such as "CORDON_MAX_CELLS", or null if it
     * is not set. A plugin's own limits have names that do not start with CORDON_MAX_. One process
     * may run several jobs: the answer is for the job that is calling the plugin on this thread,
     * and is valid until that call returns. On a thread of the plugin's own it is null. */
    const char* (*lookup)(const char* name);
} cordon_limits;

#endif
