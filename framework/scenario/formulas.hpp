// The scenario's own `parameters`, and the expressions that stand for numbers outside its plugins.
#pragma once

#include "plugin/scenario_values.hpp"
#include "scenario/fields.hpp"
#include "scenario/variant.hpp"

#include <map>
#include <string>

namespace cordon {

/// Checks the names, and drops those that are set to null. Throws InputError.
Node read_parameters(Node block);

/// Computes the numbers that shape a study, such as its bounds and tolerances, once for a variant.
/// They may name `parameters`, and any number that the scenario writes out.
class StudyFormulas {
public:
    /// The variant's plugins, parameters and horizon must have been read. It must outlive this.
    explicit StudyFormulas(const Variant& variant);

    /// The block, with a number in place of each such expression. Throws InputError.
    Node computed(Node block, const KeyTable& table);
    /// Gives a law that follows other values its typical one, where the scenario writes enough.
    void find_typical(Distribution& law) const;
    /// The paths that they read, each with one that reads it.
    const std::map<std::string, std::string>& pinned() const { return pinned_; }

private:
    void compute_keys(Node& block, const std::string& path, const KeyTable& table);
    void compute_all(Node& node, const std::string& path, bool may_be_day);

    std::optional<double> try_to_compute(const Node& text) const;

    ScenarioValues values_;
    std::map<std::string, std::string> pinned_;
};

} // namespace cordon
