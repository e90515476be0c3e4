#include "study/point_runner.hpp"

#include "core/lanes.hpp"
#include "core/large_pages.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/blueprint.hpp"
#include "scenario/spelling.hpp"
#include "study/inputs/cell_limit.hpp"
#include "study/stages/stage.hpp"
#include "study/stages/stars.hpp"
#include "study/sweep/in_order.hpp"
#include "study/sweep/piece_builder.hpp"
#include "table/stack.hpp"

#include <cordon/sdk/lanes.hpp>

#include <fmt/format.h>

namespace cordon {
namespace {

/// The paths that the study itself sets, each with a value that it may give them.
std::vector<Assignment> varied_by_study(const Scenario& scenario, const Variant& row) {
    Needs needs = varied_paths(row);
    for (const Axis& axis : scenario.sweep) {
        needs.varied.push_back(axis.assignment(0));
    }
    for (const Case& one : scenario.cases) {
        needs.varied.insert(needs.varied.end(), one.assignments.begin(), one.assignments.end());
    }
    return needs.varied;
}

bool ends_in(const std::string& path, const std::string& name) {
    return lower('.' + path).ends_with(lower('.' + name));
}

/// The paths that a column's name may stand for. Case counts if an input has that very name.
std::vector<std::size_t> paths_called(const std::string& name, std::span<const std::string> paths,
                                      const Simulation& simulation) {
    if (const auto whole = std::ranges::find(paths, name); whole != paths.end()) {
        return {static_cast<std::size_t>(whole - paths.begin())};
    }
    const auto is_exact = [&](const std::string& path) {
        return ('.' + path).ends_with('.' + name);
    };
    const bool case_counts = std::ranges::any_of(simulation.inputs(), is_exact, &Input::name);
    std::vector<std::size_t> found;
    for (std::size_t index = 0; index < paths.size(); ++index) {
        if (case_counts ? is_exact(paths[index]) : ends_in(paths[index], name)) {
            found.push_back(index);
        }
    }
    return found;
}

/// Columns go by their order only if their names count upwards, as those that NumPy, pandas,
/// Polars, R and the library itself give to an array's.
void require_default_names(const Table& points, std::span<const std::string> paths) {
    constexpr std::array<std::string_view, 7> stems{"", "f", "V", "X", "Var", "column", "column_"};
    double last = -1;
    for (const Column& column : points.columns) {
        const std::size_t digits = column.name.find_last_not_of("0123456789") + 1;
        const std::optional<double> number = parse_number(column.name.substr(digits));
        if (!number || *number <= last ||
            std::ranges::count(stems, column.name.substr(0, digits)) == 0) {
            throw InputError(
                Location::in_file("points"),
                "no column is named after a path; one is called " + in_quotes(column.name),
                "Name each by its path, or by the last part of that: " + join(paths) +
                    ". To go by that order, drop the names, as to_numpy() does in Python "
                    "and unname() in R.");
        }
        last = *number;
    }
}

/// A column that names another of the scenario's numbers must not be ignored, or go by its place.
void refuse_if_input(const std::string& name, const Simulation& simulation, const Location& where) {
    for (const Input& input : simulation.inputs()) {
        if (ends_in(input.name, name) &&
            !paths_called(name, std::span(&input.name, 1), simulation).empty()) {
            throw InputError(where, in_quotes(name) + " is not among the simulator's paths",
                             "Add " + input.name + " to them, or take this column out.");
        }
    }
}

void tell_of(const Outcomes& outcomes, std::size_t count, const char* effect, Notes& notes) {
    for (const auto& [run, texts] : outcomes.warnings) {
        for (const std::string& text : texts) {
            notes.warn(text);
        }
    }
    if (!outcomes.errors.empty()) {
        notes.warn(fmt::format("{} of {} points failed; {}. The first: {}", outcomes.errors.size(),
                               count, effect, outcomes.errors.begin()->second));
    }
}

} // namespace

PointRunner::PointRunner(Context& context, const Scenario& scenario,
                         std::span<const std::string> paths, std::span<const std::string> set_paths)
    : context_(context) {
    if (!is_simulation(scenario, context.registry)) {
        throw InputError(scenario.place_of({"model"}),
                         "a simulator needs a dynamic model, and this one is statistical",
                         "Run the scenario, with a sweep for the values that are to vary.");
    }
    const Location where = Location::in_file("paths");
    if (paths.empty()) {
        throw InputError(where, "no path is given", "Name what is to vary, such as model.r0.");
    }
    const Variant row = scenario.variant({});
    std::vector<Assignment> study_varies = varied_by_study(scenario, row);
    build(row, paths, study_varies);
    simulation_->note_unread();
    for (const std::string& path : paths) {
        warn_of_other_case(scenario.document, path, context_.notes);
        const std::size_t input = simulation_->input(path, where);
        if (std::ranges::count(inputs_, input) > 0) {
            throw InputError(where, in_quotes(path) + " is given twice", "Keep one of them.");
        }
        inputs_.push_back(input);
    }
    std::erase_if(study_varies, [&](const Assignment& varied) {
        return std::ranges::any_of(set_paths, [&](const std::string& path) {
            return is_same_path(row.document, path, varied.path);
        });
    });
    tell_what_is_left_out(scenario, study_varies);
    if (const auto replicate = simulation_->replicate_input();
        replicate && std::ranges::count(inputs_, *replicate) == 0) {
        context_.notes.warn(
            "The model is stochastic, and every point is run once, as replicate 1, so all share "
            "the same random numbers. For independent runs, add \"replicate\" to the simulator's "
            "paths, and give each point a whole number of its own.");
    }
}

/// A path that the scenario lacks needs some value to be built with, which every point replaces.
void PointRunner::build(const Variant& row, std::span<const std::string> paths,
                        std::span<const Assignment> study_varies) {
    const Location where = Location::in_file("paths");
    std::optional<InputError> first;
    for (const char* guess : {"1", "0.5", "0"}) {
        Needs needs{.staged = paths.size()};
        for (const std::string& path : paths) {
            const auto same = std::ranges::find_if(study_varies, [&](const Assignment& other) {
                return is_same_path(row.document, other.path, path) && other.value.is_scalar();
            });
            needs.varied.push_back(same != study_varies.end()
                                       ? *same
                                       : Assignment{path, Node::scalar(guess, where), where});
        }
        try {
            simulation_.emplace(context_, row, needs);
            return;
        } catch (const InputError& error) {
            first = first.value_or(error);
        }
    }
    for (const Assignment& varied : study_varies) {
        const auto is_it = [&](const auto& path) { return equal_ignoring_case(path, varied.path); };
        if (!row.has(varied.path) && std::ranges::none_of(paths, is_it)) {
            throw InputError(
                first->where(), first->cause(),
                fmt::format("{}\nA simulator runs the model alone, so nothing gives {} "
                            "a value. Set it, or add it to the simulator's paths.",
                            first->remedy(), varied.path));
        }
    }
    throw InputError(*first);
}

void PointRunner::tell_what_is_left_out(const Scenario& scenario,
                                        std::span<const Assignment> study_varies) const {
    std::vector<std::string> blocks{"cases", "sweep", "calibrate", "optimize", "uncertainty"};
    std::erase_if(blocks, [&](const std::string& block) { return !scenario.has(block); });
    std::set<std::string> kept;
    for (const Assignment& varied : study_varies) {
        const auto input = simulation_->find_input(varied.path);
        if (!input) {
            kept.insert(varied.path + " as written");
        } else if (std::ranges::count(inputs_, *input) == 0) {
            kept.insert(varied.path + " at " + format_number(simulation_->point()[*input]));
        }
    }
    const std::string fact = "A simulator runs the model alone, and leaves out " + join(blocks);
    if (!kept.empty() || scenario.case_table) {
        const std::vector<std::string> values(kept.begin(), kept.end());
        context_.notes.warn(fmt::format(
            "{}. So it keeps {}. To change a value, set it, or add it to the simulator's paths.",
            fact, kept.empty() ? "the scenario's own values" : join(values)));
    } else if (!blocks.empty()) {
        context_.notes.note(fact + '.');
    }
}

std::vector<const Column*> PointRunner::columns_in(const Table& points) const {
    const Location where = Location::in_file("points");
    std::vector<std::string> paths;
    paths.reserve(inputs_.size());
    for (const std::size_t input : inputs_) {
        paths.push_back(simulation_->inputs()[input].name);
    }
    std::vector<const Column*> columns(paths.size());
    bool named = false;
    for (const Column& column : points.columns) {
        // An array's columns have no names, or are called 0, 1 and so on, as a list's items are.
        if (column.name.empty() || parse_decimal(column.name)) {
            continue;
        }
        const std::vector<std::size_t> matches = paths_called(column.name, paths, *simulation_);
        if (matches.empty()) {
            refuse_if_input(column.name, *simulation_, where);
            continue;
        }
        const Column*& slot = columns[matches.front()];
        if (matches.size() > 1 || slot != nullptr) {
            throw InputError(where, "the name " + in_quotes(column.name) + " is ambiguous",
                             "Give each column its whole path: " + join(paths));
        }
        slot = &column;
        named = true;
    }
    if (!named) {
        require_default_names(points, paths);
    }
    if (!named && points.columns.size() != paths.size()) {
        throw InputError(where,
                         fmt::format("a point has {} value(s), for {} path(s)",
                                     points.columns.size(), paths.size()),
                         "Give a row for each point, and a column for each of: " + join(paths));
    }
    for (std::size_t index = 0; index < paths.size(); ++index) {
        columns[index] = named ? columns[index] : &points.columns[index];
        if (columns[index] == nullptr) {
            throw InputError(where, "there is no column " + in_quotes(paths[index]),
                             "Name every column by its path, or none of them.");
        }
        const ColumnType type = columns[index]->type;
        if (type != ColumnType::number &&
            (type != ColumnType::date || !simulation_->is_dated(inputs_[index]))) {
            throw InputError(where,
                             "the values for " + in_quotes(paths[index]) + " are not numbers",
                             "Only a day may be a date, and only if there is a start_date.");
        }
    }
    return columns;
}

template <class Make, class Take>
void PointRunner::for_pieces(const Table& points, std::size_t longest, Make make, Take take,
                             const Progress& progress) const {
    const std::vector<const Column*> columns = columns_in(points);
    const std::vector<double>& base = simulation_->point();
    // As in a sweep: long enough to fill the lanes, short enough to share out and show progress.
    const std::size_t rows =
        lanes_for(std::min(simulation_->batch_size(),
                           std::clamp<std::size_t>(points.rows() / (4 * context_.workers.count()),
                                                   2 * usual_lanes, longest)));
    const auto make_piece = [&](std::size_t piece) {
        std::vector<double> whole;
        for (std::size_t row = piece * rows; row < std::min(points.rows(), (piece + 1) * rows);
             ++row) {
            const std::size_t first = whole.size();
            whole.insert(whole.end(), base.begin(), base.end());
            for (std::size_t index = 0; index < inputs_.size(); ++index) {
                const Column& column = *columns[index];
                whole[first + inputs_[index]] =
                    column.type == ColumnType::date
                        ? simulation_->calendar().time_of(column.numbers[row])
                        : column.numbers[row];
            }
        }
        return std::pair(make(whole, piece * rows), piece * rows);
    };
    in_order(
        context_.workers, {(points.rows() + rows - 1) / rows}, make_piece,
        [&](auto made) { take(std::move(made.first), made.second); }, progress);
}

Table PointRunner::results(const Table& points, Notes& notes, const Progress& progress) const {
    const StagePtr stage = simulate(*simulation_);
    check_cells(cells_in(points.rows(), stage->headings().size() + 1), Location::in_file("points"),
                "the results would be", "Give fewer points at a time.");
    Outcomes all{stage->headings().size()};
    all.values.reserve(points.rows() * all.width);
    for_pieces(
        points, 4096,
        [&](std::span<const double> whole, std::size_t) { return simulation_->run(whole); },
        [&](Outcomes some, std::size_t first) { all.append(std::move(some), first); }, progress);
    tell_of(all, points.rows(), "see the column \"error\"", notes);

    Table table{"results"};
    for (std::size_t index = 0; index < all.width; ++index) {
        if (const Heading& heading = stage->headings()[index];
            heading.part != Heading::Part::hidden) {
            std::vector<double>& cells = table.add(heading.column).numbers;
            cells.resize(points.rows());
            for (std::size_t row = 0; row < cells.size(); ++row) {
                cells[row] = all.values[row * all.width + index];
            }
        }
    }
    Column& errors = table.add({.name = "error", .type = ColumnType::text});
    errors.resize(points.rows());
    for (auto& [row, reason] : all.errors) {
        errors.texts[row] = std::move(reason);
    }
    return table;
}

Table PointRunner::trajectories(const Table& points, Notes& notes, const Progress& progress) const {
    const Location where = Location::in_file("points");
    const std::string advice = "Give fewer points at a time, or lengthen output.step.";
    Table table{"trajectory", {{.name = "point"}}};
    Outcomes all;
    const auto trace = [&](std::span<const double> whole, std::size_t first) {
        StackedTraces some = simulation_->trace(whole);
        add_dates(some.table, simulation_->calendar());
        Column numbers{.name = "point"};
        numbers.numbers.reserve(some.table.rows());
        for (const std::size_t rows : some.rows) {
            numbers.numbers.insert(numbers.numbers.end(), rows, static_cast<double>(first++));
        }
        some.table.columns.insert(some.table.columns.begin(), std::move(numbers));
        return some;
    };
    std::size_t rowless = 0;
    const auto take = [&](StackedTraces some, std::size_t first) {
        rowless += static_cast<std::size_t>(std::ranges::count(some.rows, std::size_t{0}));
        stack(table, some.table);
        check_cells(cells_in(table), where, "the trajectories are", advice);
        if (first == 0) {
            // Most often every run has as many rows.
            const std::size_t rows = std::min(table.rows() / some.rows.size() * points.rows(),
                                              limits::cells.value() / table.columns.size());
            for (Column& column : table.columns) {
                reserve_large(column.numbers, rows);
            }
        }
        all.append(std::move(some.outcomes), first);
    };
    // Short pieces stay in the cache while they are copied.
    for_pieces(points, 2 * usual_lanes, trace, take, progress);
    tell_of(all, points.rows(),
            rowless == 0                   ? "their trajectories end early"
            : rowless == all.errors.size() ? "they have no rows"
                                           : "some have no rows, and the others end early",
            notes);
    return table;
}

} // namespace cordon
