/* An SIR model. The headers in <cordon/abi/> state the rules for each struct and function. */
#include <cordon/abi/flows.h>
#include <cordon/abi/plugin.h>

#include <stdlib.h>
#include <string.h>

/* The rows of each array. Row r of lane l is at [r * lanes + l]. */
enum { R0, GAMMA, I0, POPULATION, PARAMETER_COUNT };
enum { SUSCEPTIBLE, INFECTIOUS, RECOVERED, STATE_COUNT };
enum { INFECTION, RECOVERY, FLOW_COUNT };

static const cordon_setting settings[PARAMETER_COUNT] = {
    {sizeof(cordon_setting), .name = "r0", .help = "Basic reproduction number",
     .default_number = 2.5, .maximum = INFINITY},
    {sizeof(cordon_setting), .name = "gamma", .help = "Rate of recovery", .unit = "per day",
     .default_number = 0.1, .maximum = INFINITY, .flags = CORDON_SETTING_ABOVE_MINIMUM},
    {sizeof(cordon_setting), .name = "i0", .help = "Share infectious on day 0",
     .default_number = 1e-4, .maximum = 1},
    {sizeof(cordon_setting), .name = "population", .help = "People in all, for stochastic runs",
     .maximum = INFINITY}};

static const cordon_variable states[STATE_COUNT] = {
    {sizeof(cordon_variable), .name = "S", .title = "Susceptible", .unit = "share of population",
     .flags = CORDON_VARIABLE_SUSCEPTIBLE},
    {sizeof(cordon_variable), .name = "I", .title = "Infectious", .unit = "share of population",
     .flags = CORDON_VARIABLE_INFECTED},
    {sizeof(cordon_variable), .name = "R", .title = "Recovered", .unit = "share of population"}};

static const cordon_flow transitions[FLOW_COUNT] = {
    {sizeof(cordon_flow), .name = "S -> I", .from = SUSCEPTIBLE, .to = INFECTIOUS},
    {sizeof(cordon_flow), .name = "I -> R", .from = INFECTIOUS, .to = RECOVERED}};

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

static double infections(const cordon_batch* batch, size_t l) {
    const size_t lanes = batch->lanes;
    const double* const p = batch->parameters + l;
    const double* const y = batch->states + l;
    const double mitigation = batch->inputs[l];
    return p[R0 * lanes] * p[GAMMA * lanes] * (1 - mitigation) * y[SUSCEPTIBLE * lanes] *
           y[INFECTIOUS * lanes];
}

static double recoveries(const cordon_batch* batch, size_t l) {
    const size_t lanes = batch->lanes;
    return batch->parameters[GAMMA * lanes + l] * batch->states[INFECTIOUS * lanes + l];
}

/* `restrict` lets the compiler vectorise the loop. */
static cordon_status derivatives(void* self, const cordon_batch* batch, double* restrict dy) {
    const size_t lanes = batch->lanes;
    for (size_t l = 0; l < lanes; ++l) {
        const double infected = infections(batch, l);
        const double recovered = recoveries(batch, l);
        dy[SUSCEPTIBLE * lanes + l] = -infected;
        dy[INFECTIOUS * lanes + l] = infected - recovered;
        dy[RECOVERED * lanes + l] = recovered;
    }
    (void)self;
    return CORDON_OK;
}

/* Stochastic solvers need the single flows. The host draws who moves. */
static cordon_status rates(void* self, const cordon_batch* batch, double* restrict out) {
    const size_t lanes = batch->lanes;
    for (size_t l = 0; l < lanes; ++l) {
        out[INFECTION * lanes + l] = infections(batch, l);
        out[RECOVERY * lanes + l] = recoveries(batch, l);
    }
    (void)self;
    return CORDON_OK;
}

static const void* extension(void* self, const char* id) {
    static const cordon_flows flows = {.size = sizeof(cordon_flows),
                                       .flags = CORDON_FLOWS_SHARES,
                                       .items = transitions,
                                       .count = FLOW_COUNT,
                                       .rates = rates,
                                       .population = "population"};
    (void)self;
    return strcmp(id, CORDON_EXTENSION_FLOWS) == 0 ? &flows : NULL;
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
    instance->extension = extension;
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
