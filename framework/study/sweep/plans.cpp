#include "study/sweep/plans.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/team.hpp"
#include "core/text.hpp"
#include "core/word_list.hpp"
#include "study/analyses/analyses.hpp"
#include "study/stages/calibrate/tried_policy.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

constexpr std::size_t most_kept = 1024;

bool looks_numeric(const Node& value) {
    return value.is_scalar() && (parse_number(value.text) || parse_iso_date(value.text));
}

} // namespace

Plans::Plans(Context& context, const Scenario& scenario, const Grid& grid,
             const std::function<void(const Plan&, double)>& visit)
    : context_(context), scenario_(scenario), grid_(grid),
      keeps_draws_(reads_draws(context, scenario)) {
    for (const Axis& axis : grid.axes()) {
        numeric_axes_.push_back(axis.type() != ColumnType::text && may_be_input(axis.path()));
    }
    form_families();
    std::set<std::string> idle;
    std::set<std::string> read;
    std::optional<Location> idle_uncertainty;
    bool any_stochastic = false;
    // A value is taken for a number until some plan turns out to have no such input.
    for (std::size_t first = 0; first < key_count();) {
        std::vector<std::shared_ptr<const Plan>> plans(
            std::min<std::size_t>(first == 0 ? 1 : 64, key_count() - first));
        context_.workers.for_each(plans.size(),
                                  [&](std::size_t index) { plans[index] = build(first + index); });
        for (const auto& plan : plans) {
            if (demote(first, plan->simulation())) {
                first = 0;
                kept_.clear();
                break;
            }
            check_overlaps(first, *plan);
            idle_uncertainty = idle_uncertainty ? idle_uncertainty : plan->idle_uncertainty();
            any_stochastic = any_stochastic || plan->scenario().solver.is_stochastic();
            const std::set<std::string> own = plan->simulation().idle_parameters();
            for (const Input& input : plan->simulation().inputs()) {
                if (input.name.starts_with("parameters.")) {
                    (own.contains(input.name) ? idle : read).insert(input.name);
                }
            }
            visit(*plan, check_values(first, plan->simulation()));
            check_tried_policy(first, *plan);
            if (kept_.size() < most_kept) {
                kept_[first] = plan;
            }
            ++first;
        }
    }
    if (idle_uncertainty && !any_stochastic) {
        throw InputError(*idle_uncertainty,
                         R"(uncertainty needs "draw", unless the run is stochastic)",
                         "Add, for example: draw: {model.r0: {uniform: [2, 3]}}\nOr run by chance, "
                         "with: solver: {method: binomial}");
    }
    std::vector<std::string> unread;
    std::ranges::set_difference(idle, read, std::back_inserter(unread));
    if (!unread.empty()) {
        context_.notes.warn("Nothing reads " + join(unread) +
                            ", so it changes no result. A parameter counts only where a setting or "
                            "an expression names it.");
    }
}

void Plans::form_families() {
    families_.assign(grid_.cases().empty() ? 1 : 0, {});
    family_of_.assign(families_.size(), 0);
    std::map<std::string, std::size_t> by_shape;
    for (const Case& one : grid_.cases()) {
        std::string shape;
        std::vector<bool> numeric;
        for (const Assignment& assignment : one.assignments) {
            numeric.push_back(looks_numeric(assignment.value) && may_be_input(assignment.path) &&
                              std::ranges::count(structural_paths_, lower(assignment.path)) == 0);
            shape +=
                assignment.path + '\n' + (numeric.back() ? "" : assignment.value.to_yaml()) + '\n';
        }
        const auto [entry, added] = by_shape.try_emplace(shape, families_.size());
        if (added) {
            families_.push_back({{}, std::move(numeric)});
        }
        families_[entry->second].cases.push_back(family_of_.size());
        family_of_.push_back(entry->second);
    }
}

std::size_t Plans::key_of(std::size_t row) const {
    std::size_t key = family_of_[grid_.cases().empty() ? 0 : grid_.case_of(row)];
    for (std::size_t axis = 0; axis < numeric_axes_.size(); ++axis) {
        if (!numeric_axes_[axis]) {
            key = key * grid_.axes()[axis].size() + grid_.index_of(row, axis);
        }
    }
    return key;
}

std::size_t Plans::key_count() const {
    std::size_t count = families_.size();
    for (std::size_t axis = 0; axis < numeric_axes_.size(); ++axis) {
        // The grid has checked that its rows, which are no fewer, can be counted.
        count *= numeric_axes_[axis] ? 1 : grid_.axes()[axis].size();
        if (!numeric_axes_[axis] && count > limits::cases.value()) {
            throw over_limit(limits::cases, grid_.axes()[axis].where(),
                             "the rows that differ in more than numbers are",
                             "Sweep fewer values of such settings.");
        }
    }
    return count;
}

