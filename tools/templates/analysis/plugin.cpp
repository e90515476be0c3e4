#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/formula.hpp>
#include <cordon/sdk/rows.hpp>

class Analysis {
public:
    static constexpr cordon::About about{"my_plugin", "Adds each row's distance from the best."};
    static constexpr std::array settings{cordon::Setting{"minimize", cordon::Type::expression,
                                                         cordon::required,
                                                         "A column, or an expression of columns"}};

    explicit Analysis(const cordon::Setup& setup) : minimize_(setup, setup["minimize"]) {}

    cordon::Table analyze(cordon::Table table) const {
        cordon::Column regret{.name = "regret",
                              .numbers = minimize_.numbers(table).numbers,
                              .title = "Distance from the best row",
                              .role = cordon::Role::main};
        // An empty cell is NaN, which fmin passes over.
        double best = cordon::infinity;
        for (const double value : regret.numbers) {
            best = std::fmin(best, value);
        }
        for (double& value : regret.numbers) {
            value -= best;
        }
        cordon::put_column(table, std::move(regret));
        return table;
    }

private:
    cordon::Formula minimize_;
};

CORDON_PLUGIN(Analysis)
