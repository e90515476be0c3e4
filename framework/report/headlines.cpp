#include "core/text.hpp"
#include "report/answer.hpp"
#include "report/choice/choice.hpp"
#include "report/fit/verdict.hpp"
#include "report/policy/value_lists.hpp"
#include "report/words/phrases.hpp"

namespace cordon::report {
namespace {

/// The interval of a value of the best row: that of its fit, or else that over the draws.
std::string best_interval(const Result& result, const Column& column) {
    const Table* fit = result.find("fit_values");
    const Columns parts =
        fit == nullptr ? Columns{}
                       : columns_named(*fit, std::vector<std::string>{
                                                 "path", "value", "value_lower", "value_upper"});
    for (std::size_t row = 0; parts.size() == 4 && parts[0]->is_text() && row < fit->rows();
         ++row) {
        if (parts[0]->texts[row] == column.name && !parts[2]->is_empty(row) &&
            readable_cell(*parts[1], row, 9) == readable_cell(column, 0, 9)) {
            return (is_bayesian(result) ? "95% credible: " : "95% interval: ") +
                   spoken(column, parts[2]->numbers.at(row), 4) + " to " +
                   spoken(column, parts[3]->numbers.at(row), 4);
        }
    }
    const std::string band = interval_of(result, result.best.row, column, 0);
    if (result.is_stochastic && band == spoken(column, 0, 4) + " to " + spoken(column, 1, 4)) {
        return {}; // That of a chance says nothing.
    }
    if (band.empty()) {
        return {};
    }
    const std::string levels =
        band_levels(*companions(result.best.row, column, Role::lower).front(),
                    *companions(result.best.row, column, Role::upper).back());
    return (levels.empty() ? "Over" : levels + " of") +
           (result.is_stochastic ? " the replicates: " : " the draws: ") + band;
}

Fact headline(const Result& result, const Column& column, double before) {
    const bool is_number = column.type == ColumnType::number;
    std::string remark = unit_of(column) + date_of(result.best.row, column, 0);
    if (const std::string interval = best_interval(result, column); !interval.empty()) {
        remark += '\n' + interval;
    }
    if (const Column* const error = result.best.row.find(column.name + "_se");
        error != nullptr && is_error_of_mean(*error) && error->numbers[0] > 0) {
        remark += "\nMonte Carlo error: " + spoken(column, error->numbers[0], 2);
    }
    if (is_number && !std::isnan(before) && before != column.numbers[0]) {
        remark += "\nNo policy: " + number_of(result, column, before, 4);
    }
    const std::string value = bare(result, column, 0, 4);
    return {title_of(column), is_unit_of_moments(column.unit) ? with_unit(column, value) : value,
            std::string(trim(remark))};
}

} // namespace

std::vector<Fact> headlines(const Result& result) {
    constexpr std::size_t most = 15;
    std::vector<Fact> facts;
    if (!has_one_answer(result)) {
        return facts;
    }
    const Roles& roles = result.roles;
    const std::vector<std::string> calibrated = leading_fitted(result);
    const std::vector<std::string> optimized = single_values(result, result.best.row);
    for (const auto* names : {&calibrated, &optimized, &roles.objectives, &roles.metrics}) {
        const bool is_outcome = names == &roles.objectives || names == &roles.metrics;
        for (const Column* column : subjects_named(result.best.row, *names)) {
            if (!column->is_empty(0) && facts.size() < most) {
                facts.push_back(headline(result, *column,
                                         is_outcome ? without_policy(result, *column) : missing));
            }
        }
    }
    return facts;
}

} // namespace cordon::report
