/* A model with shapes, arrays in a program, a table with a key of its own, the scenario's values
 * and the limits. Over two basins, dx/dt = PIPES * OUTFLOW. The upper starts at 1, and the lower at
 * `lower`. In `outflow`, abs(a) stands for 2 * a, and one name may be the scenario's. */
#include <cordon/abi/limits.h>
#include <cordon/abi/plugin.h>
#include <cordon/abi/shapes.h>
#include <cordon/abi/tables.h>
#include <cordon/abi/values.h>

#include <stdlib.h>
#include <string.h>

enum { PIPES, OUTFLOW, LOWER };
enum { PARAMETERS, STATES };
enum { BASIN = 1 }; /* The axes of the program's first dimension. */

static const cordon_setting settings[] = {
    {sizeof(cordon_setting), CORDON_TYPE_TABLE, .name = "pipes", .help = "A matrix, by columns",
     .flags = CORDON_SETTING_REQUIRED},
    {sizeof(cordon_setting), CORDON_TYPE_EXPRESSION, .name = "outflow", .help = "Of each basin",
     .flags = CORDON_SETTING_REQUIRED},
    {sizeof(cordon_setting), CORDON_TYPE_ANY, .name = "lower", .help = "An expression",
     .flags = CORDON_SETTING_REQUIRED}};

static const cordon_variable states[] = {{sizeof(cordon_variable), .name = "x.upper"},
                                         {sizeof(cordon_variable), .name = "x.lower"}};
static const cordon_variable results[] = {{sizeof(cordon_variable), .name = "total.upper"},
                                          {sizeof(cordon_variable), .name = "total.lower"},
                                          {sizeof(cordon_variable), .name = "last"}};

typedef struct {
    const cordon_values* values;
    const cordon_program* program;
    cordon_node x;
    int32_t initial, change, outputs;
    cordon_variable borrowed;
    cordon_layout layout;
} Basins;

static cordon_node look_up(void* context, const char* name) {
    Basins* const basins = context;
    if (strcmp(name, "x") == 0) {
        return basins->x;
    }
    if (basins->values->borrow(basins->values->self, name, "outflow", &basins->borrowed.name,
                               &basins->borrowed.value) != CORDON_OK) {
        return CORDON_NODE_ERROR;
    }
    return basins->borrowed.name != NULL
               ? basins->program->input(basins->program->self, PARAMETERS, 0)
               : CORDON_NODE_UNKNOWN;
}

static cordon_node rewrite(void* context, const char* function, const cordon_node* operands,
                           size_t operand_count, cordon_node result) {
    const cordon_program* const p = ((Basins*)context)->program;
    return strcmp(function, "abs") == 0 && operand_count == 1
               ? p->combine(p->self, '+', operands[0], operands[0])
               : result;
}

static cordon_status run(const Basins* basins, int32_t routine, const cordon_batch* batch,
                         double* out) {
    const double* const banks[] = {batch->parameters, batch->states};
    return basins->program->run(basins->program->self, routine, batch->lanes, banks, out);
}

static cordon_status start(void* self, const cordon_batch* batch, size_t lane, double* x) {
    const Basins* const basins = self;
    double cells[2];
    const double* const banks[] = {NULL, NULL};
    const cordon_status status =
        basins->program->run(basins->program->self, basins->initial, 1, banks, cells);
    x[lane] = cells[0];
    x[batch->lanes + lane] = cells[1];
    return status;
}

static cordon_status derivatives(void* self, const cordon_batch* batch, double* dx) {
    return run(self, ((Basins*)self)->change, batch, dx);
}

static cordon_status outputs(void* self, const cordon_batch* batch, double* out) {
    return run(self, ((Basins*)self)->outputs, batch, out);
}

