// What the host questions on a model's hints; see methods/model_hints.hpp.
#pragma once

#include "engine/names.hpp"
#include "engine/written_start.hpp"

#include <map>
#include <string>

namespace cordon {

void note_late_events(const System& system, Notes& notes);

/// With stages, sigma * E is not the number who leave E today, so as a signal it miscounts cases.
class StageChecks {
public:
    explicit StageChecks(const System& system);

    /// Call it for each name of an expression.
    void check(const Expression& expression, const Syntax& name, const Meaning& meaning,
               WrittenStart& start, Notes& notes);

private:
    const System& system_;
    std::map<std::string, std::size_t> rate_rows_; ///< Among the outputs, by compartment.
    /// By an expression's text and a name's place in it: its value, or NaN if that changes.
    std::map<std::string, std::map<std::size_t, double>> values_;
};

} // namespace cordon
