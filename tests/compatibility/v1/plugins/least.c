/* An analysis that uses both extensions: it gives the least value of an expression, on a stream. */
#include <cordon/abi/formulas.h>
#include <cordon/abi/plugin.h>
#include <cordon/abi/shortlist.h>

#include <stdlib.h>
#include <string.h>

static const cordon_setting setting = {sizeof setting, CORDON_TYPE_EXPRESSION, .name = "of",
                                       .help = "What to make least",
                                       .flags = CORDON_SETTING_REQUIRED};

typedef struct {
    const cordon_formulas* formulas;
    const cordon_value* of;
} Least;

/* Sets `*row` to the best one, if there is any, and `*value` to its value. */
static cordon_status find(const Least* least, const cordon_table* input, size_t* row,
                          double* value) {
    uint32_t reads = 0;
    const cordon_table* const cells = least->formulas->evaluate(
        least->formulas->self, least->of->text, least->of->path, input, &reads);
    if (cells == NULL || reads != CORDON_READS_OWN_ROW) {
        return CORDON_REFUSED;
    }
    for (size_t index = 0; index < cells->row_count; ++index) {
        if (cells->columns[0]->numbers[index] < *value) {
            *value = cells->columns[0]->numbers[index];
            *row = index;
        }
    }
    return CORDON_OK;
}

static cordon_status shortlist(void* self, const cordon_table* input, uint8_t* keep) {
    size_t row = 0;
    double value = INFINITY;
    const cordon_status status = find(self, input, &row, &value);
    if (input->row_count > 0) {
        keep[row] = 1;
    }
    return status;
}

static cordon_status analyze(void* self, const cordon_table* input, cordon_emit_fn emit,
                             void* sink) {
    size_t row = 0;
    double value = INFINITY;
    const cordon_status status = find(self, input, &row, &value);
    const cordon_column column = {sizeof column, CORDON_COLUMN_NUMBER, .name = "least",
                                  .numbers = &value};
    const cordon_column* const columns[] = {&column};
    const cordon_table table = {sizeof table, .row_count = 1, .columns = columns,
                                .column_count = 1};
    return status == CORDON_OK ? emit(sink, &table) : status;
}

static const void* offer(void* self, const char* id) {
    static const cordon_shortlist offered = {sizeof offered, .shortlist = shortlist};
    (void)self;
    return strcmp(id, CORDON_EXTENSION_SHORTLIST) == 0 ? &offered : NULL;
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    Least* const least = malloc(sizeof *least);
    if (least == NULL) {
        return CORDON_FAILED;
    }
    *least = (Least){host->extension(host->self, CORDON_EXTENSION_FORMULAS), values->items[0]};
    instance->self = least;
    instance->destroy = free;
    instance->extension = offer;
    instance->analyze = analyze;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {
        CORDON_ABI_VERSION,   sizeof plugin,      CORDON_KIND_ANALYSIS, .id = "least",
        .settings = &setting, .setting_count = 1, .create = create};
    return &plugin;
}
