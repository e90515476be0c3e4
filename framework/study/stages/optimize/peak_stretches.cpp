#include "study/stages/optimize/peak_stretches.hpp"

#include "expression/translate.hpp"
#include "study/stages/optimize/level_days.hpp"

#include <fmt/format.h>

#include <set>

namespace cordon {
namespace {

/// Where no level changes, so many stretches of the horizon tell the waves of an epidemic apart.
constexpr std::size_t even_stretches = 16;
/// A value that sags within a piece is at its limit at both ends, which is a corner again unless
/// the piece is halved. That doubles the steps of a run, so more pieces than these are halved
/// only once a search has stalled.
constexpr std::size_t most_halved_pieces = 64;
/// For all peaks together. Each is a constraint of every step that SLSQP takes.
constexpr std::size_t most_stretches = 2048;

/// A metric's text, cut around its first peak.
struct PeakInText {
    std::string before;
    std::string function; ///< "max" or "min".
    std::vector<std::string> arguments;
    std::string after;

    std::string within(std::string from, std::string to) const {
        if (arguments.size() == 3) {
            from = fmt::format("max({}, {})", from, arguments[1]);
            to = fmt::format("min({}, {})", to, arguments[2]);
        }
        return fmt::format("{}{}_between({}, {}, {}){}", before, function, arguments[0], from, to,
                           after);
    }
    /// One for each two neighbours among `ends`.
    std::vector<std::string> within(std::span<const std::string> ends) const {
        std::vector<std::string> parts;
        for (std::size_t k = 1; k < ends.size(); ++k) {
            parts.push_back(within(ends[k - 1], ends[k]));
        }
        return parts;
    }
};

/// Looks through a metric and those that it names.
class PeakFinder {
public:
    PeakFinder(const Variant& scenario, const Simulation& simulation)
        : where_(scenario.optimize->where) {
        for (const MetricRequest& own : scenario.metrics.value_or(std::vector<MetricRequest>())) {
            definitions_.emplace_back(own.name, own.expression.text());
        }
        for (const Variable& own : simulation.model_metrics()) {
            definitions_.emplace_back(own.name, own.expression);
        }
    }

    std::optional<PeakInText> find(const std::string& metric) {
        visited_.clear();
        return in_text(metric);
    }

private:
    std::optional<PeakInText> in_text(const std::string& text) {
        const Expression expression(text, where_);
        return in_part(expression, expression.root());
    }

    std::optional<PeakInText> in_part(const Expression& expression, const Syntax& part) {
        const std::string before = expression.text().substr(0, part.offset);
        const std::string after = expression.text().substr(part.offset + part.length);
        const bool is_whole = part.is_call("max") || part.is_call("min");
        const bool is_between = part.is_call("max_between") || part.is_call("min_between");
        if ((is_whole && part.arguments.size() == 1) ||
            (is_between && part.arguments.size() == 3)) {
            PeakInText peak{before, part.name.substr(0, 3), {}, after};
            for (const Syntax& argument : part.arguments) {
                peak.arguments.push_back(expression.text_of(argument));
            }
            return peak;
        }
        if (part.kind == Syntax::Kind::name) {
            std::optional<PeakInText> peak = in_definition(part.name);
            if (peak) {
                peak->before.insert(0, before + '(');
                peak->after += ')' + after;
            }
            return peak;
        }
        for (std::size_t k = 0; k < part.arguments.size() && is_built_in(part); ++k) {
            if (std::optional<PeakInText> peak = in_part(expression, part.arguments[k])) {
                return peak;
            }
        }
        return std::nullopt;
    }

    /// The scenario's metric comes first. Within it, its own name means the model's.
    std::optional<PeakInText> in_definition(const std::string& name) {
        for (std::size_t k = 0; k < definitions_.size(); ++k) {
            if (definitions_[k].first == name && visited_.insert(k).second) {
                return in_text(definitions_[k].second);
            }
        }
        return std::nullopt;
    }

