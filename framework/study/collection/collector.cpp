#include "study/collection/collector.hpp"

#include "core/text.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/sweep/growth.hpp"
#include "table/stack.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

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
    growing_ += piece.growing;
    if (sweep_.output().partitioned) {
        result_.part_rows.push_back(piece.rows);
    }
    for (const TextMark& text : piece.texts) {
        if (kind_of(text.table) != TableKind::results) {
            result_.streamed[text.table] += text.rows;
        }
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
    if (const Table& shown = whole ? piece.results : piece.sample; shown.rows() > 0) {
        stack(result_.tables.front(), shown);
    }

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
        if (kind_of(table.name) == TableKind::trajectory && traced_row != piece.traced_rows.end()) {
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
        Table& first = result_.tables.emplace_back(table);
        // Growing step by step would copy the largest table of all several times.
        if (sweep_.has_many_courses() && (keep_all_ || !sweep_.streams(table.name))) {
            const std::size_t rows = std::min(table.rows() * sweep_.grid().rows(),
                                              limits::cells.value() / (table.columns.size() + 1));
            for (Column& column : first.columns) {
                column.numbers.reserve(column.is_text() ? 0 : rows);
            }
        }
    }
}

Result Collector::finish(Baseline baseline, const Rerunner& rerunner) {
    if (best_.row.rows() > 0) {
        show_best(baseline, rerunner);
        warn_if_unfinished();
    }
    Table shown = std::exchange(result_.tables.front(), feed_.take());
    result_.tables.front().name = shown.name;
    run_analyses(sweep_.context(), result_);
    result_.tables.front() = std::move(shown);
    result_.notes = sweep_.context().notes.all();
    return std::move(result_);
}

void Collector::show_best(Baseline baseline, const Rerunner& rerunner) {
    const std::shared_ptr<const Plan> plan = sweep_.plans().batches(best_.grid_row, 1).front().plan;
    RerunRequest request{best_, false, baseline};
    result_.traced = totals_of(plan->simulation());
    result_.is_stochastic = plan->simulation().replicate_input().has_value();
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
    const std::vector<GroupTable>& by_group = plan->simulation().group_tables();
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
        request.traces = true;
    }
    Reruns reruns = rerunner ? rerunner(request) : rerun(sweep_, request);
    if (request.traces) {
        result_.best = std::move(reruns.traced);
        result_.best.row = best_.row;
    }
    result_.unmitigated = std::move(reruns.unmitigated);
}

void Collector::warn_if_unfinished() {
    const auto growing = [&](const Example& example) {
        return example.row.columns.back().is_empty(0) &&
               is_growing(example.trajectory, result_.traced, result_.is_stochastic);
    };
    const std::size_t count =
        growing_ + static_cast<std::size_t>(std::ranges::count_if(result_.examples, growing));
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
