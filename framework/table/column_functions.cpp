#include "table/column_functions.hpp"

#include "core/text.hpp"

#include <cordon/sdk/rows.hpp>

#include <array>

namespace cordon {
namespace {

using Numbers = std::span<const double>;

struct Signature {
    std::string_view name;
    std::size_t fewest;
    std::size_t most;
    const char* example;
};

constexpr std::array<Signature, 12> signatures{{
    {"count", 0, 1, "count() or count(x)"},
    {"sum", 1, 1, "sum(x)"},
    {"mean", 1, 1, "mean(x)"},
    {"sd", 1, 1, "sd(x)"},
    {"min", 1, 1, "min(x)"},
    {"max", 1, 1, "max(x)"},
    {"median", 1, 1, "median(x)"},
    {"quantile", 2, 2, "quantile(x, 0.25)"},
    {"first", 1, 1, "first(x)"},
    {"last", 1, 1, "last(x)"},
    {"cumsum", 1, 1, "cumsum(x)"},
    {"lag", 1, 2, "lag(x) or lag(x, 7)"},
}};

double sum(Numbers values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double standard_deviation(Numbers values) {
    const auto count = static_cast<double>(values.size());
    const double mean = sum(values) / count;
    double squares = 0;
    for (const double value : values) {
        squares += (value - mean) * (value - mean);
    }
    return count > 1 ? std::sqrt(squares / (count - 1)) : missing;
}

/// Of the cells that are not empty. With none, the result is empty too: missing is not zero.
double summarize(std::string_view name, std::vector<double> values, double probability) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    if (values.empty()) {
        return missing;
    }
    if (name == "sum" || name == "mean") {
        return sum(values) / (name == "sum" ? 1 : static_cast<double>(values.size()));
    }
    if (name == "min" || name == "max") {
        return name == "min" ? std::ranges::min(values) : std::ranges::max(values);
    }
    if (name == "sd") {
        return standard_deviation(values);
    }
    return sorted_quantile(sorted_numbers(std::move(values)), probability);
}

/// The cells of `rows` rows earlier; of later rows if that is negative.
Column shifted(Column column, double rows) {
    const std::size_t size = column.size();
    column.resize(size + 1);
    std::vector<std::size_t> sources(size, size);
    for (std::size_t row = 0; row < size; ++row) {
        const double source = static_cast<double>(row) - rows;
        if (source >= 0 && source < static_cast<double>(size)) {
            sources[row] = static_cast<std::size_t>(source);
        }
    }
    return column.select(sources);
}

Column running_sum(Column column) {
    double total = 0;
    for (double& value : column.numbers) {
        value = std::isnan(value) ? missing : total += value;
    }
    return column;
}

/// The first or the last cell that is not empty.
Column end_cell(Column column, bool last) {
    const std::size_t size = column.size();
    std::size_t chosen = size;
    for (std::size_t row = 0; row < size && (last || chosen == size); ++row) {
        chosen = column.is_empty(row) ? chosen : row;
    }
    column.resize(size + 1);
    return column.select(std::array{chosen});
}

/// The second argument, which is one number for all rows.
double option(std::span<const FormulaResult> arguments, double fallback) {
    if (arguments.size() < 2) {
        return fallback;
    }
    const FormulaResult& given = arguments[1];
    return given.reads_own_row || given.column.is_text() ? missing : given.column.numbers.front();
}

FormulaResult apply_to_numbers(std::string_view name, Column column, double probability) {
    if (name == "cumsum") {
        column.type = ColumnType::number;
        return {running_sum(std::move(column)), true, true};
    }
    const bool picks_a_cell = name == "min" || name == "max";
    const bool stays_a_date = column.type == ColumnType::date && name != "sum" && name != "sd";
    column.type = picks_a_cell || stays_a_date ? column.type : ColumnType::number;
    column.numbers = {summarize(name, std::move(column.numbers), probability)};
    return {std::move(column), false, true};
}

} // namespace

bool is_column_function(std::string_view name, std::size_t arguments) {
    return std::ranges::count(signatures, name, &Signature::name) > 0 &&
           (arguments < 2 || (name != "min" && name != "max"));
}

std::vector<std::string> column_function_names() {
    std::vector<std::string> names(signatures.size());
    std::ranges::transform(signatures, names.begin(), &Signature::name);
    return names;
}

FormulaResult apply_column_function(const Expression& expression, const Syntax& call,
                                    std::span<const FormulaResult> arguments, std::size_t rows) {
    const std::string& name = call.name;
    const Signature& signature = *std::ranges::find(signatures, name, &Signature::name);
    const auto require = [&](bool holds, const std::string& need) {
        if (!holds) {
            expression.refuse(call, in_quotes(name) + ' ' + need,
                              std::string("Write, for example: ") + signature.example);
        }
    };
    require(arguments.size() >= signature.fewest && arguments.size() <= signature.most,
            "has the wrong number of arguments");
    if (arguments.empty()) {
        return {{.name = "", .numbers = {static_cast<double>(rows)}}, false, true};
    }
    Column column = arguments[0].cells(rows);
    column = {.name = "",
              .type = column.type,
              .numbers = std::move(column.numbers),
              .texts = std::move(column.texts),
              .unit = column.unit};
    if (name == "count") {
        double count = 0;
        for (std::size_t row = 0; row < rows; ++row) {
            const bool is_false = column.type == ColumnType::boolean && column.numbers[row] == 0;
            count += column.is_empty(row) || is_false ? 0 : 1;
        }
        return {{.name = "", .numbers = {count}}, false, true};
    }
    if (name == "first" || name == "last") {
        return {end_cell(std::move(column), name == "last"), false, true};
    }
    if (name == "lag") {
        const double lag = option(arguments, 1);
        require(lag == std::floor(lag), "needs a whole number of rows");
        return {shifted(std::move(column), lag), true, true};
    }
    const double probability = option(arguments, 0.5);
    require(probability >= 0 && probability <= 1, "needs a probability from 0 to 1");
    require(!column.is_text(), "needs numbers, not text");
    return apply_to_numbers(name, std::move(column), probability);
}

} // namespace cordon
