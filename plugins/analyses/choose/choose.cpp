// The best row under each combination of limits, and what those limits cost.
#include "common/goals.hpp"
#include "common/table_size.hpp"
#include "limit.hpp"

#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/rows.hpp>

#include <iterator>

using namespace cordon;
using choose::Level;
using choose::Limit;

namespace {

using Rows = std::vector<std::size_t>;

/// The input's rows, ranked by the goal and tested against each limit.
struct Candidates {
    Column goal;
    std::vector<double> losses{};
    Rows best_first{};                                    ///< Those that have a value for the goal.
    std::vector<bool> allowed{};                          ///< By `subject_to`.
    std::vector<std::vector<std::vector<bool>>> passes{}; ///< By limit, level and row.
};

class Choose {
public:
    static constexpr About about{
        "choose",
        "Takes the best row under absolute or quantile limits, with its opportunity cost.",
        "Ferchiou, Bornet, Lhermie and Raboisson (2020), Frontiers in Public Health 8:606371"};
    static constexpr std::array settings{
        column_list("minimize", "The column, or expression, in which less is better"),
        column_list("maximize", "The column, or expression, in which more is better"),
        Setting{.name = "limits",
                .type = Type::any,
                .fallback = optional,
                .help = "COLUMN: 100, or NAME: {of: COLUMN, at_most: {low: q25, high: none}}. "
                        "Each combination of levels gives a row",
                .shape = Shape::map},
        column_list("subject_to", "Conditions that the choice must meet under all limits"),
        column_list("within", "Quantiles are taken among rows that agree in these columns. "
                              "Without it all rows are pooled"),
        column_list("tie_order",
                    "A tie goes to the value of these columns that appears first, then "
                    "to the first row. By default those of `within`"),
        Setting{"tolerance", Type::number, 1e-9,
                "Relative difference within which values tie, or meet a limit", Range{0, 0.5}}};

    explicit Choose(const Setup& setup)
        : goals_(read_goals(setup)), conditions_(Formula::list(setup, setup["subject_to"])),
          within_(Formula::list(setup, setup["within"])),
          tie_order_(setup["tie_order"].given() ? Formula::list(setup, setup["tie_order"])
                                                : within_),
          tolerance_(setup["tolerance"].number()) {
        if (goals_.size() > 1) {
            goals_[1].formula.refuse("a choice has one goal",
                                     "Put the others under limits, or use the plugin pareto.");
        }
        for (const Value& limit : setup["limits"].items()) {
            limits_.push_back(choose::read_limit(setup, limit));
            cells_ *= limits_.back().levels.size();
            check_table_size(cells_, limits_.size(), limit.path(), "the choices",
                             "Give fewer levels.");
        }
    }

    Table analyze(const Table& input) const {
        const Candidates candidates = assess(input);
        const Rows tie_rank = tie_ranks(input);
        Table chosen = input.select({});
        Column goal = candidates.goal.select({});
        Column cost{.name = "opportunity_cost",
                    .title = "Opportunity cost",
                    .unit = goal.type == ColumnType::date ? "days" : goal.unit,
                    .role = Role::main};
        Column feasible{.name = "feasible", .type = ColumnType::boolean, .title = "Feasible"};
        for (std::size_t cell = 0; cell < cells_; ++cell) {
            const Rows tied = best_rows(candidates, cell);
            feasible.numbers.push_back(tied.empty() ? 0 : 1);
            if (!tied.empty()) {
                const std::size_t row =
                    std::ranges::min(tied, {}, [&](auto r) { return tie_rank[r]; });
                for (std::size_t index = 0; index < input.columns.size(); ++index) {
                    const Column& from = input.columns[index];
                    Column& to = chosen.columns[index];
                    from.is_text() ? to.texts.push_back(from.texts[row])
                                   : to.numbers.push_back(from.numbers[row]);
                }
                goal.numbers.push_back(candidates.goal.numbers[row]);
                const double least = candidates.losses[candidates.best_first.front()];
                const double loss = candidates.losses[row];
                cost.numbers.push_back(ties(loss, least) ? 0 : loss - least);
            }
            for (Column& column : chosen.columns) {
                column.resize(cell + 1);
            }
            goal.resize(cell + 1);
            cost.resize(cell + 1);
        }
        put_column(chosen, std::move(goal));
        for (Column& column : chosen.columns) {
            column.role = Role::none;
        }
        put_column(chosen, std::move(cost));
        put_column(chosen, std::move(feasible));
        Table result = level_columns(input, chosen);
        std::ranges::move(chosen.columns, std::back_inserter(result.columns));
        return result;
    }

