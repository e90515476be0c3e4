// A small table of settings, whose columns are found by header and whose rows by label.
#pragma once

#include <cordon/sdk/about.hpp>
#include <cordon/sdk/setup.hpp>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace cordon {

/// In lower case, and without spaces and underscores.
inline std::string plain_label(std::string_view text) {
    std::string kept;
    for (const char letter : text) {
        if (letter != ' ' && letter != '_') {
            kept += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
        }
    }
    return kept;
}

/// The place of `name` among `names`: an exact match, else the only one that ignores case, spaces
/// and underscores.
inline std::optional<std::size_t> find_label(std::string_view name,
                                             std::span<const std::string> names) {
    if (const auto exact = std::ranges::find(names, name); exact != names.end()) {
        return static_cast<std::size_t>(exact - names.begin());
    }
    const std::string wanted = plain_label(name);
    std::optional<std::size_t> found;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (plain_label(names[index]) == wanted && std::exchange(found, index)) {
            return std::nullopt;
        }
    }
    return found;
}

/// Finds as `find_label` does, for many searches in one long list.
class LabelIndex {
public:
    explicit LabelIndex(std::span<const std::string> names = {}) {
        for (const std::string& name : names) {
            add(name);
        }
    }

    /// False if the name is there already.
    bool add(const std::string& name) {
        if (const auto [entry, is_new] = plain_.try_emplace(plain_label(name), size_); !is_new) {
            entry->second.reset();
        }
        return exact_.try_emplace(name, size_++).second;
    }

    std::optional<std::size_t> find(const std::string& name) const {
        if (const auto exact = exact_.find(name); exact != exact_.end()) {
            return exact->second;
        }
        const auto plain = plain_.find(plain_label(name));
        return plain != plain_.end() ? plain->second : std::nullopt;
    }

private:
    std::size_t size_ = 0;
    std::unordered_map<std::string, std::size_t> exact_;
    std::unordered_map<std::string, std::optional<std::size_t>> plain_; ///< Nothing if several.
};

/// "a, b, c", cut short if the list is long.
inline std::string list_labels(std::span<const std::string> names) {
    constexpr std::size_t most = 20;
    std::string text;
    for (const std::string& name : names.first(std::min(names.size(), most))) {
        text += (text.empty() ? "" : ", ") + name;
    }
    return names.size() > most ? text + ", ..." : text;
}

/// Which of `known` the key of a map's entry names. `what` is their plural, as in "groups".
inline std::size_t key_among(const Value& entry, std::span<const std::string> known,
                             const std::string& what) {
    const auto index = find_label(entry.key(), known);
    if (!index) {
        entry.refuse('"' + entry.key() + "\" is none of the " + what,
                     "They are: " + list_labels(known));
    }
    return *index;
}

/// Whatever is amiss is refused at the setting that names the table.
class LabelledTable {
public:
    /// `own_keys` may stand beside the setting's `file`, and are for the caller to read.
    LabelledTable(const Setup& setup, const Value& setting,
                  std::span<const char* const> own_keys = {})
        : setting_(setting), table_(setup.table(setting, own_keys)) {
        for (const Column& column : table_.columns) {
            headers_.push_back(column.name);
        }
        if (rows() == 0) {
            refuse("has no rows");
        }
    }

    std::size_t rows() const { return table_.rows(); }
    const std::vector<Column>& columns() const { return table_.columns; }
    const std::vector<std::string>& headers() const { return headers_; }

    const Column* find(std::string_view header) const {
        const auto index = find_label(header, headers_);
        return index ? &table_.columns[*index] : nullptr;
    }

    const Column& column(const std::string& header) const {
        const Column* const found = find(header);
        if (found == nullptr) {
            refuse("has no column \"" + header + '"', "Its columns are: " + list_labels(headers_));
        }
        return *found;
    }

    /// A cell as text, even if it looks like a number; empty if the cell is.
    static std::string text(const Column& column, std::size_t row) {
        if (column.is_text() || column.is_empty(row)) {
            return column.is_text() ? column.texts[row] : "";
        }
        // A code such as 100000 is not to be written 1e+05.
        const double number = column.numbers[row];
        return number == std::round(number) && std::abs(number) < 1e15
                   ? std::to_string(std::llround(number))
                   : to_text(number);
    }

    std::string label(const Column& column, std::size_t row) const {
        if (column.is_empty(row)) {
            refuse_cell(column, row, "is empty");
        }
        return text(column, row);
    }

    /// Which of `known` a cell names. `what` is their plural, as in "groups".
    std::size_t choice(const Column& column, std::size_t row, std::span<const std::string> known,
                       const std::string& what) const {
        const auto index = find_label(label(column, row), known);
        if (!index) {
            refuse_cell(column, row, "is \"" + text(column, row) + "\", none of the " + what,
                        "They are: " + list_labels(known));
        }
        return *index;
    }

    double number(const Column& column, std::size_t row, Range range) const {
        if (column.is_text() || column.type == ColumnType::date) {
            const auto word = std::ranges::find_if(column.texts, [](const std::string& cell) {
                return cell != "NA" &&
                       cell.find_first_not_of("0123456789.,+-eE% ") != std::string::npos;
            });
            refuse("must have only numbers in column \"" + column.name + '"' +
                       (word != column.texts.end() ? ", which has \"" + *word + '"' : ""),
                   word != column.texts.end()
                       ? "Correct that cell."
                       : "Write them all with one decimal mark, and with no zeros in front.");
        }
        const double value = column.numbers[row];
        if (!std::isfinite(value)) {
            refuse_cell(column, row, "is empty", "Write the number, even if it is 0.");
        }
        const bool low = range.above_minimum ? value <= range.minimum : value < range.minimum;
        if (low || value > range.maximum) {
            const char* const lower = range.above_minimum ? "above " : "at least ";
            refuse_cell(
                column, row, "is " + to_text(value),
                "It must be " +
                    (low ? lower + to_text(range.minimum) : "at most " + to_text(range.maximum)) +
                    '.');
        }
        return value;
    }

    [[noreturn]] void refuse(const std::string& cause, const std::string& remedy = {}) const {
        setting_.refuse("the table \"" + setting_.path() + "\" " + cause, remedy);
    }

    [[noreturn]] void refuse_cell(const Column& column, std::size_t row, const std::string& cause,
                                  const std::string& remedy = {}) const {
        setting_.refuse("in the table \"" + setting_.path() + "\", \"" + column.name +
                            "\" in row " + std::to_string(row + 1) + " below the header " + cause,
                        remedy);
    }

private:
    Value setting_;
    Table table_;
    std::vector<std::string> headers_;
};

} // namespace cordon
