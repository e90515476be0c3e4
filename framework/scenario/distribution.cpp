#include "scenario/distribution.hpp"

#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "plugin/block.hpp"
#include "scenario/fields.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

using Kind = search::Law::Kind;

struct Form {
    std::string_view name;
    Kind kind;
    std::string_view parameters; ///< In the order of a list.
    std::string_view rule;
};

constexpr std::array<Form, 6> forms{{
    {"uniform", Kind::uniform, "min,max", "min must be below max"},
    {"normal", Kind::normal, "mean,sd", "sd must be above 0"},
    {"lognormal", Kind::lognormal, "meanlog,sdlog", "its mean and its spread must be above 0"},
    {"gamma", Kind::gamma, "shape,scale", "its values must be above 0, and its shape below 1e9"},
    {"beta", Kind::beta, "alpha,beta",
     "alpha and beta must be above 0 and below 1e9; sd must be below the root of mean (1 - mean)"},
    {"triangular", Kind::triangular, "min,mode,max", "min, mode and max must be in order"},
}};

bool is_valid(const search::Law& law) {
    const auto [a, b, c] = law.parameters;
    if (!std::isfinite(a + b + c) || !std::isfinite(b - a) || !std::isfinite(c - a)) {
        return false;
    }
    switch (law.kind) {
    case Kind::uniform: return a < b;
    case Kind::triangular: return a <= b && b <= c && a < c;
    case Kind::gamma: return a > 0 && a < 1e9 && b > 0;
    case Kind::beta: return a > 0 && a < 1e9 && b > 0 && b < 1e9;
    case Kind::lognormal:
    case Kind::normal: break;
    }
    return b > 0;
}

search::Law read_moments(const Form& form, const Node& given, double start_date) {
    given.allow_keys("a law given by its mean", {"mean", "sd", "cv"});
    const Node& mean = given.at("mean", "2.5");
    const Node* cv = given.find("cv");
    const Node& spread = cv != nullptr ? *cv : given.at("sd", "0.1");
    if (given.items.size() > 2) {
        spread.refuse_key("sd and cv both give the spread", "Remove one of them.");
    }
    if (spread.as_number() <= 0) {
        spread.refuse("the spread must be above 0",
                      "For a value that is certain, remove it from \"draw\".");
    }
    const double centre = number_or_day(mean, start_date);
    return search::Law::with_moments(form.kind, centre,
                                     spread.as_number() * (cv != nullptr ? std::abs(centre) : 1));
}

/// "2.5 with an sd of 5%" nearly always means 5% of 2.5, but would be read as 0.05.
void refuse_relative_deviation(const Form& form, const Node& given) {
    const bool listed = form.kind == Kind::normal && given.is_list() && given.items.size() == 2;
    const Node* mean = listed ? &given.items[0] : given.find("mean");
    const Node* deviation = listed ? &given.items[1] : given.find("sd");
    if (mean != nullptr && deviation != nullptr && deviation->text.ends_with('%') &&
        !mean->text.ends_with('%')) {
        deviation->refuse(
            "this percentage may be a share of the mean, or a plain number",
            fmt::format(
                "Write {{mean: {0}, cv: {1}}} for a share of the mean, or {{mean: {0}, sd: {2}}}.",
                mean->text, deviation->text, format_number(deviation->as_number())));
    }
}

search::Law read_law(const Form& form, const Node& given, double start_date) {
    refuse_relative_deviation(form, given);
    const std::vector<std::string_view> parts = split(form.parameters, ',');
    const std::vector<std::string> names(parts.begin(), parts.end());
    search::Law law{form.kind};
    if (given.find("mean") != nullptr) {
        law = read_moments(form, given, start_date);
    } else if (given.is_map() || given.items.size() == names.size()) {
        if (given.is_map()) {
            given.allow_keys(form.name, names);
        }
        for (std::size_t k = 0; k < names.size(); ++k) {
            law.parameters[k] = number_or_day(
                given.is_map() ? given.at(names[k], "1") : given.items[k], start_date);
        }
    } else {
        given.refuse(fmt::format("{} takes {} numbers", form.name, names.size()),
                     fmt::format("Write [{}], or {{mean: 2.5, sd: 0.1}}.", join(names)));
    }
    if (!is_valid(law)) {
        given.refuse(fmt::format("there is no such {} law: {}", form.name, form.rule),
                     fmt::format("Its list is [{}].", join(names)));
    }
    return law;
}

