#include "table/formula.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "expression/routine.hpp"
#include "expression/translate.hpp"
#include "table/column_functions.hpp"
#include "table/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace cordon {
namespace {

struct Typed {
    Term term;
    ColumnType type;
};

/// A truth value counts as 0 or 1, so it goes wherever a number does.
const char* kind_of(ColumnType type) {
    if (type == ColumnType::text) {
        return "text";
    }
    return type == ColumnType::date ? "a date" : "a number";
}

bool is_any_of(const Syntax& call, std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, call.name) != names.end();
}

std::vector<std::string> column_names(const Table& table) {
    std::vector<std::string> names(table.columns.size());
    std::ranges::transform(table.columns, names.begin(), &Column::name);
    return names;
}

/// As a scenario's keys match; and failing that, as a file's headers do.
const Column* match_column(std::string_view name, const Table& table) {
    std::vector<std::string> names = column_names(table);
    auto index = match_name(name, names);
    if (!index) {
        std::ranges::transform(names, names.begin(), fold_header);
        const std::string wanted = fold_header(name);
        index = std::ranges::count(names, wanted) == 1 ? match_name(wanted, names) : std::nullopt;
    }
    return index ? &table.columns[*index] : nullptr;
}

/// Checks the types in an expression, and computes it. Text is computed on as numbered codes.
class Evaluator {
public:
    Evaluator(const Expression& expression, const Table& table)
        : expression_(expression), table_(table) {}

    FormulaResult evaluate(const Syntax& part) {
        if (std::optional<FormulaResult> whole = column_of(part)) {
            return std::move(*whole);
        }
        const Typed root = typed(part);
        result_.column = {.name = "", .type = root.type, .numbers = run(root.term)};
        for (double& value : result_.column.numbers) {
            if (root.type == ColumnType::text) {
                result_.column.texts.push_back(texts_[static_cast<std::size_t>(value)]);
            }
            value = std::isfinite(value) ? value : missing;
        }
        if (root.type == ColumnType::text) {
            result_.column.numbers.clear();
        }
        return std::move(result_);
    }

private:
    /// The cells of a column's name, or of a function of whole columns.
    std::optional<FormulaResult> column_of(const Syntax& part) const {
        if (part.kind == Syntax::Kind::name) {
            const Column* column = match_column(part.name, table_);
            if (column == nullptr && !is_any_of(part, {"true", "false", "pi"})) {
                expression_.refuse(part, "the table has no column " + in_quotes(part.name),
                                   suggest(part.name, column_names(table_)) +
                                       (in_test_ ? " Text goes in quotes." : ""));
            }
            return column != nullptr ? std::optional(FormulaResult{*column, true}) : std::nullopt;
        }
        if (part.kind != Syntax::Kind::call ||
            !is_column_function(part.name, part.arguments.size())) {
            return std::nullopt;
        }
        std::vector<FormulaResult> arguments;
        arguments.reserve(part.arguments.size());
        for (const Syntax& argument : part.arguments) {
            arguments.push_back(Evaluator(expression_, table_).evaluate(argument));
        }
        return apply_column_function(expression_, part, arguments, table_.rows());
    }

    /// A long sum recurses once for each term, so the bulk of the work stays out of this frame.
    Typed typed(const Syntax& part) {
        if (const std::optional<Typed> whole = leaf(part)) {
            return *whole;
        }
        std::vector<Typed> values;
        values.reserve(part.arguments.size());
        for (const Syntax& argument : part.arguments) {
            in_test_ = !values.empty() && values.front().type == ColumnType::text;
            values.push_back(typed(argument));
        }
        return call(part, values);
    }

    /// Nothing for a call that works row by row.
    [[gnu::noinline]] std::optional<Typed> leaf(const Syntax& part) {
        // A column is copied once, however often it is named.
        const bool is_name = part.kind == Syntax::Kind::name;
        if (is_name && named_.contains(part.name)) {
            return named_.at(part.name);
        }
        if (std::optional<FormulaResult> cells = column_of(part)) {
            const Typed value = input(std::move(*cells));
            return is_name ? named_[part.name] = value : value;
        }
        switch (part.kind) {
        case Syntax::Kind::call: return std::nullopt;
        case Syntax::Kind::text: return Typed{graph_.constant(code(part.name)), ColumnType::text};
        case Syntax::Kind::date: return Typed{graph_.constant(part.number), ColumnType::date};
        default:
            return Typed{delegate(part, {}), is_any_of(part, {"true", "false"})
                                                 ? ColumnType::boolean
                                                 : ColumnType::number};
        }
    }

    Typed input(FormulaResult cells) {
        result_.reads_own_row = result_.reads_own_row || cells.reads_own_row;
        result_.reads_other_rows = result_.reads_other_rows || cells.reads_other_rows;
        Column& column = cells.column;
        for (const std::string& text : column.texts) {
            column.numbers.push_back(code(text));
        }
        if (!cells.reads_own_row) {
            return {graph_.constant(column.numbers.front()), column.type};
        }
        inputs_.push_back(std::move(column.numbers));
        return {graph_.input(0, inputs_.size() - 1), column.type};
    }

    double code(const std::string& text) {
        const auto [found, is_new] = codes_.try_emplace(text, static_cast<double>(texts_.size()));
        if (is_new) {
            texts_.push_back(text);
        }
        return found->second;
    }

    [[gnu::noinline]] Typed call(const Syntax& part, std::vector<Typed>& values) {
        if (part.name == "is_missing" && values.size() == 1) {
            const Term term = values[0].term;
            return {values[0].type == ColumnType::text
                        ? graph_.apply(Operation::equal, term, graph_.constant(code("")))
                        : graph_.apply(Operation::is_missing, term),
                    ColumnType::boolean};
        }
        if (part.name == "among") {
            return among(part, values);
        }
        const ColumnType type = check(part, values);
        return {delegate(part, values), type};
    }

