/* An SIR model. The headers in <cordon/abi/> state the rules for each struct and function. */
#include <cordon/abi/plugin.h>

#include <stdlib.h>

/* The rows of each array. Row r of lane l is at [r * lanes + l]. */
enum { R0, GAMMA, I0, PARAMETER_COUNT };
enum { SUSCEPTIBLE, INFECTIOUS, RECOVERED, STATE_COUNT };

static const cordon_setting settings[PARAMETER_COUNT] = {
    {sizeof(cordon_setting), .name = "r0", .help = "Basic reproduction number",
     .default_number = 2.5, .maximum = INFINITY},
    {sizeof(cordon_setting), .name = "gamma", .help = "Rate of recovery", .unit = "per day",
     .default_number = 0.1, .maximum = INFINITY, .flags = CORDON_SETTING_ABOVE_MINIMUM},
    {sizeof(cordon_setting), .name = "i0", .help = "Share infectious on day 0",
     .default_number = 1e-4, .maximum = 1}};

static const cordon_variable states[STATE_COUNT] = {
    {sizeof(cordon_variable), .name = "S", .title = "Susceptible", .unit = "share of population",
     .flags = CORDON_VARIABLE_SUSCEPTIBLE},
    {sizeof(cordon_variable), .name = "I", .title = "Infectious", .unit = "share of population",
     .flags = CORDON_VARIABLE_INFECTED},
    {sizeof(cordon_variable), .name = "R", .title = "Recovered", .unit = "share of population"}};

static const cordon_variable controls[] = {
    {sizeof(cordon_variable), .name = "mitigation", .title = "Cut in transmission", .maximum = 1}};

static const cordon_variable metrics[] = {
    {sizeof(cordon_variable), .name = "peak", .title = "Peak prevalence", .expression = "max(I)"},
    {sizeof(cordon_variable), .name = "infected", .title = "Attack rate",
     .expression = "1 - final(S)"}};

typedef struct {
    cordon_variable parameters[PARAMETER_COUNT];
    cordon_layout layout;
} Model;

static cordon_status start(void* self, const cordon_batch* batch, size_t lane, double* y) {
    const size_t lanes = batch->lanes;
    const double i0 = batch->parameters[I0 * lanes + lane];
    y[SUSCEPTIBLE * lanes + lane] = 1 - i0;
    y[INFECTIOUS * lanes + lane] = i0;
    (void)self;
    return CORDON_OK;
}

/* `restrict` lets the compiler vectorise the loop. */
static cordon_status derivatives(void* self, const cordon_batch* batch, double* restrict dy) {
    const size_t lanes = batch->lanes;
    const double* const r0 = batch->parameters + R0 * lanes;
    const double* const gamma = batch->parameters + GAMMA * lanes;
    const double* const s = batch->states + SUSCEPTIBLE * lanes;
    const double* const i = batch->states + INFECTIOUS * lanes;
    const double* const mitigation = batch->inputs;
    for (size_t l = 0; l < lanes; ++l) {
        const double infections = r0[l] * gamma[l] * (1 - mitigation[l]) * s[l] * i[l];
        const double recoveries = gamma[l] * i[l];
        dy[SUSCEPTIBLE * lanes + l] = -infections;
        dy[INFECTIOUS * lanes + l] = infections - recoveries;
        dy[RECOVERED * lanes + l] = recoveries;
    }
    (void)self;
    return CORDON_OK;
}

/* Makes a setting a parameter, which studies may vary from lane to lane. */
static cordon_variable parameter(const cordon_setting* setting, const cordon_value* value) {
    const int above = (setting->flags & CORDON_SETTING_ABOVE_MINIMUM) != 0;
    return (cordon_variable){.size = sizeof(cordon_variable),
                             .flags = above ? CORDON_VARIABLE_ABOVE_MINIMUM : 0,
                             .name = setting->name,
                             .title = setting->help,
                             .unit = setting->unit,
                             .value = value->number,
                             .minimum = setting->minimum,
                             .maximum = setting->maximum};
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    Model* const model = malloc(sizeof *model);
    if (model == NULL) {
        host->log(host->self, CORDON_LOG_ERROR, NULL, "out of memory");
        return CORDON_FAILED;
    }
    for (size_t row = 0; row < PARAMETER_COUNT; ++row) {
        model->parameters[row] = parameter(&settings[row], values->items[row]);
    }
    model->layout = (cordon_layout){.size = sizeof(cordon_layout),
                                    .parameters = {model->parameters, PARAMETER_COUNT},
                                    .states = {states, STATE_COUNT},
                                    .controls = {controls, sizeof controls / sizeof *controls},
                                    .metrics = {metrics, sizeof metrics / sizeof *metrics},
                                    .horizon = 365};
    instance->self = model;
    instance->destroy = free;
    instance->layout = &model->layout;
    instance->start = start;
    instance->evaluate = derivatives;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {.abi_version = CORDON_ABI_VERSION,
                                         .size = sizeof(cordon_plugin),
                                         .kind = CORDON_KIND_DYNAMIC_MODEL,
                                         .id = "my_plugin",
                                         .version = "1.0",
                                         .summary = "Susceptible, infectious, recovered.",
                                         .settings = settings,
                                         .setting_count = PARAMETER_COUNT,
                                         .create = create};
    return &plugin;
}
