/* A statistical model. The headers in <cordon/abi/> state the rules for each struct and function.
 */
#include <cordon/abi/plugin.h>

#include <stdlib.h>
#include <string.h>

enum { SERIES, LAG, SETTING_COUNT };

static const cordon_setting settings[SETTING_COUNT] = {
    {sizeof(cordon_setting), CORDON_TYPE_TEXT, .name = "series", .help = "The daily counts",
     .default_text = "new_cases"},
    {sizeof(cordon_setting), CORDON_TYPE_INTEGER, .name = "lag", .unit = "days",
     .help = "Time between the two counts", .default_number = 7, .minimum = 1, .maximum = 365}};

typedef struct {
    const cordon_host* host;
    const char* series;
    size_t lag;
} Model;

static const cordon_column* find(const cordon_table* table, const char* name) {
    for (size_t index = 0; index < table->column_count; ++index) {
        if (strcmp(table->columns[index]->name, name) == 0) {
            return table->columns[index];
        }
    }
    return NULL;
}

/* `input` is one region: a row a day, oldest first. An empty cell is NaN. */
static cordon_status estimate(void* self, const cordon_table* input, cordon_emit_fn emit,
                              void* sink) {
    const Model* const model = self;
    const cordon_host* const host = model->host;
    const cordon_column* const time = find(input, find(input, "date") != NULL ? "date" : "day");
    const cordon_column* const counts = find(input, model->series);
    if (time == NULL || counts == NULL || counts->type != CORDON_COLUMN_NUMBER) {
        host->log(host->self, CORDON_LOG_ERROR, "series",
                  "the data have no such daily series\nSee: cordon data show FILE");
        return CORDON_REFUSED;
    }
    double* const rates = malloc((input->row_count + 1) * sizeof(double));
    if (rates == NULL) {
        host->log(host->self, CORDON_LOG_ERROR, NULL, "out of memory");
        return CORDON_FAILED;
    }
    for (size_t row = 0; row < input->row_count; ++row) {
        const double now = counts->numbers[row];
        const double before = row >= model->lag ? counts->numbers[row - model->lag] : NAN;
        rates[row] = now > 0 && before > 0 ? log(now / before) / (double)model->lag : NAN;
    }
    const cordon_column rate = {sizeof(cordon_column), .name = "growth_rate",
                                .numbers = rates,      .title = "Growth rate",
                                .unit = "per day",     .role = CORDON_ROLE_MAIN};
    const cordon_column* const columns[] = {time, &rate};
    const cordon_table result = {sizeof(cordon_table), .row_count = input->row_count,
                                 .columns = columns, .column_count = 2};
    const cordon_status status = emit(sink, &result);
    free(rates);
    return status;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    Model* const model = malloc(sizeof *model);
    if (model == NULL) {
        host->log(host->self, CORDON_LOG_ERROR, NULL, "out of memory");
        return CORDON_FAILED;
    }
    *model = (Model){host, values->items[SERIES]->text, (size_t)values->items[LAG]->number};
    instance->self = model;
    instance->destroy = free;
    instance->analyze = estimate;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {.abi_version = CORDON_ABI_VERSION,
                                         .size = sizeof(cordon_plugin),
                                         .kind = CORDON_KIND_STATISTICAL_MODEL,
                                         .id = "my_plugin",
                                         .version = "1.0",
                                         .summary = "Growth rate from two days' counts.",
                                         .settings = settings,
                                         .setting_count = SETTING_COUNT,
                                         .create = create};
    return &plugin;
}
