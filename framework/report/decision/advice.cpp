#include "report/decision/advice.hpp"

#include "core/text.hpp"
#include "report/chart/ticks.hpp"
#include "report/decision/decision_view.hpp"
#include "report/words/phrases.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon::report {
namespace {

/// Of each kind of thing, sentences name so many and leave the rest to the table.
constexpr std::size_t most_spoken = 4;

std::string worth(const Column& column, std::size_t row, int digits) {
    return with_unit(column, spoken(column, column.numbers[row], digits));
}

/// Never 0% or 100% for what is neither.
std::string percent(double probability) {
    const double whole = std::round(100 * probability);
    return whole == 100 && probability < 1 ? "over 99%"
           : whole == 0 && probability > 0 ? "under 1%"
                                           : fmt::format("{}%", whole);
}

std::string quoted_name(const ComparisonView& view, std::size_t row) {
    return view.names.empty() ? fmt::format("row {}", row + 1) : in_quotes(view.name(row));
}

std::string at_willingness(const ComparisonView& view, std::size_t row) {
    return view.willingness != nullptr ? " at " + worth(*view.willingness, row, 6) : "";
}

/// One strategy that is the best over a stretch of willingness to pay.
struct Reign {
    std::size_t first;
    std::size_t last;
    double least;
    double most;
};

std::vector<Reign> reigns_in(const DecisionView& view, const std::vector<Group>& prices) {
    std::vector<Reign> reigns;
    for (const Group& price : prices) {
        const std::size_t row = view.best_of(price.rows);
        const double probability = view.probability->numbers[row];
        if (reigns.empty() || view.name(reigns.back().last) != view.name(row)) {
            reigns.push_back({row, row, probability, probability});
        }
        Reign& reign = reigns.back();
        reign = {reign.first, row, std::min(reign.least, probability),
                 std::max(reign.most, probability)};
    }
    return reigns;
}

std::string choice_of(const DecisionView& view, const Group& group) {
    const std::vector<Group> prices = view.by_willingness(group);
    const std::vector<Reign> reigns = reigns_in(view, prices);
    std::string text;
    if (prices.size() == 1) {
        const std::size_t row = reigns.front().first;
        text = fmt::format(
            "Take {}{}. It has the best mean {}, {}, and is the best in {} of the draws",
            quoted_name(view, row), at_willingness(view, row),
            mid_sentence(title_of(*view.expected)), worth(*view.expected, row, 4),
            percent(reigns.front().most));
        const std::size_t likeliest = std::ranges::max(
            group.rows, {}, [&](std::size_t other) { return view.probability->numbers[other]; });
        if (view.probability->numbers[likeliest] > reigns.front().most) {
            text += fmt::format("; {} is the best in more, {}, but loses more where it is not",
                                quoted_name(view, likeliest),
                                percent(view.probability->numbers[likeliest]));
        }
    } else {
        std::vector<std::string> parts;
        for (const Reign& reign :
             std::span(reigns).first(std::min(reigns.size(), 2 * most_spoken))) {
            const auto price = [&](std::size_t row) {
                return readable_cell(*view.willingness, row, 6);
            };
            const std::string last =
                parts.empty() ? worth(*view.willingness, reign.last, 6) : price(reign.last);
            const std::string least = percent(reign.least);
            parts.push_back(fmt::format(
                "{} {} ({}{}{})", quoted_name(view, reign.first),
                reign.first == reign.last ? "at " + last
                                          : "from " + price(reign.first) + " to " + last,
                parts.empty() ? "the best in " : "",
                least == percent(reign.most) ? least : least + " to " + percent(reign.most),
                parts.empty() ? " of the draws" : ""));
        }
        text = "By willingness to pay, take " + in_words(std::move(parts));
    }
    const std::size_t peak =
        std::ranges::max(group.rows, {}, [&](std::size_t row) { return view.evpi->numbers[row]; });
    if (view.evpi->numbers[peak] == 0) {
        return text + '.';
    }
    return text +
           (prices.size() == 1
                ? ". Perfect information would be worth " + worth(*view.evpi, peak, 3)
                : fmt::format(". Among those values, perfect information is worth most, {}, at {}",
                              worth(*view.evpi, peak, 3),
                              readable_cell(*view.willingness, peak, 6))) +
           '.';
}

std::string ratios_of(const FrontierView& view, const Group& group) {
    const Rows frontier = view.with_status(group, "frontier");
    if (frontier.empty()) {
        return {};
    }
    Rows steps = frontier;
    std::erase_if(steps, [&](std::size_t row) { return view.ratio->is_empty(row); });
    std::string text = quoted_name(view, frontier.front()) + " costs least";
    if (steps.empty()) {
        text += ", and no other does more";
    } else if (steps.size() > most_spoken) {
        text += fmt::format("; {} more are on the frontier, with ICERs from {} to {}", steps.size(),
                            readable_cell(*view.ratio, steps.front(), 5),
                            worth(*view.ratio, steps.back(), 5));
    } else {
        std::vector<std::string> parts;
        for (const std::size_t row : steps) {
            parts.push_back(
                quoted_name(view, row) + " above " +
                (parts.empty() ? worth(*view.ratio, row, 5) : readable_cell(*view.ratio, row, 5)));
        }
        text += "; it pays to move on to " + in_words(std::move(parts));
    }
    for (const auto& [status, words] :
         {std::pair{"dominated", "dominated"}, std::pair{"extended", "extendedly dominated"}}) {
        const Rows rows = view.with_status(group, status);
        std::vector<std::string> names;
        for (const std::size_t row : rows) {
            names.push_back(quoted_name(view, row));
        }
        if (!rows.empty()) {
            text +=
                fmt::format(". {} {} {}",
                            rows.size() > most_spoken ? fmt::format("{} strategies", rows.size())
                                                      : in_words(std::move(names)),
                            rows.size() == 1 ? "is" : "are", words);
        }
    }
    return text + '.';
}

std::string lesson_of(const InformationView& view, const Group& group) {
    const std::size_t row = view.greatest(group.rows);
    if (view.evppi->numbers[row] == 0) {
        return "Learning any one drawn value would not change the choice.";
    }
    return fmt::format("The unknown most worth learning is {}: it is worth {}{}, or {} of perfect "
                       "information.",
                       short_name({view.name(row)}), worth(*view.evppi, row, 3),
                       at_willingness(view, row),
                       percent(view.evppi->numbers[row] / view.evpi->numbers[row]));
}

/// `is_one_of_several` says that other tables are of the same kind.
template <class View, class Say>
void speak_of(std::vector<std::string>& sentences, const View& view, bool is_one_of_several,
              Say say) {
    if (view.groups.size() > most_spoken) {
        sentences.push_back(fmt::format("{}.csv has an answer for each of {} groups.",
                                        view.table->name, view.groups.size()));
        return;
    }
    for (const Group& group : view.groups) {
        const std::string place =
            (is_one_of_several ? "In " + view.table->name + ".csv" : "") +
            (group.label.empty() ? "" : (is_one_of_several ? ", for " : "For ") + group.label);
        if (const std::string text = say(view, group); !text.empty()) {
            sentences.push_back(place.empty() ? text : place + ": " + text);
        }
    }
}

} // namespace

std::string advice(const Result& result) {
    const Comparisons found(result);
    std::vector<std::string> sentences;
    for (const Decision& decision : found.decisions) {
        speak_of(sentences, decision.asked, found.decisions.size() > 1, choice_of);
    }
    for (const InformationView& view : found.information) {
        speak_of(sentences, view, found.information.size() > 1, lesson_of);
    }
    for (const FrontierView& view : found.frontiers) {
        speak_of(sentences, view, found.frontiers.size() > 1, ratios_of);
    }
    return join(sentences, " ");
}

} // namespace cordon::report
