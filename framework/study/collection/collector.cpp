#include "study/collection/collector.hpp"

#include "core/text.hpp"
#include "study/collection/rerun.hpp"
#include "study/inputs/cell_limit.hpp"
#include "table/stack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace cordon {
namespace {

/// Whether more people are infected on a trajectory's last day than just before it.
bool is_growing(const Table& trajectory, std::span<const Traced> traced, bool is_stochastic) {
    std::vector<double> infected(trajectory.rows());
    for (const Traced& variable : traced) {
        const Column* const column = trajectory.find(variable.name);
        if ((variable.flags & counts_infected) != 0 && column != nullptr) {
            std::ranges::transform(infected, column->numbers, infected.begin(), std::plus{});
        }
    }
    if (is_stochastic && !infected.empty()) {
        // Chance moves the mean from day to day, and most of all where few replicates are left. So
        // it must have risen by a quarter in the last tenth of the run, to a tenth of its peak.
        return infected.back() > 1.25 * infected[(infected.size() - 1) * 9 / 10] &&
               infected.back() > 0.1 * std::ranges::max(infected);
    }
    std::size_t rises = 0;
    for (std::size_t row = 1; row < infected.size(); ++row) {
        rises = infected[row] > infected[row - 1] * (1 + 1e-4) ? rises + 1 : 0;
    }
    // A billionth of the peak is less than one person, and may be the solver's error. That turns
    // with each step, while true regrowth goes on for weeks.
    return rises >= 28 || (rises > 0 && infected.back() > 1e-9 * std::ranges::max(infected));
}

std::vector<Traced> totals_of(const Simulation& simulation) {
    std::vector<Traced> totals;
    std::ranges::copy_if(simulation.traced(), std::back_inserter(totals),
                         [](const Traced& column) { return !column.is_by_group; });
    return totals;
}

} // namespace

Collector::Collector(const Sweep& sweep, bool keep_all)
    : sweep_(sweep), keep_all_(keep_all), feed_(sweep.context(), sweep.scenario(), sweep.header()) {
    const std::shared_ptr<const Plan> first = sweep.plans().batches(0, 1).front().plan;
    const Scenario& scenario = sweep.scenario();
    if (keep_all && sweep.output().results) {
        check_cells(
            cells_in(sweep.grid().rows(), sweep.header().columns.size()), scenario.document.where,
            "the results that this scenario hands on would be",
            "Hand on a front or a choice, with output: {results: false}. Only \"cordon run\" "
            "writes rows without holding them.");
    }
    result_.scenario = scenario;
    if (sweep.plans().single()) {
        for (const Assignment& block : first->simulation().resolved()) {
            result_.scenario.spell_out(block);
        }
    }
    result_.tables.push_back(sweep.header());
    result_.roles = sweep.roles();
    result_.traced = totals_of(first->simulation());
}

void Collector::count(const Piece& piece) {
    result_.rows += piece.rows;
    result_.failed_rows += piece.failed_rows;
    if (result_.first_error.empty()) {
        result_.first_error = piece.first_error;
    }
    for (const Note& note : piece.notes) {
        sweep_.context().notes.add(note);
    }
}

void Collector::add(Piece piece) {
    count(piece);
    if (piece.results.rows() > 0) {
        feed_.add(piece.results);
    }
    const bool whole = sweep_.output().results && (keep_all_ || !sweep_.sampled());
    stack(result_.tables.front(), whole ? piece.results : piece.sample);

    auto traced_row = piece.traced_rows.begin();
    for (Table& table : piece.tables) {
        if (is_detail(table.name)) {
            // It follows the trajectory of its row.
            if (!result_.examples.empty()) {
                result_.examples.back().details.push_back(std::move(table));
            }
            continue;
        }
        add_table(table);
        if (kind_of(table.name) == TableKind::trajectory) {
            table.columns.erase(table.columns.begin(),
                                std::ranges::find(table.columns,
                                                  sweep_.scenario().calendar().unit_name(),
                                                  &Column::name));
            result_.examples.push_back({std::move(*traced_row++), std::move(table)});
        }
    }
    if (piece.best.row.rows() > 0 &&
        (best_.row.rows() == 0 || piece.best.objective < best_.objective)) {
        best_ = std::move(piece.best);
    }
}

