// Computes new columns, then orders the rows and picks the columns.
#include "common/goals.hpp"
#include "common/new_column.hpp"
#include "common/table_size.hpp"

#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/rows.hpp>

using namespace cordon;

namespace {

/// Empty cells come last.
bool precedes(const std::vector<Column>& keys, std::size_t a, std::size_t b) {
    for (const Column& key : keys) {
        if (key.is_empty(a) || key.is_empty(b)) {
            if (key.is_empty(a) != key.is_empty(b)) {
                return key.is_empty(b);
            }
        } else if (key.is_text() && key.texts[a] != key.texts[b]) {
            return key.texts[a] < key.texts[b];
        } else if (!key.is_text() && key.numbers[a] != key.numbers[b]) {
            return key.numbers[a] < key.numbers[b];
        }
    }
    return a < b;
}

class Derive {
public:
    static constexpr About about{"derive",
                                 "Adds computed columns; can also sort and pick columns."};
    static constexpr std::array settings{
        Setting{.name = "columns",
                .type = Type::any,
                .fallback = optional,
                .help = "NAME: EXPRESSION, or NAME: {expression, title, unit}. Each may use the "
                        "earlier ones",
                .shape = Shape::map},
        column_list("sort", "Orders the rows by these, least first; write -x for most first"),
        column_list("keep", "The only columns to write, in this order")};

    explicit Derive(const Setup& setup)
        : columns_(read_new_columns(setup, setup["columns"])),
          sort_(Formula::list(setup, setup["sort"])), keep_(Formula::list(setup, setup["keep"])) {}

    Table analyze(const Table& input) const {
        check_table_size(input.rows(), columns_.size() + sort_.size() + keep_.size(), "",
                         "the computed columns", R"(Filter the rows with "where".)");
        Table all = input;
        for (const NewColumn& column : columns_) {
            put_column(all, column.label(column.formula.cells(all)));
        }
        std::vector<Column> keys;
        keys.reserve(sort_.size());
        for (const Formula& key : sort_) {
            keys.push_back(key.cells(all));
        }
        if (!keep_.empty()) {
            Table kept;
            for (const Formula& column : keep_) {
                put_column(kept, column.cells(all));
            }
            all = std::move(kept);
        }
        if (keys.empty()) {
            return all;
        }
        std::vector<std::size_t> rows(input.rows());
        std::iota(rows.begin(), rows.end(), std::size_t{0});
        std::sort(rows.begin(), rows.end(), [&](auto a, auto b) { return precedes(keys, a, b); });
        return all.select(rows);
    }

private:
    std::vector<NewColumn> columns_;
    std::vector<Formula> sort_;
    std::vector<Formula> keep_;
};

} // namespace

CORDON_PLUGIN(Derive)
