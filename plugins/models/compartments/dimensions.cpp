#include "models/compartments/dimensions.hpp"

#include "common/group_labels.hpp"
#include "models/compartments/table_source.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <algorithm>

namespace cordon::compartments {
namespace {

bool is_reserved(const std::string& word) {
    return word == other_labels || word == next_label || word == "file" || word == "scenario";
}

void add_label(Dimension& dimension, const std::string& label, const Value& place) {
    if (label.empty() || is_reserved(label) || label.find('`') != std::string::npos ||
        label.find("->") != std::string::npos) {
        place.refuse(quote(label) + " cannot be the label of a group",
                     "Avoid others, next, file and scenario, and the signs ` and ->.");
    }
    if (!dimension.index.add(brief(label, place))) {
        place.refuse("the " + dimension.name + ' ' + quote(label) + " is listed twice",
                     "Keep one.");
    }
    dimension.labels.push_back(label);
    if (dimension.size() > limits::groups.value()) {
        place.refuse(quote(place.path().substr(0, place.path().find('.'))) + " is over " +
                         limits::groups.describe(),
                     limits::groups.remedy("Merge some."));
    }
}

/// A column that bears the dimension's name may repeat its labels, as a long table does.
void read_label_table(const Setup& setup, const Value& setting, Dimension& dimension,
                      bool may_repeat) {
    const LabelledTable table(setup, setting);
    const Column* const named = table.find(dimension.name);
    const Column* const usual = named != nullptr ? named : table.find("group");
    const Column& column = usual != nullptr ? *usual : table.columns().front();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::string label = table.label(column, row);
        const auto known = dimension.index.find(label);
        if (!(may_repeat && named != nullptr && known && dimension.labels[*known] == label)) {
            add_label(dimension, label, setting);
        }
    }
    if (dimension.size() > 1 && is_total_label(dimension.labels.back())) {
        setup.warn(quote(dimension.labels.back()) +
                   " is one of the groups. If it is the total of the " +
                   "others, list those under \"where\".");
    }
    // Nothing tells the header of a column of words from its first label.
    if (table.columns().size() == 1 && named == nullptr && column.name != "column1" &&
        !bands::Tokens(column.name).take(" group groups age ages name label region class band ")) {
        setup.note(quote(column.name) +
                   " was taken for the header of the groups' file. If it is the " +
                   "first group, add \"header_row: 0\".");
    }
    if (may_repeat && usual == nullptr && table.columns().size() > 1) {
        TableSource{setup, setting, table}.note(
            "has no column " + quote(dimension.name) + ", so the labels are those of " +
            quote(column.name) + ". To choose, write columns: {" + dimension.name + ": HEADER}.");
    }
}

} // namespace

std::string brief(std::string text, const Value& place) {
    constexpr std::size_t longest = 200;
    if (text.size() > longest) {
        place.refuse("this is too long for a name, a title or a unit",
                     "Keep it within " + std::to_string(longest) + " bytes.");
    }
    return text;
}

bool is_name(const std::string& text) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    const auto is_part = [&](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c) ||
               static_cast<unsigned char>(c) >= 0x80;
    };
    return !text.empty() && !is_digit(text.front()) && std::ranges::all_of(text, is_part);
}

std::string bare(std::string text) {
    std::erase(text, '`');
    text.erase(0, text.find_first_not_of(" \t"));
    text.erase(text.find_last_not_of(" \t") + 1);
    return text;
}

bool names_table(const Value& setting) {
    return setting.is_map() && (setting["file"].given() || setting["scenario"].given());
}

void allow_keys(const Value& map, std::initializer_list<std::string> keys, const std::string& owner,
                const std::string& remedy) {
    for (const Value& part : map.items()) {
        if (std::ranges::count(keys, part.key()) == 0) {
            part.refuse(owner + " has no " + quote(part.key()), remedy);
        }
    }
}

Dimensions::Dimensions(const Setup& setup) : are_groups_(setup["groups"].given()) {
    const std::vector<Value> items = setup["dimensions"].items();
    if (are_groups_ && !items.empty()) {
        setup["groups"].refuse(R"(the model has both "groups" and "dimensions")",
                               "Make the groups one of the dimensions, as in dimensions: {age: "
                               "[young, old], region: [north, south]}.");
    }
    if (are_groups_) {
        read(setup, setup["groups"], "group");
    }
    double cell_count = 1;
    for (const Value& item : items) {
        if (!is_name(brief(item.key(), item)) || is_reserved(item.key())) {
            item.refuse(quote(item.key()) + " cannot be the name of a dimension",
                        "Use letters, digits and underscores, and avoid others, next, file and "
                        "scenario.");
        }
        if (size() == CORDON_MAX_DIMENSIONS) {
            item.refuse("a model may have " + std::to_string(size()) + " dimensions",
                        "Merge some.");
        }
        read(setup, item, item.key());
        cell_count *= static_cast<double>(list_.back().size());
        if (cell_count > static_cast<double>(limits::states.value())) {
            item.refuse("the dimensions make a model over " + limits::states.describe(),
                        limits::states.remedy("Use fewer labels."));
        }
    }
}

