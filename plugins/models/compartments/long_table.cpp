#include "models/compartments/long_table.hpp"

#include "common/group_labels.hpp"
#include "models/compartments/group_bands.hpp"
#include "models/compartments/group_values.hpp"

#include <algorithm>
#include <unordered_map>

namespace cordon::compartments {
namespace {

/// A column's labels, each once and without totals, and the one of each row.
struct DistinctLabels {
    DistinctLabels(const LabelledTable& table, const Column& column, const Dimension& dimension) {
        std::unordered_map<std::string, std::optional<std::size_t>> known;
        rows.reserve(table.rows());
        for (std::size_t row = 0; row < table.rows(); ++row) {
            if (row > 0 && column.is_text() && column.texts[row] == column.texts[row - 1]) {
                rows.push_back(rows.back());
                continue;
            }
            const auto [entry, is_new] = known.try_emplace(LabelledTable::text(column, row));
            if (is_new && !dimension.index.find(entry->first) && is_total_label(entry->first)) {
                total = entry->first;
            } else if (is_new) {
                entry->second = labels.size();
                labels.push_back(entry->first);
            }
            rows.push_back(entry->second);
        }
    }

    std::vector<std::string> labels;
    std::vector<std::optional<std::size_t>> rows;
    std::optional<std::string> total;
};

bool are_both_ages(std::span<const std::string> labels, const Dimension& dimension) {
    return !age_bands(dimension.labels).empty() && !age_bands(labels).empty();
}

/// Adding up over these would count people twice.
void check_other_columns(const LongTable& source, const Value& setting,
                         const Dimensions& dimensions) {
    for (const Column& column : source.table().columns()) {
        bool is_used = setting["where"][column.name].given();
        for_each_dimension(source.shape(), [&](std::size_t d) {
            is_used = is_used || source.column_of(d) == &column;
        });
        if (is_used || (!column.is_text() && !holds_times(column))) {
            continue;
        }
        const DistinctLabels own(source.table(), column, dimensions[first_of(source.shape())]);
        if (own.total ? !own.labels.empty() : own.labels.size() > 1 && holds_times(column)) {
            source.table().refuse("has " + (own.total ? quote(*own.total) : "several times") +
                                      " in column " + quote(column.name) +
                                      ", so the sum of its rows would count the same people again",
                                  "List the rows that are meant, as in where: {" +
                                      quote(column.name) + ": [" + quote(own.labels.back()) +
                                      "]}.");
        }
    }
}

} // namespace

RowLabels read_row_labels(const TableSource& source, const Column& column,
                          const Dimension& dimension) {
    const LabelledTable& table = source.table;
    DistinctLabels own(table, column, dimension);
    if (own.total) {
        source.note("has " + quote(*own.total) + " in column " + quote(column.name) +
                    ", which is left out as a total.");
    }
    RowLabels result{std::move(own.rows)};
    std::vector<std::optional<std::size_t>> places(own.labels.size());
    if (const auto matched = match_groups(own.labels, dimension.labels)) {
        std::ranges::copy(*matched, places.begin());
    } else if (are_both_ages(own.labels, dimension)) {
        const auto members = bands_of_groups(table, own.labels, dimension.labels);
        for (std::size_t label = 0; label < members.size(); ++label) {
            result.merges_bands = result.merges_bands || members[label].size() > 1;
            for (const std::size_t band : members[label]) {
                places[band] = label;
            }
        }
        if (const auto unused = std::ranges::find(places, std::optional<std::size_t>());
            unused != places.end()) {
            source.warn("has bands that are in no group, and are left out, as " +
                        quote(own.labels[static_cast<std::size_t>(unused - places.begin())]) + '.');
        }
    } else {
        for (std::size_t row = 0; row < table.rows(); ++row) {
            if (result.labels[row] && !dimension.index.find(table.label(column, row))) {
                table.refuse_cell(column, row,
                                  "is " + quote(table.label(column, row)) +
                                      ", which is no label of " + quote(dimension.name),
                                  "Its labels are: " + list_labels(dimension.labels) +
                                      ". To leave rows out, list the others under \"where\".");
            }
        }
    }
    for (std::optional<std::size_t>& label : result.labels) {
        label = label ? places[*label] : std::nullopt;
    }
    return result;
}

LongTable::LongTable(const Setup& setup, const Value& setting, const Dimensions& dimensions,
                     Axes allowed, const std::string& values)
    : setup_(setup), setting_(setting), dimensions_(dimensions), table_(setup, setting),
      header_(values), columns_(dimensions.size()) {
    const Column* const numbers = table_.find(values);
    // Where one label was chosen, its values are meant for all.
    const auto is_chosen = [&](const Column& column) {
        if (!names_table(setting) || !setting["where"].is_map()) {
            return false;
        }
        const Value choice = setting["where"][column.name];
        return choice.given() && !choice.is_list() && !choice.is_map();
    };
    for_each_dimension(allowed, [&](std::size_t d) {
        const Column* const named = table_.find(dimensions[d].name);
        if (named != nullptr && named != numbers && !is_chosen(*named)) {
            columns_[d] = named;
            down_ |= axis(d);
        }
    });
    for (const Column& column : table_.columns()) {
        if (column.is_text() && &column != numbers && !is_chosen(column) &&
            std::ranges::count(columns_, &column) == 0) {
            find_by_labels(column, allowed & ~down_);
        }
    }
    if (numbers != nullptr) {
        values_ = {numbers};
    } else {
        find_across(allowed & ~down_);
    }
}

void LongTable::find_by_labels(const Column& column, Axes allowed) {
    Axes fitting = 0;
    for_each_dimension(allowed, [&](std::size_t d) {
        const Dimension& dimension = dimensions_[d];
        const DistinctLabels own(table_, column, dimension);
        if (!own.labels.empty() &&
            (match_groups(own.labels, dimension.labels) || are_both_ages(own.labels, dimension))) {
            fitting |= axis(d);
        }
    });
    if (std::popcount(fitting) > 1) {
        table_.refuse("has the column " + quote(column.name) +
                          ", whose labels fit several dimensions: " + dimensions_.names(fitting),
                      "Say which, as in columns: {" + dimensions_[first_of(fitting)].name + ": " +
                          quote(column.name) + "}.");
    }
    if (fitting != 0) {
        columns_[first_of(fitting)] = &column;
        down_ |= fitting;
    }
}

void LongTable::find_across(Axes allowed) {
    for_each_dimension(allowed, [&](std::size_t d) {
        std::vector<const Column*> found(dimensions_[d].size());
        for (const Column& column : table_.columns()) {
            if (const auto label = dimensions_[d].index.find(column.name)) {
                found[*label] = &column;
            }
        }
        if (std::ranges::count(found, nullptr) > 0) {
            return;
        }
        if (across_ != 0) {
            table_.refuse("has labels across the top that fit several dimensions: " +
                              dimensions_.names(across_ | axis(d)),
                          "Give it a column for each dimension, and one called " + quote(header_) +
                              '.');
        }
        across_ = axis(d);
        values_ = std::move(found);
    });
}

std::vector<LongTable::Item> LongTable::items(bool may_merge) const {
    if (values_.empty()) {
        table_.refuse("has no column " + quote(header_),
                      "Its columns are: " + list_labels(table_.headers()) +
                          ". Choose one with {file: FILE, columns: {" + header_ + ": HEADER}}.");
    }
    std::vector<std::optional<Slice>> slices(table_.rows(), Slice());
    for_each_dimension(down_, [&](std::size_t d) {
        const RowLabels own = read_row_labels(source(), *columns_[d], dimensions_[d]);
        if (own.merges_bands && !may_merge) {
            table_.refuse(
                "has finer ages in column " + quote(columns_[d]->name) + " than the model",
                "Give one value for each label. Numbers of people under \"parameters\" or "
                "\"initial\" add up with \"duplicates: sum\"; rates and shares must not.");
        }
        for (std::size_t row = 0; row < slices.size(); ++row) {
            std::optional<Slice>& slice = slices[row];
            const std::optional<std::size_t>& label = own.labels[row];
            slice = slice && label ? std::optional(slice->with(d, *label)) : std::nullopt;
        }
    });
    std::vector<Item> items;
    std::vector<bool> has_row(dimensions_.cells(shape()));
    for (std::size_t row = 0; row < slices.size(); ++row) {
        const std::optional<Slice>& slice = slices[row];
        for (std::size_t label = 0; slice && label < values_.size(); ++label) {
            const std::size_t cell = dimensions_.cell_of(
                shape(), across_ != 0 ? slice->with(first_of(across_), label) : *slice);
            items.push_back({cell, values_[label], row});
            has_row[cell] = true;
        }
    }
    if (const auto lacking = std::find(has_row.begin(), has_row.end(), false);
        lacking != has_row.end()) {
        const auto cell = static_cast<std::size_t>(lacking - has_row.begin());
        table_.refuse("has no row for " +
                          dimensions_.describe(dimensions_.slice_of(shape(), cell).only(down_)),
                      "Add it, even if its value is 0.");
    }
    return items;
}

TableValues read_table_values(const Setup& setup, const Value& setting, const std::string& name,
                              const Dimensions& dimensions) {
    if (dimensions.size() == 1) {
        const LabelledTable table(setup, setting);
        return {1, read_group_values({setup, setting, table}, name, dimensions[0].labels,
                                     table.find(dimensions[0].name))};
    }
    const LongTable long_table(setup, setting, dimensions, dimensions.all(), name);
    const TableSource source = long_table.source();
    const LabelledTable& table = long_table.table();
    const Axes shape = long_table.shape();
    if (shape == 0) {
        table.refuse("has no column of labels",
                     "Head each with its dimension (" + dimensions.names(dimensions.all()) +
                         "), or say which it is, as in columns: {" + dimensions[0].name +
                         ": HEADER}. Its columns are: " + list_labels(table.headers()) + '.');
    }
    if (std::has_single_bit(shape)) {
        return {shape, read_group_values(source, name, dimensions[first_of(shape)].labels,
                                         long_table.column_of(first_of(shape)))};
    }
    const bool sums = source.sums_rows();
    if (sums) {
        check_other_columns(long_table, setting, dimensions);
    }
    std::vector<double> values(dimensions.cells(shape));
    std::vector<std::size_t> counts(values.size());
    for (const LongTable::Item& item : long_table.items(sums)) {
        if (++counts[item.cell] > 1 && !sums) {
            table.refuse("has two rows for " +
                             dimensions.describe(dimensions.slice_of(shape, item.cell)),
                         "Keep one, or choose with \"where\". If they are parts of one population, "
                         "add \"duplicates: sum\".");
        }
        values[item.cell] += table.number(*item.column, item.row, any_number);
    }
    if (std::ranges::max(counts) > 1) {
        source.note("has rows that were added up.");
    }
    return {shape, std::move(values)};
}

} // namespace cordon::compartments
