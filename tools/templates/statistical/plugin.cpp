#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/formula.hpp>

class Model {
public:
    static constexpr cordon::About about{"my_plugin", "Growth rate from two days' counts."};
    static constexpr std::array settings{
        cordon::Setting{"series", cordon::Type::expression, "new_cases", "The daily counts"},
        cordon::Setting{"lag", cordon::Type::integer, 7, "Time between the two counts",
                        cordon::Range{1, 365}, "days"}};

    explicit Model(const cordon::Setup& setup)
        : series_(setup, setup["series"]), lag_(static_cast<std::size_t>(setup["lag"].number())) {}

    // `input` is one region: a row a day, oldest first. An empty cell is NaN.
    cordon::Table estimate(const cordon::Table& input) const {
        const cordon::Column* const time = input.find(input.find("date") ? "date" : "day");
        if (time == nullptr) {
            series_.refuse("the data have no dates or days");
        }
        const std::vector<double> counts = series_.numbers(input).numbers;
        cordon::Column rate{.name = "growth_rate",
                            .title = "Growth rate",
                            .unit = "per day",
                            .role = cordon::Role::main};
        rate.resize(counts.size());
        for (std::size_t row = lag_; row < counts.size(); ++row) {
            const double before = counts[row - lag_];
            if (counts[row] > 0 && before > 0) {
                rate.numbers[row] = std::log(counts[row] / before) / static_cast<double>(lag_);
            }
        }
        return {.columns = {*time, rate}};
    }

private:
    cordon::Formula series_;
    std::size_t lag_;
};

CORDON_PLUGIN(Model)
