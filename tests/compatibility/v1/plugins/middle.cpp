// An analysis with settings of its own.
#include <cordon/sdk/analysis.hpp>
#include <cordon/sdk/formula.hpp>
#include <cordon/sdk/rows.hpp>

class Middle {
public:
    static constexpr auto about = cordon::About{"middle", "A median."};
    static constexpr std::array settings{
        cordon::Setting{"of", cordon::Type::expression, cordon::required, "Whose"},
        cordon::Setting{"at", cordon::Type::number, 0.5, "Where", cordon::share}};

    explicit Middle(const cordon::Setup& setup)
        : of_(setup, setup["of"]), at_(setup["at"].number()) {}

    cordon::Table analyze(const cordon::Table& input) const {
        const std::vector<double> sorted = cordon::sorted_numbers(of_.numbers(input).numbers);
        cordon::Table table;
        table.add({.name = "middle",
                   .numbers = {cordon::sorted_quantile(sorted, at_)},
                   .role = cordon::Role::main});
        return table;
    }

private:
    cordon::Formula of_;
    double at_;
};
CORDON_PLUGIN(Middle)
