// Compiling signals: expressions that have a value at each moment of a run.
#pragma once

#include "engine/measures.hpp"
#include "engine/names.hpp"
#include "engine/totals.hpp"
#include "expression/translate.hpp"

#include <span>
#include <vector>

namespace cordon {

class SignalCompiler {
public:
    SignalCompiler(const System& system, const Names& names, Notes* notes)
        : totals(system, notes), system_(system), names_(names), graph_(names.new_graph()) {}

    /// With `latched`, the solver finds the moments at which its comparisons change.
    Term translate(const Expression& expression, const Syntax& part, const Viewpoint& viewpoint,
                   bool latched);

    Graph& graph() { return graph_; }
    Term read(Address address) {
        return graph_.input(static_cast<std::size_t>(address.bank), address.row);
    }
    Term read(const Meaning& meaning) {
        return names_.read(graph_, meaning, static_cast<std::size_t>(meaning.address.bank));
    }
    const Latches& latches() const { return latches_; }
    const std::vector<std::string>& latch_texts() const { return texts_; }

    SignalRoutine compile(std::span<const Term> terms) const;
    bool reads_policy_outputs(std::span<const Term> terms) const;
    bool oscillates(std::span<const Term> terms) const;

    TotalChecks totals;

private:
    Term rate(const Expression& expression, const Syntax& call, const Viewpoint& viewpoint);

    const System& system_;
    const Names& names_;
    Graph graph_;
    Latches latches_;
    Layout latch_rows_; ///< Counts the rows of `Bank::latches`.
    std::vector<std::string> texts_;
};

} // namespace cordon
