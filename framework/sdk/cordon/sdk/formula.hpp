// A setting that names a column, or an expression of columns, which the host evaluates.
#pragma once

#include <cordon/abi/formulas.h>
#include <cordon/sdk/setup.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

class Formula {
public:
    Formula(const Setup& setup, const Value& setting)
        : Formula(setup, setting.text(), setting.path()) {}
    /// Errors point at the setting at `path`.
    Formula(const Setup& setup, std::string text, std::string path)
        : host_(&setup.host()), text_(std::move(text)), path_(std::move(path)) {}

    /// One for each item of a list.
    static std::vector<Formula> list(const Setup& setup, const Value& setting) {
        std::vector<Formula> formulas;
        for (const Value& item : setting.items()) {
            formulas.emplace_back(setup, item);
        }
        return formulas;
    }

    const std::string& text() const { return text_; }

    /// A cell for each row. The column keeps its name and description if the setting names one, and
    /// else is named by the expression.
    Column cells(const Table& table) const {
        if (const Column* column = table.find(text_)) {
            return *column;
        }
        auto [column, reads] = evaluate(table);
        if ((reads & CORDON_READS_OWN_ROW) == 0) {
            return column.select(std::vector<std::size_t>(table.rows(), 0));
        }
        return std::move(column);
    }

    /// As `cells`, but text is refused.
    Column numbers(const Table& table) const {
        Column column = cells(table);
        if (column.is_text()) {
            refuse("column \"" + column.name + "\" holds text, but numbers are needed here");
        }
        return column;
    }

    /// The one value of an expression such as `max(deaths)`.
    Column summary(const Table& table) const {
        auto [column, reads] = evaluate(table);
        if ((reads & CORDON_READS_OWN_ROW) != 0) {
            refuse('"' + text_ + "\" has a value for each row, not one for all",
                   "Put each column inside a summary, such as mean(x), max(x) or first(x).");
        }
        return std::move(column);
    }

    /// Refuses an expression that cannot be evaluated on a part of the table.
    void require_row_by_row(const Table& table) const {
        if (table.find(text_) == nullptr &&
            (evaluate(table.select({})).second & CORDON_READS_OTHER_ROWS) != 0) {
            refuse('"' + text_ + "\" needs every row at once");
        }
    }

    [[noreturn]] void refuse(const std::string& cause, const std::string& remedy = {}) const {
        throw Refusal(path_, cause, remedy);
    }

private:
    [[gnu::noinline]] std::pair<Column, std::uint32_t> evaluate(const Table& table) const {
        const auto* service = static_cast<const cordon_formulas*>(
            host_->extension != nullptr ? host_->extension(host_->self, CORDON_EXTENSION_FORMULAS)
                                        : nullptr);
        if (service == nullptr) {
            refuse("there is no column \"" + text_ + "\", and this host evaluates no expressions");
        }
        std::uint32_t reads = 0;
        const cordon_table* result = service->evaluate(service->self, text_.c_str(), path_.c_str(),
                                                       detail::TableView(table).get(), &reads);
        if (result == nullptr) {
            throw detail::AlreadyLogged();
        }
        return {std::move(detail::copy_table(*result).columns.at(0)), reads};
    }

    const cordon_host* host_;
    std::string text_;
    std::string path_;
};

} // namespace cordon
