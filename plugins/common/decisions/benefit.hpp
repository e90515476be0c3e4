// What a decision aims at: one goal, or an effect that is worth a price.
#pragma once

#include "common/decisions/paired_draws.hpp"

#include <algorithm>
#include <cctype>
#include <optional>
#include <string>
#include <vector>

namespace cordon::decisions {

inline constexpr Setting from_setting{"from", Type::table, "draws", "The table of draws"};
inline constexpr Setting minimize_setting{"minimize", Type::expression, optional,
                                          "A column, or an expression, in which less is better"};
inline constexpr Setting maximize_setting{"maximize", Type::expression, optional,
                                          "One in which more is better"};
inline constexpr Setting cost_setting{"cost", Type::expression, optional,
                                      "The cost, in place of one goal"};
inline constexpr Setting effect_setting{"effect", Type::expression, optional,
                                        "What that buys; more is better, as with QALYs"};
inline constexpr Setting willingness_setting{.name = "willingness_to_pay",
                                             .type = Type::number,
                                             .fallback = optional,
                                             .help = "What a unit of effect is worth",
                                             .range = non_negative,
                                             .shape = Shape::list};

inline std::string lowered(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    return text;
}

/// As "euros per QALY" or "per death averted", or else "per unit of benefit".
inline std::string ratio_unit(const Column& cost, const Column& effect) {
    const std::string& title = title_of(effect);
    const bool title_says_more = lowered(title).starts_with(lowered(effect.unit));
    std::string unit = title_says_more ? title : effect.unit;
    std::ranges::replace(unit, '_', ' ');
    const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0; };
    const std::string noun = unit.substr(0, unit.find(' '));
    if (noun.size() > 2 && noun.ends_with('s') && !noun.ends_with("ss") && !noun.ends_with("ves") &&
        !noun.ends_with("ies") && std::ranges::all_of(noun, is_letter)) {
        const bool is_acronym = lowered(noun.substr(1)) != noun.substr(1);
        unit = (is_acronym ? noun : lowered(noun)).substr(0, noun.size() - 1) +
               unit.substr(noun.size());
    } else if (title_says_more ? effect.unit.empty() : unit.starts_with("share")) {
        unit = "unit of " + title;
    }
    return cost.unit + (cost.unit.empty() ? "per " : " per ") + unit;
}

inline void refuse_objective_as_gain(const Formula& gain) {
    if (gain.text() == "objective") {
        gain.refuse("less is always better in \"objective\", which is the negative of what an "
                    "objective maximises",
                    "Write \"minimize: objective\", or as an effect \"-objective\".");
    }
}

/// With deaths as the effect, every answer would be the reverse of the right one.
inline void question_effect(const Setup& setup, const Formula& effect) {
    refuse_objective_as_gain(effect);
    const std::string text = lowered(effect.text());
    const auto has = [&](const char* word) { return text.find(word) != std::string::npos; };
    constexpr std::array harms{"death",  "dead",  "daly",      "yll",
                               "infect", "cases", "admission", "lost"};
    constexpr std::array gains{"-", "avert", "avoid", "prevent", "saved", "gain", "fewer", "free"};
    if (std::ranges::any_of(harms, has) && std::ranges::none_of(gains, has)) {
        setup.warn("More of " + quote(effect.text()) +
                   " is taken to be better. If less is, write: effect: -(" + effect.text() + ')');
    }
}

/// The net benefit is willingness × effect − cost. A goal to minimise is a cost with no effect,
/// and one to maximise an effect at a willingness of 1.
class Benefit {
public:
    using ByStrategy = std::vector<std::vector<double>>; ///< [strategy][draw]

    /// The outcomes of one input.
    struct Outcomes {
        Column cost{};
        Column effect{};
        ByStrategy costs{};
        ByStrategy effects{};

        ByStrategy net(double willingness) const {
            ByStrategy benefits = effects;
            for (std::size_t strategy = 0; strategy < benefits.size(); ++strategy) {
                std::ranges::transform(
                    effects[strategy], costs[strategy], benefits[strategy].begin(),
                    [&](double gained, double spent) { return willingness * gained - spent; });
            }
            return benefits;
        }
    };

