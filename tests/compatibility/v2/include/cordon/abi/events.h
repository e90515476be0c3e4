/* An extension of a dynamic model's instance: changes of its states at an instant. */
#ifndef CORDON_ABI_EVENTS_H
#define CORDON_ABI_EVENTS_H

#include <cordon/abi/batch.h>

#define CORDON_EXTENSION_EVENTS "org.cordon.events/1"

/* In place of a state's row: where people come from at birth, and go when they leave. */
#define CORDON_OUTSIDE SIZE_MAX

/* Takes what one event does. Nothing changes until `fire` returns, so all amounts are computed from
 * the states before the event. The host then applies every `move`, every `count` and every `set`,
 * in that order. A call cannot fail: the host checks afterwards, and then fails that run alone.
 *
 * Owned by the host, and valid during `fire`. */
typedef struct cordon_event_sink {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    /* `from` and `to` are rows of the states, or CORDON_OUTSIDE. In a stochastic run `amount` is
     * the mean, and the host draws whole people. The run fails if an amount is negative, or if the
     * moves from a state exceed it. */
    void (*move)(void* self, size_t from, size_t to, double amount);
    /* Adds to the state `row` what the last `move` really moves, times `weight`. */
    void (*count)(void* self, size_t row, double weight);
    /* The run fails if `value` is not finite, or is below the state's minimum. */
    void (*set)(void* self, size_t row, double value);
} cordon_event_sink;

/* Owned by the instance, whose `self` the function takes. A model has the host stop for an event as
 * for any switch: with an indicator, or with the time that `update` asks for. */
typedef struct cordon_events {
    uint32_t size;
    uint32_t flags; /* None yet. */
    /* Called after each `update` of the model. If an event is due in `lane`, gives its changes to
     * `sink`, notes in that lane's memory that it has happened, and sets `*name` to text that lasts
     * as long as the instance. If none is due, leaves `*name` null. The host calls `update` and
     * `fire` again until none is due. A failure fails that run alone. */
    cordon_status (*fire)(void* self, const cordon_batch* batch, size_t lane,
                          const cordon_event_sink* sink, const char** name);
} cordon_events;

#endif