    std::vector<std::size_t> shortlist(const Table& input) const {
        require_row_by_row(input);
        const Candidates candidates = assess(input);
        Rows kept;
        if (!candidates.best_first.empty()) {
            kept.push_back(candidates.best_first.front()); // Opportunity costs count from it.
        }
        for (std::size_t cell = 0; cell < cells_; ++cell) {
            // Ties go to the earlier row, so a row that is both later and no better is dropped.
            std::size_t earliest = input.rows();
            for (const std::size_t row : best_rows(candidates, cell)) {
                if (row < earliest) {
                    kept.push_back(earliest = row);
                }
            }
        }
        return kept;
    }

private:
    void require_row_by_row(const Table& input) const {
        goals_.front().formula.require_row_by_row(input);
        for (const Formula& condition : conditions_) {
            condition.require_row_by_row(input);
        }
        for (const Limit& limit : limits_) {
            limit.of.require_row_by_row(input);
            for (const Level& level : limit.levels) {
                if (level.kind == Level::Kind::quantile) {
                    throw Refusal(level.path, "a quantile needs every row at once",
                                  "Give the limit as a number.");
                }
            }
        }
        if (!tie_order_.empty()) {
            tie_order_.front().refuse("settling ties by a column needs every row at once");
        }
    }

    static std::vector<Rows> groups(const std::vector<Formula>& keys, const Table& input) {
        std::vector<Column> columns;
        columns.reserve(keys.size());
        for (const Formula& key : keys) {
            columns.push_back(key.cells(input));
        }
        return group_rows(columns, input.rows());
    }

    /// Each row's place in the order that settles ties.
    Rows tie_ranks(const Table& input) const {
        Rows places(input.rows());
        std::size_t place = 0;
        for (const Rows& group : groups(tie_order_, input)) {
            for (const std::size_t row : group) {
                places[row] = place++;
            }
        }
        return places;
    }

    void check_size(const Table& input) const {
        check_table_size(cells_, limits_.size() + input.columns.size(), "limits", "the choices",
                         "Give fewer levels.");
        std::size_t levels = 0;
        for (const Limit& limit : limits_) {
            levels += limit.levels.size();
        }
        // Whether a row passes a level takes one bit, a 64th of a cell.
        check_table_size(input.rows(), levels / 64 + within_.size() + tie_order_.size(), "",
                         "the rows' levels and groups", "Give fewer levels, or filter the rows.");
    }

    Candidates assess(const Table& input) const {
        check_size(input);
        Candidates candidates{goals_.front().formula.numbers(input)};
        const auto& losses = candidates.losses = goals_.front().losses(candidates.goal, input);
        std::vector<Rows> peers = groups(within_, input);
        for (Rows& group : peers) {
            std::erase_if(group, [&](std::size_t row) { return std::isnan(losses[row]); });
            candidates.best_first.insert(candidates.best_first.end(), group.begin(), group.end());
        }
        std::sort(candidates.best_first.begin(), candidates.best_first.end(), [&](auto a, auto b) {
            return losses[a] != losses[b] ? losses[a] < losses[b] : a < b;
        });
        candidates.allowed.assign(input.rows(), true);
        for (const Formula& condition : conditions_) {
            const Column holds = condition.cells(input);
            if (holds.type != ColumnType::boolean) {
                condition.refuse('"' + condition.text() + "\" is not a condition",
                                 "Compare it with something, as in: peak <= 0.2");
            }
            for (std::size_t row = 0; row < input.rows(); ++row) {
                candidates.allowed[row] = candidates.allowed[row] && holds.numbers[row] == 1;
            }
        }
        for (const Limit& limit : limits_) {
            const Column column = limit.of.numbers(input);
            auto& levels = candidates.passes.emplace_back();
            for (const Level& level : limit.levels) {
                levels.push_back(passing(column, limit, level, peers));
            }
        }
        return candidates;
    }

