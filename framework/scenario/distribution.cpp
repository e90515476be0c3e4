#include "scenario/distribution.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "plugin/block.hpp"
#include "scenario/fields.hpp"
#include "scenario/written_law.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

using LawKind = search::Law::Kind;

void gather_dates(const Node& node, std::vector<Node>& dates) {
    if (parse_iso_date(trim(node.text))) {
        dates.push_back(node);
    }
    for (const Node& item : node.items) {
        gather_dates(item, dates);
    }
}

/// One of the user's own parameters is a day only if its value is written as a date.
[[noreturn]] void refuse_date(const Node& date, const Input& input) {
    date.refuse(
        "this is a date, but " + input.name + " is not a day",
        input.name.find("parameters.") == std::string::npos
            ? "Write a number."
            : "Write a number; or make it a day, by writing its own value as a date too, such as " +
                  date.text + '.');
}

/// A law may lose a tail to its input's range, but not most of itself, nor any of a bounded range.
bool loses_too_much(const search::Law& law, double outside) {
    return outside > 0.5 ||
           (outside > 0 && (law.kind == LawKind::uniform || law.kind == LawKind::triangular));
}

std::string describe_loss(const std::string& path, const Range& range, double outside) {
    return fmt::format("{} must be {}, and {}% of its law lies outside", path, describe(range),
                       format_number(100 * outside, 2));
}

/// The quantile of the law between its shares `below` and `up_to`. NaN if that is not finite.
double cut_quantile(const search::Law& law, double below, double up_to, const Range& range,
                    double level) {
    const double value =
        law.quantile(std::clamp(std::lerp(below, up_to, level), 0x1p-53, 1 - 0x1p-53));
    const double lowest =
        range.above_minimum ? std::nextafter(range.minimum, infinity) : range.minimum;
    return std::isfinite(value) ? std::clamp(value, lowest, range.maximum) : missing;
}

} // namespace

double read_input(const Input& input, const Node& value, const Calendar& calendar) {
    if (!input.is_day() && parse_iso_date(trim(value.text))) {
        refuse_date(value, input);
    }
    const double number = input.is_day() ? value.as_day(calendar) : value.as_number();
    if (input.name == "horizon" && number > static_cast<double>(limits::horizon.value())) {
        throw over_limit(limits::horizon, value.where, "the horizon is");
    }
    check_range(input.range, number, input.name, value.where);
    return number;
}

Distribution::Distribution(const Node& entry, const Calendar& calendar)
    : path_(entry.key), where_(entry.key_where) {
    if (!entry.is_map() || entry.items.size() != 1) {
        entry.refuse(in_quotes(entry.key) + " needs one law to be drawn from",
                     "Write it like {uniform: [2, 3]} or {normal: {mean: 2.5, sd: 0.1}}.");
    }
    std::vector<std::string> names = WrittenLaw::names();
    names.emplace_back("choice");
    entry.allow_keys("a drawn value", names);
    given_ = entry.items.front();
    gather_dates(given_, dates_);
    if (match_name(given_.key, names) == names.size() - 1) {
        read_choice(given_, calendar);
    } else if (const WrittenLaw law(given_); std::ranges::none_of(
                   law.numbers(), [](const Node& number) { return is_formula(number, true); })) {
        law_ = law.read(calendar);
    } else {
        following_ = law;
    }
}

