#include "scenario/written_law.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/fields.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

using Kind = search::Law::Kind;

struct Form {
    std::string_view name;
    Kind kind;
    std::string_view parameters; ///< In the order of a list.
    std::string_view rule;
};

constexpr std::array<Form, 8> forms{{
    {"uniform", Kind::uniform, "min,max", "min must be below max"},
    {"normal", Kind::normal, "mean,sd", "sd must be above 0"},
    {"lognormal", Kind::lognormal, "meanlog,sdlog", "its mean and its spread must be above 0"},
    {"gamma", Kind::gamma, "shape,scale", "its values must be above 0, and its shape below 1e9"},
    {"beta", Kind::beta, "alpha,beta",
     "alpha and beta must be above 0 and below 1e9; sd must be below the root of mean (1 - mean)"},
    {"triangular", Kind::triangular, "min,mode,max", "min, mode and max must be in order"},
    {"exponential", Kind::exponential, "mean", "its mean must be above 0"},
    {"cauchy", Kind::cauchy, "location,scale", "scale must be above 0"},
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
    case Kind::exponential: return a > 0;
    case Kind::cauchy:
    case Kind::lognormal:
    case Kind::normal: break;
    }
    return b > 0;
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

const Form& form_of(const Node& given) {
    return forms[*match_name(given.key, WrittenLaw::names())];
}

std::vector<std::string> parameters_of(const Form& form) {
    const std::vector<std::string_view> parts = split(form.parameters, ',');
    return {parts.begin(), parts.end()};
}

} // namespace

std::vector<std::string> WrittenLaw::names() {
    std::vector<std::string> names(forms.size());
    std::ranges::transform(forms, names.begin(), &Form::name);
    return names;
}

WrittenLaw::WrittenLaw(const Node& given) : given_(given), kind_(form_of(given).kind) {
    const Form& form = form_of(given);
    refuse_relative_deviation(form, given);
    const std::vector<std::string> names = parameters_of(form);
    const bool has_moments = kind_ != Kind::exponential && kind_ != Kind::cauchy;
    if (const Node* rate = given.find("rate"); rate != nullptr && kind_ == Kind::exponential) {
        rate->refuse_key("an exponential law is given by its mean, which is 1 over its rate",
                         fmt::format("Write: {{mean: 1/{}}}", rate->text));
    }
    if (has_moments && given.find("mean") != nullptr) {
        given.allow_keys("a law given by its mean", {"mean", "sd", "cv"});
        const Node* cv = given.find("cv");
        spread_ = cv != nullptr ? Spread::cv : Spread::sd;
        numbers_ = {given.at("mean", "2.5"), cv != nullptr ? *cv : given.at("sd", "0.1")};
        if (given.items.size() > 2) {
            numbers_.back().refuse_key("sd and cv both give the spread", "Remove one of them.");
        }
    } else if (given.is_map()) {
        given.allow_keys(form.name, names);
        for (const std::string& name : names) {
            numbers_.push_back(given.at(name, "1"));
        }
    } else if (given.items.size() == names.size()) {
        numbers_ = given.items;
    } else if (given.is_scalar() && names.size() == 1) {
        numbers_ = {given};
    } else {
        given.refuse(fmt::format("{} takes {} number{}", form.name, names.size(),
                                 names.size() > 1 ? "s" : ""),
                     fmt::format("Write [{}]{}.", join(names),
                                 has_moments ? ", or {mean: 2.5, sd: 0.1}" : ""));
    }
}

search::Law WrittenLaw::unchecked(std::span<const double> values) const {
    if (spread_ != Spread::none) {
        const double deviation = values[1] * (spread_ == Spread::cv ? std::abs(values[0]) : 1);
        return search::Law::with_moments(kind_, values[0], deviation > 0 ? deviation : missing);
    }
    search::Law law{kind_};
    std::ranges::copy(values.first(numbers_.size()), law.parameters.begin());
    return law;
}

search::Law WrittenLaw::at(std::span<const double> values) const {
    const search::Law law = unchecked(values);
    return is_valid(law) ? law : search::Law{kind_, {missing, missing, missing}};
}

search::Law WrittenLaw::checked(std::span<const double> values,
                                const std::string& if_certain) const {
    if (spread_ != Spread::none && values[1] <= 0) {
        numbers_[1].refuse("the spread must be above 0",
                           "For a value that is certain, " + if_certain);
    }
    const search::Law law = unchecked(values);
    if (!is_valid(law)) {
        const Form& form = form_of(given_);
        given_.refuse(fmt::format("there is no such {} law: {}", form.name, form.rule),
                      fmt::format("Its list is [{}].", join(parameters_of(form))));
    }
    return law;
}

search::Law WrittenLaw::read(const Calendar& calendar) const {
    std::vector<double> values;
    for (const Node& number : numbers_) {
        const bool is_spread = spread_ != Spread::none && !values.empty();
        values.push_back(is_spread ? number.as_number() : number_or_day(number, calendar));
    }
    return checked(values, "remove it from \"draw\".");
}

std::string WrittenLaw::reading() const {
    if (given_.is_map() ||
        (kind_ != Kind::lognormal && kind_ != Kind::gamma && kind_ != Kind::exponential)) {
        return {};
    }
    return join(parameters_of(form_of(given_)));
}

} // namespace cordon
