// The expected value of partial perfect information (EVPPI): what it is worth to learn one drawn
// value before choosing. Regression on that value gives each strategy's expected benefit once it is
// known, so the draws at hand are enough and no run is repeated.
#include "common/decisions/benefit.hpp"
#include "common/table_size.hpp"
#include "joint_fit.hpp"

#include <cordon/sdk/analysis.hpp>

using namespace cordon;
using namespace cordon::decisions;
using information::JointFit;
using information::SplineFit;

namespace {

/// A strategy's cost or effect, a row a draw.
struct Outcome {
    Eigen::VectorXd values;
    JointFit::Fit fit;
};

/// The same, with the part of it that is due to the values which are not being learnt.
struct Split {
    const Eigen::VectorXd* values;
    Eigen::VectorXd others;
};

std::vector<Outcome> fitted(const Benefit::ByStrategy& numbers, const JointFit& joint) {
    std::vector<Outcome> outcomes;
    for (const std::vector<double>& own : numbers) {
        const Eigen::VectorXd values =
            Eigen::Map<const Eigen::VectorXd>(own.data(), std::ssize(own));
        outcomes.push_back({values, joint(values)});
    }
    return outcomes;
}

std::vector<Split> split(std::span<const Outcome> outcomes, const JointFit& joint,
                         std::size_t path) {
    std::vector<Split> parts;
    for (const Outcome& outcome : outcomes) {
        parts.push_back({&outcome.values, joint.of_others(outcome.fit, path)});
    }
    return parts;
}

/// The mean gain from leaving today's best strategy for the best one given the value. Fitting
/// differences from today's best cancels all that the strategies share.
double evppi(const SplineFit& fit, std::span<const Split> costs, std::span<const Split> effects,
             double willingness, const Regret& regret) {
    const Split& cost = costs[regret.best];
    const Split& effect = effects[regret.best];
    Eigen::VectorXd gain = Eigen::VectorXd::Zero(cost.values->size());
    for (std::size_t rival = 0; rival < costs.size(); ++rival) {
        Eigen::VectorXd lead = willingness * (*effects[rival].values - *effect.values) -
                               (*costs[rival].values - *cost.values);
        // One that never leads in a draw cannot on average, whatever a fit overshoots.
        if (lead.maxCoeff() <= 0) {
            continue;
        }
        const Eigen::VectorXd others = willingness * (effects[rival].others - effect.others) -
                                       (costs[rival].others - cost.others);
        // In a posterior, one value tells of the others, and that is part of its worth.
        if (!fit.predicts(others)) {
            lead -= others;
        }
        gain = gain.cwiseMax(fit(lead));
    }
    return std::min(gain.mean(), regret.evpi());
}

class Information {
public:
    static constexpr About about{
        .id = "information",
        .summary = "What it is worth to learn each drawn value before choosing a strategy (EVPPI).",
        .citation = "Strong, Oakley and Brennan 2014, Medical Decision Making 34(3), 311-326"};
    static constexpr std::array settings{
        from_setting,
        minimize_setting,
        maximize_setting,
        cost_setting,
        effect_setting,
        willingness_setting,
        strategy_setting,
        draw_setting,
        column_list("paths", "The values that could be learnt; by default all that were drawn")};

    explicit Information(const Setup& setup) : setup_(setup), benefit_(setup) {}

