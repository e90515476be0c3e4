#include "models/compartments/groups.hpp"

#include "common/labelled_table.hpp"

#include <cordon/sdk/size_limit.hpp>

#include <cmath>

namespace cordon::compartments {
namespace {

const Column& label_column(const LabelledTable& table) {
    const Column* const named = table.find("group");
    return named != nullptr ? *named : table.columns().front();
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

bool names_table(const Value& setting) {
    return setting.is_map() && (setting["file"].given() || setting["scenario"].given());
}

Groups::Groups(const Setup& setup) {
    const Value setting = setup["groups"];
    const auto check_count = [&](std::size_t count) {
        if (count > limits::groups.value()) {
            setting.refuse("the model has " + with_commas(count) + " groups, over " +
                               limits::groups.describe(),
                           limits::groups.remedy("Merge some."));
        }
    };
    if (setting.is_list()) {
        check_count(setting.items().size());
        for (const Value& item : setting.items()) {
            add(brief(item.text(), item), item);
        }
    } else if (names_table(setting)) {
        const LabelledTable table(setup, setting);
        check_count(table.rows());
        for (std::size_t row = 0; row < table.rows(); ++row) {
            add(brief(table.label(label_column(table), row), setting), setting);
        }
    }
    if (setting.given() && !given()) {
        setting.refuse("\"groups\" must list the groups' labels",
                       "Write groups: [young, old], or groups: {file: ages.csv}. Their sizes go "
                       "under \"parameters\" or \"initial\".");
    }
}

void Groups::add(const std::string& label, const Value& place) {
    if (label.empty() || label == other_groups || label == next_group || label == "file" ||
        label == "scenario" || label.find('`') != std::string::npos ||
        label.find("->") != std::string::npos) {
        place.refuse(quote(label) + " cannot be the label of a group",
                     "Avoid others, next, file and scenario, and the signs ` and ->.");
    }
    if (std::ranges::count(labels_, label) > 0) {
        place.refuse("the group " + quote(label) + " is listed twice", "Keep one.");
    }
    labels_.push_back(label);
}

std::size_t Groups::index(const std::string& label, const std::string& path) const {
    const auto found = find_label(label, labels_);
    if (!found) {
        throw Refusal(path, "there is no group " + quote(label),
                      given() ? "The groups are: " + list_labels(labels_) +
                                    ". In an expression, a name such as `S.0-4` needs backticks."
                              : "The model has none. List them first, as in groups: [young, old].");
    }
    return *found;
}

std::vector<double> Groups::column(const Setup& setup, const Value& setting,
                                   const std::string& header) const {
    const LabelledTable table(setup, setting);
    const Column* const numbers = table.find(header);
    if (numbers == nullptr) {
        table.refuse("has no column " + quote(header),
                     "Its columns are: " + list_labels(table.headers()) +
                         ". Choose one with {file: FILE, columns: {" + header + ": HEADER}}.");
    }
    std::vector<double> values(size(), missing);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::size_t group = table.choice(label_column(table), row, labels_, "groups");
        if (!std::isnan(std::exchange(values[group], table.number(*numbers, row, any_number)))) {
            table.refuse("has two rows for " + quote(labels_[group]), "Keep one.");
        }
    }
    for (std::size_t group = 0; group < size(); ++group) {
        if (std::isnan(values[group])) {
            table.refuse("has no row for " + quote(labels_[group]), "Give each group a row.");
        }
    }
    return values;
}

} // namespace cordon::compartments
