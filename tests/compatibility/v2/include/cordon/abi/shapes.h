/* An extension of a dynamic model's instance: which of its rows are arrays over dimensions, such as
 * age and region. The layout still lists every row. With this, users can address rows by label, add
 * them up along a dimension, and run a policy once for each label. */
#ifndef CORDON_ABI_SHAPES_H
#define CORDON_ABI_SHAPES_H

#include <cordon/abi/base.h>

#define CORDON_EXTENSION_SHAPES "org.cordon.shapes/1"
#define CORDON_MAX_DIMENSIONS 8

/* The name and each label are letters, digits and underscores. */
typedef struct cordon_dimension {
    uint32_t size;
    uint32_t flags; /* None yet. */
    const char* name;
    const char* const* labels;
    size_t label_count;
    /* Optional: each label as its user wrote it, such as "0-4", for tables and figures. */
    const char* const* titles;
} cordon_dimension;

/* The list of the layout in which an array lies. */
enum {
    CORDON_ROWS_PARAMETERS = 0,
    CORDON_ROWS_STATES = 1,
    CORDON_ROWS_CONTROLS = 2,
    CORDON_ROWS_OUTPUTS = 3
};

enum {
    /* Its cells count something, so their total has a meaning, as a ratio's has not. The host warns
     * when an expression adds up an array without this flag. States need none. */
    CORDON_ARRAY_COUNTS = 1
};

/* Consecutive rows, one for each combination of labels; the last dimension varies fastest.
 * Arrays of states may share a name and their dimensions, and then add up, as stages do. */
typedef struct cordon_array {
    uint32_t size;
    uint32_t flags;
    const char* name;    /* What expressions call it, as "I". */
    uint32_t rows;       /* One of CORDON_ROWS_*. A host refuses one that it does not know. */
    uint32_t dimensions; /* Bit d is set if it spans dimension d. */
    size_t first;        /* Its first row. */
} cordon_array;

enum {
    /* Every function of the instance and its extensions also takes a batch of exactly one lane. The
     * host runs a large model in that way, and the model then vectorises across its cells. */
    CORDON_SHAPES_ONE_LANE = 1
};

/* Owned by the instance, and unchanged until it is destroyed. The host reads it after `create`, and
 * refuses the plugin if an array does not fit its list. Arrays do not overlap. */
typedef struct cordon_shapes {
    uint32_t size;
    uint32_t flags;
    const cordon_dimension* dimensions;
    size_t dimension_count; /* Up to CORDON_MAX_DIMENSIONS. */
    const cordon_array* arrays;
    size_t array_count;
} cordon_shapes;

#endif
