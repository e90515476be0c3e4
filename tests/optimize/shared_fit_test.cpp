// A fit is made once for all the rows that share it, and for no row that does not.
#include "study/collection/collector.hpp"
#include "study/study.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {
namespace {

struct Fitted {
    std::size_t fits;
    std::vector<double> betas;
};

Fitted fit_school(std::vector<std::string> changes) {
    changes.insert(changes.begin(), {"optimize=null", "calibrate.evaluations=200", "horizon=20",
                                     "uncertainty={samples: 4, draw: fitted}"});
    std::vector<Assignment> assignments(changes.size());
    std::ranges::transform(changes, assignments.begin(), parse_assignment);
    const Registry registry(std::vector{build_dir() / "lib/cordon/plugins"});
    Context context = make_context(registry, 3, {});
    const Sweep sweep(context,
                      load_scenario(source_dir() / "scenarios/boarding_school.yaml", assignments));
    std::vector<Piece> pieces(sweep.pieces());
    context.workers.for_each(pieces.size(),
                             [&](std::size_t index) { pieces[index] = sweep.run(index); });
    Collector collector(sweep, true);
    for (Piece& piece : pieces) {
        collector.add(std::move(piece));
    }
    const Result result = collector.finish(Baseline::traced);
    REQUIRE(result.unmitigated.row.rows() == 1);
    return {sweep.plans().fits().size(),
            result.tables.front().find("model.parameters.beta")->numbers};
}

/// SciPy's least squares, with the school open.
constexpr double open_school = 1.66922614;

TEST_CASE("Rows that differ in a policy which the fit does not feel share one fit", "[threads]") {
    const auto changes = GENERATE(
        std::vector<std::string>{"sweep={policy.start: {from: 0, to: 11, step: 1}}"},
        std::vector<std::string>{
            "sweep={policy.severity: [0.2, 0.4], objective.minimize: [boys_ill, most_in_bed]}"},
        std::vector<std::string>{"calibrate.with=null", "policy.start=16",
                                 "sweep={policy.severity: [0.2, 0.4]}"});
    const Fitted found = fit_school(changes);
    CHECK(found.fits == 1);
    CHECK(std::ranges::min(found.betas) == near(open_school, 1e-6));
    CHECK(std::ranges::max(found.betas) == near(open_school, 1e-6));
}

TEST_CASE("A row whose policy acts during the data has its own fit") {
    // A cut in force throughout only rescales beta.
    const Fitted found = fit_school({"calibrate.with=null", "policy.start=0", "policy.length=30",
                                     "sweep={policy.severity: [0, 0.001, 0.5]}"});
    CHECK(found.fits == 3);
    CHECK(found.betas[1] == near(open_school / 0.999, 1e-6));
    CHECK(found.betas[2] == near(open_school / 0.5, 1e-6));
}

} // namespace
} // namespace cordon::test
