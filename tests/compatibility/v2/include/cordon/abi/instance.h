/* A plugin with its structure fixed. One thread at a time calls an instance. */
#ifndef CORDON_ABI_INSTANCE_H
#define CORDON_ABI_INSTANCE_H

#include <cordon/abi/batch.h>
#include <cordon/abi/layout.h>
#include <cordon/abi/table.h>

#include <math.h>

/* A policy's control while it takes no measure. The model then sees its own neutral value. */
#define CORDON_IDLE (-INFINITY)

/* Writes `out`, laid out [row][lane], for every lane, and changes nothing else. */
typedef cordon_status (*cordon_batch_fn)(void* self, const cordon_batch* batch, double* out);

/* Takes a table that an instance has made. The host copies it. */
typedef cordon_status (*cordon_emit_fn)(void* sink, const cordon_table* table);

/* The host zeroes this struct and sets `size`; `create` fills in what its kind uses. */
typedef struct cordon_instance {
    uint32_t size;
    uint32_t flags; /* None yet. */
    void* self;
    void (*destroy)(void* self);   /* Optional. */
    cordon_extension_fn extension; /* Optional. */

    /* Dynamic models, policies and objectives. */
    const cordon_layout* layout;
    /* Begins a run in one lane; only `parameters` and `memory` are set. A model writes its lane of
     * `states`, which start at zero. Optional for a policy. A failure fails that run alone. */
    cordon_status (*start)(void* self, const cordon_batch* batch, size_t lane, double* states);
    /* A model's derivatives, or its states a day later. A policy's controls. An objective's value,
     * in one row; less is better. */
    cordon_batch_fn evaluate;
    /* Needed if the layout has outputs. */
    cordon_batch_fn outputs;
    /* Needed if the layout has indicators. The host finds the moment at which one rises above zero
     * and calls `update` there, which must bring it back to zero or below. */
    cordon_batch_fn indicators;
    /* Optional. Brings one lane's memory up to date, and sets `*next_time` to when it must be
     * called again, if ever. The host calls it at time 0, at every switch of any plugin, and each
     * day in a daily model, so it must do no harm when nothing is due. A failure fails that run
     * alone. */
    cordon_status (*update)(void* self, const cordon_batch* batch, size_t lane, double* next_time);

    /* Statistical models and analyses. Emits the main table first, with no name, and then any named
     * ones. A statistical model gets one region's series, with a `region` and a `date` or `day`
     * column, oldest row first; an analysis gets one group of rows. Either may get no rows, when
     * the host asks only which columns it would make. */
    cordon_status (*analyze)(void* self, const cordon_table* input, cordon_emit_fn emit,
                             void* sink);
} cordon_instance;

#endif
