// Reduces the rows to one, or describes every column of numbers.
#include "common/new_column.hpp"

#include <cordon/sdk/analysis.hpp>

using namespace cordon;

namespace {

class Summarize {
public:
    static constexpr About about{"summarize",
                                 "Reduces the rows to sums, means, quantiles and such."};
    static constexpr std::array settings{
        Setting{.name = "columns",
                .type = Type::any,
                .fallback = optional,
                .help = "NAME: EXPRESSION, such as mean(cost), or NAME: {expression, title, unit}. "
                        "Without it, every column of numbers is described",
                .shape = Shape::map}};

    explicit Summarize(const Setup& setup)
        : setup_(setup), columns_(read_new_columns(setup, setup["columns"])) {}

    Table analyze(const Table& input) const {
        if (columns_.empty()) {
            return describe(input);
        }
        Table result;
        for (const NewColumn& column : columns_) {
            result.add(column.label(column.formula.summary(input)));
        }
        return result;
    }

private:
    /// A row for each column of numbers.
    Table describe(const Table& input) const {
        static constexpr std::array<std::array<const char*, 3>, 8> statistics{{
            {"n", "count(x)", "Rows with a value"},
            {"mean", "mean(x)", "Mean"},
            {"sd", "sd(x)", "Standard deviation"},
            {"min", "min(x)", "Least"},
            {"q25", "quantile(x, 0.25)", "Lower quartile"},
            {"q50", "median(x)", "Median"},
            {"q75", "quantile(x, 0.75)", "Upper quartile"},
            {"max", "max(x)", "Most"},
        }};
        Table result{.columns = {{.name = "column", .type = ColumnType::text}}};
        for (const auto& [name, formula, title] : statistics) {
            result.add({.name = name, .title = title});
        }
        for (const Column& column : input.columns) {
            if (column.type != ColumnType::number) {
                continue;
            }
            const Table alone{.columns = {{.name = "x", .numbers = column.numbers}}};
            auto cell = result.columns.begin();
            (cell++)->texts.push_back(column.name);
            for (const auto& [name, formula, title] : statistics) {
                (cell++)->numbers.push_back(Formula(setup_, formula, "").summary(alone).numbers[0]);
            }
        }
        return result;
    }

    Setup setup_;
    std::vector<NewColumn> columns_;
};

} // namespace

CORDON_PLUGIN(Summarize)
