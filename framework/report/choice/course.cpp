#include "core/text.hpp"
#include "report/chart/colour.hpp"
#include "report/chart/thin.hpp"
#include "report/choice/choice.hpp"
#include "report/choice/timeline.hpp"
#include "report/plot/axis.hpp"

#include <algorithm>
#include <array>
#include <deque>

namespace cordon::report {
namespace {

constexpr std::size_t most_variables = 24;

using Variables = std::vector<const Traced*>;

struct Course {
    std::string label;
    const Table* table;
};

/// A bare "I" says what it is.
std::string title_of_variable(const Traced& variable) {
    const bool is_infected = (variable.flags & CORDON_VARIABLE_INFECTED) != 0;
    return !variable.title.empty()
               ? variable.title
               : variable.name + (is_infected && variable.name.size() <= 3 ? " (infected)" : "");
}

class CourseFigures {
public:
    explicit CourseFigures(const Result& result) : result_(result) {
        for (const Example& example : result.examples) {
            if (result.examples.size() <= most_courses && example.trajectory.rows() > 1) {
                courses_.push_back({label(example), detailed(example)});
            }
        }
        if (courses_.size() < 2) {
            courses_ = {{label(result.best), detailed(result.best)}};
        }
        // One course with no policy stands for all only if they differ in nothing but policy.
        const bool one_epidemic =
            courses_.size() == 1 || std::ranges::none_of(result.roles.labels, changes_epidemic);
        if (one_epidemic && result.unmitigated.trajectory.rows() > 1) {
            baseline_ = detailed(result.unmitigated);
        }
        sort_variables();
    }

    CourseFigures(const Result& result, const Table& course, const Table* baseline)
        : result_(result), courses_{{"", &course}}, baseline_(baseline) {
        sort_variables();
    }

    chart::Panel leading_panel() const {
        const Variables& variables = leading_.empty() ? others_ : leading_;
        return variables.empty() ? chart::Panel{} : panel_of(courses_, *variables.back());
    }

