// A table of typed columns, and its passage across the ABI. The host uses the same type.
#pragma once

#include <cordon/abi/table.h>
#include <cordon/sdk/error.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cordon {

enum class ColumnType : std::uint8_t {
    number = CORDON_COLUMN_NUMBER,
    text = CORDON_COLUMN_TEXT,
    date = CORDON_COLUMN_DATE,
    boolean = CORDON_COLUMN_BOOLEAN,
};

/// What a column is to a figure; see <cordon/abi/table.h>.
enum class Role : std::uint8_t {
    none = CORDON_ROLE_NONE,
    main = CORDON_ROLE_MAIN,
    lower = CORDON_ROLE_LOWER,
    upper = CORDON_ROLE_UPPER,
    observed = CORDON_ROLE_OBSERVED,
    part = CORDON_ROLE_PART,
};

struct Column {
    std::string name;
    ColumnType type = ColumnType::number;
    /// The cells of every type but text. NaN is an empty cell; dates count days from 1970-01-01.
    std::vector<double> numbers{};
    std::vector<std::string> texts{};
    std::string title{};
    std::string unit{};
    Role role = Role::none;
    std::string subject{};
    double reference = missing;

    bool is_text() const { return type == ColumnType::text; }
    std::size_t size() const { return is_text() ? texts.size() : numbers.size(); }
    bool is_empty(std::size_t row) const {
        return is_text() ? texts[row].empty() : std::isnan(numbers[row]);
    }

    /// Cuts the column, or pads it with empty cells.
    void resize(std::size_t rows) {
        is_text() ? texts.resize(rows) : numbers.resize(rows, missing);
    }

    /// The same column with only these rows, in this order.
    Column select(std::span<const std::size_t> rows) const {
        Column chosen{name, type, {}, {}, title, unit, role, subject, reference};
        for (const std::size_t row : rows) {
            is_text() ? chosen.texts.push_back(texts[row]) : chosen.numbers.push_back(numbers[row]);
        }
        return chosen;
    }
};

/// Columns of one length.
struct Table {
    std::string name{};
    std::vector<Column> columns{};

    std::size_t rows() const { return columns.empty() ? 0 : columns.front().size(); }

    /// The column of exactly this name, or null.
    const Column* find(std::string_view column_name) const {
        for (const Column& column : columns) {
            if (column.name == column_name) {
                return &column;
            }
        }
        return nullptr;
    }

    /// Appends a column. The reference lasts until the next one is added.
    Column& add(Column column) { return columns.emplace_back(std::move(column)); }

    Table select(std::span<const std::size_t> rows) const {
        Table chosen{name, {}};
        for (const Column& column : columns) {
            chosen.add(column.select(rows));
        }
        return chosen;
    }
};

namespace detail {

inline std::string text_of(const char* text) { return text != nullptr ? text : ""; }

inline Table copy_table(const cordon_table& view) {
    Table table{text_of(view.name), {}};
    for (const cordon_column* from : std::span(view.columns, view.column_count)) {
        Column& to = table.add({
            .name = text_of(from->name),
            .type = static_cast<ColumnType>(from->type),
            .title = text_of(from->title),
            .unit = text_of(from->unit),
            .role = static_cast<Role>(from->role),
            .subject = text_of(from->subject),
            .reference =
                (from->flags & CORDON_COLUMN_HAS_REFERENCE) != 0 ? from->reference : missing,
        });
        if (to.is_text()) {
            for (const char* text : std::span(from->texts, view.row_count)) {
                to.texts.push_back(text_of(text));
            }
        } else {
            to.numbers.assign(from->numbers, from->numbers + view.row_count);
        }
    }
    return table;
}

/// Shows a table to the other side of the ABI. The table must outlive it.
class TableView {
public:
    explicit TableView(const Table& table) {
        columns_.reserve(table.columns.size());
        for (const Column& column : table.columns) {
            if (column.size() != table.rows()) {
                throw std::logic_error("column \"" + column.name + "\" differs in length");
            }
            std::vector<const char*>& texts = texts_.emplace_back();
            for (const std::string& text : column.texts) {
                texts.push_back(text.c_str());
            }
            const std::uint32_t flags =
                std::isnan(column.reference) ? 0 : CORDON_COLUMN_HAS_REFERENCE;
            columns_.push_back({sizeof(cordon_column), static_cast<std::uint32_t>(column.type),
                                column.name.c_str(), column.numbers.data(), texts.data(),
                                column.title.c_str(), column.unit.c_str(),
                                static_cast<std::uint32_t>(column.role), flags,
                                column.subject.c_str(), column.reference});
            pointers_.push_back(&columns_.back());
        }
        view_ = {sizeof(cordon_table), 0, table.name.c_str(), table.rows(), pointers_.data(),
                 pointers_.size()};
    }
    TableView(const TableView&) = delete;
    TableView& operator=(const TableView&) = delete;

    const cordon_table* get() const { return &view_; }

private:
    std::vector<std::vector<const char*>> texts_;
    std::vector<cordon_column> columns_;
    std::vector<const cordon_column*> pointers_;
    cordon_table view_{};
};

} // namespace detail
} // namespace cordon
