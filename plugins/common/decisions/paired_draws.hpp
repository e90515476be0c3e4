// The draws of several strategies, set side by side. A difference between two strategies means
// something only within a draw in which both meet the same world.
#pragma once

#include "common/goals.hpp"
#include "common/ranks.hpp"

#include <cordon/sdk/date.hpp>
#include <cordon/sdk/rows.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

namespace cordon::decisions {

inline constexpr Setting strategy_setting = column_list(
    "strategy",
    "The columns that name a strategy; by default case, and swept settings of a policy");
inline constexpr Setting draw_setting{"draw", Type::text, "draw",
                                      "The column that numbers the draws"};

inline std::string quote(const std::string& text) { return '"' + text + '"'; }

inline std::string cell_of(const Column& column, std::size_t row) {
    if (column.is_text() || column.is_empty(row)) {
        return column.is_text() ? column.texts[row] : "";
    }
    return column.type == ColumnType::date ? format_date(column.numbers[row])
                                           : to_text(column.numbers[row]);
}

/// As `vaccinate`, or `policy.start = 30, policy.length = 60`.
inline std::string name_of(std::span<const Column> keys, std::size_t row) {
    std::string name;
    for (const Column& key : keys) {
        if (!key.is_empty(row)) {
            name += (name.empty() ? "" : ", ") + (key.is_text() ? "" : key.name + " = ") +
                    cell_of(key, row);
        }
    }
    return name;
}

inline bool is_path(const std::string& name) {
    constexpr std::array starts{"model.",     "policy.",     "policies.",
                                "objective.", "objectives.", "parameters."};
    return name == "horizon" ||
           std::ranges::any_of(starts, [&](const char* start) { return name.starts_with(start); });
}

/// The columns of `strategy`. Otherwise `case`, and each setting of a policy among the first
/// `labels` columns that tells further rows apart. May be empty.
inline std::vector<Column> strategy_keys(const Setup& setup, const Table& input,
                                         std::size_t labels) {
    std::vector<Column> keys;
    for (const Formula& formula : Formula::list(setup, setup["strategy"])) {
        keys.push_back(formula.cells(input));
    }
    if (!keys.empty()) {
        return keys;
    }
    if (const Column* name = input.find("case")) {
        keys.push_back(*name);
    }
    std::size_t groups = group_rows(keys, input.rows()).size();
    for (const Column& column : std::span(input.columns).first(labels)) {
        if (column.name.starts_with("polic") && is_path(column.name) && column.subject.empty()) {
            keys.push_back(column);
            const std::size_t more = group_rows(keys, input.rows()).size();
            if (std::exchange(groups, more) == more) {
                keys.pop_back();
            }
        }
    }
    return keys;
}

class PairedDraws {
public:
    /// Refuses strategies whose draws do not pair up. An input with no rows has no strategies.
    PairedDraws(const Setup& setup, const Table& input) : input_(input) {
        const std::string name = setup["draw"].text();
        number_ = input.find(name);
        if (number_ == nullptr) {
            throw Refusal(
                "draw", "the table has no column " + quote(name) + " to pair its rows by",
                "Read \"from: draws\" of a study with \"uncertainty\". For a file of your "
                "own, name its column of draws, as in \"draw: sim\".");
        }
        keys_ =
            strategy_keys(setup, input, static_cast<std::size_t>(number_ - input.columns.data()));
        rows_ = group_rows(keys_, input.rows());
        if (rows_.size() == 1) {
            throw Refusal("strategy", "there is only one strategy, and so nothing to choose",
                          "List the strategies under \"cases\", or name the columns that tell "
                          "them apart under \"strategy\".");
        }
        if (!rows_.empty()) {
            leave_out_failed(setup);
            match_numbers();
            check_seeds();
            find_drawn_values();
        }
    }