void Distribution::read_choice(const Node& given, const Calendar& calendar) {
    if (given.is_map()) {
        given.allow_keys("choice", {"values", "weights"});
    }
    const Node& values = given.is_map() ? given.at("values", "[2, 2.5, 3]") : given;
    const Node* weights = given.find("weights");
    if (!values.is_list() || values.items.empty()) {
        values.refuse("choice needs a list of values", "Write it like [2, 2.5, 3].");
    }
    if (weights != nullptr && weights->items.size() != values.items.size()) {
        weights->refuse(
            fmt::format("there must be a weight for each of the {} values", values.items.size()));
    }
    for (const Node& value : values.items) {
        if (!parse_number(value.text) && !parse_iso_date(trim(value.text))) {
            value.refuse("only numbers and dates can be drawn",
                         "To compare other choices, list them under \"sweep\".");
        }
        const double weight = weights != nullptr ? weights->items[choices_.size()].as_number() : 1;
        if (weight <= 0 || weight > 1e100) {
            weights->items[choices_.size()].refuse("a weight must be above 0, and at most 1e100",
                                                   "Leave out a value that never occurs.");
        }
        cumulative_.push_back(weight + (choices_.empty() ? 0 : cumulative_.back()));
        choices_.push_back(number_or_day(value, calendar));
    }
}

void Distribution::confine(const Input& target, const Calendar& calendar, Notes& notes) {
    if (!dates_.empty() && !target.is_day()) {
        refuse_date(dates_.front(), target);
    }
    if (!choices_.empty()) {
        for (const Node& value : (given_.is_map() ? *given_.find("values") : given_).items) {
            read_input(target, value, calendar);
        }
        return;
    }
    range_ = target.range;
    if (following_) {
        if (const std::string reading = following_->reading(); !reading.empty()) {
            notes.note(fmt::format("The law of {} is read as [{}].", target.name, reading));
        }
        return;
    }
    below_ = law_.below(range_.minimum);
    up_to_ = law_.below(range_.maximum);
    const double outside = below_ + (1 - up_to_);
    const std::string fault = describe_loss(target.name, range_, outside);
    if (loses_too_much(law_, outside)) {
        given_.refuse(fault, "Choose a law that keeps to that range.");
    }
    if (outside > 5e-4) {
        notes.add({outside > 0.01 ? Severity::warning : Severity::note,
                   fault + ". The draws come from the rest of it, which moves their mean."});
    }
    // Programs disagree on what these numbers mean, so show what they were taken to mean.
    if (const std::string reading = WrittenLaw(given_).reading(); !reading.empty()) {
        notes.note(fmt::format("The law of {} is read as [{}]: 90% of draws lie between {} and {}.",
                               target.name, reading, format_number(at(0.05), 3),
                               format_number(at(0.95), 3)));
    }
}

std::vector<double> Distribution::chances() const {
    std::vector<double> each;
    double before = 0;
    for (const double total : cumulative_) {
        each.push_back((total - before) / cumulative_.back());
        before = total;
    }
    return each;
}

double Distribution::at(double level) const {
    if (!choices_.empty()) {
        const auto found = std::ranges::lower_bound(cumulative_, level * cumulative_.back());
        return choices_[static_cast<std::size_t>(found - cumulative_.begin())];
    }
    const double value = cut_quantile(law_, below_, up_to_, range_, level);
    if (std::isnan(value)) {
        given_.refuse("the draws of this law are too extreme to compute",
                      "Check its numbers and their order, or write it as {mean: ..., sd: ...}.");
    }
    return value;
}

Distribution::Drawn Distribution::at(double level, std::span<const double> numbers) const {
    const search::Law law = following_->at(numbers);
    const auto fault = [&](const char* what) -> Drawn {
        std::vector<std::string> texts(numbers.size());
        std::ranges::transform(numbers, texts.begin(), [](double x) { return to_text(x); });
        return {.fault = fmt::format("the {} law of {} {} the numbers {}", given_.key, path_, what,
                                     join(texts))};
    };
    if (std::isnan(law.parameters[0])) {
        return fault("cannot have");
    }
    const double below = law.below(range_.minimum);
    const double up_to = law.below(range_.maximum);
    const double outside = below + (1 - up_to);
    if (loses_too_much(law, outside)) {
        return {.fault = describe_loss(path_, range_, outside)};
    }
    const double value = cut_quantile(law, below, up_to, range_, level);
    return std::isnan(value) ? fault("is too extreme to compute with") : Drawn{value, outside};
}

} // namespace cordon
