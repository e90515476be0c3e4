// The groups, such as ages, into which every compartment is split.
#pragma once

#include <cordon/sdk/setup.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cordon::compartments {

/// The key that stands for the groups that a map of values leaves out.
inline constexpr const char* other_groups = "others";
/// In a flow, the group after the source's.
inline constexpr const char* next_group = "next";

inline std::string quote(const std::string& text) { return '"' + text + '"'; }

/// Returns `text`, unless it is too long for a name, title or unit, which each state repeats.
std::string brief(std::string text, const Value& place);

/// Whether a setting is a map that names a file or another scenario.
bool names_table(const Value& setting);

class Groups {
public:
    explicit Groups(const Setup& setup);

    bool given() const { return !labels_.empty(); }
    /// A model without groups has one, with no label.
    std::size_t size() const { return given() ? labels_.size() : 1; }
    const std::vector<std::string>& labels() const { return labels_; }
    /// As "S.young".
    std::string name(const std::string& base, std::size_t group) const {
        return given() ? base + '.' + labels_[group] : base;
    }

    /// As "Susceptible (young)".
    std::string title(const std::string& base, std::size_t group) const {
        return given() && !base.empty() ? base + " (" + labels_[group] + ')' : base;
    }

    /// Refuses an unknown label at `path`.
    std::size_t index(const std::string& label, const std::string& path) const;
    /// The column `header` of the table that `setting` names, in the order of the groups.
    std::vector<double> column(const Setup& setup, const Value& setting,
                               const std::string& header) const;

private:
    void add(const std::string& label, const Value& place);

    std::vector<std::string> labels_;
};

} // namespace cordon::compartments
