#include "models/compartments/mixing.hpp"

#include "common/contact_matrix.hpp"
#include "models/compartments/long_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cordon::compartments {
namespace {

constexpr const char* matrix_forms =
    "Write {over: age, rows: [[9, 3], [2, 5]]} or {over: region, file: commuting.csv}, and "
    "transpose: true to swap rows and columns.";

std::pair<std::uint32_t, std::uint32_t> place_of(const MatrixEntry& entry) {
    return {entry.row, entry.column};
}

/// Whether a map holds settings, and is not itself a matrix with groups of these names.
bool has_options(const Value& item) {
    const auto is_word = [&](const char* key) {
        return item[key].given() && !item[key].is_list() && !item[key].is_map();
    };
    return item.is_map() && (names_table(item) || is_word("over") || is_word("transpose") ||
                             (item.items().size() == 1 && item["rows"].is_list()));
}

const Column& link_numbers(const LabelledTable& table, const std::string& name) {
    for (const std::string& header : {name, std::string("number")}) {
        if (const Column* named = table.find(header)) {
            return *named;
        }
    }
    if (table.columns().size() != 3) {
        table.refuse("must have the columns from, to and number",
                     "Its columns are: " + list_labels(table.headers()) +
                         ". Choose the last with columns: {number: HEADER}.");
    }
    return *std::ranges::find_if(table.columns(), [&](const Column& other) {
        return &other != table.find("from") && &other != table.find("to");
    });
}

} // namespace

Mixing::Mixing(const Setup& setup, const Value& item, const Dimensions& dimensions) : item_(item) {
    if (dimensions.size() == 0) {
        item.refuse("a contact matrix needs groups", "List them, as in groups: [young, old].");
    }
    const bool options = has_options(item);
    if (options && item["over"].given()) {
        dimension_ = dimensions.dimension(item["over"].text(), item["over"].path());
    } else if (dimensions.size() > 1) {
        item.refuse(
            "the matrix " + quote(item.key()) +
                " must say along which dimension it acts: " + dimensions.names(dimensions.all()),
            matrix_forms);
    }
    transposed_ = options && item["transpose"].given() && item["transpose"].boolean();
    const bool is_written = options && !names_table(item);
    if (is_written) {
        allow_keys(item, {"over", "rows", "transpose"}, "a matrix", matrix_forms);
        if (!item["rows"].is_list() && !item["rows"].is_map()) {
            item.refuse("the matrix " + quote(item.key()) + R"( needs "rows" or "file")",
                        matrix_forms);
        }
    }
    const Value source = is_written ? item["rows"] : item;
    const Dimension& along = dimensions[dimension_];
    static constexpr std::array own_keys{"over", "transpose"};
    std::optional<LabelledTable> table;
    if (!ContactMatrix::is_map_of_maps(source)) {
        table.emplace(setup, source,
                      std::span(own_keys).first(names_table(source) ? own_keys.size() : 0));
    }
    const auto is_key = [&](const char* header) {
        return table && table->find(header) != nullptr && !along.index.find(header);
    };
    has_links_ = is_key("from") && is_key("to");
    if (table && has_links_) {
        read_links(setup, *table, along);
    } else {
        const ContactMatrix square(setup, source, along.labels, table ? &*table : nullptr);
        for (std::uint32_t i = 0; i < along.size(); ++i) {
            for (std::uint32_t j = 0; j < along.size(); ++j) {
                if (square(i, j) != 0) {
                    entries_.push_back({i, j, square(i, j)});
                }
            }
        }
    }
    if (transposed_) {
        for (MatrixEntry& entry : entries_) {
            std::swap(entry.row, entry.column);
        }
        std::ranges::sort(entries_, {}, place_of);
    }
}