void Dimensions::read(const Setup& setup, const Value& setting, const std::string& name) {
    Dimension dimension{name};
    if (setting.is_list()) {
        for (const Value& item : setting.items()) {
            add_label(dimension, item.text(), item);
        }
    } else if (names_table(setting)) {
        read_label_table(setup, setting, dimension, !are_groups_);
    }
    if (dimension.labels.empty()) {
        const std::string key = are_groups_ ? "groups" : name;
        setting.refuse(
            quote(key) + " must list the groups' labels",
            "Write " + key + ": [young, old], or " + key +
                R"(: {file: ages.csv}. Their sizes go under "parameters" or "initial".)");
    }
    list_.push_back(std::move(dimension));
}

std::size_t Dimensions::cells(Axes shape) const {
    std::size_t count = 1;
    for_each_dimension(shape, [&](std::size_t d) { count *= list_[d].size(); });
    return count;
}

Slice Dimensions::slice_of(Axes shape, std::size_t cell) const {
    Slice slice{shape};
    for (std::size_t d = size(); d-- > 0;) {
        if (slice.fixes(d)) {
            slice.labels[d] = static_cast<std::uint32_t>(cell % list_[d].size());
            cell /= list_[d].size();
        }
    }
    return slice;
}

std::size_t Dimensions::cell_of(Axes shape, const Slice& slice) const {
    std::size_t cell = 0;
    for_each_dimension(shape,
                       [&](std::size_t d) { cell = cell * list_[d].size() + slice.labels[d]; });
    return cell;
}

std::vector<std::size_t> Dimensions::blocks(Axes shape, Axes along) const {
    std::vector<std::size_t> order(cells(shape));
    for (std::size_t cell = 0; cell < order.size(); ++cell) {
        const Slice slice = slice_of(shape, cell);
        order[cell_of(shape & ~along, slice) * cells(along) + cell_of(along, slice)] = cell;
    }
    return order;
}

std::string Dimensions::name(std::string base, const Slice& slice) const {
    for_each_dimension(slice.axes,
                       [&](std::size_t d) { (base += '.') += list_[d].labels[slice.labels[d]]; });
    return base;
}

std::string Dimensions::path(std::string base, const Slice& slice) const {
    for_each_dimension(slice.axes, [&](std::size_t d) {
        if (!are_groups_) {
            (base += '.') += list_[d].name;
        }
        (base += '.') += list_[d].labels[slice.labels[d]];
    });
    return base;
}

std::string Dimensions::title(const std::string& base, const Slice& slice) const {
    if (base.empty() || slice.axes == 0) {
        return base;
    }
    std::string text = base;
    for_each_dimension(slice.axes, [&](std::size_t d) {
        (text += d == first_of(slice.axes) ? " (" : ", ") += list_[d].labels[slice.labels[d]];
    });
    text += ')';
    return text;
}

std::string Dimensions::describe(const Slice& slice) const {
    std::string text;
    for_each_dimension(slice.axes, [&](std::size_t d) {
        text += (text.empty() ? "the " : " and the ") + list_[d].name + ' ' +
                quote(list_[d].labels[slice.labels[d]]);
    });
    return text;
}

std::string Dimensions::names(Axes axes) const {
    std::string text;
    for_each_dimension(axes,
                       [&](std::size_t d) { text += (text.empty() ? "" : ", ") + list_[d].name; });
    return text;
}

std::optional<std::size_t> Dimensions::find(const std::string& name) const {
    const auto found = std::ranges::find(list_, name, &Dimension::name);
    return found != list_.end() ? std::optional(static_cast<std::size_t>(found - list_.begin()))
                                : std::nullopt;
}

std::size_t Dimensions::dimension(const std::string& name, const std::string& path) const {
    const auto found = find(name);
    if (!found) {
        throw Refusal(path, "there is no dimension " + quote(name),
                      size() > 0 ? "The dimensions are: " + names(all()) + '.'
                                 : "List them first, as in dimensions: {age: [young, old]}.");
    }
    return *found;
}

std::size_t Dimensions::label(std::size_t dimension, const std::string& label,
                              const std::string& path) const {
    const Dimension& own = list_[dimension];
    const auto found = own.index.find(label);
    if (!found && are_groups_) {
        refuse_label(label, path);
    }
    if (!found) {
        throw Refusal(path, "the dimension " + quote(own.name) + " has no label " + quote(label),
                      "Its labels are: " + list_labels(own.labels) + '.');
    }
    return *found;
}

