#include "scenario/fitted_series.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace cordon {
namespace {

using search::ErrorLaw;

bool is_written_formula(const Node& node) { return node.is_scalar() && !parse_number(node.text); }

void refuse_foreign(const Fields& fields, std::string_view key, bool belongs,
                    std::string_view owners) {
    if (const Node* given = fields.find(key); given != nullptr && !belongs) {
        given->refuse_key(in_quotes(key) + " is not a part of this series' likelihood",
                          fmt::format("Remove it, or write beside it: likelihood: {}", owners));
    }
}

void read_noise(const Fields& fields, FittedSeries& series) {
    const ErrorLaw law = series.noise.law;
    refuse_foreign(fields, "sd", !search::is_for_counts(law), "normal");
    refuse_foreign(fields, "k", law == ErrorLaw::negative_binomial, "negative_binomial");
    refuse_foreign(fields, "out_of", law == ErrorLaw::binomial, "binomial");
    const char* const key = search::is_for_counts(law) ? "k" : "sd";
    if (const Node* given = fields.find(key); given != nullptr && is_written_formula(*given)) {
        series.noise_formula = *given;
        series.noise.is_predicted = true;
    } else if (given != nullptr && given->is_map()) {
        given->refuse(
            in_quotes(key) + " must be a number or an expression",
            fmt::format("To give it bounds or a prior, write \"{0}: {0}\" here and \"parameters: "
                        "{{{0}: 1}}\" at the top, and vary parameters.{0}.",
                        key));
    } else {
        series.noise.given = fields.number(key).value_or(missing);
    }
}

void read_selection(const Fields& fields, FittedSeries& series) {
    series.rows = fields.copy("where");
    series.by = fields.copy("by");
    if (!series.rows.is_empty() && !series.rows.is_map()) {
        series.rows.refuse("\"where\" must map columns of the data to their labels",
                           "Write it as in: where: {age: old}");
    }
    for (const Node& label : series.rows.items) {
        if (!label.is_scalar()) {
            label.refuse("a series has one label in each column",
                         "For a series for each label, write: by: " + label.key);
        }
    }
    if (!series.by.is_empty() && !series.by.is_scalar()) {
        series.by.refuse("\"by\" names one column of the data",
                         "Choose a label in each other column, as in: where: {region: North}");
    }
    if (series.by.is_scalar() && series.rows.find(series.by.text) != nullptr) {
        series.by.refuse(in_quotes(series.by.text) + R"( is under both "by" and "where")",
                         "Remove one.");
    }
}

} // namespace

FittedSeries read_fitted_series(const Node& entry, ErrorLaw usual) {
    FittedSeries series{{entry.key, entry.key_where}, entry, {usual}};
    if (entry.is_map()) {
        const Fields fields(entry, keys::fitted_series);
        series.column = fields.need("column");
        series.out_of = fields.copy("out_of");
        series.noise.law =
            fields.choice("likelihood", series.out_of.is_empty() ? usual : ErrorLaw::binomial);
        read_noise(fields, series);
        read_selection(fields, series);
        series.delay = fields.copy("delay");
        if (series.delay.is_list()) {
            series.delay.refuse("a delay is a number of days, an expression or a distribution",
                                "Write it as in {gamma: {mean: 5, sd: 3}}, or day by day as in "
                                "{choice: {values: [1, 2, 3], weights: [0.2, 0.5, 0.3]}}.");
        }
        if (series.delay.is_scalar() && !is_written_formula(series.delay)) {
            fields.number("delay");
        }
    }
    if (series.noise.law == ErrorLaw::binomial && series.out_of.is_empty()) {
        series.column.refuse(
            "a binomial count needs the number that it is out of",
            fmt::format("Give a column or a number, as in: {{column: {}, out_of: tested}}. The "
                        "signal is then a share, such as R / N.",
                        series.column.text));
    }
    return series;
}

std::vector<Node*> formulas_in(Node& delay) {
    std::vector<Node*> found;
    if (is_written_formula(delay)) {
        found.push_back(&delay);
    }
    for (Node& item : delay.items) {
        std::ranges::copy(formulas_in(item), std::back_inserter(found));
    }
    return found;
}

} // namespace cordon