std::pair<std::vector<Assignment>, std::vector<Assignment>>
Plans::changes_for(std::size_t key) const {
    std::vector<Assignment> structure;
    std::vector<Assignment> numbers;
    const auto put_first = [&](bool numeric, const Assignment& change) {
        std::vector<Assignment>& changes = numeric ? numbers : structure;
        changes.insert(changes.begin(), change);
    };
    for (std::size_t axis = numeric_axes_.size(); axis-- > 0;) {
        const std::size_t size = numeric_axes_[axis] ? 1 : grid_.axes()[axis].size();
        put_first(numeric_axes_[axis], grid_.axes()[axis].assignment(key % size));
        key /= size;
    }
    const Family& family = families_[key];
    for (std::size_t index = family.numeric.size(); index-- > 0;) {
        put_first(family.numeric[index], grid_.cases()[family.cases.front()].assignments[index]);
    }
    return {std::move(structure), std::move(numbers)};
}

std::shared_ptr<const Plan> Plans::build(std::size_t key) const {
    const TeamScope alone(nullptr); // The other ranks may have this plan already.
    const auto [structure, numbers] = changes_for(key);
    Variant variant = scenario_.variant(structure);
    if (keeps_draws_ && variant.uncertainty && !variant.uncertainty->keep_draws) {
        const Location where = variant.uncertainty->where;
        variant = variant.with(
            std::array{Assignment{"uncertainty.keep_draws", Node::scalar("true", where), where}});
    }
    return std::make_shared<const Plan>(context_, std::move(variant), numbers, fits_);
}

std::shared_ptr<const Plan> Plans::plan_for(std::size_t key) const {
    {
        const std::scoped_lock lock(mutex_);
        if (const auto found = kept_.find(key); found != kept_.end()) {
            return found->second;
        }
    }
    std::shared_ptr<const Plan> plan = build(key);
    const std::scoped_lock lock(mutex_);
    if (kept_.size() >= most_kept) {
        kept_.erase(kept_.begin());
    }
    return kept_[key] = std::move(plan);
}

/// Marks as structural what this plan has no input for. True if there was any.
bool Plans::demote(std::size_t key, const Simulation& simulation) {
    bool changed = false;
    for (const Assignment& number : changes_for(key).second) {
        if (simulation.find_input(number.path)) {
            continue;
        }
        changed = true;
        structural_paths_.push_back(lower(number.path));
        for (std::size_t axis = 0; axis < numeric_axes_.size(); ++axis) {
            numeric_axes_[axis] = numeric_axes_[axis] && grid_.axes()[axis].path() != number.path;
        }
    }
    if (changed) {
        form_families();
    }
    return changed;
}

const Plans::Family& Plans::family_for(std::size_t key) const {
    return families_[key / (key_count() / families_.size())];
}

/// A row's label must not show a value that a stage replaces. A case may say where a search starts.
void Plans::check_overlaps(std::size_t key, const Plan& plan) const {
    const Simulation& simulation = plan.simulation();
    const auto check = [&](const std::string& path, const Location& where, const char* how,
                           std::span<const Assignment> staged) {
        for (const Assignment& other : staged) {
            if (simulation.find_input(other.path) == simulation.find_input(path)) {
                throw InputError(where,
                                 fmt::format("{} is {}, but also varied at {}", in_quotes(path),
                                             how, other.where.describe()),
                                 "Remove it from one of them.");
            }
        }
    };
    for (const Axis& axis : grid_.axes()) {
        check(axis.path(), axis.where(), "swept", plan.staged());
    }
    if (!grid_.cases().empty()) {
        for (const Assignment& own : grid_.cases()[family_for(key).cases.front()].assignments) {
            check(own.path, own.where, "set by a case", plan.drawn());
        }
    }
}