    std::size_t strategies() const { return rows_.size(); }
    std::size_t size() const { return rows_.empty() ? 0 : rows_.front().size(); }
    std::string name(std::size_t strategy) const { return name_of(keys_, rows_[strategy].front()); }
    const Column& numbers() const { return *number_; }
    /// The input's rows of a strategy, in the order of the first strategy's draws.
    const std::vector<std::size_t>& rows(std::size_t strategy) const { return rows_[strategy]; }
    /// The drawn values, a row a draw.
    const std::vector<Column>& drawn() const { return drawn_; }

    /// A table that names the strategy of each of these rows of the input.
    Table named(std::span<const std::size_t> rows) const {
        Table table;
        for (const Column& key : keys_) {
            table.add(key.select(rows)).role = Role::none;
        }
        return table;
    }

    /// The numbers of `column` as [strategy][draw]. Leaving out a draw in which one strategy failed
    /// would favour that strategy, so it is refused.
    std::vector<std::vector<double>> outcomes(const Column& column, const Formula& source) const {
        std::vector<std::vector<double>> all;
        for (std::size_t strategy = 0; strategy < strategies(); ++strategy) {
            const std::vector<double>& own =
                all.emplace_back(column.select(rows_[strategy]).numbers);
            const auto lacking =
                std::ranges::count_if(own, [](double x) { return !std::isfinite(x); });
            if (lacking > 0) {
                source.refuse(quote(name(strategy)) + " has no " + quote(column.name) + " in " +
                                  std::to_string(lacking) + " of its " + std::to_string(size()) +
                                  " draws",
                              "If those runs failed, the results say why. If the metric is "
                              "undefined in them, give it a value: if(is_missing(x), 0, x)");
            }
        }
        return all;
    }

    /// A value that all strategies share, a row a draw. Some strategies may lack it.
    Column shared(const Column& column, const char* remedy = draw_once) const {
        Column values = column.select(rows_.front());
        std::size_t owner = 0;
        for (std::size_t strategy = 1; strategy < strategies(); ++strategy) {
            for (std::size_t draw = 0; draw < size(); ++draw) {
                const double value = column.numbers[rows_[strategy][draw]];
                if (values.is_empty(draw)) {
                    values.numbers[draw] = value;
                    owner = strategy;
                } else if (!std::isnan(value) && value != values.numbers[draw]) {
                    refuse_pair(owner, strategy,
                                "in draw " + cell_of(*number_, rows_[0][draw]) + ", " +
                                    column.name + " is " + to_text(values.numbers[draw]) +
                                    " in one and " + to_text(value) + " in the other",
                                remedy);
                }
            }
        }
        return values;
    }

private:
    static constexpr const char* draw_once =
        "Let no case change \"uncertainty\". A value that differs by strategy gets a name for each "
        "under \"parameters\"; draw them all, and let each case take its own. Fitted values must "
        "come from one fit, with the policy of the past under \"calibrate.with\".";

    [[noreturn]] void refuse_pair(std::size_t one, std::size_t other, const std::string& why,
                                  const std::string& remedy) const {
        throw Refusal("",
                      "the draws of " + quote(name(one)) + " and " + quote(name(other)) +
                          " do not pair up: " + why,
                      remedy);
    }

    void leave_out_failed(const Setup& setup) {
        const Column* const error = input_.find("error");
        if (error == nullptr || !error->is_text()) {
            return;
        }
        std::erase_if(rows_, [&](const std::vector<std::size_t>& rows) {
            const bool failed = !error->is_empty(rows.front());
            if (failed) {
                setup.warn(quote(name_of(keys_, rows.front())) +
                           " is left out, since its row failed: " + error->texts[rows.front()]);
            }
            return failed;
        });
        if (rows_.empty()) {
            throw Refusal("", "every strategy has failed", "The results say why.");
        }
    }

