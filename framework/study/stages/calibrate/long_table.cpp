#include "study/stages/calibrate/long_table.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/catalogue.hpp"
#include "data/findings.hpp"
#include "study/inputs/tables.hpp"
#include "table/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <set>

namespace cordon {
namespace {

/// The data layer knows regions under many headers and spellings, so this word is its, not a
/// file's.
bool is_region_key(std::string_view key) { return equal_ignoring_case(key, "region"); }

const Column* column_headed(const Table& table, const std::string& name) {
    std::vector<std::string> headers(table.columns.size());
    std::ranges::transform(table.columns, headers.begin(), &Column::name);
    const std::optional<std::size_t> index = find_header(name, headers);
    return index ? &table.columns[*index] : nullptr;
}

/// Each once, in the order of the rows.
std::vector<std::string> labels_under(const Column& column) {
    std::vector<std::string> labels;
    std::set<std::string> seen;
    for (std::size_t row = 0; row < column.size(); ++row) {
        std::string label = column.is_text()       ? column.texts[row]
                            : column.is_empty(row) ? ""
                                                   : to_text(column.numbers[row]);
        if (!label.empty() && seen.insert(lower(label)).second) {
            labels.push_back(std::move(label));
        }
    }
    return labels;
}

FittedSeries entry_in_group(FittedSeries entry, const std::string& label,
                            const GroupSignals& signals) {
    entry.signal = {signals.in_group(entry.signal, entry.by.text, label), entry.signal.where()};
    for (Node* setting : {&entry.noise_formula, &entry.delay}) {
        for (Node* formula : formulas_in(*setting)) {
            formula->text = signals.in_group({formula->text, formula->where}, entry.by.text, label);
        }
    }
    entry.rows.put(entry.by.text, Node::scalar(label, entry.by.where)).key_where = entry.by.where;
    return entry;
}

void require_regions(const data::Dataset& dataset, const Location& where) {
    if (dataset.size() == 1 && dataset.label(0) == "all") {
        throw InputError(where, "the data have no column of regions",
                         "Name it with \"columns: {region: HEADER}\" beside the file.");
    }
}

Node list_of(std::vector<Node> items, const Location& where) {
    return {.kind = Node::Kind::list, .items = std::move(items), .where = where};
}

} // namespace

LongTable::LongTable(Context& context, DataRequest data, std::span<const FittedSeries> entries)
    : context_(context), data_(std::move(data)),
      any_selects_(std::ranges::any_of(entries, [](const FittedSeries& entry) {
          return !entry.by.is_empty() || !entry.rows.items.empty();
      })) {}

/// A source's cells as they are in its file, under its own `where`.
std::shared_ptr<const Table> LongTable::rows_of(const Node& source) const {
    constexpr auto data_only = data::SourceKey::Use::data_only;
    Node plain = data::SourceSpec::parse(source, data_only).node;
    for (const data::SourceKey& key : data::source_keys()) {
        if (key.use == data_only || key.name == "columns" || key.name == "keep") {
            plain.erase(key.name);
        }
    }
    return context_.tables->rows_of(
        data::SourceSpec::parse(plain, data::SourceKey::Use::any_table));
}

Node LongTable::sources_with(const std::string& column, const Location& where) const {
    std::vector<Node> found;
    std::vector<std::string> headers{"region"};
    for (const Node& source : data_.sources.as_list()) {
        const std::shared_ptr<const Table> table = rows_of(source);
        if (column_headed(*table, column) != nullptr) {
            found.push_back(data::SourceSpec::parse(source, data::SourceKey::Use::data_only).node);
        }
        std::ranges::transform(table->columns, std::back_inserter(headers), &Column::name);
    }
    if (found.empty()) {
        throw InputError(where, "no file of the data has a column " + in_quotes(column),
                         suggest(column, headers));
    }
    return list_of(std::move(found), data_.sources.where);
}

/// Only the sources that have the columns, each narrowed to the labels.
DataRequest LongTable::chosen_rows(const Node& rows) const {
    LongTable narrowed = *this;
    for (const Node& label : rows.items) {
        if (is_region_key(label.key)) {
            continue;
        }
        Node sources = narrowed.sources_with(label.key, label.key_where);
        std::vector<std::string> all;
        std::erase_if(sources.items, [&](const Node& source) {
            const std::vector<std::string> own =
                labels_under(*column_headed(*rows_of(source), label.key));
            all.insert(all.end(), own.begin(), own.end());
            return std::ranges::none_of(
                own, [&](const std::string& one) { return is_same_label(one, label.text); });
        });
        if (sources.items.empty()) {
            label.refuse(
                fmt::format("no row has {} under {}", in_quotes(label.text), in_quotes(label.key)),
                suggest(label.text, all));
        }
        for (Node& source : sources.items) {
            Node conditions = source.find("where") != nullptr ? *source.find("where")
                                                              : Node::map(label.key_where);
            conditions.put(label.key, label).key_where = label.key_where;
            source.put("where", std::move(conditions));
        }
        narrowed.data_.sources = std::move(sources);
    }
    return narrowed.data_;
}

/// For a series that chooses no rows beside others that do: the sources that are not long tables.
DataRequest LongTable::plain_sources() const {
    DataRequest request = data_;
    request.regions = Node();
    std::vector<Node> plain;
    for (const Node& source : data_.sources.as_list()) {
        request.sources = source;
        try {
            if (context_.tables->dataset(request)->size() == 1) {
                plain.push_back(source);
            }
        } catch (const data::Unavailable&) {
            throw;
        } catch (const InputError&) {
            continue; // It has several rows a day. Any other fault shows where its rows are chosen.
        }
    }
    request.sources = list_of(std::move(plain), data_.sources.where);
    return request.sources.items.empty() ? data_ : request;
}

SeriesSource LongTable::source_of(const FittedSeries& entry) const {
    if (entry.rows.items.empty()) {
        try {
            return {single_region(context_, data_)};
        } catch (const data::Unavailable&) {
            throw;
        } catch (const InputError& error) {
            if (!any_selects_ && context_.tables->dataset(data_)->size() > 1) {
                throw InputError(error.where(), error.cause(),
                                 fmt::format("{}\nTo fit each of the model's regions to its own "
                                             "rows, write: {{column: {}, by: region}}",
                                             error.remedy(), entry.column.text));
            }
            if (!any_selects_) {
                throw;
            }
            SeriesSource plain{single_region(context_, plain_sources())};
            if (column_headed(plain.dataset->table(0), entry.column.text) == nullptr) {
                throw; // The column is in a long table, and this says how to choose its rows.
            }
            return plain;
        }
    }
    DataRequest request = chosen_rows(entry.rows);
    const auto region = std::ranges::find_if(entry.rows.items, is_region_key, &Node::key);
    if (region == entry.rows.items.end()) {
        return {single_region(context_, request)};
    }
    const std::shared_ptr<const data::Dataset> all = context_.tables->dataset(request);
    for (std::size_t index = 0; index < all->size(); ++index) {
        if (all->label(index) == region->text) {
            return {all, index};
        }
    }
    require_regions(*all, region->key_where);
    request.regions = *region; // By another spelling, or a part of a country.
    return {single_region(context_, request)};
}

std::vector<std::string> LongTable::labels_in(const FittedSeries& entry) const {
    LongTable narrowed = *this;
    narrowed.data_ = chosen_rows(entry.rows);
    std::vector<std::string> labels;
    if (is_region_key(entry.by.text)) {
        const auto dataset = context_.tables->dataset(narrowed.data_);
        require_regions(*dataset, entry.by.where);
        for (std::size_t index = 0; index < dataset->size(); ++index) {
            labels.push_back(dataset->label(index));
        }
        return labels;
    }
    const Node sources = narrowed.sources_with(entry.by.text, entry.by.where);
    std::set<std::string> seen;
    for (const Node& source : sources.items) {
        std::ranges::copy_if(labels_under(*column_headed(*rows_of(source), entry.by.text)),
                             std::back_inserter(labels), [&](const std::string& label) {
                                 return seen.insert(lower(label)).second;
                             });
    }
    return labels;
}

std::vector<FittedSeries> LongTable::expand(const FittedSeries& entry,
                                            const GroupSignals& signals) const {
    const std::string& written = entry.signal.text();
    for (const Node& label : entry.rows.items) {
        if (const std::string own = signals.in_group(entry.signal, label.key, label.text);
            own != written) {
            context_.notes.warn(fmt::format(
                "{} is fitted to the rows of {} alone, but it adds up all the model's groups. For "
                "that group's own, write {}.",
                in_quotes(written), in_quotes(label.text), in_quotes(own)));
        }
    }
    if (entry.by.is_empty()) {
        return {entry};
    }
    const std::vector<std::string> labels = labels_in(entry);
    if (labels.size() > limits::groups.value()) {
        throw over_limit(limits::groups, entry.by.where, "the labels of this column are",
                         "Name the column that holds the model's groups.");
    }
    std::vector<FittedSeries> entries;
    data::Listing foreign(10);
    for (const std::string& label : labels) {
        FittedSeries own = entry_in_group(entry, label, signals);
        if (own.signal.text() == written) {
            foreign.add(in_quotes(label));
        } else {
            entries.push_back(std::move(own));
        }
    }
    if (entries.empty()) {
        entry.by.refuse(fmt::format("nothing in {} has a group of the data's labels: {}",
                                    in_quotes(written), foreign.text()),
                        fmt::format("Give the model \"groups\" of those names, or write a signal "
                                    "for each label, with: where: {{{}: LABEL}}",
                                    entry.by.text));
    }
    if (!foreign.empty()) {
        context_.notes.warn(fmt::format(
            "The fit leaves out the rows whose {} is {}, since the model has no such group.",
            entry.by.text, foreign.text()));
    }
    context_.notes.note(fmt::format("{} is fitted to {} series by {}, the first as {}.",
                                    in_quotes(written), entries.size(), entry.by.text,
                                    in_quotes(entries.front().signal.text())));
    return entries;
}

} // namespace cordon