    Table analyze(const Table& input) const {
        const PairedDraws draws(setup_, input);
        const Benefit::Outcomes found = benefit_.outcomes(input, draws);
        const std::vector<Column> paths = read_paths(input, draws);
        const std::vector<double>& willingness = benefit_.willingness();
        check_table_size(paths.size() * willingness.size(), 4, "paths", "the values of information",
                         "Name fewer paths.");
        std::vector<Regret> regrets;
        for (std::size_t index = 0; !paths.empty() && index < willingness.size(); ++index) {
            regrets.emplace_back(found.net(willingness[index]));
        }
        return tabulate(found, paths, regrets, worth_of(paths, found, regrets));
    }

private:
    std::vector<Column> read_paths(const Table& input, const PairedDraws& draws) const {
        std::vector<Column> paths;
        for (const Formula& formula : Formula::list(setup_, setup_["paths"])) {
            const Column column = formula.numbers(input);
            if (draws.size() > 0) {
                paths.push_back(draws.shared(column,
                                             "Under \"paths\", list drawn values or expressions of "
                                             "them, and no outcome of a strategy."));
            }
        }
        if (paths.empty()) {
            paths = draws.drawn();
        }
        if (paths.empty() && draws.size() > 0) {
            throw Refusal(
                "", "no value is drawn, so there is nothing to learn",
                "Give uncertainty.draw. For a file of your own, name its columns of drawn "
                "values under \"paths\".");
        }
        for (const Column& path : paths) {
            if (!std::ranges::all_of(path.numbers, [](double x) { return std::isfinite(x); })) {
                throw Refusal("paths", quote(path.name) + " has no value in some draws",
                              "Fill it in, or list the others under \"paths\".");
            }
        }
        constexpr std::size_t fewest = 1000; // With 256, errors of a tenth are common.
        if (draws.size() > 0 && draws.size() < fewest) {
            setup_.warn("There are only " + std::to_string(draws.size()) +
                        " draws, so the values of information are rough. Raise uncertainty.samples "
                        "to 1000 or more.");
        }
        return paths;
    }

    /// Where the samples outnumber the rows of a table of draws, rows repeat. A value that tells
    /// all those rows apart would then seem to predict the effect of every other value too.
    static std::size_t independent_draws(const Column& path, std::size_t paths,
                                         std::size_t distinct) {
        const bool tells_all = paths > 1 && group_rows({&path, 1}, path.size()).size() == distinct;
        return tells_all ? distinct : path.size();
    }

    /// As [willingness][path].
    std::vector<std::vector<double>> worth_of(std::span<const Column> paths,
                                              const Benefit::Outcomes& found,
                                              std::span<const Regret> regrets) const {
        std::vector<std::vector<double>> worth(regrets.size());
        if (paths.empty()) {
            return worth;
        }
        const std::size_t distinct = group_rows(paths, paths.front().size()).size();
        const JointFit joint(paths, distinct);
        const std::vector<Outcome> costs = fitted(found.costs, joint);
        const std::vector<Outcome> gains = fitted(found.effects, joint);
        for (std::size_t path = 0; path < paths.size(); ++path) {
            // 31 knots follow a step to within 3% of the draws; each is to rest on 16 draws or
            // more.
            const std::size_t independent = independent_draws(paths[path], paths.size(), distinct);
            const SplineFit fit(paths[path].numbers,
                                1 + std::min<std::size_t>(31, independent / 16), independent);
            const std::vector<Split> spent = split(costs, joint, path);
            const std::vector<Split> gained = split(gains, joint, path);
            for (std::size_t index = 0; index < regrets.size(); ++index) {
                worth[index].push_back(
                    evppi(fit, spent, gained, benefit_.willingness()[index], regrets[index]));
            }
        }
        return worth;
    }

    Table tabulate(const Benefit::Outcomes& found, std::span<const Column> paths,
                   std::span<const Regret> regrets,
                   std::span<const std::vector<double>> worth) const {
        const std::string& unit = benefit_.measure(found).unit;
        Column names{.name = "path", .type = ColumnType::text};
        Column price = Benefit::willingness_column(found);
        Column partial{
            .name = "evppi", .title = "Value of learning it", .unit = unit, .subject = "path"};
        Column whole{.name = "evpi", .title = "Value of perfect information", .unit = unit};
        for (std::size_t index = 0; index < regrets.size(); ++index) {
            std::vector<std::size_t> order(paths.size());
            std::iota(order.begin(), order.end(), std::size_t{0});
            std::ranges::stable_sort(order, std::greater(),
                                     [&](std::size_t path) { return worth[index][path]; });
            for (const std::size_t path : order) {
                names.texts.push_back(paths[path].name);
                price.numbers.push_back(benefit_.willingness()[index]);
                partial.numbers.push_back(worth[index][path]);
                whole.numbers.push_back(regrets[index].evpi());
            }
        }
        Table table{"", {std::move(names), std::move(price), std::move(partial), std::move(whole)}};
        if (!benefit_.is_priced()) {
            table.columns.erase(table.columns.begin() + 1);
        }
        return table;
    }

    Setup setup_;
    Benefit benefit_;
};

} // namespace

CORDON_PLUGIN(Information)
