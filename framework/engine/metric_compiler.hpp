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

    /// One of the scenario's metrics or the model's, for a group of the dimensions that it is by.
    Term metric(const MetricRequest& request, const Group& group = {});
    Axes axes_of(const MetricRequest& request) const {
        return system_.dimensions().read(request.by);
    }
    Term translate(const Expression& expression, const Viewpoint& viewpoint) {
        return translate(expression, expression.root(), viewpoint, nullptr);
    }
    /// What another compiler left in its `baselines`.
    Term translate(const BaselineRequest& request);
    /// An expression of parameters alone.
    Term fixed(const Expression& expression, const Syntax& part, const Viewpoint& viewpoint);

    Graph graph;
    std::vector<Reduction> reductions;
    // In `graph`: the day of each `at`, and both ends of each stretch.
    std::vector<Term> sample_days;
    std::vector<Term> stretch_ends;
    std::vector<BaselineRequest> baselines;
    // In the graph of the signals:
    std::vector<Term> samples;
    std::vector<Term> finals;
    std::vector<Term> peaks;
    std::vector<Term> integrands;

private:
    Term translate(const Expression& expression, const Syntax& part, const Viewpoint& viewpoint,
                   const MetricRequest* within);
    std::optional<Term> name(const Expression& expression, const Syntax& part,
                             const Viewpoint& viewpoint, const MetricRequest* within);
    std::optional<Term> reduce(const Expression& expression, const Syntax& call,
                               const Viewpoint& viewpoint);
    /// The metric that a name stands for, and the text of any labels after its own name.
    std::pair<const MetricRequest*, std::string_view>
    find_metric(std::string_view name, const MetricRequest* within) const;
    Term read_metric(const Expression& expression, const Syntax& part, const Group& around,
                     const MetricRequest* within);
    std::optional<Term> across(const Expression& expression, const Syntax& call,
                               const Viewpoint& viewpoint, const MetricRequest* within);
    Term between(const Expression& expression, const Syntax& call, const Viewpoint& viewpoint);
    // metric_values.cpp
    Term without_policy(const Expression& expression, const Syntax& call,
                        const Viewpoint& viewpoint, const MetricRequest* within);
    Term discounted(const Expression& expression, const Syntax& call, const Viewpoint& viewpoint);

    Term record(Reduction::Kind kind, const std::string& text, std::vector<Term>& rows, Term value,
                Term day = -1);
    bool is_models(const MetricRequest* request) const;

    const System& system_;
    const Names& names_;
    SignalCompiler& signal_compiler_;
    const std::vector<MetricRequest>& own_metrics_;
    std::vector<MetricRequest> model_metrics_;
    std::vector<const Part*>
        owners_; ///< Of each of those; of a policy with `each`, its first part.
    std::map<std::pair<const MetricRequest*, Group>, Term>
        compiled_; ///< Negative while being compiled.
    std::map<std::tuple<Reduction::Kind, Term, Term>, Term> recorded_;
    std::map<std::pair<const std::vector<Term>*, Term>, std::size_t>
        rows_;                                 ///< In those four lists.
    std::map<Term, std::size_t> stretch_rows_; ///< Among the peaks.
    std::size_t depth_ = 0;
};

} // namespace cordon