    Typed among(const Syntax& part, std::vector<Typed>& values) {
        if (values.size() < 2) {
            expression_.refuse(part, "among needs a value, and those to look for it in",
                               R"(Write, for example: among(region, "Spain", "Italy"))");
        }
        require_alike(part, values, 0);
        Term found = graph_.constant(0);
        for (const Typed& value : std::span(values).subspan(1)) {
            found = graph_.apply(Operation::either, found,
                                 graph_.apply(Operation::equal, values[0].term, value.term));
        }
        return {found, ColumnType::boolean};
    }

    /// The type of a call's result. Refuses arguments of a type that it cannot take.
    ColumnType check(const Syntax& part, std::vector<Typed>& values) {
        if (is_any_of(part, {"==", "!="})) {
            require_alike(part, values, 0);
            return ColumnType::boolean;
        }
        if (part.name == "if" && values.size() == 3 && values[0].type != ColumnType::text) {
            return require_alike(part, values, 1);
        }
        const bool orders = is_any_of(part, {"<", "<=", ">", ">="});
        const bool picks = is_any_of(part, {"min", "max", "clamp"}) && !values.empty();
        const ColumnType common =
            orders || picks ? require_alike(part, values, 0) : ColumnType::number;
        for (std::size_t index = 0; index < values.size(); ++index) {
            if (values[index].type == ColumnType::text) {
                expression_.refuse(part.arguments[index], "this is text, but a number is needed",
                                   R"(Text can only be tested, as in: group == "europe")");
            }
        }
        if (orders || is_any_of(part, {"and", "or", "not"})) {
            return ColumnType::boolean;
        }
        const auto dates = std::ranges::count(values, ColumnType::date, &Typed::type);
        const bool shifts_a_date =
            dates == 1 && values.size() == 2 &&
            (part.name == "+" || (part.name == "-" && values[0].type == ColumnType::date));
        return shifts_a_date ? ColumnType::date : common;
    }

    /// The type that the values from `first` on must share. A date may stand in quotes.
    ColumnType require_alike(const Syntax& part, std::vector<Typed>& values, std::size_t first) {
        const bool dated = std::ranges::count(values, ColumnType::date, &Typed::type) > 0;
        for (std::size_t index = first; dated && index < values.size(); ++index) {
            const Syntax& argument = part.arguments[index];
            if (const auto date = parse_iso_date(argument.name);
                date && argument.kind == Syntax::Kind::text) {
                values[index] = {graph_.constant(*date), ColumnType::date};
            }
        }
        ColumnType common = values[first].type;
        for (std::size_t index = first + 1; index < values.size(); ++index) {
            const ColumnType type = values[index].type;
            if (std::string_view(kind_of(type)) != kind_of(common)) {
                expression_.refuse(
                    part.arguments[index],
                    fmt::format("this is {}, but {} is {}", kind_of(type),
                                expression_.text_of(part.arguments[first]), kind_of(common)),
                    "Write text in quotes, a number without, and a date as 2020-03-17.");
            }
            common = type == common ? common : ColumnType::number;
        }
        return common;
    }

    /// Lets the general translator make `part` of arguments that are terms already.
    Term delegate(const Syntax& part, const std::vector<Typed>& values) {
        Syntax shallow{part.kind, part.name, part.number, {}, part.offset, part.length};
        for (std::size_t index = 0; index < values.size(); ++index) {
            shallow.arguments.push_back({Syntax::Kind::name, "", static_cast<double>(index)});
        }
        const auto argument = [&](const Expression&, const Syntax& name) {
            return name.name.empty()
                       ? std::optional(values[static_cast<std::size_t>(name.number)].term)
                       : std::nullopt;
        };
        Vocabulary vocabulary{.name = argument, .functions = column_function_names()};
        vocabulary.functions.emplace_back("among");
        return translate(graph_, expression_, shallow, vocabulary);
    }

    std::vector<double> run(Term root) const {
        constexpr std::size_t lanes =
            128; // Rows a call: its cost is shared, and all stays in cache.
        Routine routine(graph_, std::span(&root, 1));
        const std::size_t rows = result_.reads_own_row ? table_.rows() : 1;
        std::vector<double> values(rows + lanes);
        std::vector<double> bank(inputs_.size() * lanes);
        for (std::size_t row = 0; row < rows; row += lanes) {
            for (std::size_t index = 0; index < inputs_.size(); ++index) {
                std::copy_n(&inputs_[index][row], std::min(lanes, rows - row),
                            &bank[index * lanes]);
            }
            const double* const banks = bank.data();
            routine.run(lanes, &banks, &values[row]);
        }
        values.resize(rows);
        return values;
    }

    const Expression& expression_;
    const Table& table_;
    Graph graph_;
    std::vector<std::vector<double>> inputs_;
    std::unordered_map<std::string, Typed> named_;
    std::vector<std::string> texts_;
    std::unordered_map<std::string, double> codes_;
    bool in_test_ = false; ///< Whether the part at hand is compared with text.
    FormulaResult result_{{""}};
};

} // namespace

Column FormulaResult::cells(std::size_t rows) const {
    return reads_own_row ? column : column.select(std::vector<std::size_t>(rows, 0));
}

FormulaResult evaluate_formula(std::string_view text, const Location& where, const Table& table) {
    if (const Column* column = match_column(trim(text), table)) {
        return {*column, true};
    }
    const Expression expression(std::string(text), where);
    FormulaResult result = Evaluator(expression, table).evaluate(expression.root());
    if (result.column.name.empty()) {
        result.column.name = text;
    }
    return result;
}

} // namespace cordon
