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
     * as "^", "<=" or "and"; "-" may have one operand, and "min" and "max" more than two. */
    cordon_node (*rewrite)(void* context, const char* function, const cordon_node* operands,
                           size_t operand_count, cordon_node result);
} cordon_scope;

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
    /* Compiles a routine that writes `nodes`, a row each. Returns its number, or -1. */
    int32_t (*compile)(void* self, const cordon_node* nodes, size_t node_count);
    /* Runs a routine. `lanes` is a multiple of CORDON_LANE_MULTIPLE, and `out` overlaps no bank. */
    cordon_status (*run)(void* self, int32_t routine, size_t lanes, const double* const* banks,
                         double* out);
} cordon_program;

#endif
