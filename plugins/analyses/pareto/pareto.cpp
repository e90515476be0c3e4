// Keeps the rows on the Pareto front, in the order in which they came.
#include "common/goals.hpp"
#include "common/table_size.hpp"
#include "front.hpp"

#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/rows.hpp>

using namespace cordon;

namespace {

class Pareto {
public:
    static constexpr About about{
        "pareto", "Keeps the rows that no other row beats in one goal without losing in another."};
    static constexpr std::array settings{
        column_list("minimize", "Columns, or expressions of them, in which less is better"),
        column_list("maximize", "Columns, or expressions of them, in which more is better")};

    explicit Pareto(const Setup& setup) : setup_(setup), goals_(read_goals(setup)) {
        if (goals_.size() == 1) {
            goals_.push_back(goals_.front()); // The best rows in one goal are its front.
        }
    }

    Table analyze(const Table& input) const {
        const std::vector<Column> columns = goal_columns(input);
        const std::vector<std::size_t> front = find_front(columns, input);
        Table result = input.select(front);
        for (Column& column : result.columns) {
            column.role = column.role == Role::main ? Role::none : column.role;
        }
        for (const Column& column : columns) {
            Column goal = column.select(front);
            goal.role = Role::main;
            put_column(result, std::move(goal));
        }
        return result;
    }

    std::vector<std::size_t> shortlist(const Table& input) const {
        for (const Goal& goal : goals_) {
            goal.formula.require_row_by_row(input);
        }
        return find_front(goal_columns(input), input);
    }

private:
    std::vector<Column> goal_columns(const Table& input) const {
        check_table_size(input.rows(), goals_.size(), "", "the goals", "Give fewer goals.");
        std::vector<Column> columns;
        columns.reserve(goals_.size());
        for (const Goal& goal : goals_) {
            columns.push_back(goal.formula.numbers(input));
        }
        return columns;
    }

    std::vector<std::size_t> find_front(const std::vector<Column>& columns,
                                        const Table& input) const {
        std::vector<std::size_t> rows(columns.front().size());
        std::iota(rows.begin(), rows.end(), std::size_t{0});
        std::vector<std::vector<double>> losses;
        for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
            const Column& column = columns[goal];
            const std::vector<double>& loss =
                losses.emplace_back(goals_[goal].losses(column, input));
            if (std::erase_if(rows, [&](std::size_t row) { return std::isnan(loss[row]); }) > 0) {
                setup_.note("Rows that failed, or have no value for \"" + column.name +
                            "\", were left off the front.");
            }
        }
        return pareto::Front(losses).among(std::move(rows));
    }

    Setup setup_;
    std::vector<Goal> goals_;
};

} // namespace

CORDON_PLUGIN(Pareto)
