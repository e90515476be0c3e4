// Compiling metrics: expressions that reduce a whole run to one number.
#pragma once

#include "engine/signal_compiler.hpp"

#include <map>
#include <string>
#include <utility>
#include <vector>

namespace cordon {

/// Its graph reads one bank, a run's record: the inputs, and then the reductions.
class MetricCompiler {
public:
    MetricCompiler(const System& system, const Names& names, SignalCompiler& compiler,
                   const std::vector<MetricRequest>& own_metrics);

    /// The model's metrics; if it names none, each state's final value and the infected ones'
    /// peaks. Those of the policies follow.
    const std::vector<MetricRequest>& model_metrics() const { return model_metrics_; }

    /// One of the scenario's metrics or the model's.
    Term metric(const MetricRequest& request);
    Term translate(const Expression& expression, const Part& owner) {
        return translate(expression, expression.root(), owner, nullptr);
    }
    /// What another compiler left in its `baselines`.
    Term translate(const BaselineRequest& request);
    /// An expression of parameters alone.
    Term fixed(const Expression& expression, const Syntax& part, const Part& owner);

    Graph graph;
    std::vector<Reduction> reductions;
    std::vector<Term> sample_days; ///< In `graph`.
    std::vector<BaselineRequest> baselines;
    // In the graph of the signals:
    std::vector<Term> samples;
    std::vector<Term> finals;
    std::vector<Term> peaks;
    std::vector<Term> integrands;

private:
    Term translate(const Expression& expression, const Syntax& part, const Part& owner,
                   const MetricRequest* within);
    std::optional<Term> name(const Expression& expression, const Syntax& part, const Part& owner,
                             const MetricRequest* within);
    std::optional<Term> reduce(const Expression& expression, const Syntax& call, const Part& owner);
    // metric_values.cpp
    Term without_policy(const Expression& expression, const Syntax& call, const Part& owner,
                        const MetricRequest* within);
    Term discounted(const Expression& expression, const Syntax& call, const Part& owner);

    Term record(Reduction::Kind kind, const std::string& text, std::vector<Term>& rows, Term value,
                Term day = -1);
    bool is_models(const MetricRequest* request) const;

    const System& system_;
    const Names& names_;
    SignalCompiler& signal_compiler_;
    const std::vector<MetricRequest>& own_metrics_;
    std::vector<MetricRequest> model_metrics_;
    std::vector<const Part*> owners_;               ///< Of each of those.
    std::map<const MetricRequest*, Term> compiled_; ///< Negative while being compiled.
    std::map<std::tuple<Reduction::Kind, Term, Term>, Term> recorded_;
    std::size_t depth_ = 0;
};

} // namespace cordon
