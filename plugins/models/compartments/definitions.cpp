// The items of `parameters`, `initial` and `outputs`: one value, or values by label.
#include "models/compartments/description.hpp"
#include "models/compartments/long_table.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace cordon::compartments {
namespace {

class DefinitionReader {
public:
    DefinitionReader(const Setup& setup, Layout& layout, const Value& item, Symbol::Kind kind,
                     Description& model)
        : setup_(setup), layout_(layout), dimensions_(model.dimensions), budget_(model.budget),
          kind_(kind), name_(item.key()) {}

    /// `taken` has the dimensions by which the maps around `value` go.
    Entry read(const Value& value, const std::string& title, Axes taken) {
        if (!value.is_list() && !value.is_map()) {
            return single(value, title);
        }
        if (dimensions_.size() == 0 && value.is_map() && value.items().size() == 1 &&
            !names_table(value)) {
            const std::string label = value.items().front().key();
            value.refuse(quote(name_) + " has a value labelled " + quote(label) +
                             ", but the model has no groups",
                         "Give the value without its label, as R's unname() does. If " +
                             quote(name_ + '.' + label) +
                             " is meant as one name, write _ for the dot.");
        }
        if (dimensions_.size() == 0) {
            value.refuse(quote(name_) + " has several values, but the model has no groups",
                         "Give one number or expression, or list the groups, as in groups: "
                         "[young, old]. Values that change with time go under \"series\".");
        }
        if (taken == dimensions_.all()) {
            value.refuse(quote(value.path()) + " must be a single value");
        }
        if (names_table(value)) {
            return from_table(value, title, taken);
        }
        const std::vector<Value> items = value.items();
        const bool is_named = value.is_map() && items.size() == 1 &&
                              (items[0].is_map() || items[0].is_list()) &&
                              dimensions_.find(items[0].key());
        const std::size_t dimension = is_named ? dimensions_.dimension(items[0].key(), value.path())
                                               : dimension_of(value, taken);
        if ((taken & axis(dimension)) != 0) {
            value.refuse(quote(name_) + " goes by " + quote(dimensions_[dimension].name) + " twice",
                         "Give each label one value.");
        }
        return by_label(is_named ? items[0] : value, dimension, title, taken);
    }

private:
    Domain domain() const { return kind_ == Symbol::Kind::compartment ? non_negative : any_number; }

    Entry single(const Value& value, const std::string& title) {
        if (!value.given()) {
            value.refuse(quote(value.path()) + " has no value", "Give a number or an expression.");
        }
        if (kind_ != Symbol::Kind::output && value.is_number()) {
            return {value.path(), layout_.add_parameter(value, domain(), title)};
        }
        if (kind_ == Symbol::Kind::parameter && value.is_date()) {
            const double day = day_of_date(setup_, value.date(), value);
            return {value.path(), layout_.add_parameter(value.path(), day,
                                                        {any_number, CORDON_VARIABLE_DAY}, title)};
        }
        return {value.path(), std::nullopt, value.text()};
    }

    Entry from_table(const Value& setting, const std::string& title, Axes taken) {
        if (taken != 0) {
            setting.refuse("a table cannot stand for one label",
                           "Put all the values in one table, with a column for each dimension.");
        }
        const auto [shape, values] = read_table_values(setup_, setting, name_, dimensions_);
        budget_.spend(setting.path(), values.size());
        Entry entry{setting.path(), layout_.parameters.size(), {}, shape};
        layout_.parameters.reserve(std::bit_ceil(layout_.parameters.size() + values.size()));
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
            const Slice slice = dimensions_.slice_of(shape, cell);
            layout_.add_parameter(dimensions_.path(entry.path, slice), values[cell], domain(),
                                  dimensions_.title(title, slice));
        }
        return entry;
    }

    /// Of a list, or of a map of bare labels.
    std::size_t dimension_of(const Value& value, Axes taken) const {
        const Axes left = dimensions_.all() & ~taken;
        if (std::has_single_bit(left)) {
            return first_of(left);
        }
        for (const Value& item : value.is_map() ? value.items() : std::vector<Value>()) {
            if (const auto owner = dimensions_.owner(item.key(), item.path())) {
                return *owner;
            }
            if (dimensions_.find(item.key())) {
                item.refuse(quote(item.key()) + " must be the only key here, and hold its labels",
                            "For two dimensions, put one inside the labels of the other, as in "
                            "{age: {young: {region: {north: 1, others: 0}}, others: 0}}.");
            }
            if (item.key() != other_labels) {
                dimensions_.refuse_label(item.key(), item.path());
            }
        }
        value.refuse(quote(name_) +
                         " does not say by which dimension it goes: " + dimensions_.names(left),
                     "Name it, as in {" + dimensions_[first_of(left)].name + ": [1, 2]}.");
    }

    Entry by_label(const Value& values, std::size_t dimension, const std::string& title,
                   Axes taken) {
        const Dimension& along = dimensions_[dimension];
        const std::vector<Value> items = values.items();
        std::vector<std::size_t> item_of(along.size());
        std::iota(item_of.begin(), item_of.end(), std::size_t{0});
        if (values.is_map()) {
            item_of = dimensions_.assign(dimension, values, name_);
        } else if (items.size() != along.size()) {
            values.refuse(
                quote(name_) + " has " + std::to_string(items.size()) + " values for " +
                    std::to_string(along.size()) +
                    (dimensions_.are_groups() ? " groups" : " labels of " + quote(along.name)),
                "Give one for each, or name them: {" + along.labels.front() + ": 1, others: 0}");
        }
        budget_.spend(values.path(), along.size());
        Entry entry{values.path(), std::nullopt, {}, axis(dimension)};
        std::vector<std::optional<std::size_t>> part_of_item(items.size());
        // In the order of the labels, so that plain numbers make an array of parameters.
        const auto part = [&](std::size_t index, const std::string& own_title) {
            std::optional<std::size_t>& known = part_of_item[index];
            if (!known) {
                entry.parts.push_back(read(items[index], own_title, taken | axis(dimension)));
            }
            return known ? *known : known.emplace(entry.parts.size() - 1);
        };
        const auto others = static_cast<std::size_t>(
            std::ranges::find(items, std::string(other_labels), &Value::key) - items.begin());
        const std::string others_title = title + " (other groups)";
        for (std::size_t label = 0; label < along.size(); ++label) {
            entry.part_of.push_back(part(
                item_of[label], item_of[label] == others
                                    ? others_title
                                    : dimensions_.title(title, Slice().with(dimension, label))));
        }
        if (others < items.size()) {
            part(others, others_title); // Its path stays, even if no label is left for it.
        } else if (std::ranges::all_of(entry.parts, [](const Entry& own) {
                       return own.parameter && own.shape == 0;
                   })) {
            entry.parameter = entry.parts.front().parameter;
        }
        return entry;
    }

    const Setup& setup_;
    Layout& layout_;
    const Dimensions& dimensions_;
    Budget& budget_;
    Symbol::Kind kind_;
    std::string name_;
};

} // namespace

Definition read_definition(const Setup& setup, Layout& layout, const Value& item, Symbol::Kind kind,
                           Description& model) {
    const std::string title = title_of(setup, item.key(), item.key());
    const char* const at_start = setup.time_unit() == "day" ? " on day 0" : " at the start";
    return {item.key(),
            DefinitionReader(setup, layout, item, kind, model)
                .read(item, kind == Symbol::Kind::compartment ? title + at_start : title, 0)};
}

} // namespace cordon::compartments
