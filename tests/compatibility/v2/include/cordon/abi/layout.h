/* What an instance of a dynamic model, policy or objective is made of: the rows of its batches. */
#ifndef CORDON_ABI_LAYOUT_H
#define CORDON_ABI_LAYOUT_H

#include <cordon/abi/base.h>

enum {
    /* A parameter: */
    CORDON_VARIABLE_ABOVE_MINIMUM = 1, /* must exceed its minimum, not only reach it; */
    CORDON_VARIABLE_LEVEL = 2,         /* takes the range of the policy's first control; */
    CORDON_VARIABLE_DAY = 4,           /* is a day, which users may write as a date. */
    /* A state or output: */
    CORDON_VARIABLE_SUSCEPTIBLE = 8, /* counts people who can be infected; */
    CORDON_VARIABLE_INFECTED = 16,   /* counts people who are infected now; */
    CORDON_VARIABLE_DETAIL = 32, /* is left out of trajectories; a metric, out of the results. */
    /* A state that `evaluate` does not read for derivatives, such as the dead. The host may then
     * pass NaN for it inside a step, which saves work. */
    CORDON_VARIABLE_TALLY = 64,
    /* An output that keeps one value throughout a run, such as a computed parameter. A metric may
     * name it without final(). */
    CORDON_VARIABLE_FIXED = 128
};

/* How measures a and b on one control combine when they overlap. */
enum {
    CORDON_COMBINE_REMAINDER = 0, /* 1 - (1 - a)(1 - b): what remains multiplies. */
    CORDON_COMBINE_SUM = 1,
    CORDON_COMBINE_PRODUCT = 2,
    CORDON_COMBINE_MAX = 3,
    CORDON_COMBINE_MIN = 4
};

/* One named row. A name is letters, digits and underscores, in parts joined by dots. */
typedef struct cordon_variable {
    uint32_t size;
    uint32_t flags;
    const char* name; /* For a parameter, its path in the settings, such as "levels.0". */
    const char* title;
    const char* unit;
    double value; /* A parameter's value. A model's control's value when no measure acts. */
    /* The range of a parameter or control. Two zeros leave it unbounded. A run fails when a state
     * falls below `minimum`, so a state that may be negative says -INFINITY. */
    double minimum;
    double maximum;
    /* What a signal or metric computes. For a state or output, an optional level to mark in
     * figures, such as "capacity", as an expression of parameters. For a parameter with
     * CORDON_VARIABLE_LEVEL, optionally the day on which it takes effect, as an expression of the
     * policy's parameters; a gradient search then treats a list of levels as a curve. */
    const char* expression;
    uint32_t combine; /* For a model's control. */
    uint32_t reserved;
} cordon_variable;

typedef struct cordon_variables {
    const cordon_variable* items;
    size_t count;
} cordon_variables;

enum {
    /* The model's `evaluate` gives tomorrow's states instead of derivatives. */
    CORDON_LAYOUT_DAILY = 1,
    /* The policy's controls change between updates, with time or with its signals. */
    CORDON_LAYOUT_CONTINUOUS = 2,
    /* The model suits any unit of time, and words its titles and units for it; see calendar.h.
     * Without this flag, in a unit other than the day, the host drops the model's horizon, puts
     * the unit in place of "day" in its texts, and tells the user what it has assumed. */
    CORDON_LAYOUT_ANY_TIME_UNIT = 4
};

/* Owned by the instance, and unchanged until it is destroyed. */
typedef struct cordon_layout {
    uint32_t size;
    uint32_t flags;
    cordon_variables parameters; /* Numbers that may differ from lane to lane. */
    cordon_variables states;     /* A model's compartments. */
    cordon_variables controls;   /* A model reads these; a policy drives those of the same names. */
    cordon_variables signals;    /* Expressions that a policy watches or an objective needs. */
    cordon_variables outputs;    /* Further values that expressions may name. */
    cordon_variables metrics; /* The columns of the results, unless the scenario lists its own. */
    size_t memory_count;      /* Private rows, which start at zero. */
    size_t indicator_count;
    double horizon; /* A model's usual length of a run in days, or 0. */
} cordon_layout;

#endif
