#include "study/stages/uncertainty/draw_runner.hpp"

#include "core/team.hpp"
#include "search/sensitivity.hpp"
#include "study/result.hpp"

#include <fmt/format.h>

#include <bit>
#include <iterator>
#include <numeric>

namespace cordon {
namespace {

std::vector<double> cells_of(const Outcomes& outcomes, std::size_t output, std::size_t first,
                             std::size_t count) {
    std::vector<double> cells(count);
    for (std::size_t run = 0; run < cells.size(); ++run) {
        cells[run] = outcomes.of(first + run)[output];
    }
    return cells;
}

/// Appends the summaries of one column of the traces, of which `model` is an example.
void add_bands(Table& bands, std::span<const Table> traces, std::size_t column, Column model,
               std::span<const Statistic> summaries) {
    const std::size_t first = bands.columns.size();
    // A level that differs from draw to draw has no one place in a figure.
    for (const Table& trace : traces) {
        model.reference =
            trace.columns[column].reference == model.reference ? model.reference : missing;
    }
    for (std::size_t k = 0; k < summaries.size(); ++k) {
        bands.add(summary_column(model, summaries, k));
    }
    const std::vector<double>& days = bands.columns.front().numbers;
    std::vector<double> sample;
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

/// A trace that ends sooner than the others does so between two of their days.
Column single_path(const Table& trace, std::size_t column, std::size_t number,
                   std::span<const double> days) {
    const Column& whole = trace.columns[column];
    Column path{.name = single_path_name(whole.name, number),
                .title = fmt::format("{}, replicate {}",
                                     whole.title.empty() ? whole.name : whole.title, number),
                .unit = whole.unit,
                .subject = whole.name};
    for (std::size_t row = 0; row < days.size(); ++row) {
        const bool has_day = row < trace.rows() && trace.columns.front().numbers[row] == days[row];
        path.numbers.push_back(has_day ? whole.numbers[row] : missing);
    }
    return path;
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

Outcomes DrawRunner::run(std::span<const double> points, const Draws& draws, bool final,
                         bool notes_moments) const {
    const std::size_t width = simulation_.inputs().size();
    const std::size_t batch_size = simulation_.batch_size();
    const auto run_some = [&](std::size_t start, std::size_t runs) {
        Outcomes all{simulation_.outputs().size()};
        for (std::size_t first = 0; first < runs; first += batch_size) {
            Draws::Runs batch =
                draws.runs(points, width, start + first, std::min(batch_size, runs - first));
            Findings found = inner_.run(
                batch.points, {.final = final,
                               .trace_detail = notes_moments && start + first < batch_size,
                               .origins = draws.origins});
            for (auto& [run, fault] : batch.faults) {
                found.errors[run] = std::move(fault);
            }
            for (const std::string& warning : batch.warnings) {
                if (final) {
                    notes_.warn(warning);
                }
            }
            all.append({.width = all.width,
                        .values = std::move(found.values),
                        .errors = std::move(found.errors),
                        .moments = std::move(found.moments)},
                       first);
        }
        return all;
    };
    // Fewer runs are left for the simulation to share, which knows what they are worth.
    const Team* const team = Team::current();
    const std::size_t runs = points.size() / width * draws.values.size();
    return team != nullptr && runs / team->size() >= 64 ? share_out(runs, 1, run_some)
                                                        : run_some(0, runs);
}

/// Whole trajectories are kept, so long or wide ones are traced for fewer draws. The first power of
/// two of Sobol' points is itself an even sample.
Traces DrawRunner::trace(std::span<const double> point, const Draws& draws, bool all,
                         const MomentsByRun& moments) const {
    constexpr double affordable_cells = 20e6;
    const std::size_t samples = draws.values.size();
    const std::size_t usual = draws.replicate_input ? 256 : 512;
    const std::size_t most = all && draws.replicate_input ? samples : std::min(samples, usual);
    // Each also keeps its point, and the names and fields of its columns.
    constexpr std::size_t for_column = sizeof(Column) / sizeof(double);
    const auto overhead =
        static_cast<double>(point.size() + (simulation_.traced().size() + 1) * for_column);
    std::vector<double> points;
    double cells = 0;
    for (std::size_t draw = 0; draw < most; ++draw) {
        const std::vector<double> drawn = draws.runs(point, point.size(), draw, 1).points;
        points.insert(points.end(), drawn.begin(), drawn.end());
        cells += simulation_.trace_cells(drawn) + overhead;
        if (cells > affordable_cells && draw >= 4) {
            points.resize(std::bit_floor(draw) * point.size());
            notes_.note(fmt::format("The trajectory is so large that its bands come from only {} "
                                    "draws. A longer output.step leaves room for more.",
                                    std::bit_floor(draw)));
            return simulation_.trace(points, draws.origins, moments);
        }
    }
    if (draws.replicate_input && most < samples) {
        notes_.note(fmt::format("The trajectory's means and bands come from the first {} of the {} "
                                "replicates. For all of them, set: output: {{trajectory: true}}",
                                most, samples));
    }
    return simulation_.trace(points, draws.origins, moments);
}

Table band_table(std::span<const Table> traces, std::span<const Statistic> summaries,
                 std::size_t paths) {
    const Table& longest = *std::ranges::max_element(traces, {}, &Table::rows);
    if (longest.columns.empty()) {
        return {};
    }
    Table bands{"trajectory", {longest.columns.front()}};
    for (std::size_t column = 1; column < longest.columns.size(); ++column) {
        const Column& model = longest.columns[column];
        if (model.type != ColumnType::number) {
            bands.add(model);
            continue;
        }
        add_bands(bands, traces, column, model, summaries);
        for (std::size_t k = 0; k < std::min(paths, traces.size()); ++k) {
            Column path = single_path(traces[k], column, k + 1, longest.columns.front().numbers);
            // A variable of the user's keeps its name.
            if (longest.find(path.name) == nullptr) {
                bands.add(std::move(path));
            }
        }
    }
    return bands;
}

std::vector<Column> DrawRunner::output_columns(const Outcomes& outcomes, std::size_t first,
                                               std::size_t count,
                                               std::span<const std::size_t> outputs) const {
    std::vector<Column> columns;
    for (const std::size_t k : outputs) {
        const Output& output = simulation_.outputs()[k];
        columns.push_back({.name = output.name,
                           .numbers = cells_of(outcomes, k, first, count),
                           .title = output.title,
                           .unit = output.unit});
    }
    return columns;
}

Table DrawRunner::draw_table(std::span<const double> point, const Draws& draws,
                             std::vector<Column> outputs) const {
    Table table{"draws"};
    // A metric of the user's keeps its name.
    if (std::ranges::count(outputs, "draw", &Column::name) == 0) {
        const char* const title =
            simulation_.blueprint().solver.is_stochastic() ? "Replicate" : "Draw";
        std::vector<double>& numbers = table.add({.name = "draw", .title = title}).numbers;
        numbers.resize(draws.values.size());
        std::iota(numbers.begin(), numbers.end(), draws.first_number);
    }
    const Draws fixed = draws.fixed_at(point);
    for (std::size_t k = 0; k < draws.inputs.size(); ++k) {
        const Input& input = simulation_.inputs()[draws.inputs[k]];
        table.add({.name = input.name,
                   .numbers = fixed.values.column(k),
                   .title = input.title,
                   .unit = input.unit,
                   .subject = "draw"});
    }
    std::ranges::move(outputs, std::back_inserter(table.columns));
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
        const auto indices = search::sensitivity_indices(
            cells_of(outcomes, k, 0, design.values.size()), design.inputs.size());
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
