// How closely pairs of columns move together.
#include "common/goals.hpp"
#include "common/ranks.hpp"
#include "common/table_size.hpp"

#include <cordon/sdk/analysis.hpp>

#include <numeric>

using namespace cordon;

namespace {

struct Line {
    double correlation = missing;
    double slope = missing;
    double intercept = missing;
};

bool varies(const std::vector<double>& values) {
    return std::ranges::any_of(values, [&](double value) { return value != values.front(); });
}

/// Sums are taken about the means, which keeps the digits of large values that differ little.
Line least_squares(const std::vector<double>& x, const std::vector<double>& y) {
    const auto count = static_cast<double>(x.size());
    const double mean_x = std::accumulate(x.begin(), x.end(), 0.0) / count;
    const double mean_y = std::accumulate(y.begin(), y.end(), 0.0) / count;
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (std::size_t row = 0; row < x.size(); ++row) {
        xx += (x[row] - mean_x) * (x[row] - mean_x);
        xy += (x[row] - mean_x) * (y[row] - mean_y);
        yy += (y[row] - mean_y) * (y[row] - mean_y);
    }
    return {std::clamp(xy / (std::sqrt(xx) * std::sqrt(yy)), -1.0, 1.0), xy / xx,
            mean_y - xy / xx * mean_x};
}

class Correlate {
public:
    static constexpr About about{
        "correlate",
        "Pearson's and Spearman's coefficients, and the least-squares line, for pairs."};
    static constexpr std::array settings{
        column_list("x", "Columns, or expressions of them", required),
        column_list("y", "Each is paired with each x. Without it, the x are paired among "
                         "themselves")};

    explicit Correlate(const Setup& setup)
        : x_(Formula::list(setup, setup["x"])), y_(Formula::list(setup, setup["y"])) {
        if (x_.size() < (y_.empty() ? 2U : 1U)) {
            setup["x"].refuse("a correlation needs two columns",
                              "Write, for example: x: cost, y: log(deaths)");
        }
    }

    Table analyze(const Table& input) const {
        Table result{
            .columns = {
                {.name = "x", .type = ColumnType::text},
                {.name = "y", .type = ColumnType::text},
                {.name = "n", .title = "Rows with both values"},
                {.name = "pearson", .title = "Pearson's r", .role = Role::main, .reference = 0},
                {.name = "pearson_lower", .role = Role::lower, .subject = "pearson"},
                {.name = "pearson_upper", .role = Role::upper, .subject = "pearson"},
                {.name = "spearman", .title = "Spearman's rho", .reference = 0},
                {.name = "slope", .title = "Slope of y on x"},
                {.name = "intercept", .title = "Intercept"},
                {.name = "note", .type = ColumnType::text}}};
        const std::size_t pairs =
            y_.empty() ? x_.size() * (x_.size() - 1) / 2 : x_.size() * y_.size();
        check_table_size(pairs, result.columns.size(), "x", "the table of pairs",
                         "List fewer columns.");
        for (std::size_t first = 0; first < x_.size(); ++first) {
            const Column x = x_[first].numbers(input);
            for (const Formula& y : y_.empty() ? std::span(x_).subspan(first + 1) : std::span(y_)) {
                add_pair(x, y.numbers(input), result);
            }
        }
        return result;
    }

private:
    static void add_pair(const Column& x_column, const Column& y_column, Table& result) {
        std::vector<double> x;
        std::vector<double> y;
        for (std::size_t row = 0; row < x_column.size(); ++row) {
            if (std::isfinite(x_column.numbers[row]) && std::isfinite(y_column.numbers[row])) {
                x.push_back(x_column.numbers[row]);
                y.push_back(y_column.numbers[row]);
            }
        }
        Line line;
        double spearman = missing;
        std::string note;
        if (x.size() < 3) {
            note = "no estimate: fewer than 3 rows have both values";
        } else if (!varies(x) || !varies(y)) {
            note = "no estimate: \"" + (varies(x) ? y_column : x_column).name + "\" does not vary";
        } else {
            line = least_squares(x, y);
            spearman =
                least_squares(ranks_of(x, Ties::average), ranks_of(y, Ties::average)).correlation;
            if (x.size() < x_column.size()) {
                note = count_rows(x_column.size() - x.size()) + " left out for lack of a value";
            }
        }
        // Fisher's transform is near normal, with variance 1 / (n - 3).
        constexpr double normal_975 = 1.959963984540054;
        const auto count = static_cast<double>(x.size());
        const double margin = count > 3 ? normal_975 / std::sqrt(count - 3) : missing;
        const double centre = std::atanh(line.correlation);

        auto column = result.columns.begin();
        (column++)->texts.push_back(x_column.name);
        (column++)->texts.push_back(y_column.name);
        for (const double value :
             {count, line.correlation, std::tanh(centre - margin), std::tanh(centre + margin),
              spearman, line.slope, line.intercept}) {
            (column++)->numbers.push_back(value);
        }
        column->texts.push_back(note);
    }

    std::vector<Formula> x_;
    std::vector<Formula> y_;
};

} // namespace

CORDON_PLUGIN(Correlate)
