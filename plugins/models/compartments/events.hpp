// Changes of the states at an instant: on given days, or when a condition comes to hold.
#pragma once

#include "models/compartments/equations.hpp"

#include <cordon/sdk/flow_table.hpp>

#include <cstddef>
#include <optional>
#include <vector>

namespace cordon::compartments {

class Occurrence {
public:
    /// Of one of the model's events. Adds rows of memory to the layout.
    Occurrence(const Setup& setup, const Description& model, std::size_t index,
               Equations& equations, Terms& terms, Layout& layout);

    const char* name() const { return event_->name.c_str(); }
    /// For the routines whose rows `is_due` and `apply` take. There may be no condition.
    const std::vector<Term>& condition() const { return condition_; }
    const std::vector<Term>& values() const { return values_; }

    /// Once the stored terms are in memory.
    void start(Rows<double> memory) const;
    /// The next of its days, which is infinite if none is left.
    double next_day(Rows<double> memory) const;
    /// Whether it happens now, in any cell. Notes in memory that it has.
    bool is_due(const Lane& lane, Rows<const double> condition);
    /// After `is_due`.
    void apply(Rows<const double> values, const EventSink& sink) const;

private:
    /// One call of the sink.
    struct Action {
        enum class Kind : std::uint8_t { move, count, uncount, set };

        Kind kind;
        std::size_t from;
        std::size_t to;
        std::size_t value; ///< Its row.
        std::size_t cell;  ///< Of the condition.
    };

    void add_flows(const Description& model, std::size_t index, Equations& equations, Terms& terms);
    void add_settings(const Setup& setup, const Description& model, Equations& equations,
                      Terms& terms, const Layout& layout);
    /// Returns the first of its rows.
    std::size_t add_value(Term term, Axes shape, Terms& terms);

    const Event* event_;
    /// Rows of memory.
    std::optional<std::size_t> day_;
    std::optional<std::size_t> every_;
    std::size_t past_ = 0; ///< How many of its days have gone by; or, by cell, whether it held.
    Axes condition_shape_ = 0;
    std::vector<Term> condition_;
    std::vector<Term> values_;
    std::size_t value_rows_ = 0;
    std::vector<Action> actions_;
    std::vector<bool> due_; ///< For each cell of the condition.
};

} // namespace cordon::compartments
