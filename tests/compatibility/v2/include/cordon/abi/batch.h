/* Many independent runs, side by side. */
#ifndef CORDON_ABI_BATCH_H
#define CORDON_ABI_BATCH_H

#include <cordon/abi/base.h>

#define CORDON_LANE_MULTIPLE 8

/* A lane is one run, with its own time and parameters. Row r of lane l is `array[r * lanes + l]`.
 * A lane's results must depend on that lane alone. Lanes that hold no run repeat old values, and a
 * trial step may hold any value at all; the host discards what comes of them.
 *
 * Owned by the host, and valid during the call. No array overlaps another or the call's `out`. */
typedef struct cordon_batch {
    uint32_t size;
    uint32_t flags; /* None yet. */
    /* A multiple of CORDON_LANE_MULTIPLE, which may differ from call to call. It is 1 only for a
     * model that allows that with CORDON_SHAPES_ONE_LANE. */
    size_t lanes;
    const double* time; /* One row, in days. */
    const double* parameters;
    const double* states; /* A model's. */
    const double* inputs; /* A model's controls; a policy's or an objective's signals. */
    double* memory;       /* Only `start` and `update` may write it, each to its own lane. */
} cordon_batch;

#endif
