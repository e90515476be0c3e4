/* An extension of the host: the scenario's own `parameters`, and its other numbers by path.
 * It is offered to dynamic models, policies and objectives, for use while they are created.
 * A setting that is declared as a number or a day needs none of this: the host computes it. */
#ifndef CORDON_ABI_VALUES_H
#define CORDON_ABI_VALUES_H

#include <cordon/abi/base.h>

#define CORDON_EXTENSION_VALUES "org.cordon.values/1"

/* Owned by the host, and valid until the instance is destroyed. On any status but CORDON_OK the
 * reason has been logged, and `create` should return that status. */
typedef struct cordon_values {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    /* Sets `*value` to the text at `path`, computed as an expression. `path` is that of a
     * cordon_value. If the layout has a parameter named `path`, the host computes that anew for
     * each run. If not, it creates another instance whenever the value changes. */
    cordon_status (*evaluate)(void* self, const char* path, double* value);
    /* For a name in the expression at `path` that the plugin does not know. Sets `*parameter` to
     * null if the scenario does not know it either. Otherwise the plugin adds a parameter of the
     * name `*parameter` and the value `*value` to its layout, once, and the host fills it in each
     * run. The name is valid until the instance is destroyed. */
    cordon_status (*borrow)(void* self, const char* name, const char* path, const char** parameter,
                            double* value);
} cordon_values;

#endif
