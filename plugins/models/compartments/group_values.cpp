#include "models/compartments/group_values.hpp"

#include "models/compartments/group_bands.hpp"
#include "models/compartments/label_values.hpp"

#include <cmath>
#include <numeric>

namespace cordon::compartments {
namespace {

double total_of(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Finds each group's value among those of a table's own labels.
class GroupMatcher {
public:
    GroupMatcher(const TableSource& source, const std::string& name,
                 std::span<const std::string> groups, const std::vector<std::string>& labels)
        : source_(source), table_(source.table), name_(name), groups_(groups), labels_(labels) {}

    std::vector<double> match(const std::vector<double>& values) const {
        if (const auto groups = match_groups(labels_, groups_)) {
            return place(values, *groups);
        }
        if (labels_.size() == groups_.size() && are_meaningless(labels_, groups_)) {
            source_.note("has no labels that name the groups, so its values go by their order: " +
                         list_labels(groups_) + '.');
            return values;
        }
        return add_bands(values);
    }

private:
    std::vector<double> place(std::span<const double> values,
                              std::span<const std::size_t> groups) const {
        std::vector<double> placed(groups_.size(), missing);
        for (std::size_t label = 0; label < values.size(); ++label) {
            if (!std::isnan(std::exchange(placed[groups[label]], values[label]))) {
                table_.refuse("has two rows for " + quote(groups_[groups[label]]), "Keep one.");
            }
        }
        for (std::size_t group = 0; group < placed.size(); ++group) {
            if (std::isnan(placed[group])) {
                table_.refuse("has no row for " + quote(groups_[group]), "Give each group a row.");
            }
        }
        warn_of_thousands(values);
        return placed;
    }

    /// Whether the names, of the value and of its column, say that it counts people.
    bool counts_people(std::span<const double> values) const {
        const Value header = source_.setting["columns"][name_];
        const std::string names = name_ + ' ' + (header.given() ? header.text() : "");
        // Shares of the whole population add up as people do. Shares of each band do not.
        if (std::ranges::max(values) <= 1 && std::ranges::any_of(values, is_fractional)) {
            return std::abs(total_of(values) - 1) < 0.01 && has_word(names, people_words);
        }
        if (has_word(names, " rate ratio share per percent pct % / proportion prop fraction mean"
                            " prevalence incidence risk coverage density contacts ")) {
            return false;
        }
        return has_word(names, people_words) ||
               (source_.setting.path().starts_with("initial.") &&
                (std::ranges::none_of(values, is_fractional) || std::ranges::max(values) > 100));
    }

    static bool is_fractional(double value) { return std::abs(value - std::round(value)) > 1e-5; }

    void warn_of_thousands(std::span<const double> values) const {
        // No country's population in thousands comes to this.
        constexpr double surely_people = 1e7;
        if (counts_people(values) && std::ranges::max(values) > 1 &&
            total_of(values) < surely_people && std::ranges::any_of(values, is_fractional) &&
            !has_word(name_, " thousands millions ")) {
            source_.warn("holds fractions of people, " + to_text(std::round(total_of(values))) +
                         " in all. If it is in thousands, read it into a parameter called " +
                         "\"thousands\", and write " + name_ + ": 1000 * thousands.");
        }
    }

    [[noreturn]] void refuse_labels(bool are_ages) const {
        const auto stranger = std::ranges::find_if(labels_, [&](const std::string& label) {
            return !find_label(label, groups_) && (are_ages || !bands::parse(label));
        });
        if (are_meaningless(labels_, groups_)) {
            table_.refuse(
                "has " + std::to_string(labels_.size()) + " values for " +
                    std::to_string(groups_.size()) + " groups, and no labels but numbers",
                "Give each group one value, or label the values with their ages, as 0-4.");
        }
        table_.refuse("has the label " + quote(stranger != labels_.end() ? *stranger : labels_[0]) +
                          ", which is none of the groups",
                      "They are: " + list_labels(groups_) +
                          (are_ages ? ". For bands of ages to add up into them, name them by their "
                                      "ages too, as in groups: [0-19, 20-64, 65+]."
                                    : "."));
    }

    std::vector<double> add_bands(std::span<const double> values) const {
        const std::vector<AgeBand> ages = age_bands(labels_);
        const std::vector<AgeBand> group_ages = age_bands(groups_);
        if (ages.empty() || group_ages.empty()) {
            refuse_labels(!ages.empty());
        }
        std::vector<double> sums;
        std::vector<std::string> added;
        std::vector<std::string> unused = labels_;
        for (const std::vector<std::size_t>& members : bands_of_groups(table_, labels_, groups_)) {
            const std::string& group = groups_[sums.size()];
            if (members.size() > 1 && !source_.sums_rows() && !counts_people(values)) {
                table_.refuse("has several bands for the group " + quote(group) + ", and " +
                                  quote(name_) +
                                  " may be a rate or a share, which cannot be added up",
                              "Give one value for each group. If these are numbers of people, add "
                              "\"duplicates: sum\".");
            }
            if (members.size() > 1) {
                added.push_back(quote(labels_[members.front()]) + " to " +
                                quote(labels_[members.back()]) + " into " + quote(group));
            }
            constexpr double few_are_older = 100;
            const double end = ages[members.back()].to;
            if (end < std::min(group_ages[sums.size()].to, few_are_older)) {
                source_.warn("has nobody aged " + to_text(end) + " or more for the group " +
                             quote(group) + '.');
            }
            sums.push_back(0);
            for (const std::size_t label : members) {
                sums.back() += values[label];
                if (std::erase(unused, labels_[label]) == 0) {
                    table_.refuse("has the band " + quote(labels_[label]) +
                                      ", which is in two groups",
                                  "Let the groups' ages not overlap.");
                }
            }
        }
        if (!added.empty()) {
            source_.note("has bands that were added up: " + list_labels(added) + '.');
        }
        if (!unused.empty()) {
            source_.warn(
                "has bands that are in no group, and are left out: " + list_labels(unused) + '.');
        }
        warn_of_thousands(values);
        return sums;
    }

    static constexpr std::string_view people_words =
        " n pop population populations size sizes people persons residents inhabitants count counts"
        " thousands millions ";

    const TableSource& source_;
    const LabelledTable& table_;
    const std::string& name_;
    std::span<const std::string> groups_;
    const std::vector<std::string>& labels_;
};

} // namespace

std::vector<double> read_group_values(const TableSource& source, const std::string& name,
                                      std::span<const std::string> groups, const Column* labels) {
    const LabelValues own = read_label_values(source, name, groups, labels);
    return GroupMatcher(source, name, groups, own.labels).match(own.values);
}

} // namespace cordon::compartments
