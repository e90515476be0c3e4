/* A model that uses the host's tables, programs and log: dx/dt = inflow - (1 - mitigation) *
 * OUTFLOW. x starts at the sum of a table's first column. */
#include <cordon/abi/plugin.h>

#include <stdlib.h>
#include <string.h>

static const cordon_setting settings[] = {
    {sizeof(cordon_setting), .name = "inflow", .help = "Into the tank", .maximum = 10},
    {sizeof(cordon_setting), CORDON_TYPE_EXPRESSION, .name = "outflow", .help = "Out of it",
     .default_text = "x / 10"},
    {sizeof(cordon_setting), CORDON_TYPE_TABLE, .name = "parts", .help = "What is in it",
     .flags = CORDON_SETTING_REQUIRED}};

static const cordon_variable state = {sizeof state, .name = "x"};
static const cordon_variable control = {sizeof control, .name = "mitigation", .maximum = 1,
                                        .combine = CORDON_COMBINE_REMAINDER};
static const cordon_variable output = {sizeof output, .name = "twice"};
static const cordon_variable metric = {sizeof metric, .name = "left",
                                       .expression = "final(twice) / 2"};

typedef struct {
    const cordon_program* program;
    int32_t routine;
    double initial;
    cordon_variable inflow;
    cordon_layout layout;
} Tank;

static cordon_node look_up(void* context, const char* name) {
    const cordon_program* const program = ((Tank*)context)->program;
    return strcmp(name, "x") == 0 ? program->input(program->self, 1, 0) : CORDON_NODE_UNKNOWN;
}

static cordon_status fill(void* self, const cordon_batch* batch, size_t lane, double* x) {
    (void)batch;
    x[lane] = ((Tank*)self)->initial;
    return CORDON_OK;
}

static cordon_status flow(void* self, const cordon_batch* batch, double* dx) {
    const Tank* const tank = self;
    const double* const banks[] = {batch->parameters, batch->states, batch->inputs};
    return tank->program->run(tank->program->self, tank->routine, batch->lanes, banks, dx);
}

static cordon_status twice(void* self, const cordon_batch* batch, double* out) {
    (void)self;
    for (size_t lane = 0; lane < batch->lanes; ++lane) {
        out[lane] = 2 * batch->states[lane];
    }
    return CORDON_OK;
}

static int32_t compile(Tank* tank, const cordon_value* outflow) {
    const cordon_program* const p = tank->program;
    const cordon_scope scope = {sizeof scope, .context = tank, .name = look_up};
    const cordon_node out = p->parse(p->self, outflow->text, outflow->path, &scope);
    if (out == CORDON_NODE_ERROR) {
        return -1;
    }
    const cordon_node open =
        p->combine(p->self, '-', p->constant(p->self, 1), p->input(p->self, 2, 0));
    const cordon_node change =
        p->combine(p->self, '-', p->input(p->self, 0, 0), p->combine(p->self, '*', open, out));
    return p->compile(p->self, &change, 1);
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    const cordon_table* const parts = host->read_table(host->self, "parts");
    Tank made = {.program = host->new_program(host->self)};
    made.routine = parts != NULL ? compile(&made, values->items[1]) : -1;
    if (made.routine < 0) {
        return CORDON_REFUSED;
    }
    for (size_t row = 0; row < parts->row_count; ++row) {
        made.initial += parts->columns[0]->numbers[row];
    }
    Tank* const tank = malloc(sizeof *tank);
    if (tank == NULL) {
        return CORDON_FAILED;
    }
    *tank = made;
    tank->inflow = (cordon_variable){sizeof(cordon_variable), .name = "inflow",
                                     .value = values->items[0]->number, .maximum = 10};
    tank->layout = (cordon_layout){sizeof(cordon_layout),
                                   .parameters = {&tank->inflow, 1},
                                   .states = {&state, 1},
                                   .controls = {&control, 1},
                                   .outputs = {&output, 1},
                                   .metrics = {&metric, 1},
                                   .horizon = 20};
    host->log(host->self, CORDON_LOG_NOTE, NULL, "the tank is filled");
    instance->self = tank;
    instance->destroy = free;
    instance->layout = &tank->layout;
    instance->start = fill;
    instance->evaluate = flow;
    instance->outputs = twice;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {
        CORDON_ABI_VERSION,   sizeof plugin,      CORDON_KIND_DYNAMIC_MODEL, .id = "tank",
        .settings = settings, .setting_count = 3, .create = create};
    return &plugin;
}
