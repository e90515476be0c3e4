/* A statistical model: the last date of a region's series, with a text beside it. */
#include <cordon/abi/plugin.h>

#include <string.h>

static cordon_status analyze(void* self, const cordon_table* input, cordon_emit_fn emit,
                             void* sink) {
    static const char* const remark = "the last";
    double last = NAN;
    (void)self;
    for (size_t index = 0; index < input->column_count && input->row_count > 0; ++index) {
        const cordon_column* const given = input->columns[index];
        if (given->type == CORDON_COLUMN_DATE && strcmp(given->name, "date") == 0) {
            last = given->numbers[input->row_count - 1];
        }
    }
    const cordon_column day = {sizeof day, CORDON_COLUMN_DATE, .name = "last", .numbers = &last};
    const cordon_column text = {sizeof text, CORDON_COLUMN_TEXT, .name = "remark",
                                .texts = &remark};
    const cordon_column* const columns[] = {&day, &text};
    const cordon_table table = {sizeof table, .row_count = 1, .columns = columns,
                                .column_count = 2};
    return emit(sink, &table);
}

static cordon_status create(const cordon_host* host, const cordon_value* values,
                            cordon_instance* instance) {
    (void)host;
    (void)values;
    instance->analyze = analyze;
    return CORDON_OK;
}

const cordon_plugin* cordon_entry(void) {
    static const cordon_plugin plugin = {CORDON_ABI_VERSION, sizeof plugin,
                                         CORDON_KIND_STATISTICAL_MODEL, .id = "last_day",
                                         .create = create};
    return &plugin;
}
