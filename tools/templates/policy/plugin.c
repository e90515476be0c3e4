/* A policy. The headers in <cordon/abi/> state the rules for each struct and function. */
#include <cordon/abi/plugin.h>

#include <stdlib.h>

/* The settings, of which the first are the rows of parameters; and the rows of memory. Row r of
 * lane l is at [r * lanes + l]. */
enum { THRESHOLD, LEVEL, LENGTH, WATCH, CONTROL, SETTING_COUNT, PARAMETER_COUNT = WATCH };
enum { UNTIL, ACTIVE, MEMORY_COUNT };

static const cordon_setting settings[SETTING_COUNT] = {
    {sizeof(cordon_setting), .name = "threshold", .help = "Start a break above this signal",
     .default_number = 0.03},
    {sizeof(cordon_setting), .name = "level", .help = "Level during a break",
     .default_number = 0.7},
    {sizeof(cordon_setting), .name = "length", .help = "Length of a break", .unit = "days",
     .default_number = 21, .maximum = INFINITY, .flags = CORDON_SETTING_ABOVE_MINIMUM},
    {sizeof(cordon_setting), CORDON_TYPE_EXPRESSION, .name = "watch", .help = "The signal to watch",
     .default_text = "I"},
    {sizeof(cordon_setting), CORDON_TYPE_TEXT, .name = "control",
     .help = "The model's control to drive", .default_text = "mitigation"}};

typedef struct {
    cordon_variable parameters[PARAMETER_COUNT];
    cordon_variable signal;
    cordon_variable control;
    cordon_layout layout;
} Policy;

/* Called on day 0, at the time that it last asked for, and when an indicator rises above zero. */
static cordon_status update(void* self, const cordon_batch* batch, size_t lane, double* next_time) {
    const size_t lanes = batch->lanes;
    const double* const p = batch->parameters + lane;
    double* const m = batch->memory + lane;
    const double t = batch->time[lane];
    if (t >= m[UNTIL * lanes] && batch->inputs[lane] > p[THRESHOLD * lanes]) {
        m[UNTIL * lanes] = t + p[LENGTH * lanes];
    }
    m[ACTIVE * lanes] = t < m[UNTIL * lanes];
    *next_time = m[ACTIVE * lanes] != 0 ? m[UNTIL * lanes] : INFINITY;
    (void)self;
    return CORDON_OK;
}

static cordon_status indicators(void* self, const cordon_batch* batch, double* restrict g) {
    const double* const threshold = batch->parameters + THRESHOLD * batch->lanes;
    const double* const active = batch->memory + ACTIVE * batch->lanes;
    for (size_t l = 0; l < batch->lanes; ++l) {
        g[l] = active[l] != 0 ? -1 : batch->inputs[l] - threshold[l];
    }
    (void)self;
    return CORDON_OK;
}

static cordon_status control(void* self, const cordon_batch* batch, double* restrict u) {
    const double* const level = batch->parameters + LEVEL * batch->lanes;
    const double* const active = batch->memory + ACTIVE * batch->lanes;
    for (size_t l = 0; l < batch->lanes; ++l) {
        u[l] = active[l] != 0 ? level[l] : CORDON_IDLE;
    }
    (void)self;
    return CORDON_OK;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    Policy* const policy = malloc(sizeof *policy);
    if (policy == NULL) {
        host->log(host->self, CORDON_LOG_ERROR, NULL, "out of memory");
        return CORDON_FAILED;
    }
    for (size_t row = 0; row < PARAMETER_COUNT; ++row) {
        policy->parameters[row] = (cordon_variable){.size = sizeof(cordon_variable),
                                                    .name = settings[row].name,
                                                    .title = settings[row].help,
                                                    .unit = settings[row].unit,
                                                    .value = values->items[row]->number,
                                                    .minimum = settings[row].minimum,
                                                    .maximum = settings[row].maximum};
    }
    policy->parameters[LEVEL].flags = CORDON_VARIABLE_LEVEL;
    policy->parameters[LENGTH].flags = CORDON_VARIABLE_ABOVE_MINIMUM;
    policy->signal = (cordon_variable){sizeof(cordon_variable), .name = "watch",
                                       .expression = values->items[WATCH]->text};
    policy->control =
        (cordon_variable){sizeof(cordon_variable), .name = values->items[CONTROL]->text};
    policy->layout = (cordon_layout){.size = sizeof(cordon_layout),
                                     .parameters = {policy->parameters, PARAMETER_COUNT},
                                     .controls = {&policy->control, 1},
                                     .signals = {&policy->signal, 1},
                                     .memory_count = MEMORY_COUNT,
                                     .indicator_count = 1};
    instance->self = policy;
    instance->destroy = free;
    instance->layout = &policy->layout;
    instance->evaluate = control;
    instance->indicators = indicators;
    instance->update = update;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {.abi_version = CORDON_ABI_VERSION,
                                         .size = sizeof(cordon_plugin),
                                         .kind = CORDON_KIND_POLICY,
                                         .id = "my_plugin",
                                         .version = "1.0",
                                         .summary = "A break whenever a signal is too high.",
                                         .settings = settings,
                                         .setting_count = SETTING_COUNT,
                                         .create = create};
    return &plugin;
}
