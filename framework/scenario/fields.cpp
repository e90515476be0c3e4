#include "scenario/fields.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "plugin/block.hpp"

#include <algorithm>
#include <stdexcept>

namespace cordon {

const Key* KeyTable::find(std::string_view name) const {
    const auto found = std::ranges::find(keys, name, &Key::name);
    return found != keys.end() ? &*found : nullptr;
}

std::vector<std::string> KeyTable::names() const {
    std::vector<std::string> all(keys.size());
    std::ranges::transform(keys, all.begin(), &Key::name);
    return all;
}

Fields::Fields(const Node& block, const KeyTable& table) : block_(block), table_(table) {
    block.allow_keys(table.owner, table.names());
}

const Key& Fields::key(std::string_view name) const {
    const Key* const known = table_.find(name);
    return known != nullptr ? *known
                            : throw std::logic_error(std::string(name) + " is in no table of keys");
}

const Node* Fields::find(std::string_view name) const {
    const Node* const node = block_.find(key(name).name);
    return node != nullptr && table_.skips_empty && node->is_empty() ? nullptr : node;
}

const Node& Fields::need(std::string_view name) const { return block_.at(name, key(name).example); }

Node Fields::copy(std::string_view name) const {
    return find(name) != nullptr ? *find(name) : Node{};
}

std::optional<double> Fields::number(std::string_view name) const {
    const Node* const given = find(name);
    if (given == nullptr) {
        return std::nullopt;
    }
    check_range(key(name).range, given->as_number(), std::string(name), given->where);
    return given->as_number();
}

std::optional<std::size_t> Fields::count(std::string_view name) const {
    const Range& range = key(name).range;
    const Node* const given = find(name);
    return given != nullptr ? std::optional<std::size_t>(
                                  given->as_integer(static_cast<std::int64_t>(range.minimum),
                                                    static_cast<std::int64_t>(range.maximum)))
                            : std::nullopt;
}

std::optional<bool> Fields::flag(std::string_view name) const {
    return find(name) != nullptr ? std::optional(find(name)->as_boolean()) : std::nullopt;
}

std::string Fields::text(std::string_view name) const {
    return find(name) != nullptr ? find(name)->as_text() : "";
}

std::size_t Fields::chosen(std::string_view name) const {
    const std::vector<std::string_view> choices = split(key(name).choices, ' ');
    return find(name)->as_choice(std::vector<std::string>(choices.begin(), choices.end()));
}

double number_or_day(const Node& value, const Calendar& calendar) {
    return value.is_scalar() && parse_iso_date(trim(value.text)) ? value.as_day(calendar)
                                                                 : value.as_number();
}

} // namespace cordon
