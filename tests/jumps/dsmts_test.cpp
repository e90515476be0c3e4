// The Discrete Stochastic Model Test Suite (Evans, Gillespie and Wilkinson 2008, Bioinformatics 24,
// 285-286), but for its three cases with arrivals in batches.
#include "core/text.hpp"
#include "jumps/replicates.hpp"

#include <boost/tokenizer.hpp>
#include <fmt/format.h>

#include <sstream>

namespace cordon::test {
namespace {

using Row = std::map<std::string, std::string>;

std::vector<Row> rows_of(const std::string& file) {
    std::vector<std::string> names;
    std::vector<Row> rows;
    std::istringstream lines(read_file(data_dir() / "dsmts" / file));
    for (std::string line; std::getline(lines, line);) {
        std::erase(line, '\r');
        const boost::tokenizer<boost::escaped_list_separator<char>> cells(line);
        if (names.empty()) {
            names.assign(cells.begin(), cells.end());
        } else if (!line.empty()) {
            rows.emplace_back();
            for (auto name = names.begin(); const std::string& cell : cells) {
                rows.back()[*name++] = cell;
            }
        }
    }
    return rows;
}

/// A case that is another case and an event.
struct WithEvent {
    std::size_t base;
    std::string event;
    double spread_of_y; ///< The largest true sd of Y, from the case's master equation.
};

const std::map<std::size_t, WithEvent> with_events{{28, {20, "day: 25, set: {X: 50}", 1.24}},
                                                   {29, {20, "day: 22.5, set: {X: 20}", 1.24}},
                                                   {32, {30, "day: 25, set: {P2: 0}", 1.02}},
                                                   {33, {30, "when: P2 > 30, set: {P2: 0}", 2.86}}};

} // namespace

TEST_CASE("The exact method passes the Discrete Stochastic Model Test Suite", "[data]") {
    const std::vector<Row> cases = rows_of("cases.csv");
    for (std::size_t number = 1; number <= 36; ++number) {
        const auto event = with_events.find(number);
        const bool has_event = event != with_events.end();
        Row form = cases.at((has_event ? event->second.base : number) - 1);
        std::ranges::replace(form["flows"], ';', ',');
        const std::string model = fmt::format(
            "initial: {{{}}}, flows: {{{}}}, outputs: {{{}}}{}", form["initial"], form["flows"],
            form["outputs"], has_event ? ", events: {reset: {" + event->second.event + "}}" : "");

        // The species that a case holds fixed are no states.
        std::vector<Row> expected = rows_of(fmt::format("{:05}-results.csv", number));
        std::vector<std::pair<std::string, std::size_t>> wanted;
        std::string metrics;
        for (const std::string species : {"X", "y", "Sink", "P", "P2"}) {
            for (std::size_t day = 1;
                 day <= 50 &&
                 (form["initial"] + form["outputs"]).find(species + ": ") != std::string::npos;
                 ++day) {
                metrics += fmt::format("  m{}: at({}, {})\n", wanted.size(), species, day);
                wanted.emplace_back(species, day);
            }
        }
        REQUIRE(wanted.size() >= 50);

        // The suite advises 10,000 runs, and asks for 1,000. Two cases have 90,000 events a run.
        const std::size_t count = number == 5 || number == 23 ? 1'000 : 10'000;
        const Replicates runs(
            scenario_of(model, "method: gillespie") +
                fmt::format("seed: {}\nhorizon: 50\nmetrics:\n{}", number, metrics),
            count);
        const double spread_of_y =
            has_event ? event->second.spread_of_y : std::stod(form["largest_true_sd_of_Y"]);
        const auto n = static_cast<double>(count);
        for (std::size_t metric = 0; const auto& [species, day] : wanted) {
            CAPTURE(number, species, day);
            const double mean = std::stod(expected.at(day)[species + "-mean"]);
            const double sd = std::stod(expected.at(day)[species + "-sd"]);
            const auto [seen_mean, seen_variance] = runs.moments(metric++);
            if (sd == 0) {
                CHECK(std::pair(seen_mean, seen_variance) == std::pair(mean, 0.0));
                continue;
            }
            // The suite's Z and Y. Its own bound of 3 for Z would fail a correct method on some of
            // these 2,000 points, and its Y takes every law to be normal.
            CHECK(std::abs(std::sqrt(n) * (seen_mean - mean) / sd) < 4.5);
            CHECK(std::abs(std::sqrt(n / 2) * (seen_variance / (sd * sd) - 1)) / spread_of_y < 5);
        }
    }
}

} // namespace cordon::test
