#include "study/stages/uncertainty/draw_table.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "study/inputs/tables.hpp"
#include "table/rows.hpp"

#include <fmt/format.h>

#include <set>

namespace cordon {
namespace {

std::string name_of(const DrawTable& table) {
    const Node* const file = table.source.node.find("file");
    return file != nullptr && file->is_scalar() ? in_quotes(file->text) : "the table of draws";
}

/// Columns that samplers write beside their values: counters, Stan's diagnostics, a fit's noise.
bool is_bookkeeping(const std::string& column) {
    const std::string name = lower(column.starts_with('.') ? column.substr(1) : column);
    return name == "chain" || name == "draw" || name == "iteration" || name == "case" ||
           name.ends_with("__") || name.starts_with("noise.");
}

bool is_weight(const std::string& column) {
    const std::string name = lower(column);
    return name.ends_with("weight") || name.ends_with("weights") || name == "probability";
}

/// A study with cases or a sweep writes the posteriors of all its rows to one file.
void refuse_stacked(const Table& table, const DrawTable& request) {
    const Column* const chains = table.find("chain");
    const Column* const draws = table.find("draw");
    if (chains == nullptr || draws == nullptr) {
        return;
    }
    std::set<std::pair<std::string, std::string>> seen;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (!seen.emplace(cell_text(*chains, row), cell_text(*draws, row)).second) {
            const Column& label = table.columns.front();
            request.source.node.refuse(
                fmt::format("{} holds several posteriors: draw {} of chain {} comes twice",
                            name_of(request), cell_text(*draws, row), cell_text(*chains, row)),
                (&label != chains && &label != draws
                     ? fmt::format("Choose one, as with: where: {{{}: {}}}", label.name,
                                   cell_text(label, 0))
                     : "Keep the rows of one") +
                    ". To pool them, list the paths under \"keep\".");
        }
    }
}

Table path_columns(const Table& table, const DrawTable& request, Notes& notes) {
    Table paths;
    std::vector<std::string> others;
    for (const Column& column : table.columns) {
        if (may_be_input(column.name) &&
            (column.name.find('.') != std::string::npos || column.name == "horizon")) {
            paths.add(column);
        } else if (is_weight(column.name)) {
            request.source.node.refuse(
                fmt::format("{} has the column {}, but each row of draws counts equally",
                            name_of(request), in_quotes(column.name)),
                "Resample the rows by their weights first. If it is no weight, list the paths "
                "under \"keep\".");
        } else if (!is_bookkeeping(column.name)) {
            others.push_back(column.name);
        }
    }
    const std::string remedy = fmt::format("To draw a column, give it its path beside \"file\", as "
                                           "in: columns: {{model.parameters.NAME: {}}}",
                                           others.empty() ? "HEADER" : others.front());
    if (paths.columns.empty()) {
        request.source.node.refuse("no column of " + name_of(request) + " is headed by a path",
                                   remedy);
    }
    if (paths.columns.size() > limits::varied.value()) {
        throw over_limit(limits::varied, request.source.node.where, "the draws are",
                         "List the paths that matter most under \"keep\".");
    }
    if (!others.empty()) {
        constexpr std::size_t most_named = 8;
        const std::size_t more = others.size() - std::min(others.size(), most_named);
        others.resize(others.size() - more);
        notes.warn(fmt::format("These columns of {} are not paths, and are not used: {}{}. {}. To "
                               "leave it out, list the paths under \"keep\".",
                               name_of(request), join(others),
                               more > 0 ? fmt::format(" and {} more", more) : "", remedy));
    }
    return paths;
}

[[noreturn]] void refuse_draw(const DrawTable& table, const Column& column, std::size_t row,
                              const std::string& wanted) {
    table.source.node.refuse(
        fmt::format("in row {} of {}, {} must be {}, not {}", row + 1, name_of(table), column.name,
                    wanted, column.is_empty(row) ? "empty" : in_quotes(cell_text(column, row))),
        "Mend the table; leaving that row out would bias the results. Draws on a log scale must "
        "be turned back first.");
}

/// Refuses what no input could take, before any of it is put into the scenario.
void check_cells_of(const DrawTable& table) {
    for (const Column& column : table.columns->columns) {
        for (std::size_t row = 0; row < column.size(); ++row) {
            if (column.is_empty(row) || (column.is_text() && !parse_decimal(column.texts[row]))) {
                refuse_draw(table, column, row, "a number");
            }
        }
    }
}

} // namespace

void read_draw_table(Context& context, Uncertainty& uncertainty, bool is_stochastic) {
    DrawTable& request = *uncertainty.table;
    const std::shared_ptr<const Table> table = context.tables->rows_of(request.source);
    const std::size_t rows = table->rows();
    if (rows < 2) {
        request.source.node.refuse(
            fmt::format("{} has {} row(s), which show no uncertainty", name_of(request), rows),
            "Give it a row for each draw, and check which rows \"where\" keeps.");
    }
    refuse_stacked(*table, request);
    request.columns = std::make_shared<const Table>(path_columns(*table, request, context.notes));
    check_cells_of(request);

    // More samples than rows tell nothing new, unless chance or other values vary beside them.
    std::size_t& samples = uncertainty.samples;
    if (samples > rows) {
        const bool is_alone =
            uncertainty.drawn.empty() && uncertainty.fitted == 0 && !is_stochastic;
        samples = is_alone ? rows : (samples + rows - 1) / rows * rows;
    }
    std::vector<std::string> paths(request.columns->columns.size());
    std::ranges::transform(request.columns->columns, paths.begin(), &Column::name);
    context.notes.note(fmt::format(
        "The draws of {} are {} of {}{}", join(paths),
        samples < rows ? fmt::format("{} evenly spaced rows of the {}", samples, rows)
                       : fmt::format("all {} rows", rows),
        name_of(request),
        samples < rows   ? fmt::format(". To use them all, set uncertainty.samples to {}.", rows)
        : samples > rows ? fmt::format(", each used {} times.", samples / rows)
                         : "."));
}

Draws draws_in(const DrawTable& table, const Simulation& simulation) {
    const Node& source = table.source.node;
    const std::vector<Column>& columns = table.columns->columns;
    Draws draws{{}, search::Points(columns.size(), table.columns->rows())};
    for (const Column& column : columns) {
        const Input& input =
            simulation
                .inputs()[draws.inputs.emplace_back(simulation.input(column.name, source.where))];
        const bool is_date =
            column.type == ColumnType::date && simulation.is_dated(draws.inputs.back());
        for (std::size_t row = 0; row < column.size(); ++row) {
            const double value = is_date ? simulation.calendar().time_of(column.numbers[row])
                                 : column.type == ColumnType::number ? column.numbers[row]
                                                                     : missing;
            if (!std::isfinite(value) || !in_range(input.range, value)) {
                refuse_draw(table, column, row,
                            std::isfinite(value) ? describe(input.range) : "a number");
            }
            draws.values[row][draws.inputs.size() - 1] = value;
        }
    }
    return draws;
}

} // namespace cordon
