// Where each field of a released struct lies on 64-bit Linux. Fields may be appended; these never
// change.
#include "support/catch.hpp"

#include <cordon/abi/calendar.h>
#include <cordon/abi/diagnosis.h>
#include <cordon/abi/flows.h>
#include <cordon/abi/formulas.h>
#include <cordon/abi/limits.h>
#include <cordon/abi/plugin.h>
#include <cordon/abi/shapes.h>
#include <cordon/abi/shortlist.h>
#include <cordon/abi/tables.h>
#include <cordon/abi/values.h>
#include <cordon/cordon.h>

#include <cstddef>

namespace {

void check_field(const char* name, std::size_t offset, std::size_t frozen_offset, std::size_t size,
                 std::size_t frozen_size) {
    INFO(name);
    CHECK(offset == frozen_offset);
    CHECK(size == frozen_size);
}

#define CHECK_FIELD(Struct, field, offset, size)                                                   \
    check_field(#field, offsetof(Struct, field), offset, sizeof(decltype(Struct::field)), size)

TEST_CASE("cordon_batch keeps the layout of version 1") {
    CHECK_FIELD(cordon_batch, size, 0, 4);
    CHECK_FIELD(cordon_batch, flags, 4, 4);
    CHECK_FIELD(cordon_batch, lanes, 8, 8);
    CHECK_FIELD(cordon_batch, time, 16, 8);
    CHECK_FIELD(cordon_batch, parameters, 24, 8);
    CHECK_FIELD(cordon_batch, states, 32, 8);
    CHECK_FIELD(cordon_batch, inputs, 40, 8);
    CHECK_FIELD(cordon_batch, memory, 48, 8);
}

TEST_CASE("cordon_formulas keeps the layout of version 1") {
    CHECK_FIELD(cordon_formulas, size, 0, 4);
    CHECK_FIELD(cordon_formulas, flags, 4, 4);
    CHECK_FIELD(cordon_formulas, self, 8, 8);
    CHECK_FIELD(cordon_formulas, evaluate, 16, 8);
}

TEST_CASE("cordon_host keeps the layout of version 1") {
    CHECK_FIELD(cordon_host, size, 0, 4);
    CHECK_FIELD(cordon_host, instruction_set, 4, 4);
    CHECK_FIELD(cordon_host, self, 8, 8);
    CHECK_FIELD(cordon_host, extension, 16, 8);
    CHECK_FIELD(cordon_host, start_date, 24, 8);
    CHECK_FIELD(cordon_host, log, 32, 8);
    CHECK_FIELD(cordon_host, read_table, 40, 8);
    CHECK_FIELD(cordon_host, new_program, 48, 8);
}

TEST_CASE("cordon_instance keeps the layout of version 1") {
    CHECK_FIELD(cordon_instance, size, 0, 4);
    CHECK_FIELD(cordon_instance, flags, 4, 4);
    CHECK_FIELD(cordon_instance, self, 8, 8);
    CHECK_FIELD(cordon_instance, destroy, 16, 8);
    CHECK_FIELD(cordon_instance, extension, 24, 8);
    CHECK_FIELD(cordon_instance, layout, 32, 8);
    CHECK_FIELD(cordon_instance, start, 40, 8);
    CHECK_FIELD(cordon_instance, evaluate, 48, 8);
    CHECK_FIELD(cordon_instance, outputs, 56, 8);
    CHECK_FIELD(cordon_instance, indicators, 64, 8);
    CHECK_FIELD(cordon_instance, update, 72, 8);
    CHECK_FIELD(cordon_instance, analyze, 80, 8);
}

TEST_CASE("cordon_variable keeps the layout of version 1") {
    CHECK_FIELD(cordon_variable, size, 0, 4);
    CHECK_FIELD(cordon_variable, flags, 4, 4);
    CHECK_FIELD(cordon_variable, name, 8, 8);
    CHECK_FIELD(cordon_variable, title, 16, 8);
    CHECK_FIELD(cordon_variable, unit, 24, 8);
    CHECK_FIELD(cordon_variable, value, 32, 8);
    CHECK_FIELD(cordon_variable, minimum, 40, 8);
    CHECK_FIELD(cordon_variable, maximum, 48, 8);
    CHECK_FIELD(cordon_variable, expression, 56, 8);
    CHECK_FIELD(cordon_variable, combine, 64, 4);
    CHECK_FIELD(cordon_variable, reserved, 68, 4);
}

TEST_CASE("cordon_variables keeps the layout of version 1") {
    CHECK_FIELD(cordon_variables, items, 0, 8);
    CHECK_FIELD(cordon_variables, count, 8, 8);
}

TEST_CASE("cordon_layout keeps the layout of version 1") {
    CHECK_FIELD(cordon_layout, size, 0, 4);
    CHECK_FIELD(cordon_layout, flags, 4, 4);
    CHECK_FIELD(cordon_layout, parameters, 8, 16);
    CHECK_FIELD(cordon_layout, states, 24, 16);
    CHECK_FIELD(cordon_layout, controls, 40, 16);
    CHECK_FIELD(cordon_layout, signals, 56, 16);
    CHECK_FIELD(cordon_layout, outputs, 72, 16);
    CHECK_FIELD(cordon_layout, metrics, 88, 16);
    CHECK_FIELD(cordon_layout, memory_count, 104, 8);
    CHECK_FIELD(cordon_layout, indicator_count, 112, 8);
    CHECK_FIELD(cordon_layout, horizon, 120, 8);
}

TEST_CASE("cordon_setting keeps the layout of version 1") {
    CHECK_FIELD(cordon_setting, size, 0, 4);
    CHECK_FIELD(cordon_setting, type, 4, 4);
    CHECK_FIELD(cordon_setting, name, 8, 8);
    CHECK_FIELD(cordon_setting, help, 16, 8);
    CHECK_FIELD(cordon_setting, unit, 24, 8);
    CHECK_FIELD(cordon_setting, default_number, 32, 8);
    CHECK_FIELD(cordon_setting, default_text, 40, 8);
    CHECK_FIELD(cordon_setting, minimum, 48, 8);
    CHECK_FIELD(cordon_setting, maximum, 56, 8);
    CHECK_FIELD(cordon_setting, choices, 64, 8);
    CHECK_FIELD(cordon_setting, flags, 72, 4);
    CHECK_FIELD(cordon_setting, reserved, 76, 4);
}

TEST_CASE("cordon_plugin keeps the layout of version 1") {
    CHECK_FIELD(cordon_plugin, abi_version, 0, 4);
    CHECK_FIELD(cordon_plugin, size, 4, 4);
    CHECK_FIELD(cordon_plugin, kind, 8, 4);
    CHECK_FIELD(cordon_plugin, flags, 12, 4);
    CHECK_FIELD(cordon_plugin, id, 16, 8);
    CHECK_FIELD(cordon_plugin, version, 24, 8);
    CHECK_FIELD(cordon_plugin, summary, 32, 8);
    CHECK_FIELD(cordon_plugin, citation, 40, 8);
    CHECK_FIELD(cordon_plugin, settings, 48, 8);
    CHECK_FIELD(cordon_plugin, setting_count, 56, 8);
    CHECK_FIELD(cordon_plugin, create, 64, 8);
    CHECK_FIELD(cordon_plugin, extension, 72, 8);
}

TEST_CASE("cordon_scope keeps the layout of version 1") {
    CHECK_FIELD(cordon_scope, size, 0, 4);
    CHECK_FIELD(cordon_scope, flags, 4, 4);
    CHECK_FIELD(cordon_scope, context, 8, 8);
    CHECK_FIELD(cordon_scope, name, 16, 8);
    CHECK_FIELD(cordon_scope, call, 24, 8);
    CHECK_FIELD(cordon_scope, compare, 32, 8);
    CHECK_FIELD(cordon_scope, names, 40, 8);
    CHECK_FIELD(cordon_scope, name_count, 48, 8);
}

TEST_CASE("cordon_program keeps the layout of version 1") {
    CHECK_FIELD(cordon_program, size, 0, 4);
    CHECK_FIELD(cordon_program, flags, 4, 4);
    CHECK_FIELD(cordon_program, self, 8, 8);
    CHECK_FIELD(cordon_program, input, 16, 8);
    CHECK_FIELD(cordon_program, constant, 24, 8);
    CHECK_FIELD(cordon_program, combine, 32, 8);
    CHECK_FIELD(cordon_program, parse, 40, 8);
    CHECK_FIELD(cordon_program, compile, 48, 8);
    CHECK_FIELD(cordon_program, run, 56, 8);
}

TEST_CASE("cordon_shortlist keeps the layout of version 1") {
    CHECK_FIELD(cordon_shortlist, size, 0, 4);
    CHECK_FIELD(cordon_shortlist, flags, 4, 4);
    CHECK_FIELD(cordon_shortlist, shortlist, 8, 8);
}

TEST_CASE("cordon_column keeps the layout of version 1") {
    CHECK_FIELD(cordon_column, size, 0, 4);
    CHECK_FIELD(cordon_column, type, 4, 4);
    CHECK_FIELD(cordon_column, name, 8, 8);
    CHECK_FIELD(cordon_column, numbers, 16, 8);
    CHECK_FIELD(cordon_column, texts, 24, 8);
    CHECK_FIELD(cordon_column, title, 32, 8);
    CHECK_FIELD(cordon_column, unit, 40, 8);
    CHECK_FIELD(cordon_column, role, 48, 4);
    CHECK_FIELD(cordon_column, flags, 52, 4);
    CHECK_FIELD(cordon_column, subject, 56, 8);
    CHECK_FIELD(cordon_column, reference, 64, 8);
}

TEST_CASE("cordon_table keeps the layout of version 1") {
    CHECK_FIELD(cordon_table, size, 0, 4);
    CHECK_FIELD(cordon_table, flags, 4, 4);
    CHECK_FIELD(cordon_table, name, 8, 8);
    CHECK_FIELD(cordon_table, row_count, 16, 8);
    CHECK_FIELD(cordon_table, columns, 24, 8);
    CHECK_FIELD(cordon_table, column_count, 32, 8);
}

TEST_CASE("cordon_value keeps the layout of version 1") {
    CHECK_FIELD(cordon_value, size, 0, 4);
    CHECK_FIELD(cordon_value, kind, 4, 4);
    CHECK_FIELD(cordon_value, key, 8, 8);
    CHECK_FIELD(cordon_value, path, 16, 8);
    CHECK_FIELD(cordon_value, text, 24, 8);
    CHECK_FIELD(cordon_value, number, 32, 8);
    CHECK_FIELD(cordon_value, items, 40, 8);
    CHECK_FIELD(cordon_value, item_count, 48, 8);
}

TEST_CASE("cordon_calendar keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_calendar, size, 0, 4);
    CHECK_FIELD(cordon_calendar, flags, 4, 4);
    CHECK_FIELD(cordon_calendar, self, 8, 8);
    CHECK_FIELD(cordon_calendar, unit, 16, 8);
    CHECK_FIELD(cordon_calendar, per_year, 24, 8);
    CHECK_FIELD(cordon_calendar, time_of, 32, 8);
}

TEST_CASE("cordon_diagnosis keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_diagnosis, size, 0, 4);
    CHECK_FIELD(cordon_diagnosis, flags, 4, 4);
    CHECK_FIELD(cordon_diagnosis, explain, 8, 8);
    CHECK_FIELD(cordon_diagnosis, unread_name, 16, 8);
}

TEST_CASE("cordon_event_sink keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_event_sink, size, 0, 4);
    CHECK_FIELD(cordon_event_sink, flags, 4, 4);
    CHECK_FIELD(cordon_event_sink, self, 8, 8);
    CHECK_FIELD(cordon_event_sink, move, 16, 8);
    CHECK_FIELD(cordon_event_sink, count, 24, 8);
    CHECK_FIELD(cordon_event_sink, set, 32, 8);
}

TEST_CASE("cordon_events keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_events, size, 0, 4);
    CHECK_FIELD(cordon_events, flags, 4, 4);
    CHECK_FIELD(cordon_events, fire, 8, 8);
}

TEST_CASE("cordon_flow keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_flow, size, 0, 4);
    CHECK_FIELD(cordon_flow, kind, 4, 4);
    CHECK_FIELD(cordon_flow, name, 8, 8);
    CHECK_FIELD(cordon_flow, from, 16, 8);
    CHECK_FIELD(cordon_flow, to, 24, 8);
    CHECK_FIELD(cordon_flow, counted, 32, 8);
}

TEST_CASE("cordon_flows keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_flows, size, 0, 4);
    CHECK_FIELD(cordon_flows, flags, 4, 4);
    CHECK_FIELD(cordon_flows, items, 8, 8);
    CHECK_FIELD(cordon_flows, count, 16, 8);
    CHECK_FIELD(cordon_flows, rates, 24, 8);
    CHECK_FIELD(cordon_flows, population, 32, 8);
}

TEST_CASE("cordon_limits keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_limits, size, 0, 4);
    CHECK_FIELD(cordon_limits, flags, 4, 4);
    CHECK_FIELD(cordon_limits, lookup, 8, 8);
}

TEST_CASE("cordon_scope keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_scope, rewrite, 56, 8);
}

TEST_CASE("cordon_matrix_entry keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_matrix_entry, row, 0, 4);
    CHECK_FIELD(cordon_matrix_entry, column, 4, 4);
    CHECK_FIELD(cordon_matrix_entry, value, 8, 8);
}

TEST_CASE("cordon_program keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_program, dimension, 64, 8);
    CHECK_FIELD(cordon_program, shape, 72, 8);
    CHECK_FIELD(cordon_program, array_input, 80, 8);
    CHECK_FIELD(cordon_program, array_constant, 88, 8);
    CHECK_FIELD(cordon_program, spread, 96, 8);
    CHECK_FIELD(cordon_program, sum, 104, 8);
    CHECK_FIELD(cordon_program, pick, 112, 8);
    CHECK_FIELD(cordon_program, place, 120, 8);
    CHECK_FIELD(cordon_program, matrix, 128, 8);
    CHECK_FIELD(cordon_program, product, 136, 8);
}

TEST_CASE("cordon_dimension keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_dimension, size, 0, 4);
    CHECK_FIELD(cordon_dimension, flags, 4, 4);
    CHECK_FIELD(cordon_dimension, name, 8, 8);
    CHECK_FIELD(cordon_dimension, labels, 16, 8);
    CHECK_FIELD(cordon_dimension, label_count, 24, 8);
    CHECK_FIELD(cordon_dimension, titles, 32, 8);
}

TEST_CASE("cordon_array keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_array, size, 0, 4);
    CHECK_FIELD(cordon_array, flags, 4, 4);
    CHECK_FIELD(cordon_array, name, 8, 8);
    CHECK_FIELD(cordon_array, rows, 16, 4);
    CHECK_FIELD(cordon_array, dimensions, 20, 4);
    CHECK_FIELD(cordon_array, first, 24, 8);
}

TEST_CASE("cordon_shapes keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_shapes, size, 0, 4);
    CHECK_FIELD(cordon_shapes, flags, 4, 4);
    CHECK_FIELD(cordon_shapes, dimensions, 8, 8);
    CHECK_FIELD(cordon_shapes, dimension_count, 16, 8);
    CHECK_FIELD(cordon_shapes, arrays, 24, 8);
    CHECK_FIELD(cordon_shapes, array_count, 32, 8);
}

TEST_CASE("cordon_tables keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_tables, size, 0, 4);
    CHECK_FIELD(cordon_tables, flags, 4, 4);
    CHECK_FIELD(cordon_tables, self, 8, 8);
    CHECK_FIELD(cordon_tables, read, 16, 8);
}

TEST_CASE("cordon_values keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_values, size, 0, 4);
    CHECK_FIELD(cordon_values, flags, 4, 4);
    CHECK_FIELD(cordon_values, self, 8, 8);
    CHECK_FIELD(cordon_values, evaluate, 16, 8);
    CHECK_FIELD(cordon_values, borrow, 24, 8);
}

TEST_CASE("cordon_request keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_request, size, 0, 4);
    CHECK_FIELD(cordon_request, scenario_format, 4, 4);
    CHECK_FIELD(cordon_request, scenario, 8, 8);
    CHECK_FIELD(cordon_request, changes, 16, 8);
    CHECK_FIELD(cordon_request, tables, 24, 8);
    CHECK_FIELD(cordon_request, folder, 32, 8);
    CHECK_FIELD(cordon_request, data_dir, 40, 8);
    CHECK_FIELD(cordon_request, plugin_path, 48, 8);
    CHECK_FIELD(cordon_request, environment, 56, 8);
    CHECK_FIELD(cordon_request, checksum, 64, 8);
    CHECK_FIELD(cordon_request, threads, 72, 8);
}

TEST_CASE("cordon_job_failure keeps the layout of version 1.1") {
    CHECK_FIELD(cordon_job_failure, size, 0, 4);
    CHECK_FIELD(cordon_job_failure, flags, 4, 4);
    CHECK_FIELD(cordon_job_failure, message, 8, 8);
    CHECK_FIELD(cordon_job_failure, place, 16, 8);
    CHECK_FIELD(cordon_job_failure, line, 24, 8);
    CHECK_FIELD(cordon_job_failure, column, 32, 8);
    CHECK_FIELD(cordon_job_failure, cause, 40, 8);
    CHECK_FIELD(cordon_job_failure, remedy, 48, 8);
}

TEST_CASE("the structs that carry no size cannot grow") {
    CHECK(sizeof(cordon_variables) == 16);
    CHECK(sizeof(cordon_matrix_entry) == 16);
}

} // namespace