static const void* extension(void* self, const char* id) {
    static const char* const labels[] = {"upper", "lower"};
    static const char* const titles[] = {"Upper basin", "Lower basin"};
    static const cordon_dimension basin = {sizeof basin, .name = "basin", .labels = labels,
                                           .label_count = 2, .titles = titles};
    static const cordon_array arrays[] = {
        {sizeof(cordon_array), .name = "x", .rows = CORDON_ROWS_STATES, .dimensions = BASIN},
        {sizeof(cordon_array), CORDON_ARRAY_COUNTS, .name = "total", .rows = CORDON_ROWS_OUTPUTS,
         .dimensions = BASIN}};
    static const cordon_shapes shapes = {
        sizeof shapes, CORDON_SHAPES_ONE_LANE, &basin, 1, arrays, 2};
    (void)self;
    return strcmp(id, CORDON_EXTENSION_SHAPES) == 0 ? &shapes : NULL;
}

/* Returns whether all went well. */
static int compile(Basins* basins, const cordon_table* pipes, const cordon_value* outflow,
                   double lower) {
    const cordon_program* const p = basins->program;
    const int32_t basin = p->dimension(p->self, 2);
    basins->x = p->array_input(p->self, STATES, 0, BASIN);
    const cordon_scope scope = {sizeof scope, .context = basins, .name = look_up,
                                .rewrite = rewrite};
    const cordon_node out = p->parse(p->self, outflow->text, outflow->path, &scope);
    if (out < 0 || p->shape(p->self, out) != BASIN) {
        return 0;
    }
    cordon_matrix_entry entries[4];
    for (uint32_t cell = 0; cell < 4; ++cell) {
        entries[cell] =
            (cordon_matrix_entry){cell / 2, cell % 2, pipes->columns[cell % 2]->numbers[cell / 2]};
    }
    const cordon_node change =
        p->product(p->self, p->matrix(p->self, (uint32_t)basin, entries, 4), out);

    const double usual[] = {1, 9};
    const size_t cell = 1;
    const cordon_node part = p->constant(p->self, lower);
    const cordon_node initial =
        p->place(p->self, p->array_constant(p->self, usual, 2, BASIN), BASIN, &cell, &part, 1);
    const cordon_node rows[] = {p->spread(p->self, p->sum(p->self, basins->x, BASIN), BASIN),
                                p->pick(p->self, basins->x, BASIN, 1)};
    basins->initial = p->compile(p->self, &initial, 1);
    basins->change = p->compile(p->self, &change, 1);
    basins->outputs = p->compile(p->self, rows, 2);
    return basins->initial >= 0 && basins->change >= 0 && basins->outputs >= 0;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    const cordon_limits* const limits = host->extension(host->self, CORDON_EXTENSION_LIMITS);
    const char* const groups = limits->lookup("CORDON_MAX_GROUPS");
    if (groups != NULL && strcmp(groups, "1") == 0) {
        host->log(host->self, CORDON_LOG_ERROR, "pipes", "two basins are too many\nAllow 2.");
        return CORDON_REFUSED;
    }
    const cordon_tables* const tables = host->extension(host->self, CORDON_EXTENSION_TABLES);
    const char* const own_key = "colour";
    const cordon_table* const pipes = tables->read(tables->self, "pipes", &own_key, 1);
    Basins made = {host->extension(host->self, CORDON_EXTENSION_VALUES),
                   host->new_program(host->self), .borrowed = {.size = sizeof(cordon_variable)}};
    double lower = 0;
    if (pipes == NULL ||
        made.values->evaluate(made.values->self, values->items[LOWER]->path, &lower) != CORDON_OK ||
        !compile(&made, pipes, values->items[OUTFLOW], lower)) {
        return CORDON_REFUSED;
    }
    Basins* const basins = malloc(sizeof *basins);
    if (basins == NULL) {
        return CORDON_FAILED;
    }
    *basins = made;
    basins->layout = (cordon_layout){sizeof(cordon_layout),
                                     .parameters = {&basins->borrowed, made.borrowed.name != NULL},
                                     .states = {states, 2}, .outputs = {results, 3}, .horizon = 10};
    instance->self = basins;
    instance->destroy = free;
    instance->extension = extension;
    instance->layout = &basins->layout;
    instance->start = start;
    instance->evaluate = derivatives;
    instance->outputs = outputs;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {
        CORDON_ABI_VERSION,   sizeof plugin,      CORDON_KIND_DYNAMIC_MODEL, .id = "basins",
        .settings = settings, .setting_count = 3, .create = create};
    return &plugin;
}
