// Compiling expressions that have a value at each moment of a run.
#pragma once

#include "engine/measures.hpp"
#include "engine/names.hpp"
#include "expression/translate.hpp"

#include <map>
#include <span>
#include <utility>
#include <vector>

namespace cordon {

class MomentCompiler {
public:
    MomentCompiler(const System& system, const Names& names) : system_(system), names_(names) {}

    /// With `latched`, the solver finds the moments at which its comparisons change.
    Term translate(const Expression& expression, const Syntax& part, const Part& owner,
                   bool latched);

    Graph& graph() { return graph_; }
    Term read(Address address) {
        return graph_.input(static_cast<std::size_t>(address.bank), address.row);
    }
    const std::vector<Term>& latch_indicators() const { return indicators_; }
    const std::vector<std::string>& latch_texts() const { return texts_; }

    Reading compile(std::span<const Term> terms) const;
    bool reads_policy_outputs(std::span<const Term> terms) const;
    bool oscillates(std::span<const Term> terms) const;

private:
    Term latch(Term difference, bool strict);
    Term rate(const Expression& expression, const Syntax& call, const Part& owner);

    const System& system_;
    const Names& names_;
    Graph graph_;
    std::map<std::pair<Term, bool>, Term> latches_;
    std::vector<Term> indicators_;
    std::vector<std::string> texts_;
};

} // namespace cordon
