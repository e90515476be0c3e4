// Gives each row the cells of the matching row in another table.
#include "common/goals.hpp"
#include "common/table_size.hpp"

#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/date.hpp>
#include <cordon/sdk/rows.hpp>

using namespace cordon;

namespace {

/// As `region "Spain", date 2020-03-17`.
std::string describe_keys(const std::vector<Column>& keys, std::size_t row) {
    std::string text;
    for (const Column& key : keys) {
        text += (text.empty() ? "" : ", ") + key.name + ' ';
        if (key.is_empty(row) || key.is_text()) {
            text += '"' + (key.is_text() ? key.texts[row] : "") + '"';
        } else {
            text += (key.type == ColumnType::date ? format_date : to_text)(key.numbers[row]);
        }
    }
    return text;
}

const char* kind_of(const Column& column) {
    if (column.is_text()) {
        return "text";
    }
    return column.type == ColumnType::date ? "dates" : "numbers";
}

class Join {
public:
    static constexpr About about{"join", "Adds the columns of the matching row in another table."};
    static constexpr std::array settings{
        Setting{"with", Type::table, required,
                "The other table: an earlier table's name, a file or a scenario's result"},
        column_list("on", "The columns in which rows must agree", required),
        column_list("other_on", "The same columns in the other table, if it names them otherwise"),
        column_list("columns", "The other table's columns to add. By default all but the keys"),
        Setting{"suffix", Type::text, "_other", "Ends the name of an added column that is taken"},
        Setting{"several", Type::boolean, false,
                "Allow several matches, each giving a row. With `on: 1`, every pair of rows"},
        Setting{.name = "unmatched",
                .type = Type::text,
                .fallback = "keep",
                .help = "What becomes of a row with no match: kept with empty cells, dropped, or "
                        "an error",
                .choices = "keep|drop|error"}};

    explicit Join(const Setup& setup)
        : setup_(setup), on_(Formula::list(setup, setup["on"])), suffix_(setup["suffix"].text()),
          unmatched_(setup["unmatched"].text()), several_(setup["several"].boolean()) {
        const Value other_on = setup[setup["other_on"].given() ? "other_on" : "on"];
        if (on_.empty() || other_on.items().size() != on_.size()) {
            other_on.refuse("both tables need the same number of keys, and at least one",
                            "Write, for example: on: [region, date]");
        }
        if (suffix_.empty()) {
            setup["suffix"].refuse("the suffix is empty", "Write, for example: suffix: _before");
        }
        const Table other = setup.table(setup["with"]);
        check_table_size(other.rows(), on_.size() + setup["columns"].items().size(), "with",
                         "the other table's keys and columns", "List fewer of them.");
        for (const Formula& key : Formula::list(setup, other_on)) {
            other_keys_.push_back(key.cells(other));
        }
        for (const Formula& column : Formula::list(setup, setup["columns"])) {
            added_.push_back(column.cells(other));
        }
        if (!setup["columns"].given()) {
            std::ranges::copy_if(other.columns, std::back_inserter(added_), [&](const Column& c) {
                return std::ranges::count(other_keys_, c.name, &Column::name) == 0;
            });
        }
        index(other.rows());
    }

    Table analyze(const Table& input) const {
        const std::vector<Column> keys = keys_of(input);
        check_size(input, keys);
        std::vector<std::size_t> rows;
        std::vector<std::size_t> matches;
        std::vector<std::size_t> unmatched;
        for (std::size_t row = 0; row < input.rows(); ++row) {
            const auto found = rows_by_key_.find(row_key(keys, row));
            if (found != rows_by_key_.end()) {
                matches.insert(matches.end(), found->second.begin(), found->second.end());
            } else {
                unmatched.push_back(row);
                matches.insert(matches.end(), unmatched_ == "keep" ? 1 : 0, blank_row_);
            }
            rows.resize(matches.size(), row);
        }
        if (!unmatched.empty()) {
            report(unmatched.size(), describe_keys(keys, unmatched.front()));
        }
        Table result = input.select(rows);
        for (const Column& column : added_) {
            Column cells = column.select(matches);
            while (result.find(cells.name) != nullptr) {
                cells.name += suffix_;
                cells.title.clear();
            }
            if (input.find(cells.subject) != nullptr) {
                cells.subject += suffix_;
            }
            result.add(std::move(cells));
        }
        return result;
    }

private:
    void index(std::size_t rows) {
        for (std::size_t row = 0; row < rows; ++row) {
            // An unknown key matches nothing, not even another unknown one.
            if (std::ranges::any_of(other_keys_, [&](auto& key) { return key.is_empty(row); })) {
                continue;
            }
            std::vector<std::size_t>& alike = rows_by_key_[row_key(other_keys_, row)];
            alike.push_back(row);
            if (alike.size() > 1 && !several_) {
                setup_["on"].refuse("the other table has several rows with " +
                                        describe_keys(other_keys_, row),
                                    "Add a column that tells them apart, or summarize them first.");
            }
        }
        blank_row_ = rows;
        for (Column& column : added_) {
            column.resize(rows + 1);
        }
    }

    std::vector<Column> keys_of(const Table& input) const {
        std::vector<Column> keys;
        for (std::size_t index = 0; index < on_.size(); ++index) {
            const Column& key = keys.emplace_back(on_[index].cells(input));
            const std::string here = kind_of(key);
            const std::string there = kind_of(other_keys_[index]);
            if (here != there && input.rows() > 0 && !rows_by_key_.empty()) {
                on_[index].refuse("key \"" + key.name + "\" holds " + here + " here, but " + there +
                                  " in the other table");
            }
        }
        return keys;
    }

    /// The input is in memory already, so its columns count only if its rows are repeated.
    void check_size(const Table& input, const std::vector<Column>& keys) const {
        std::size_t rows = input.rows();
        for (std::size_t row = 0; several_ && row < input.rows(); ++row) {
            const auto found = rows_by_key_.find(row_key(keys, row));
            rows += found != rows_by_key_.end() ? found->second.size() - 1 : 0;
        }
        check_table_size(rows, added_.size() + (rows > input.rows() ? input.columns.size() : 0),
                         "on", "the joined table", "Add a key, or filter the tables first.");
    }

    void report(std::size_t count, const std::string& first) const {
        const std::string cause =
            "the other table has no match for " + count_rows(count) + ", starting with " + first;
        if (unmatched_ == "error") {
            setup_["on"].refuse(cause, "Add those rows to it, or write: unmatched: keep");
        }
        if (unmatched_ == "keep") {
            setup_.warn("In a join, " + cause + '.');
        }
    }

    Setup setup_;
    std::vector<Formula> on_;
    std::string suffix_;
    std::string unmatched_;
    bool several_;
    std::vector<Column> other_keys_;
    std::vector<Column> added_;
    std::unordered_map<std::string, std::vector<std::size_t>> rows_by_key_;
    std::size_t blank_row_ = 0; ///< An extra, empty row of `added_`.
};

} // namespace

CORDON_PLUGIN(Join)
