// Which strategy to take under uncertainty, and what that uncertainty costs.
#include "common/decisions/benefit.hpp"
#include "common/table_size.hpp"

#include <cordon/sdk/analysis.hpp>

using namespace cordon;
using namespace cordon::decisions;

namespace {

class Decide {
public:
    static constexpr About about{
        "decide", "Compares strategies draw by draw: which to take, how likely it is to be the "
                  "best, and the value of perfect information."};
    static constexpr std::array settings{from_setting,     minimize_setting, maximize_setting,
                                         cost_setting,     effect_setting,   willingness_setting,
                                         strategy_setting, draw_setting};

    explicit Decide(const Setup& setup) : setup_(setup), benefit_(setup) {}

    std::vector<Table> analyze(const Table& input) const {
        const PairedDraws draws(setup_, input);
        const Benefit::Outcomes found = benefit_.outcomes(input, draws);
        remark_on(draws);
        std::vector<Table> tables{compare(draws, found, benefit_.willingness(), true)};
        if (benefit_.is_priced()) {
            tables.emplace_back(compare(draws, found, fine_willingness(), false)).name = "curves";
            tables.emplace_back(plane(draws, found)).name = "plane";
        }
        return tables;
    }

private:
    void remark_on(const PairedDraws& draws) const {
        constexpr std::size_t fewest = 100; // A probability is then good to ±10%.
        if (draws.size() > 0 && draws.size() < fewest) {
            setup_.warn("There are only " + std::to_string(draws.size()) +
                        " draws, so the probabilities are rough. Raise uncertainty.samples.");
        }
        if (draws.numbers().title == "Replicate") {
            setup_.note("The runs are stochastic, so probability_best and evpi count chance, "
                        "which no study could foresee, as well as any drawn values. For what can "
                        "be learnt, see the analysis \"information\".");
        }
    }

    /// From 0 to beyond the greatest that was asked for, with those among them.
    std::vector<double> fine_willingness() const {
        constexpr int steps = 100;
        std::vector<double> values = benefit_.willingness();
        const double end = values.back() * (values.size() == 1 ? 2 : 1.25);
        for (int step = 0; step <= steps; ++step) {
            values.push_back(end * step / steps);
        }
        std::ranges::sort(values);
        values.erase(std::unique(values.begin(), values.end()), values.end());
        return values;
    }

    Table compare(const PairedDraws& draws, const Benefit::Outcomes& found,
                  std::span<const double> willingness, bool notes_ties) const {
        check_table_size(draws.strategies() * willingness.size(), 8, "", "the decisions",
                         "Compare fewer strategies.");
        const Column& measure = benefit_.measure(found);
        Column price = Benefit::willingness_column(found);
        Column expected{.name = "expected",
                        .title = benefit_.is_priced() ? "Net benefit" : title_of(measure),
                        .unit = measure.unit};
        Column probability{.name = "probability_best",
                           .title = "Probability of being the best",
                           .unit = "share of draws"};
        Column loss{.name = "expected_loss", .title = "Expected loss", .unit = measure.unit};
        Column evpi{.name = "evpi", .title = "Value of perfect information", .unit = measure.unit};
        Column best{.name = "best", .type = ColumnType::boolean, .title = "Best on average"};
        // Both say what they are about, so that a report can tell this table from a user's own.
        probability.subject = best.subject = expected.name;
        std::vector<std::size_t> rows;
        for (const double value : willingness.first(draws.size() > 0 ? willingness.size() : 0)) {
            const Regret regret(found.net(value));
            for (std::size_t strategy = 0; strategy < draws.strategies(); ++strategy) {
                rows.push_back(draws.rows(strategy).front());
                price.numbers.push_back(value);
                expected.numbers.push_back(benefit_.minimizes() ? 0 - regret.expected[strategy]
                                                                : regret.expected[strategy]);
                probability.numbers.push_back(regret.probability_best[strategy]);
                loss.numbers.push_back(regret.expected_loss[strategy]);
                evpi.numbers.push_back(regret.evpi());
                best.numbers.push_back(strategy == regret.best ? 1 : 0);
            }
            if (notes_ties && regret.ties > 0) {
                setup_.note("In some draws several strategies tie for the best. They share that "
                            "draw equally in probability_best.");
            }
        }
        Table table = draws.named(rows);
        if (benefit_.is_priced()) {
            add_own(table, std::move(price));
        }
        for (Column* column : {&expected, &probability, &loss, &evpi, &best}) {
            add_own(table, std::move(*column));
        }
        return table;
    }

    /// Each draw's cost and effect over those of the first strategy.
    static Table plane(const PairedDraws& draws, const Benefit::Outcomes& found) {
        std::vector<std::size_t> rows;
        const auto increment = [](const char* name, const Column& of) {
            return Column{.name = name, .title = title_of(of), .unit = of.unit};
        };
        Column cost = increment("incremental_cost", found.cost);
        Column effect = increment("incremental_effect", found.effect);
        for (std::size_t strategy = 0; strategy < draws.strategies(); ++strategy) {
            for (std::size_t draw = 0; draw < draws.size(); ++draw) {
                rows.push_back(draws.rows(strategy)[draw]);
                cost.numbers.push_back(found.costs[strategy][draw] - found.costs[0][draw]);
                effect.numbers.push_back(found.effects[strategy][draw] - found.effects[0][draw]);
            }
        }
        Table table = draws.named(rows);
        add_own(table, draws.numbers().select(rows));
        add_own(table, std::move(cost));
        add_own(table, std::move(effect));
        return table;
    }

    static void add_own(Table& table, Column column) {
        if (table.find(column.name) != nullptr) {
            throw Refusal("strategy", quote(column.name) + " would name two columns",
                          "Name the strategies by another column.");
        }
        table.add(std::move(column));
    }

    Setup setup_;
    Benefit benefit_;
};

} // namespace

CORDON_PLUGIN(Decide)
