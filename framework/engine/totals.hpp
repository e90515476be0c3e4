// Totals over groups that the writer of a signal or metric may not have meant.
#pragma once

#include "engine/hinted_checks.hpp"
#include "engine/names.hpp"
#include "engine/written_start.hpp"

#include <map>
#include <string>
#include <utility>

namespace cordon {

class TotalChecks {
public:
    TotalChecks(const System& system, Notes* notes);

    /// Refuses or warns of what a name adds up, or fails to.
    void check(const Expression& expression, const Syntax& name, const Meaning& meaning,
               const Group& around);
    /// The same for the name of a metric that reduces the run for everybody.
    void check_metric(const Expression& expression, const Syntax& name, const Group& around);

private:
    /// What one expression has read so far.
    struct Reading {
        Axes added = 0; ///< The dimensions along which it has added up people.
        /// The model's parameters, plain or computed: each one's total, and the dimensions along
        /// which it counts once.
        std::map<std::string, std::pair<double, Axes>> parameters{};
    };

    void warn(const std::string& text) const;
    void warn_of_sizes(const Reading& reading);
    double total_of(const Meaning& parameter);

    const System& system_;
    Notes* notes_;
    Axes state_axes_ = 0;
    WrittenStart start_{system_};
    StageChecks stages_{system_};
    std::map<std::string, Reading> readings_; ///< By the expression's text.
};

} // namespace cordon