    std::vector<bool> passing(const Column& column, const Limit& limit, const Level& level,
                              const std::vector<Rows>& peers) const {
        std::vector<bool> passes(column.size(), true);
        if (level.kind == Level::Kind::none) {
            return passes;
        }
        if (level.kind == Level::Kind::absolute &&
            level.is_date != (column.type == ColumnType::date)) {
            throw Refusal(level.path,
                          "column \"" + column.name + "\" holds " +
                              (level.is_date ? "numbers, but this limit is a date"
                                             : "dates, but this limit is a number"),
                          level.is_date ? "Write a number." : "Write a date, such as 2020-03-17.");
        }
        for (const Rows& group : peers) {
            const double bound =
                level.kind == Level::Kind::absolute
                    ? level.value
                    : sorted_quantile(sorted_numbers(column.select(group).numbers), level.value);
            const double slack = tolerance_ * std::max(1.0, std::abs(bound));
            for (const std::size_t row : group) {
                const double value = column.numbers[row];
                passes[row] = limit.at_least ? value >= bound - slack : value <= bound + slack;
            }
        }
        return passes;
    }

    /// The level of each limit in a cell. The last limit varies fastest.
    Rows levels_in(std::size_t cell) const {
        Rows levels(limits_.size());
        for (std::size_t limit = limits_.size(); limit-- > 0;) {
            levels[limit] = cell % limits_[limit].levels.size();
            cell /= limits_[limit].levels.size();
        }
        return levels;
    }

    bool ties(double loss, double least) const {
        return loss == least || loss <= least + tolerance_ * std::abs(least);
    }

    /// The best row that passes in a cell, and then those that tie with it.
    Rows best_rows(const Candidates& candidates, std::size_t cell) const {
        const Rows levels = levels_in(cell);
        Rows tied;
        for (const std::size_t row : candidates.best_first) {
            if (!tied.empty() && !ties(candidates.losses[row], candidates.losses[tied.front()])) {
                break;
            }
            bool passes = candidates.allowed[row];
            for (std::size_t limit = 0; passes && limit < levels.size(); ++limit) {
                passes = candidates.passes[limit][levels[limit]][row];
            }
            if (passes) {
                tied.push_back(row);
            }
        }
        return tied;
    }

    /// The columns that tell the cells apart, named unlike any in `others`.
    Table level_columns(const Table& input, const Table& others) const {
        Table table;
        for (std::size_t index = 0; index < limits_.size(); ++index) {
            const Limit& limit = limits_[index];
            if (!limit.has_levels) {
                continue;
            }
            const bool numeric = !limit.named && std::ranges::all_of(limit.levels, [](auto& level) {
                return level.kind == Level::Kind::absolute;
            });
            const Column limited = limit.of.numbers(input.select({}));
            Column column{.name = limit.name,
                          .type = numeric ? limited.type : ColumnType::text,
                          .title = "Limit on " + limit.name,
                          .unit = numeric ? limited.unit : ""};
            while (others.find(column.name) != nullptr || table.find(column.name) != nullptr) {
                column.name += "_limit";
            }
            for (std::size_t cell = 0; cell < cells_; ++cell) {
                const Level& level = limit.levels[levels_in(cell)[index]];
                numeric ? column.numbers.push_back(level.value)
                        : column.texts.push_back(level.name);
            }
            table.add(std::move(column));
        }
        return table;
    }

    std::vector<Goal> goals_;
    std::vector<Formula> conditions_;
    std::vector<Formula> within_;
    std::vector<Formula> tie_order_;
    double tolerance_;
    std::vector<Limit> limits_;
    std::size_t cells_ = 1;
};

} // namespace

CORDON_PLUGIN(Choose)
