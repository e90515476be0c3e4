#include "models/compartments/groups.hpp"

#include "common/group_labels.hpp"
#include "models/compartments/group_values.hpp"

#include <cordon/sdk/size_limit.hpp>

namespace cordon::compartments {
namespace {

const Column& label_column(const LabelledTable& table) {
    const Column* const named = table.find("group");
    return named != nullptr ? *named : table.columns().front();
}

void warn_of_odd_groups(const Setup& setup, const LabelledTable& table,
                        std::span<const std::string> labels) {
    const std::string& header = label_column(table).name;
    if (labels.size() > 1 && is_total_label(labels.back())) {
        setup.warn(quote(labels.back()) + " is one of the groups. If it is the total of the " +
                   "others, list those under \"where\".");
    }
    // Nothing tells the header of a column of words from its first label.
    if (table.columns().size() == 1 && header != "column1" &&
        !bands::Tokens(header).take(" group groups age ages name label region class band ")) {
        setup.note(quote(header) + " was taken for the header of the groups' file. If it is the " +
                   "first group, add \"header_row: 0\".");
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
        warn_of_odd_groups(setup, table, labels_);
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
    return read_group_values(setup, setting, header, labels_);
}

} // namespace cordon::compartments