    Location where_;
    std::vector<std::pair<std::string, std::string>> definitions_;
    std::set<std::size_t> visited_;
};

/// The ends of the stretches, from day 0 to the horizon. They are expressions, and so follow the
/// policy's own days through sweeps and searches.
std::vector<std::string> stretch_ends(const Variant& scenario, const Simulation& simulation,
                                      std::size_t most, bool halves_all) {
    const LevelDays levels(simulation, Bounds(scenario.optimize->vary, simulation).inputs);
    std::map<double, std::string> cuts;
    if (!levels.levels.empty()) {
        const std::vector<double> days = levels.days(simulation.point());
        for (std::size_t k = 0; k < days.size(); ++k) {
            if (std::isfinite(days[k])) {
                cuts.try_emplace(days[k], levels.expressions[k]);
            }
        }
    }
    if (halves_all || cuts.size() <= most_halved_pieces) {
        std::map<double, std::string> middles;
        for (auto cut = cuts.begin(); cut != cuts.end(); ++cut) {
            // The last piece's end is not known, so it is taken to be as long as the one before.
            if (const auto next = std::next(cut); next != cuts.end()) {
                middles[(cut->first + next->first) / 2] =
                    fmt::format("(({}) + ({})) / 2", cut->second, next->second);
            } else if (cut != cuts.begin()) {
                middles[(3 * cut->first - std::prev(cut)->first) / 2] =
                    fmt::format("(3 * ({}) - ({})) / 2", cut->second, std::prev(cut)->second);
            }
        }
        cuts.merge(middles);
    }
    const double horizon = simulation.point().back();
    const double spacing = horizon / even_stretches;
    for (std::size_t k = 1; k < even_stretches; ++k) {
        const double day = spacing * static_cast<double>(k);
        const auto next = cuts.lower_bound(day - spacing / 2);
        if (next == cuts.end() || next->first > day + spacing / 2) {
            cuts.try_emplace(day, fmt::format("horizon * {} / {}", k, even_stretches));
        }
    }
    std::vector<std::string> ends{"0"};
    const std::size_t stride = cuts.size() / most + 1;
    for (std::size_t k = 0; const auto& [day, text] : cuts) {
        if (++k % stride == 0) {
            ends.push_back(text);
        }
    }
    ends.emplace_back("horizon");
    return ends;
}

} // namespace

PeakStretches declare_stretches(Context& context, const Variant& scenario, Needs& needs) {
    PeakStretches stretches;
    if (scenario.optimize->method != Optimization::Method::gradient || scenario.uncertainty) {
        return stretches;
    }
    // The model's metrics and the policy's days are known only once their plugins are set up.
    const Simulation simulation(context, scenario,
                                {.varied = needs.varied, .staged = needs.staged});

    PeakFinder finder(scenario, simulation);
    std::map<std::string, PeakInText> peaks;
    for (const Expression& extra : needs.extras) {
        if (std::optional<PeakInText> peak = finder.find(extra.text())) {
            peaks.emplace(extra.text(), std::move(*peak));
        }
    }
    const Location& where = scenario.optimize->where;
    if (const std::optional<std::string> signal = simulation.objective_signal()) {
        if (std::optional<PeakInText> peak = finder.find(*signal)) {
            stretches.objective = *signal;
            if (peaks.emplace(*signal, std::move(*peak)).second) {
                needs.extras.emplace_back(*signal, where);
            }
        }
    }
    if (peaks.empty()) {
        return stretches;
    }
    const std::size_t most = std::max<std::size_t>(most_stretches / peaks.size(), 1);
    const std::vector<std::string> ends = stretch_ends(scenario, simulation, most, false);
    const std::vector<std::string> halved = stretch_ends(scenario, simulation, most, true);
    for (const auto& [metric, peak] : peaks) {
        for (const std::string& part : stretches.of_metric[metric] = peak.within(ends)) {
            needs.extras.emplace_back(part, where);
        }
        if (halved.size() > ends.size()) {
            stretches.halved[metric] = peak.within(halved);
        }
    }
    return stretches;
}

} // namespace cordon
