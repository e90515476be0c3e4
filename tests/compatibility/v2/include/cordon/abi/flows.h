/* An extension of a dynamic model's instance: who moves where, and at what rate. With it the host
 * can run the model by chance. The host draws, so a plugin never sees a random number. */
#ifndef CORDON_ABI_FLOWS_H
#define CORDON_ABI_FLOWS_H

#include <cordon/abi/events.h>
#include <cordon/abi/instance.h>

#define CORDON_EXTENSION_FLOWS "org.cordon.flows/1"

enum {
    /* Moves whole people, by chance. */
    CORDON_FLOW_PEOPLE = 0,
    /* Accrues at its rate with no noise of its own, as a cost does. The rate may be negative. */
    CORDON_FLOW_STEADY = 1,
    /* Counts the people whom the flow `counted` moves. Its row of `rates` holds no rate, but what
     * each of them adds: 1 for a plain counter. */
    CORDON_FLOW_COUNTER = 2
};

/* A flow of any kind takes from `from` what it gives to `to`. */
typedef struct cordon_flow {
    uint32_t size;
    uint32_t kind;    /* One of CORDON_FLOW_*. A host refuses a kind that it does not know. */
    const char* name; /* For messages, as "S -> I". */
    size_t from;      /* A row of the states, or CORDON_OUTSIDE. */
    size_t to;        /* The same. */
    size_t counted;   /* For a counter, the index of a flow of people. */
} cordon_flow;

enum {
    /* A rate may change between switches while the states stand still, as a seasonal one does. */
    CORDON_FLOWS_READ_TIME = 1,
    /* The states are shares of a population, and not numbers of people. */
    CORDON_FLOWS_SHARES = 2
};

/* Owned by the instance, whose `self` the function takes, and unchanged until that is destroyed.
 * The flows must add up to what `evaluate` gives; in a daily model, to the day's change. A model
 * that has no flows with its present settings may log why, as an error, before it gives null. */
typedef struct cordon_flows {
    uint32_t size;
    uint32_t flags;
    const cordon_flow* items;
    size_t count;
    /* Writes a row for each flow, in the states' unit a day. It is called, and fails, as `evaluate`
     * does. */
    cordon_batch_fn rates;
    /* Optional: the name of the parameter that says how many people 1 of a state stands for.
     * Without one, or where it is 0, the states count people, unless they are shares. */
    const char* population;
} cordon_flows;

#endif