void Plans::check_tried_policy(std::size_t key, const Plan& plan) const {
    const Variant& variant = plan.scenario();
    if (!variant.calibrate || variant.calibrate->fit.empty()) {
        return;
    }
    const Simulation& simulation = plan.simulation();
    std::vector<RowValues> by_rows;
    std::vector<std::string> replaced;
    const auto add = [&](std::size_t count, const auto& assignment_at) {
        RowValues varied{*simulation.find_input(assignment_at(0).path), {}};
        for (const std::size_t index : {std::size_t{0}, count / 2, count - 1}) {
            varied.values.push_back(
                simulation.read_value(varied.input, assignment_at(index).value));
        }
        if (count > 1) {
            by_rows.push_back(std::move(varied));
        }
    };
    for (std::size_t index = 0; index < numeric_axes_.size(); ++index) {
        const Axis& axis = grid_.axes()[index];
        if (numeric_axes_[index]) {
            add(axis.size(), [&](std::size_t at) { return axis.assignment(at); });
        } else if (axis.size() > 1) {
            replaced.push_back(axis.path());
        }
    }
    const Family& family = family_for(key);
    for (std::size_t entry = 0; entry < family.numeric.size(); ++entry) {
        if (family.numeric[entry]) {
            add(family.cases.size(),
                [&](std::size_t at) { return grid_.cases()[family.cases[at]].assignments[entry]; });
        }
    }
    // A case with data of its own may well have a history of its own.
    if (families_.size() > 1) {
        const std::vector<Assignment>& own = grid_.cases()[family.cases.front()].assignments;
        const bool has_own_data = std::ranges::any_of(own, [](const Assignment& change) {
            return is_one_of(lower(split(change.path, '.').front()),
                             "data regions period calibrate");
        });
        for (std::size_t entry = 0; !has_own_data && entry < own.size(); ++entry) {
            if (!family.numeric[entry]) {
                replaced.push_back(own[entry].path);
            }
        }
    }
    warn_of_tried_policy({context_, variant, simulation}, by_rows, replaced);
}

/// Returns the longest horizon.
double Plans::check_values(std::size_t key, const Simulation& simulation) const {
    std::optional<double> longest;
    const auto check = [&](const Assignment& number) {
        const std::size_t input = *simulation.find_input(number.path);
        const double value = simulation.read_value(input, number.value);
        if (input + 1 == simulation.inputs().size()) {
            longest = std::max(longest.value_or(0), value);
        }
    };
    for (std::size_t axis = 0; axis < numeric_axes_.size(); ++axis) {
        const Axis& values = grid_.axes()[axis];
        const std::size_t stride =
            values.is_range() ? std::max<std::size_t>(values.size() - 1, 1) : 1;
        for (std::size_t index = 0; numeric_axes_[axis] && index < values.size(); index += stride) {
            check(values.assignment(index));
        }
    }
    const Family& family = family_for(key);
    for (const std::size_t member : family.cases) {
        for (std::size_t index = 0; index < family.numeric.size(); ++index) {
            if (family.numeric[index]) {
                check(grid_.cases()[member].assignments[index]);
            }
        }
    }
    return longest.value_or(simulation.point().back());
}

std::vector<Plans::Batch> Plans::batches(std::size_t first_row, std::size_t count) const {
    // The key stays the same over a stretch of this many rows.
    std::size_t stretch = grid_.rows_per_case();
    for (std::size_t axis = 0; axis < numeric_axes_.size(); ++axis) {
        stretch = numeric_axes_[axis] ? stretch : grid_.stride(axis);
    }
    std::map<std::size_t, Batch> by_key;
    for (std::size_t row = first_row; row < first_row + count;) {
        std::vector<std::size_t>& rows = by_key[key_of(row)].rows;
        for (const std::size_t end = std::min(first_row + count, (row / stretch + 1) * stretch);
             row < end; ++row) {
            rows.push_back(row);
        }
    }
    std::vector<Batch> batches;
    for (auto& [key, batch] : by_key) {
        batch.plan = plan_for(key);
        fill_points(batch);
        batches.push_back(std::move(batch));
    }
    return batches;
}

void Plans::fill_points(Batch& batch) const {
    const Simulation& simulation = batch.plan->simulation();
    const std::size_t width = simulation.inputs().size();
    batch.points.resize(batch.rows.size() * width);
    std::vector<double> base = simulation.point();
    std::size_t case_end = grid_.cases().empty() ? grid_.rows() : 0;
    for (std::size_t index = 0; index < batch.rows.size(); ++index) {
        if (batch.rows[index] >= case_end) {
            const std::size_t member = grid_.case_of(batch.rows[index]);
            case_end = (member + 1) * grid_.rows_per_case();
            const std::vector<Assignment>& assignments = grid_.cases()[member].assignments;
            for (std::size_t entry = 0; entry < assignments.size(); ++entry) {
                if (families_[family_of_[member]].numeric[entry]) {
                    const std::size_t input = *simulation.find_input(assignments[entry].path);
                    base[input] = simulation.read_value(input, assignments[entry].value);
                }
            }
        }
        std::ranges::copy(base, &batch.points[index * width]);
    }
    for (std::size_t axis = 0; axis < numeric_axes_.size(); ++axis) {
        if (!numeric_axes_[axis]) {
            continue;
        }
        const Axis& values = grid_.axes()[axis];
        const std::size_t input = *simulation.find_input(values.path());
        const Calendar calendar = simulation.calendar();
        for (std::size_t index = 0; index < batch.rows.size(); ++index) {
            const double value = values.number(grid_.index_of(batch.rows[index], axis));
            batch.points[index * width + input] =
                values.type() == ColumnType::date ? calendar.time_of(value) : value;
        }
    }
}

} // namespace cordon
