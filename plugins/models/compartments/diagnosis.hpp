// Which flow is at fault when the host gives up a run, and what to write instead.
#pragma once

#include "models/compartments/description.hpp"
#include "models/compartments/terms.hpp"
#include "models/compartments/transitions.hpp"

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

/// Looks at one run, at the start of the step on which it failed. Each answer is empty if no flow
/// is clearly to blame.
class Diagnosis {
public:
    /// The rate of each move in that run, at another time and with other states.
    using Rates = std::function<std::vector<double>(double t, std::span<const double> states)>;

    /// `amounts` has the term of each flow.
    Diagnosis(const Description& model, const Terms& terms, std::span<const Term> amounts,
              std::span<const Move> moves, const Lane& lane, Rates rates_at);

    std::string below_zero(std::size_t state) const;
    std::string not_finite() const;
    std::string stiff() const;
    /// `latch` is the term that reads the latch which keeps changing.
    std::string endless_switching(Term latch) const;

private:
    std::string overdrawn_in_a_day(std::size_t state) const;
    std::string run_out() const;
    std::string undefined_flow(std::span<const double> rates) const;
    const Flow& flow_of(std::size_t move) const { return model_.flows[moves_[move].flow]; }
    /// As: The flow "S.old -> V.old"
    std::string subject(std::size_t move) const;
    const std::string& source_name(std::size_t move) const;
    /// Whether `term` is made from the state that a move leaves.
    bool reads_source(Term term, std::size_t move) const;
    /// Whether its flow is made from a term that passes `test`.
    bool has_part(std::size_t move, const std::function<bool(const Terms::Node&)>& test) const;

    const Description& model_;
    const Terms& terms_;
    std::span<const Term> amounts_;
    std::span<const Move> moves_;
    Rates rates_at_;
    double t_;
    std::vector<double> states_;
    std::vector<double> rates_;
};

} // namespace cordon::compartments
