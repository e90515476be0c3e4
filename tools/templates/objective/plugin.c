/* An objective. The headers in <cordon/abi/> state the rules for each struct and function. */
#include <cordon/abi/plugin.h>

#include <stdlib.h>

enum { PRICE, HARM, EFFORT, SETTING_COUNT };

static const cordon_setting settings[SETTING_COUNT] = {
    {sizeof(cordon_setting), .name = "price", .help = "Harm that a day of full mitigation is worth",
     .default_number = 0.002, .maximum = INFINITY},
    {sizeof(cordon_setting), CORDON_TYPE_EXPRESSION, .name = "harm",
     .help = "The harm that the epidemic does", .default_text = "1 - final(S)"},
    {sizeof(cordon_setting), CORDON_TYPE_EXPRESSION, .name = "effort",
     .help = "Days of full mitigation", .default_text = "integral(mitigation)"}};

typedef struct {
    cordon_variable price;
    cordon_variable signals[2];
    cordon_layout layout;
} Objective;

/* Each lane is a finished run. Less is better. */
static cordon_status loss(void* self, const cordon_batch* batch, double* restrict out) {
    const double* const price = batch->parameters;
    const double* const harm = batch->inputs;
    const double* const effort = batch->inputs + batch->lanes;
    for (size_t l = 0; l < batch->lanes; ++l) {
        out[l] = harm[l] + price[l] * effort[l];
    }
    (void)self;
    return CORDON_OK;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    Objective* const objective = malloc(sizeof *objective);
    if (objective == NULL) {
        host->log(host->self, CORDON_LOG_ERROR, NULL, "out of memory");
        return CORDON_FAILED;
    }
    objective->price =
        (cordon_variable){sizeof(cordon_variable), .name = "price",
                          .value = values->items[PRICE]->number, .maximum = INFINITY};
    objective->signals[0] = (cordon_variable){sizeof(cordon_variable), .name = "harm",
                                              .expression = values->items[HARM]->text};
    objective->signals[1] = (cordon_variable){sizeof(cordon_variable), .name = "effort",
                                              .expression = values->items[EFFORT]->text};
    objective->layout = (cordon_layout){.size = sizeof(cordon_layout),
                                        .parameters = {&objective->price, 1},
                                        .signals = {objective->signals, 2}};
    instance->self = objective;
    instance->destroy = free;
    instance->layout = &objective->layout;
    instance->evaluate = loss;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {.abi_version = CORDON_ABI_VERSION,
                                         .size = sizeof(cordon_plugin),
                                         .kind = CORDON_KIND_OBJECTIVE,
                                         .id = "my_plugin",
                                         .version = "1.0",
                                         .summary = "Harm plus the price of the measures.",
                                         .settings = settings,
                                         .setting_count = SETTING_COUNT,
                                         .create = create};
    return &plugin;
}