void Collector::add_table(const Table& table) {
    const auto same = std::ranges::find(result_.tables, table.name, &Table::name);
    if (same != result_.tables.end()) {
        stack(*same, table);
        // The study has checked its size, but not with a horizon that is searched for or drawn.
        check_cells(cells_in(*same), sweep_.scenario().document.where,
                    "table " + in_quotes(table.name) + " is", "Run fewer rows.");
    } else {
        result_.tables.push_back(table);
    }
}

Result Collector::finish(Baseline baseline) {
    if (best_.row.rows() > 0) {
        show_best(baseline);
        warn_if_unfinished();
    }
    Table shown = std::exchange(result_.tables.front(), feed_.take());
    result_.tables.front().name = shown.name;
    run_analyses(sweep_.context(), result_);
    result_.tables.front() = std::move(shown);
    result_.notes = sweep_.context().notes.all();
    return std::move(result_);
}

void Collector::show_best(Baseline baseline) {
    Rerun rerun(sweep_.context(), sweep_.plans(), best_);
    result_.traced = totals_of(rerun.simulation());
    result_.is_stochastic = rerun.simulation().replicate_input().has_value();
    result_.best.row = best_.row;

    const auto is_best = [&](const Example& example) {
        return std::ranges::equal(
            example.row.columns, best_.row.columns, [](const Column& a, const Column& b) {
                return a.texts == b.texts &&
                       (a.numbers == b.numbers || (a.is_empty(0) && b.is_empty(0)));
            });
    };
    const auto traced = std::ranges::find_if(result_.examples, is_best);
    // The tables by group hold every row's, so with several rows the best one is run again.
    const std::vector<GroupTable>& by_group = rerun.simulation().group_tables();
    const bool lacks_detail = baseline == Baseline::traced && result_.rows > most_courses;
    if (traced != result_.examples.end() && (by_group.empty() || result_.rows == 1) &&
        !lacks_detail) {
        result_.best.trajectory = traced->trajectory;
        result_.best.details = traced->details;
        for (const GroupTable& wanted : by_group) {
            if (const Table* const table = result_.find(wanted.labels.name)) {
                result_.best.by_group.push_back(*table);
            }
        }
    } else if (result_.is_stochastic && baseline != Baseline::traced &&
               !sweep_.output().trajectory.value_or(true)) {
        // Tracing would make all of the row's replicates again, for nobody to see.
        sweep_.context().notes.note(
            "With no trajectory and no report, no replicate was traced. So nothing checked whether "
            "the epidemic is still growing at the horizon, or whether the outcomes split in two.");
    } else {
        result_.best = rerun.traced();
        result_.best.row = best_.row;
    }
    if (baseline != Baseline::none) {
        result_.unmitigated = rerun.unmitigated(baseline == Baseline::traced);
    }
}

void Collector::warn_if_unfinished() {
    const auto growing = [&](const Example& example) {
        return example.row.columns.back().is_empty(0) &&
               is_growing(example.trajectory, result_.traced, result_.is_stochastic);
    };
    const auto count = std::ranges::count_if(result_.examples, growing);
    if (count == 0 && !growing(result_.best)) {
        return;
    }
    const std::string rows =
        count > 0 ? fmt::format(" in {} of {} rows", count, result_.rows)
                  : (result_.roles.objectives.empty() ? " in the first row" : " in the best row");
    sweep_.context().notes.warn(fmt::format(
        "The epidemic is still growing at the horizon{}. What comes later is not counted, so a "
        "policy that only delays looks better than it is. Try a longer horizon.",
        result_.rows > 1 ? rows : ""));
}

} // namespace cordon
