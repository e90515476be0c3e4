/* A policy with memory, an indicator and a scheduled time: it shuts for five days once x is
 * under 1. */
#include <cordon/abi/plugin.h>

enum { PHASE, REOPENS };
enum { WAITING, SHUT, DONE };

static const cordon_variable control = {sizeof control, .name = "mitigation"};
static const cordon_variable watched = {sizeof watched, .name = "watch", .expression = "x"};
static const cordon_layout layout = {sizeof layout, .controls = {&control, 1},
                                     .signals = {&watched, 1}, .memory_count = 2,
                                     .indicator_count = 1};

static cordon_status levels(void* self, const cordon_batch* batch, double* out) {
    (void)self;
    for (size_t lane = 0; lane < batch->lanes; ++lane) {
        out[lane] = batch->memory[lane] == SHUT ? 1 : CORDON_IDLE;
    }
    return CORDON_OK;
}

static cordon_status indicators(void* self, const cordon_batch* batch, double* out) {
    (void)self;
    for (size_t lane = 0; lane < batch->lanes; ++lane) {
        out[lane] = batch->memory[lane] == WAITING ? 1 - batch->inputs[lane] : -1;
    }
    return CORDON_OK;
}

static cordon_status update(void* self, const cordon_batch* batch, size_t lane, double* next_time) {
    double* const phase = batch->memory + PHASE * batch->lanes + lane;
    double* const reopens = batch->memory + REOPENS * batch->lanes + lane;
    (void)self;
    if (*phase == WAITING && batch->inputs[lane] < 1) {
        *phase = SHUT;
        *reopens = batch->time[lane] + 5;
    }
    if (*phase == SHUT && batch->time[lane] >= *reopens) {
        *phase = DONE;
    }
    *next_time = *phase == SHUT ? *reopens : INFINITY;
    return CORDON_OK;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    (void)host;
    (void)values;
    instance->layout = &layout;
    instance->evaluate = levels;
    instance->indicators = indicators;
    instance->update = update;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {CORDON_ABI_VERSION, sizeof plugin, CORDON_KIND_POLICY,
                                         .id = "valve", .create = create};
    return &plugin;
}
