// A finished study: its tables, and what a reader needs to make sense of them.
#pragma once

#include "core/notes.hpp"
#include "engine/outcomes.hpp"
#include "scenario/scenario.hpp"

#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

/// The tables that the host treats apart. Their names are reserved, and stored rows rely on them.
enum class TableKind : std::uint8_t { results, trajectory, other };

inline TableKind kind_of(std::string_view table_name) {
    return table_name == "results"      ? TableKind::results
           : table_name == "trajectory" ? TableKind::trajectory
                                        : TableKind::other;
}

/// A stochastic run's trajectory has a column for each of its first few replicates, from 1 on.
inline std::string single_path_name(const std::string& variable, std::size_t replicate) {
    return variable + "_draw" + std::to_string(replicate);
}

/// Of a table that a simulation gives: whether it is a trajectory, of all or by group.
inline bool is_traced(std::string_view table_name) {
    return table_name == "trajectory" || table_name.starts_with("trajectory_by_");
}

/// The *detail* of a traced table has the rows between its own through which figures are drawn: at
/// peaks, on both sides of switches, and closer together where its own are few. It has the table's
/// columns, and its name after this, which no user's table can have. It is never written.
inline constexpr std::string_view detail_prefix = "detail of ";
inline bool is_detail(std::string_view table_name) { return table_name.starts_with(detail_prefix); }
inline std::string detail_name(const std::string& table_name) {
    return std::string(detail_prefix) + table_name;
}
/// A report draws the course of each row only up to so many, so a larger study has no details.
inline constexpr std::size_t most_courses = 24;

/// The further tables of a search that the report and the terminal read.
inline constexpr const char* optimum_name = "optimum";
inline constexpr const char* shadow_prices_name = "shadow_prices";

/// A list of more varied values than this is spoken of as a whole, and not value by value.
inline constexpr std::size_t most_listed_values = 8;

/// The start of the note that a stochastic run's mean misleads, which a report's answer repeats.
inline constexpr std::string_view split_notice = "The outcomes split in two";

/// One row of the results, with its trajectory, whose first column is the time.
struct Example {
    Table row;
    Table trajectory;
    /// Only for `Result::best` and `unmitigated`: its metrics and its trajectories by group.
    std::vector<Table> by_group{};
    std::vector<Table> details{}; ///< Of its traced tables, in no order.
};

/// The names of the columns of the results, by what they are.
struct Roles {
    std::vector<std::string> labels; ///< `case`, the paths that cases set, and the swept paths.
    std::vector<std::string> swept;  ///< The last of those, slowest first.
    std::vector<std::string> calibrated;
    std::vector<std::string> optimized;
    std::vector<std::string> metrics;
    std::vector<std::string> objectives;
};

/// How much is wanted of the run with no policy: its row for the terminal, its course for a report.
enum class Baseline : std::uint8_t { none, row, traced };

struct Result {
    Scenario scenario; ///< After `extends` and `--set`, with the plugins' defaults.

    /// "results" first, whose last column is `error`. The rows of a simulation's other tables start
    /// with the labels of their row; "trajectory" has the time next, named after its unit.
    std::vector<Table> tables;
    /// Of the whole results. Where the table has fewer, it holds an even sample that is still a
    /// grid.
    std::size_t rows = 0;
    std::size_t failed_rows = 0;
    std::string first_error;
    Roles roles;
    /// The further tables that went to their files as they were made, and the rows of each. In
    /// `tables` they have only their first few.
    std::map<std::string, std::size_t> streamed{};
    std::vector<std::size_t> part_rows{}; ///< Of each part, if the results are partitioned.

    /// For a dynamic model: the trajectory's columns; the row of the least objective, or else the
    /// first that did not fail; and that row with no policy. Either example may be empty.
    std::vector<Traced> traced;
    std::vector<Example> examples; ///< Each row that has a trajectory in the tables.
    Example best;
    Example unmitigated;
    bool is_stochastic = false; ///< Whether the best row is.

    std::vector<Note> notes;

    const Table* find(std::string_view name) const {
        for (const Table& table : tables) {
            if (table.name == name) {
                return &table;
            }
        }
        return nullptr;
    }
};

} // namespace cordon
