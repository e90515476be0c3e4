/* The host's expression compiler. A plugin builds a program once and runs it across lanes. */
#ifndef CORDON_ABI_PROGRAM_H
#define CORDON_ABI_PROGRAM_H

#include <cordon/abi/base.h>

/* A value inside one program. Equal subexpressions are one node, and are computed once. */
typedef int32_t cordon_node;
enum {
    CORDON_NODE_UNKNOWN = -1, /* From a scope: "I do not know this name". */
    CORDON_NODE_ERROR = -2    /* The reason has been logged. */
};

/* A program reads up to this many arrays, its banks, each laid out [row][lane]. */
#define CORDON_MAX_BANKS 8

/* What the names in an expression mean. The callbacks may add to the program, and may parse. */
typedef struct cordon_scope {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* context;
    cordon_node (*name)(void* context, const char* name);
    /* Optional: a function of the plugin's own, with the text of each argument. */
    cordon_node (*call)(void* context, const char* function, const char* const* arguments,
                        size_t argument_count);
    /* Optional: what stands for the comparison `difference > 0`, or `>= 0` if not `strict`. A model
     * answers with a row of its memory, and lets an indicator say when that row must change. */
    cordon_node (*compare)(void* context, cordon_node difference, int32_t strict);
    /* Optional: names to suggest in place of an unknown one. */
    const char* const* names;
    size_t name_count;
    /* Optional: sees each operator and built-in function as it is applied, innermost first, and
     * returns `result` or a node to stand in its place. An operator is named by its sign or word,
     * as "^", "<=" or "and"; "-" may have one operand, and "min" and "max" more than two. A
     * host before Cordon 1.1 does not call it. */
    cordon_node (*rewrite)(void* context, const char* function, const cordon_node* operands,
                           size_t operand_count, cordon_node result);
} cordon_scope;

/* The dimensions that a node spans: bit d for the program's dimension d, and 0 for a single value.
 * Its cells are consecutive rows, in which the last dimension varies fastest. An operation on nodes
 * of different shapes spans the dimensions of all, and repeats each along those that it lacks. */
typedef uint32_t cordon_axes;

/* More than a model has, since a program may add dimensions of its own. */
#define CORDON_MAX_PROGRAM_DIMENSIONS 16

/* In a product, label `row` of the result gets `value` times label `column` of the operand.
 * There may be millions, so this struct has no `size`, and will never grow. */
typedef struct cordon_matrix_entry {
    uint32_t row;
    uint32_t column;
    double value;
} cordon_matrix_entry;

/* Owned by the host, and valid until the instance that asked for it is destroyed. */
typedef struct cordon_program {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    cordon_node (*input)(void* self, uint32_t bank, uint32_t row);
    cordon_node (*constant)(void* self, double value);
    /* `operation` is one of '+', '-', '*' and '/'. */
    cordon_node (*combine)(void* self, int32_t operation, cordon_node left, cordon_node right);
    /* `path` is the setting that holds the text, so that an error can point into it. */
    cordon_node (*parse)(void* self, const char* text, const char* path, const cordon_scope* scope);
    /* Compiles a routine that writes `nodes`, a row a cell. Returns its number, or -1. */
    int32_t (*compile)(void* self, const cordon_node* nodes, size_t node_count);
    /* Runs a routine. `lanes` is a multiple of CORDON_LANE_MULTIPLE, or 1 if the host has the
     * fields below. `out` overlaps no bank. */
    cordon_status (*run)(void* self, int32_t routine, size_t lanes, const double* const* banks,
                         double* out);

    /* Arrays, since Cordon 1.1: an older host's `size` ends before these. The host copies what it
     * is given. A function that fails has logged why, and gives CORDON_NODE_ERROR or -1. */

    /* Adds a dimension. Returns its number, which counts from 0, or -1. */
    int32_t (*dimension)(void* self, size_t label_count);
    /* Returns the cordon_axes that a node spans, or -1. */
    int32_t (*shape)(void* self, cordon_node node);
    /* An array in consecutive rows of a bank. */
    cordon_node (*array_input)(void* self, uint32_t bank, uint32_t first_row, cordon_axes shape);
    /* An array of numbers. `count` must be the number of its cells. */
    cordon_node (*array_constant)(void* self, const double* values, size_t count,
                                  cordon_axes shape);
    /* Repeats `node` along those dimensions of `shape` that it lacks. */
    cordon_node (*spread)(void* self, cordon_node node, cordon_axes shape);
    /* Adds up along the dimensions `along`. Where `node` lacks one, it counts once a label. */
    cordon_node (*sum)(void* self, cordon_node node, cordon_axes along);
    /* The part of `node` at one cell of `along`, which for a single dimension is a label. */
    cordon_node (*pick)(void* self, cordon_node node, cordon_axes along, size_t cell);
    /* `base`, spread over `along`, with `parts[i]` in place of what it has at `cells[i]` of
     * `along`. The cells differ. A part that itself spans `along` gives what it has there. */
    cordon_node (*place)(void* self, cordon_node base, cordon_axes along, const size_t* cells,
                         const cordon_node* parts, size_t count);
    /* Adds a square matrix over one dimension. Entries in the same place add up. An entry that is
     * absent or 0 passes nothing on, not even NaN. Returns the matrix's number, or -1. */
    int32_t (*matrix)(void* self, uint32_t dimension, const cordon_matrix_entry* entries,
                      size_t count);
    /* The matrix times `node`, along the matrix's dimension. */
    cordon_node (*product)(void* self, int32_t matrix, cordon_node node);
} cordon_program;

#endif