void Mixing::read_links(const Setup& setup, const LabelledTable& table, const Dimension& along) {
    const Column& numbers = link_numbers(table, item_.key());
    const TableSource source{setup, item_, table};
    const RowLabels from = read_row_labels(source, table.column("from"), along);
    const RowLabels to = read_row_labels(source, table.column("to"), along);
    if (from.merges_bands || to.merges_bands) {
        table.refuse("has finer ages than the model",
                     "A matrix is never merged into fewer groups.");
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto [i, j] = std::pair(from.labels[row], to.labels[row]);
        if (i && j) {
            entries_.push_back({static_cast<std::uint32_t>(*i), static_cast<std::uint32_t>(*j),
                                table.number(numbers, row, non_negative)});
        }
    }
    std::ranges::stable_sort(entries_, {}, place_of);
    std::vector<MatrixEntry> merged;
    std::vector<bool> stays(along.size());
    for (const MatrixEntry& entry : entries_) {
        if (merged.empty() || place_of(merged.back()) != place_of(entry)) {
            merged.push_back(entry);
        } else if (source.sums_rows()) {
            merged.back().value += entry.value;
        } else {
            table.refuse("has two rows from " + quote(along.labels[entry.row]) + " to " +
                             quote(along.labels[entry.column]),
                         "Keep one, or add them up with \"duplicates: sum\".");
        }
        stays[entry.row] = stays[entry.row] || entry.row == entry.column;
    }
    std::erase_if(merged, [](const MatrixEntry& entry) { return entry.value == 0; });
    entries_ = std::move(merged);
    if (const auto lacking = std::find(stays.begin(), stays.end(), false); lacking != stays.end()) {
        source.note(
            "has no row from " +
            quote(along.labels[static_cast<std::size_t>(lacking - stays.begin())]) +
            " to itself, so that entry is 0. To count those who stay, or to say that this is "
            "meant, give each label such a row.");
    }
}

void Mixing::question(const Setup& setup, const Dimensions& dimensions,
                      std::span<const double> sizes) const {
    const std::vector<std::string>& labels = dimensions[dimension_].labels;
    std::vector<double> sums(labels.size()); // Of the rows as they were written.
    std::vector<double> leaving(labels.size());
    for (const MatrixEntry& entry : entries_) {
        const std::size_t row = transposed_ ? entry.column : entry.row;
        sums[row] += entry.value;
        leaving[row] += entry.row != entry.column ? entry.value : 0;
    }
    // Published shares are rounded, and miss 1 by up to this.
    constexpr double rounding = 0.01;
    const auto is_one = [](double sum) { return std::abs(sum - 1) <= rounding; };
    const auto ones = static_cast<std::size_t>(std::ranges::count_if(sums, is_one));
    // One row of two groups' contacts may add up to 1 by chance.
    const bool are_shares =
        2 * ones >= sums.size() && (ones > 1 || has_links_ || !dimensions.are_groups());
    const std::string subject = "in " + quote(item_.path()) + ", the row of ";
    if (are_shares) {
        if (const auto odd = std::ranges::find_if_not(sums, is_one); odd != sums.end()) {
            setup.warn(subject + quote(labels[static_cast<std::size_t>(odd - sums.begin())]) +
                       " adds up to " + to_text(std::round(*odd * 1000) / 1000) +
                       ", while others add up to 1, as shares do. Check its entries.");
        }
        return;
    }
    if (has_links_) {
        for (std::size_t row = 0; row < labels.size(); ++row) {
            // Sizes of 1 or less are shares of a population.
            if (sizes[row] > 1 + rounding && leaving[row] > sizes[row]) {
                return setup.warn(subject + quote(labels[row]) + " sends " + to_text(leaving[row]) +
                                  " elsewhere, but only " + to_text(std::round(sizes[row])) +
                                  " live there on day 0. Check its entries, and which column is "
                                  "\"from\".");
            }
        }
        return;
    }
    // Nobody meets so many people a day, so such rows count travellers or a whole group's contacts.
    constexpr double most_contacts = 500;
    if (std::ranges::max(sums) > most_contacts) {
        return;
    }
    Reciprocity check(sizes);
    for (const MatrixEntry& entry : entries_) {
        const std::pair mirror(entry.column, entry.row);
        const auto back = std::ranges::lower_bound(entries_, mirror, {}, place_of);
        check.compare(entry.row, entry.column, entry.value,
                      back != entries_.end() && place_of(*back) == mirror ? back->value : 0);
    }
    check.note(setup, item_.path(), labels);
}

} // namespace cordon::compartments