void gather_dates(const Node& node, std::vector<Node>& dates) {
    if (parse_iso_date(trim(node.text))) {
        dates.push_back(node);
    }
    for (const Node& item : node.items) {
        gather_dates(item, dates);
    }
}

} // namespace

double read_input(const Input& input, const Node& value, double start_date) {
    const double number = input.is_day() ? value.as_day(start_date) : value.as_number();
    if (input.name == "horizon" && number > static_cast<double>(limits::horizon.value())) {
        throw over_limit(limits::horizon, value.where, "the horizon is");
    }
    check_range(input.range, number, input.name, value.where);
    return number;
}

Distribution::Distribution(const Node& entry, double start_date)
    : path_(entry.key), where_(entry.key_where) {
    if (!entry.is_map() || entry.items.size() != 1) {
        entry.refuse(in_quotes(entry.key) + " needs one law to be drawn from",
                     "Write it like {uniform: [2, 3]} or {normal: {mean: 2.5, sd: 0.1}}.");
    }
    std::vector<std::string> names(forms.size());
    std::ranges::transform(forms, names.begin(), &Form::name);
    names.emplace_back("choice");
    entry.allow_keys("a drawn value", names);
    given_ = entry.items.front();
    gather_dates(given_, dates_);
    const std::size_t index = *match_name(given_.key, names);
    if (index == forms.size()) {
        read_choice(given_, start_date);
    } else {
        law_ = read_law(forms[index], given_, start_date);
    }
}

void Distribution::read_choice(const Node& given, double start_date) {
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
        choices_.push_back(number_or_day(value, start_date));
    }
}

void Distribution::confine(const Input& target, double start_date, Notes& notes) {
    if (!dates_.empty() && !target.is_day()) {
        dates_.front().refuse("this is a date, but " + target.name + " is not a day",
                              "Write a number.");
    }
    if (!choices_.empty()) {
        for (const Node& value : (given_.is_map() ? *given_.find("values") : given_).items) {
            read_input(target, value, start_date);
        }
        return;
    }
    range_ = target.range;
    below_ = law_.below(range_.minimum);
    up_to_ = law_.below(range_.maximum);
    const double outside = below_ + (1 - up_to_);
    const std::string fault =
        fmt::format("{} must be {}, and {}% of its law lies outside", target.name, describe(range_),
                    format_number(100 * outside, 2));
    if (outside > 0.5 ||
        (outside > 0 && (law_.kind == Kind::uniform || law_.kind == Kind::triangular))) {
        given_.refuse(fault, "Choose a law that keeps to that range.");
    }
    if (outside > 5e-4) {
        notes.add({outside > 0.01 ? Severity::warning : Severity::note,
                   fault + ". The draws come from the rest of it, which moves their mean."});
    }
    // Programs disagree on what these two numbers mean, so show what they were taken to mean.
    if (given_.is_list() && (law_.kind == Kind::lognormal || law_.kind == Kind::gamma)) {
        notes.note(fmt::format("The law of {} is read as [{}]: 90% of draws lie between {} and {}.",
                               target.name,
                               law_.kind == Kind::gamma ? "shape, scale" : "meanlog, sdlog",
                               format_number(at(0.05), 3), format_number(at(0.95), 3)));
    }
}

double Distribution::at(double level) const {
    if (!choices_.empty()) {
        const auto found = std::ranges::lower_bound(cumulative_, level * cumulative_.back());
        return choices_[static_cast<std::size_t>(found - cumulative_.begin())];
    }
    const double value =
        law_.quantile(std::clamp(std::lerp(below_, up_to_, level), 0x1p-53, 1 - 0x1p-53));
    if (!std::isfinite(value)) {
        given_.refuse("the draws of this law are too extreme to compute",
                      "Check its numbers and their order, or write it as {mean: ..., sd: ...}.");
    }
    const double lowest =
        range_.above_minimum ? std::nextafter(range_.minimum, infinity) : range_.minimum;
    return std::clamp(value, lowest, range_.maximum);
}

} // namespace cordon
