// Runs a statistical model on series that a test writes out.
#pragma once

#include "document/yaml.hpp"
#include "plugin/instance.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "table/reader.hpp"

#include <cordon/sdk/date.hpp>

namespace cordon::test {

/// One region's table, whose first day is Monday 2 March 2020.
inline Table region_with(std::vector<Column> series) {
    const std::size_t days = series.front().size();
    Table table{.columns = {{.name = "region",
                             .type = ColumnType::text,
                             .texts = std::vector<std::string>(days, "Here")},
                            {.name = "date", .type = ColumnType::date}}};
    for (std::size_t day = 0; day < days; ++day) {
        table.columns[1].numbers.push_back(*make_date(2020, 3, 2) + static_cast<double>(day));
    }
    table.columns.insert(table.columns.end(), series.begin(), series.end());
    return table;
}

inline Column series(const char* name, std::vector<double> values) {
    return {.name = name, .numbers = std::move(values)};
}

inline std::vector<double> exponential(double rate, std::size_t days) {
    std::vector<double> counts(days);
    for (std::size_t day = 0; day < days; ++day) {
        counts[day] = 1e4 * std::exp(rate * static_cast<double>(day));
    }
    return counts;
}

struct Estimate {
    std::vector<Table> tables;
    std::string messages;

    const std::vector<double>& operator[](std::string_view name) const {
        REQUIRE(tables.front().find(name) != nullptr);
        return tables.front().find(name)->numbers;
    }
    const std::string& note(std::size_t row) const {
        return tables.front().find("note")->texts.at(row);
    }
};

/// `holidays` is what any table setting gives.
inline Estimate estimate(const std::string& block, const Table& input, const Table& holidays = {}) {
    static const Registry registry(std::vector{build_dir() / "lib/cordon/plugins"});
    Notes notes;
    const Block settings(registry, parse_yaml({"test.yaml", '{' + block + '}'}), "model",
                         {PluginKind::statistical_model}, Calendar{});
    const auto table = [&](const Node&) { return std::make_shared<const Table>(holidays); };
    Estimate result{Instance(settings, {.read_table = table, .notes = &notes}).analyze(input), {}};
    for (const Note& note : notes.all()) {
        result.messages += note.text + '\n';
    }
    return result;
}

} // namespace cordon::test