    void match_numbers() {
        std::vector<std::unordered_map<std::string, std::size_t>> found(strategies());
        for (std::size_t strategy = 0; strategy < strategies(); ++strategy) {
            for (const std::size_t row : rows_[strategy]) {
                if (!found[strategy].emplace(row_key({number_, 1}, row), row).second) {
                    throw Refusal("strategy",
                                  quote(name(strategy)) + " has draw " + cell_of(*number_, row) +
                                      " more than once",
                                  "Name what else sets those rows apart: under \"by\" if each "
                                  "value is a decision of its own, or under \"strategy\", beside "
                                  "case, if it is a choice.");
                }
            }
        }
        const char* const same_draws = "Give every case the same \"uncertainty\", and filter them "
                                       "by no condition on their outcomes.";
        for (std::size_t strategy = 1; strategy < strategies(); ++strategy) {
            if (rows_[strategy].size() != size()) {
                refuse_pair(0, strategy,
                            "one has " + std::to_string(size()) + " and the other " +
                                std::to_string(rows_[strategy].size()),
                            same_draws);
            }
            for (std::size_t draw = 0; draw < size(); ++draw) {
                const auto twin = found[strategy].find(row_key({number_, 1}, rows_[0][draw]));
                if (twin == found[strategy].end()) {
                    refuse_pair(0, strategy,
                                "only one has draw " + cell_of(*number_, rows_[0][draw]),
                                same_draws);
                }
                rows_[strategy][draw] = twin->second;
            }
        }
    }

    /// Replicates leave no drawn value by which their streams could be compared.
    void check_seeds() const {
        const Column* const seed = input_.find("seed");
        for (std::size_t strategy = 1; seed != nullptr && strategy < strategies(); ++strategy) {
            if (cell_of(*seed, rows_[0][0]) != cell_of(*seed, rows_[strategy][0])) {
                refuse_pair(0, strategy, "their seeds differ",
                            "Give \"seed\" once, for all cases.");
            }
        }
    }

    bool varies_in(const Column& column, std::size_t strategy) const {
        const double first = column.numbers[rows_[strategy].front()];
        return !std::isnan(first) && std::ranges::any_of(rows_[strategy], [&](std::size_t row) {
            return column.numbers[row] != first;
        });
    }

    void find_drawn_values() {
        // A study says which values it drew. In a file they are known by their names.
        const bool are_marked = std::ranges::count(input_.columns, "draw", &Column::subject) > 0;
        std::vector<std::size_t> partial;
        for (const Column& column : input_.columns) {
            if (column.is_text() ||
                !(are_marked ? column.subject == "draw" : is_path(column.name))) {
                continue;
            }
            // A strategy that fixes the value has no part in its draws.
            Column varied = column;
            std::size_t drawing = 0;
            for (std::size_t strategy = 0; strategy < strategies(); ++strategy) {
                const bool draws_it = varies_in(column, strategy);
                drawing += draws_it ? 1 : 0;
                for (std::size_t draw = 0; !draws_it && draw < size(); ++draw) {
                    varied.numbers[rows_[strategy][draw]] = missing;
                }
            }
            if (drawing > 0 && drawing < strategies()) {
                partial.push_back(drawn_.size());
            }
            if (drawing > 0) {
                drawn_.push_back(shared(varied));
            }
        }
        check_independent(partial);
    }

    /// Values that different cases add to `draw` come from the same random numbers, and so rise and
    /// fall together.
    void check_independent(std::span<const std::size_t> partial) const {
        constexpr std::size_t fewest = 10; // So many draws agree in order by chance 1 time in 10!.
        std::vector<std::vector<double>> ranks;
        for (std::size_t k = 0; size() >= fewest && k < partial.size(); ++k) {
            const auto& own = ranks.emplace_back(ranks_of(drawn_[partial[k]].numbers, Ties::min));
            const auto twin =
                static_cast<std::size_t>(std::ranges::find(ranks, own) - ranks.begin());
            if (twin < k) {
                throw Refusal("",
                              "the strategies' draws do not pair up: " +
                                  drawn_[partial[twin]].name + " and " + drawn_[partial[k]].name +
                                  " are drawn in some cases only, from the same random numbers",
                              draw_once);
            }
        }
    }

    const Table& input_;
    const Column* number_;
    std::vector<Column> keys_;
    std::vector<std::vector<std::size_t>> rows_;
    std::vector<Column> drawn_;
};

inline double mean_of(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

} // namespace cordon::decisions