    Figures make() const {
        if (courses_.front().table->rows() < 2 || (is_front(result_) && courses_.size() == 1)) {
            return {};
        }
        Figures figures;
        if (courses_.size() == 1) {
            figures.push_back(variable_figure("course", course_title(), leading_));
            figures.back().columns = leading_.size() <= 3 ? 1 : 0;
        } else if (!leading_.empty()) {
            figures.push_back(case_figure(*leading_.front()));
        }
        if (!figures.empty() && !band().empty()) {
            figures.back().caption +=
                "Where they peak at different times, the line stays below the mean of their peaks.";
        }
        const bool are_few = courses_.size() <= chart::colour::distinct;
        if (are_few) {
            Variables rest = courses_.size() == 1 ? Variables{} : leading_;
            rest.insert(rest.end(), others_.begin(), others_.end());
            figures.push_back(variable_figure(
                "states", acting_.empty() ? "States over time" : "States and controls over time",
                rest));
        }
        std::vector<const Table*> tables(courses_.size());
        std::ranges::transform(courses_, tables.begin(), &Course::table);
        for (chart::Figure& figure : figures) {
            figure.span_label = measures_label(result_, *tables.front());
            focus(figure, result_, tables);
        }
        if (are_few) {
            chart::thin(figures.emplace_back(phase_figure()), 40'000);
        }
        return figures;
    }

private:
    std::string label(const Example& example) const {
        return label_of(row_labels(result_, example.row), 0);
    }

    const Table* detailed(const Example& example) {
        return example.details.empty() ? &example.trajectory
                                       : &merged_.emplace_back(with_detail(
                                             example.trajectory, example.details, calendar_));
    }

    /// A cohort model, say, has no epidemic.
    std::string course_title() const {
        return infected_.empty() ? "The course of the run" : "The course of the epidemic";
    }

    /// Whatever has a capacity comes first, with the infected. What never moves is left out.
    void sort_variables() {
        for (const Traced& variable : result_.traced) {
            const Column* column = courses_.front().table->find(variable.name);
            const auto moves_in = [&](const Course& course) {
                const Column* own =
                    course.table != nullptr ? course.table->find(variable.name) : nullptr;
                return own != nullptr && varies(*own, all_rows(*course.table));
            };
            const bool moves = std::ranges::any_of(courses_, moves_in) || moves_in({"", baseline_});
            const auto acts_in = [&](const Course& course) {
                return farthest(*course.table, variable) > 0;
            };
            if (std::ranges::any_of(courses_, acts_in)) {
                acting_.push_back(&variable);
            }
            if (column == nullptr || !moves) {
                continue;
            }
            const bool is_susceptible = (variable.flags & CORDON_VARIABLE_SUSCEPTIBLE) != 0;
            const bool is_infected = (variable.flags & CORDON_VARIABLE_INFECTED) != 0;
            if (is_susceptible) {
                susceptible_.push_back(&variable);
            } else if (is_infected) {
                infected_.push_back(&variable);
            }
            const bool has_capacity = !is_susceptible && !std::isnan(column->reference);
            (has_capacity && leading_.size() < 3 ? leading_ : others_).push_back(&variable);
        }
        // The stages of an infection are shown as one, unless they have bands, which do not add up.
        if (infected_.size() > 1 && band_of(*courses_.front().table).empty()) {
            std::vector<std::string> names(infected_.size());
            std::ranges::transform(infected_, names.begin(), &Traced::name);
            all_infected_ = {{.name = "infected",
                              .title = names.size() <= 4 ? "Infected: " + join(names, " + ")
                                                         : "Infected, in all stages",
                              .unit = infected_.front()->unit},
                             Traced::Kind::output};
            leading_.push_back(&all_infected_);
        } else if (!infected_.empty() && std::erase(others_, infected_.back()) > 0) {
            leading_.push_back(infected_.back());
        }
        others_.resize(std::min(others_.size(), most_variables));
        if (leading_.empty() && !others_.empty() && courses_.size() > 1) {
            leading_ = {others_.front()};
            others_.erase(others_.begin());
        }
    }

    void add_line(chart::Panel& panel, const Table& table, const Traced& variable,
                  chart::Series line) const {
        const Column sum{.name = "",
                         .numbers = &variable == &all_infected_ ? sum_of(table, infected_)
                                                                : std::vector<double>{}};
        const Column* column = &variable == &all_infected_ ? &sum : table.find(variable.name);
        if (column == nullptr) {
            return;
        }
        line.x = times_of(table, calendar_);
        line.y = column->numbers;
        const Columns lower = companions(table, *column, Role::lower);
        const Columns upper = companions(table, *column, Role::upper);
        if (!lower.empty() && !upper.empty() && &table != baseline_) {
            line.low = lower.front()->numbers;
            line.high = upper.back()->numbers;
        }
        if (variable.kind == Traced::Kind::control) {
            make_steps(line);
        }
        panel.series.push_back(std::move(line));
    }

    void add_single_paths(chart::Panel& panel, const Table& table, const Traced& variable) const {
        for (std::size_t replicate = 1;; ++replicate) {
            const Column* const path = table.find(single_path_name(variable.name, replicate));
            if (path == nullptr || path->subject != variable.name) {
                return;
            }
            panel.series.push_back({.colour = chart::colour::nth(0),
                                    .x = times_of(table, calendar_),
                                    .y = path->numbers,
                                    .is_faint = true});
        }
    }

    /// The variable's reference level in each course. Many levels go unnamed.
    static void add_levels(chart::Panel& panel, std::span<const Course> courses,
                           const Traced& variable, bool vertical) {
        std::vector<double> levels;
        for (const Course& course : courses) {
            const Column* column = course.table->find(variable.name);
            if (column != nullptr && !std::isnan(column->reference) &&
                std::ranges::count(levels, column->reference) == 0) {
                levels.push_back(column->reference);
            }
        }
        std::string name = levels.size() <= 4 ? variable.expression : "";
        std::ranges::replace(name, '_', ' ');
        for (const double level : levels) {
            panel.rules.push_back({level, name, vertical});
        }
    }

    chart::Series style_of(std::span<const Course> courses, std::size_t index) const {
        const std::string alone = baseline_ != nullptr ? "With the policy" : "";
        return {.label = courses.size() > 1 ? courses[index].label : alone,
                .colour = chart::colour::nth(index)};
    }

    chart::Panel panel_of(std::span<const Course> courses, const Traced& variable) const {
        chart::Panel panel{.title = title_of_variable(variable),
                           .x = time_axis(calendar_),
                           .y = {.title = variable.unit, .percent = is_share(variable.unit)}};
        if (baseline_ != nullptr && variable.kind != Traced::Kind::control) {
            add_line(panel, *baseline_, variable,
                     {.label = no_policy, .colour = chart::colour::muted});
        }
        if (courses.size() == 1) {
            add_single_paths(panel, *courses.front().table, variable);
        }
        for (std::size_t index = 0; index < courses.size(); ++index) {
            add_line(panel, *courses[index].table, variable, style_of(courses, index));
        }
        add_levels(panel, courses, variable, false);
        if (courses.size() == 1) {
            const Table& table = *courses.front().table;
            panel.spans = measures(table, acting_, calendar_);
            const bool are_few = acting_.size() > 1 && acting_.size() <= chart::most_strips;
            for (std::size_t index = 0; are_few && index < acting_.size(); ++index) {
                const Traced& control = *acting_[index];
                panel.strips.push_back({title_of({.name = control.name, .title = control.title}),
                                        chart::colour::nth(index + 1),
                                        measures(table, std::array{&control}, calendar_)});
            }
        }
        return panel;
    }

    std::string row_remark() const { return courses_.size() == 1 ? best_row_remark(result_) : ""; }

    /// That of the first course which has one.
    std::string band() const {
        std::string ends;
        for (const Course& course : courses_) {
            ends = ends.empty() ? band_of(*course.table) : ends;
        }
        return ends;
    }

    std::string caption() const { return row_remark() + band_remark(result_, band()); }

    chart::Figure variable_figure(const char* name, const std::string& title,
                                  const Variables& variables) const {
        chart::Figure figure{.name = name, .title = title, .caption = caption(), .share_x = true};
        for (const Traced* variable : variables) {
            figure.panels.push_back(panel_of(courses_, *variable));
        }
        return figure;
    }

    chart::Figure case_figure(const Traced& variable) const {
        chart::Figure figure{.name = "course",
                             .title = course_title() + " in each case",
                             .caption = caption(),
                             .share_x = true,
                             .share_y = true};
        for (const Course& course : courses_) {
            chart::Panel& panel = figure.panels.emplace_back(panel_of({&course, 1}, variable));
            panel.y.title = panel.title + (variable.unit.empty() ? "" : " (" + variable.unit + ')');
            panel.title = course.label;
            for (chart::Rule& rule : panel.rules) {
                rule.label = figure.panels.size() == 1 ? rule.label : "";
            }
        }
        // Two swept keys make a grid, with a column for each value of the second.
        const Table& results = result_.tables.front();
        if (const Columns swept = columns_named(results, result_.roles.swept); swept.size() > 1) {
            figure.columns = group_by({swept.back()}, all_rows(results)).size();
        }
        return figure;
    }

    static std::vector<double> sum_of(const Table& table, const Variables& variables) {
        std::vector<double> sum(table.rows());
        for (const Traced* variable : variables) {
            const Column* column = table.find(variable->name);
            for (std::size_t row = 0; row < sum.size(); ++row) {
                sum[row] += column != nullptr ? column->numbers[row] : missing;
            }
        }
        return sum;
    }

    chart::Figure phase_figure() const {
        if (susceptible_.empty() || infected_.empty()) {
            return {};
        }
        const auto axis = [](const std::string& title, const Variables& variables) {
            const std::string& unit = variables.front()->unit;
            return measuring_axis({.name = title, .unit = unit});
        };
        chart::Panel panel{.x = axis("Susceptible", susceptible_),
                           .y = axis("Infected", infected_)};
        const auto add = [&](const Table& table, chart::Series line) {
            line.x = sum_of(table, susceptible_);
            line.y = sum_of(table, infected_);
            panel.series.push_back(line);
            panel.series.push_back({.mark = chart::Mark::points,
                                    .colour = line.colour,
                                    .x = {line.x.back()},
                                    .y = {line.y.back()}});
        };
        if (baseline_ != nullptr) {
            add(*baseline_, {.label = no_policy, .colour = chart::colour::muted});
        }
        for (std::size_t index = 0; index < courses_.size(); ++index) {
            add(*courses_[index].table, style_of(courses_, index));
        }
        if (susceptible_.size() == 1 && infected_.size() == 1) {
            add_levels(panel, courses_, *susceptible_.front(), true);
            add_levels(panel, courses_, *infected_.front(), false);
        }
        return {"phase_plane",
                "Infected against susceptible",
                row_remark() +
                    "The epidemic moves from right to left, and a dot marks where it stands at the "
                    "end." +
                    (band().empty() ? "" : " A line is the mean over the draws or replicates."),
                {panel}};
    }

    const Result& result_;
    Calendar calendar_ = result_.scenario.calendar();
    std::deque<Table> merged_; ///< The trajectories that have gained their detail.
    std::vector<Course> courses_;
    const Table* baseline_ = nullptr;
    Traced all_infected_{};
    Variables acting_; ///< The controls that some course uses.
    Variables leading_;
    Variables others_;
    Variables susceptible_;
    Variables infected_;
};

} // namespace

chart::Panel group_panel(const Result& result, const Table& course, const Table* baseline) {
    return CourseFigures(result, course, baseline).leading_panel();
}

Figures course_figures(const Result& result) { return CourseFigures(result).make(); }

} // namespace cordon::report
