// The rules of statistical models and analyses.
#include "core/text.hpp"
#include "verify/examination.hpp"

#include <cordon/abi/shortlist.h>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace cordon::verify {
namespace {

using Tables = std::vector<Table>;

void check_tables(const Tables& tables) {
    std::set<std::string> table_names;
    for (const Table& table : tables) {
        if (table.name.empty() != table_names.empty() || !table_names.insert(table.name).second) {
            throw Breach("the first table must have no name, and each further one its own");
        }
        std::set<std::string> names;
        for (const Column& column : table.columns) {
            if (column.name.empty() || !names.insert(column.name).second) {
                throw Breach("a column has no name, or two are named " + in_quotes(column.name));
            }
        }
    }
}

void compare(const Tables& expected, const Tables& found, const char* when) {
    const auto same_shape = [](const Table& a, const Table& b) {
        return a.name == b.name && a.columns.size() == b.columns.size();
    };
    if (!std::ranges::equal(expected, found, same_shape)) {
        throw Breach(fmt::format("it makes other tables or columns {}", when));
    }
    for (std::size_t table = 0; table < expected.size(); ++table) {
        for (std::size_t index = 0; index < expected[table].columns.size(); ++index) {
            const Column& before = expected[table].columns[index];
            const Column& now = found[table].columns[index];
            if (before.texts != now.texts ||
                !std::ranges::equal(before.numbers, now.numbers, same_number)) {
                throw Breach(fmt::format("column {} changes {}", in_quotes(before.name), when));
            }
        }
    }
}

std::vector<std::size_t> rows_between(std::size_t first, std::size_t last) {
    std::vector<std::size_t> rows(last - first);
    std::iota(rows.begin(), rows.end(), first);
    return rows;
}

/// Tables that real studies give: gaps, one row and, to learn the columns before a run, no rows.
Tables awkward_inputs(const Table& input) {
    Table gaps = input;
    for (Column& column : gaps.columns) {
        const bool is_series = column.type == ColumnType::number && column.name != "day";
        for (std::size_t row = 0; is_series && row < column.size(); row += 3) {
            column.numbers[row] = missing;
        }
    }
    return {gaps, input.select(rows_between(0, std::min<std::size_t>(1, input.rows()))),
            input.select({})};
}

/// The rows that the plugin keeps of each half of the input; all, if its settings need them all.
std::vector<std::size_t> shortlist_of(const Examination& exam, Instance& instance,
                                      const cordon_shortlist& service, const Table& input) {
    std::vector<std::size_t> kept;
    const std::size_t half = input.rows() / 2;
    for (const auto& rows : {rows_between(0, half), rows_between(half, input.rows())}) {
        const Table part = input.select(rows);
        const detail::TableView view(part);
        std::vector<std::uint8_t> keep(rows.size());
        const cordon_status status = exam.call("shortlist", [&] {
            return service.shortlist(instance.functions().self, view.get(), keep.data());
        });
        if (status != CORDON_OK && status != CORDON_REFUSED) {
            throw PluginFailure(instance.take_failure());
        }
        for (std::size_t index = 0; index < rows.size(); ++index) {
            if (keep[index] != 0 || status == CORDON_REFUSED) {
                kept.push_back(rows[index]);
            }
        }
    }
    return kept;
}

} // namespace

void examine_tables(const Examination& exam, const Block& block, const Environment& environment,
                    const Table& input) {
    const auto analyze = [&](Instance& instance, const Table& table) {
        exam.entering("analyze");
        return instance.analyze(table);
    };
    exam.entering("create");
    Instance instance(block, environment);
    Tables expected;

    exam.rule("it makes well-formed tables", [&] {
        try {
            expected = analyze(instance, input);
        } catch (const InputError& error) {
            throw Obstacle(error.cause() + "\nGive it a table that it takes, with --input FILE, or "
                                           "other settings, with --set KEY=VALUE.");
        }
        check_tables(expected);
    });
    exam.rule("short tables and empty cells get an answer or a refusal", [&] {
        for (const Table& awkward : awkward_inputs(input)) {
            try {
                check_tables(analyze(instance, awkward));
            } catch (const InputError&) {
                continue;
            }
        }
    });
    exam.rule("the same input gives the same results", [&] {
        compare(expected, analyze(instance, input), "from one call to the next");
        exam.entering("create");
        Instance second(block, environment);
        compare(expected, analyze(second, input), "in a second instance");
        exam.entering("destroy");
    });
    const cordon_instance& functions = instance.functions();
    if (const void* service = functions.extension != nullptr
                                  ? functions.extension(functions.self, CORDON_EXTENSION_SHORTLIST)
                                  : nullptr) {
        exam.rule("its shortlist drops no row that matters", [&] {
            const auto rows =
                shortlist_of(exam, instance, *static_cast<const cordon_shortlist*>(service), input);
            compare(expected, analyze(instance, input.select(rows)),
                    "when only the shortlisted rows are given");
        });
    }
    exam.entering("destroy");
}

} // namespace cordon::verify
