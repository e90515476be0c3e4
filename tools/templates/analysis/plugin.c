/* An analysis. The headers in <cordon/abi/> state the rules for each struct and function. */
#include <cordon/abi/formulas.h>
#include <cordon/abi/plugin.h>

#include <stdlib.h>
#include <string.h>

static const cordon_setting settings[] = {
    {sizeof(cordon_setting), CORDON_TYPE_EXPRESSION, .name = "minimize",
     .help = "A column, or an expression of columns", .flags = CORDON_SETTING_REQUIRED}};

typedef struct {
    const cordon_host* host;
    const char* minimize;
} Analysis;

/* The setting's value in each row. Null if there is none; the reason has then been logged. */
static const cordon_column* evaluate(const Analysis* analysis, const cordon_table* input) {
    const cordon_host* const host = analysis->host;
    const cordon_formulas* const formulas = host->extension(host->self, CORDON_EXTENSION_FORMULAS);
    uint32_t reads = 0;
    const cordon_table* const values =
        formulas->evaluate(formulas->self, analysis->minimize, "minimize", input, &reads);
    if (values == NULL) {
        return NULL;
    }
    if (values->columns[0]->type == CORDON_COLUMN_TEXT || (reads & CORDON_READS_OWN_ROW) == 0) {
        host->log(host->self, CORDON_LOG_ERROR, "minimize", "a number is needed for each row");
        return NULL;
    }
    return values->columns[0];
}

static cordon_status analyze(void* self, const cordon_table* input, cordon_emit_fn emit,
                             void* sink) {
    const Analysis* const analysis = self;
    const cordon_column* const values = evaluate(analysis, input);
    if (values == NULL) {
        return CORDON_REFUSED;
    }
    double* const regrets = malloc((input->row_count + 1) * sizeof(double));
    const cordon_column** const columns =
        (const cordon_column**)malloc((input->column_count + 1) * sizeof(cordon_column*));
    cordon_status status = CORDON_FAILED;
    if (regrets == NULL || columns == NULL) {
        analysis->host->log(analysis->host->self, CORDON_LOG_ERROR, NULL, "out of memory");
    } else {
        /* An empty cell is NaN, which fmin passes over. */
        double best = INFINITY;
        for (size_t row = 0; row < input->row_count; ++row) {
            best = fmin(best, values->numbers[row]);
        }
        for (size_t row = 0; row < input->row_count; ++row) {
            regrets[row] = values->numbers[row] - best;
        }
        const cordon_column regret = {sizeof(cordon_column), .name = "regret", .numbers = regrets,
                                      .title = "Distance from the best row",
                                      .role = CORDON_ROLE_MAIN};
        size_t count = 0;
        for (size_t index = 0; index < input->column_count; ++index) {
            if (strcmp(input->columns[index]->name, regret.name) != 0) {
                columns[count++] = input->columns[index];
            }
        }
        columns[count++] = &regret;
        const cordon_table result = {sizeof(cordon_table), .row_count = input->row_count,
                                     .columns = columns, .column_count = count};
        status = emit(sink, &result);
    }
    free(regrets);
    free((void*)columns);
    return status;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    Analysis* const analysis = malloc(sizeof *analysis);
    if (analysis == NULL) {
        host->log(host->self, CORDON_LOG_ERROR, NULL, "out of memory");
        return CORDON_FAILED;
    }
    *analysis = (Analysis){host, values->items[0]->text};
    instance->self = analysis;
    instance->destroy = free;
    instance->analyze = analyze;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {.abi_version = CORDON_ABI_VERSION,
                                         .size = sizeof(cordon_plugin),
                                         .kind = CORDON_KIND_ANALYSIS,
                                         .id = "my_plugin",
                                         .version = "1.0",
                                         .summary = "Adds each row's distance from the best.",
                                         .settings = settings,
                                         .setting_count = 1,
                                         .create = create};
    return &plugin;
}