    explicit Benefit(const Setup& setup) {
        const auto has = [&](const char* name) { return setup[name].given(); };
        is_priced_ = has("cost") || has("effect") || has("willingness_to_pay");
        if ((is_priced_ ? 1 : 0) + (has("minimize") ? 1 : 0) + (has("maximize") ? 1 : 0) != 1) {
            throw Refusal("", "a decision needs one aim",
                          "Give minimize, or maximize, or else cost, effect and "
                          "willingness_to_pay.");
        }
        if (is_priced_ && !(has("cost") && has("effect") && has("willingness_to_pay"))) {
            throw Refusal(
                "", "cost, effect and willingness_to_pay are needed together",
                "For example: cost: cost, effect: qalys, willingness_to_pay: [20000, 50000]");
        }
        if (const Value cost = setup[is_priced_ ? "cost" : "minimize"]; cost.given()) {
            cost_.emplace(setup, cost);
        }
        if (const Value effect = setup[is_priced_ ? "effect" : "maximize"]; effect.given()) {
            refuse_objective_as_gain(effect_.emplace(setup, effect));
        }
        if (is_priced_) {
            read_willingness(setup["willingness_to_pay"]);
            question_effect(setup, *effect_);
        }
    }

    bool is_priced() const { return is_priced_; }
    bool minimizes() const { return !effect_; }
    /// In rising order.
    const std::vector<double>& willingness() const { return willingness_; }

    Outcomes outcomes(const Table& input, const PairedDraws& draws) const {
        const auto read = [&](const std::optional<Formula>& formula, Column& column) {
            if (!formula) {
                return ByStrategy(draws.strategies(), std::vector<double>(draws.size()));
            }
            column = formula->numbers(input);
            return draws.outcomes(column, *formula);
        };
        Outcomes found;
        found.costs = read(cost_, found.cost);
        found.effects = read(effect_, found.effect);
        return found;
    }

    /// The column in whose unit benefits are.
    const Column& measure(const Outcomes& found) const { return cost_ ? found.cost : found.effect; }

    static Column willingness_column(const Outcomes& found) {
        return {.name = "willingness_to_pay",
                .title = "Willingness to pay",
                .unit = ratio_unit(found.cost, found.effect)};
    }

private:
    void read_willingness(const Value& setting) {
        constexpr std::size_t most = 1000;
        const std::vector<Value> items = setting.items();
        if (items.empty() || items.size() > most) {
            setting.refuse(
                "\"willingness_to_pay\" takes from 1 to " + std::to_string(most) + " values",
                "For example: [20000, 50000]. The report draws the curves between them.");
        }
        willingness_.clear();
        for (const Value& item : items) {
            // In a list, 50,000 is the two values 50 and 000.
            if (const std::string text = item.text();
                text.size() == 3 && text.front() == '0' && text.find('.') == std::string::npos) {
                item.refuse("a comma parts the values of a list, so " + text + " is one of its own",
                            "Write each number without commas, as in: [20000, 50000]");
            }
            if (std::ranges::count(willingness_, item.number()) > 0) {
                item.refuse(item.text() + " is listed twice", "Keep one.");
            }
            willingness_.push_back(item.number());
        }
        std::ranges::sort(willingness_);
    }

    std::optional<Formula> cost_;
    std::optional<Formula> effect_;
    std::vector<double> willingness_{1};
    bool is_priced_ = false;
};

/// How each strategy fares against the best of each draw.
struct Regret {
    std::vector<double> expected;
    std::vector<double> probability_best; ///< Strategies that tie in a draw share it.
    std::vector<double> expected_loss;
    std::size_t best = 0; ///< That of the greatest expected benefit; the first of several.
    std::size_t ties = 0; ///< The draws with more than one best.

    explicit Regret(const Benefit::ByStrategy& benefits)
        : expected(benefits.size()), probability_best(benefits.size()),
          expected_loss(benefits.size()) {
        const std::size_t draws = benefits.front().size();
        for (std::size_t draw = 0; draw < draws; ++draw) {
            double top = -infinity;
            double winners = 0;
            for (const std::vector<double>& own : benefits) {
                winners = own[draw] > top ? 1 : winners + (own[draw] == top ? 1 : 0);
                top = std::max(top, own[draw]);
            }
            ties += winners > 1 ? 1 : 0;
            for (std::size_t strategy = 0; strategy < benefits.size(); ++strategy) {
                probability_best[strategy] += benefits[strategy][draw] == top ? 1 / winners : 0;
                expected_loss[strategy] += top - benefits[strategy][draw];
            }
        }
        for (std::size_t strategy = 0; strategy < benefits.size(); ++strategy) {
            expected[strategy] = mean_of(benefits[strategy]);
            probability_best[strategy] /= static_cast<double>(draws);
            expected_loss[strategy] /= static_cast<double>(draws);
        }
        best = static_cast<std::size_t>(std::ranges::min_element(expected_loss) -
                                        expected_loss.begin());
    }

    /// The expected value of perfect information.
    double evpi() const { return expected_loss[best]; }
};

} // namespace cordon::decisions
