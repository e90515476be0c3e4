#include "study/stages/uncertainty/draw_runner.hpp"

#include "search/sensitivity.hpp"

#include <fmt/format.h>

#include <bit>
#include <numeric>

namespace cordon {
namespace {

constexpr std::size_t most_runs_at_once = 8192;

std::vector<double> cells_of(const Outcomes& outcomes, std::size_t output) {
    std::vector<double> cells(outcomes.values.size() / outcomes.width);
    for (std::size_t run = 0; run < cells.size(); ++run) {
        cells[run] = outcomes.of(run)[output];
    }
    return cells;
}

/// Whole trajectories are kept, so long or wide ones are traced for fewer draws. The first power of
/// two of Sobol' points is itself an even sample.
std::vector<Table> trace_draws(const Stage& inner, const Simulation& simulation,
                               std::span<const double> point, const Draws& draws, Notes& notes) {
    constexpr double affordable_cells = 20e6;
    const std::size_t most = std::min<std::size_t>(draws.values.size(), 512);
    std::vector<double> points = draws.runs(point, point.size(), 0, most).points;
    double cells = 0;
    for (std::size_t draw = 0; draw < most; ++draw) {
        cells +=
            simulation.trace_cells(std::span(points).subspan(draw * point.size(), point.size()));
        if (cells > affordable_cells && draw >= 4) {
            points.resize(std::bit_floor(draw) * point.size());
            notes.note(fmt::format("The trajectory is so large that its bands come from only {} "
                                   "draws. A longer output.step leaves room for more.",
                                   std::bit_floor(draw)));
            break;
        }
    }
    std::vector<Table> traces;
    for (auto& [row, table] : inner.run(points, {.final = false, .trace = true}).tables) {
        traces.push_back(std::move(table));
    }
    return traces;
}

void add_index(Table& table, const std::string& name, std::string title, Role role,
               std::span<const search::Index> indices) {
    const auto add = [&](Column column, double search::Index::* field) {
        for (const search::Index& index : indices) {
            column.numbers.push_back(index.*field);
        }
        table.add(std::move(column));
    };
    add({.name = name, .title = std::move(title), .role = role}, &search::Index::value);
    add({.name = name + "_lower", .role = Role::lower, .subject = name}, &search::Index::lower);
    add({.name = name + "_upper", .role = Role::upper, .subject = name}, &search::Index::upper);
}

} // namespace

Outcomes DrawRunner::run(std::span<const double> points, const Draws& draws, bool final) const {
    const std::size_t width = simulation_.inputs().size();
    const std::size_t samples = draws.values.size();
    const std::size_t runs = points.size() / width * samples;
    Outcomes all{simulation_.outputs().size()};
    for (std::size_t first = 0; first < runs; first += most_runs_at_once) {
        Draws::Runs batch =
            draws.runs(points, width, first, std::min(most_runs_at_once, runs - first));
        Findings found = inner_.run(batch.points, {.final = final});
        for (auto& [run, fault] : batch.faults) {
            found.errors[run] = std::move(fault);
        }
        for (const std::string& warning : batch.warnings) {
            if (final) {
                notes_.warn(warning);
            }
        }
        all.append({all.width, std::move(found.values), std::move(found.errors)}, first);
    }
    return all;
}

Table DrawRunner::band_table(std::span<const double> point, const Draws& draws,
                             std::span<const Statistic> summaries) const {
    const std::vector<Table> traces = trace_draws(inner_, simulation_, point, draws, notes_);
    const Table& longest = *std::ranges::max_element(traces, {}, &Table::rows);
    const std::vector<double>& days = longest.columns.front().numbers;
    Table bands{"trajectory", {longest.columns.front()}};
    std::vector<double> sample;
    for (std::size_t column = 1; column < longest.columns.size(); ++column) {
        if (longest.columns[column].type != ColumnType::number) {
            bands.add(longest.columns[column]);
            continue;
        }
        const std::size_t first = bands.columns.size();
        // A level that differs from draw to draw has no one place in a figure.
        Column model = longest.columns[column];
        for (const Table& trace : traces) {
            model.reference =
                trace.columns[column].reference == model.reference ? model.reference : missing;
        }
        for (std::size_t k = 0; k < summaries.size(); ++k) {
            bands.add(summary_column(model, summaries, k));
        }
        for (std::size_t row = 0; row < days.size(); ++row) {
            sample.clear();
            for (const Table& trace : traces) {
                if (row < trace.rows() && trace.columns.front().numbers[row] == days[row]) {
                    sample.push_back(trace.columns[column].numbers[row]);
                }
            }
            std::size_t band = first;
            for (const double value : summarize_draws(sample, summaries)) {
                bands.columns[band++].numbers.push_back(value);
            }
        }
    }
    return bands;
}

Table DrawRunner::draw_table(std::span<const double> point, const Draws& draws,
                             std::span<const std::size_t> outputs) const {
    Table table{"draws"};
    const Draws fixed = draws.fixed_at(point);
    for (std::size_t k = 0; k < draws.inputs.size(); ++k) {
        const Input& input = simulation_.inputs()[draws.inputs[k]];
        Column& column = table.add({.name = input.name, .title = input.title, .unit = input.unit});
        for (std::size_t draw = 0; draw < draws.values.size(); ++draw) {
            column.numbers.push_back(fixed.values[draw][k]);
        }
    }
    const Outcomes outcomes = run(point, draws);
    for (const std::size_t k : outputs) {
        const Output& output = simulation_.outputs()[k];
        table.add({.name = output.name,
                   .numbers = cells_of(outcomes, k),
                   .title = output.title,
                   .unit = output.unit});
    }
    // A metric of the user's keeps its name.
    if (table.find("draw") == nullptr) {
        Column numbers{
            .name = "draw", .numbers = std::vector<double>(table.rows()), .title = "Draw"};
        std::iota(numbers.numbers.begin(), numbers.numbers.end(), 1.0);
        table.columns.insert(table.columns.begin(), std::move(numbers));
    }
    return table;
}

Table DrawRunner::sensitivity_table(std::span<const double> point, const Draws& design,
                                    std::span<const std::size_t> outputs) const {
    const Outcomes outcomes = run(point, design);
    if (!outcomes.errors.empty()) {
        notes_.warn("Some sensitivity indices are empty, because a run failed: " +
                    outcomes.errors.begin()->second);
    }
    Column metrics{.name = "metric", .type = ColumnType::text};
    Column paths{.name = "path", .type = ColumnType::text};
    std::vector<search::Index> first;
    std::vector<search::Index> total;
    for (const std::size_t k : outputs) {
        const auto indices =
            search::sensitivity_indices(cells_of(outcomes, k), design.inputs.size());
        for (std::size_t j = 0; j < indices.size(); ++j) {
            metrics.texts.push_back(simulation_.outputs()[k].name);
            paths.texts.push_back(simulation_.inputs()[design.inputs[j]].name);
            first.push_back(indices[j].first);
            total.push_back(indices[j].total);
        }
    }
    Table table{"sensitivity", {std::move(metrics), std::move(paths)}};
    add_index(table, "first", "Share of variance, alone", Role::main, first);
    add_index(table, "total", "Share of variance, with interactions", Role::main, total);
    return table;
}

} // namespace cordon