void Dimensions::refuse_label(const std::string& label, const std::string& path) const {
    if (size() == 0) {
        throw Refusal(path, "there is no group " + quote(label),
                      "The model has none. List them first, as in groups: [young, old].");
    }
    std::string known;
    for (const Dimension& own : list_) {
        known += (are_groups_ ? "The groups are: " : "Those of " + own.name + " are: ") +
                 list_labels(own.labels) + ". ";
    }
    throw Refusal(path, (are_groups_ ? "there is no group " : "there is no label ") + quote(label),
                  known + "In an expression, a name such as `S.0-4` needs backticks.");
}

Axes Dimensions::axes(const Value& setting) const {
    Axes found = 0;
    for (const Value& item :
         setting.is_list() || !setting.given() ? setting.items() : std::vector{setting}) {
        found |= axis(dimension(item.text(), item.path()));
    }
    return found;
}

std::vector<std::size_t> Dimensions::assign(std::size_t dimension, const Value& map,
                                            const std::string& name) const {
    const std::vector<Value> items = map.items();
    const std::size_t none = items.size();
    std::vector<std::size_t> chosen(list_[dimension].size(), none);
    std::size_t others = none;
    for (std::size_t index = 0; index < items.size(); ++index) {
        const Value& item = items[index];
        std::size_t& own =
            item.key() == other_labels ? others : chosen[label(dimension, item.key(), item.path())];
        if (std::exchange(own, index) != none) {
            item.refuse("the " + list_[dimension].name + ' ' + quote(item.key()) +
                            " is given twice",
                        "Keep one.");
        }
    }
    for (std::size_t index = 0; index < chosen.size(); ++index) {
        chosen[index] = chosen[index] != none ? chosen[index] : others;
        if (chosen[index] == none) {
            map.refuse(quote(name) + " has no value for " +
                           describe(Slice().with(dimension, index)),
                       "Add it, or give all the rest one value, as in \"others: 0\".");
        }
    }
    return chosen;
}

std::optional<std::size_t> Dimensions::owner(const std::string& label,
                                             const std::string& path) const {
    Axes exact = 0;
    Axes alike = 0;
    for (std::size_t d = 0; d < size(); ++d) {
        if (const auto found = list_[d].index.find(label)) {
            (list_[d].labels[*found] == label ? exact : alike) |= axis(d);
        }
    }
    const Axes owners = exact != 0 ? exact : alike;
    if (std::popcount(owners) > 1) {
        const std::string& first = list_[first_of(owners)].name;
        throw Refusal(path, quote(label) + " is a label of several dimensions: " + names(owners),
                      "Put the dimension first, as in I." + first + '.' + label + " or {" + first +
                          ": {" + label + ": 1}}.");
    }
    return owners != 0 ? std::optional(first_of(owners)) : std::nullopt;
}

Slice Dimensions::read_labels(const std::string& text, const std::string& path, Axes* next) const {
    Slice slice;
    for (std::string rest = text; !(rest = read_label(rest, path, slice, next)).empty();) {
    }
    return slice;
}

/// Returns what follows it. A label may hold dots, so the longest that fits is taken.
std::string Dimensions::read_label(const std::string& text, const std::string& path, Slice& slice,
                                   Axes* next) const {
    const std::size_t dot = text.find('.');
    const std::optional<std::size_t> named =
        dot != std::string::npos && !(are_groups_ && list_[0].index.find(text))
            ? find(text.substr(0, dot))
            : std::nullopt;
    const std::string rest = named ? text.substr(dot + 1) : text;
    for (std::size_t end = rest.size(); end != std::string::npos && end > 0;
         end = rest.rfind('.', end - 1)) {
        const std::string word = rest.substr(0, end);
        const bool is_next = next != nullptr && word == next_label && size() > 0;
        if (is_next && !named && size() > 1) {
            throw Refusal(path, "\"next\" does not say along which dimension",
                          "Name it, as in \"S -> S." + list_[0].name + ".next\".");
        }
        const std::optional<std::size_t> own =
            named || is_next ? named.value_or(0) : owner(word, path);
        if (!own || !(is_next || list_[*own].index.find(word))) {
            continue;
        }
        if (slice.fixes(*own) || (next != nullptr && (*next & axis(*own)) != 0)) {
            throw Refusal(path, "a name has two labels of " + quote(list_[*own].name), "Keep one.");
        }
        if (is_next) {
            *next |= axis(*own);
        } else {
            slice = slice.with(*own, label(*own, word, path));
        }
        return rest.substr(std::min(end + 1, rest.size()));
    }
    const std::string unknown = size() > 1 ? rest.substr(0, rest.find('.')) : rest;
    if (named) {
        label(*named, unknown, path);
    }
    refuse_label(unknown, path);
}

} // namespace cordon::compartments
