// What a first run prints.
#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {

TEST_CASE("The first study has one answer under each objective, and nothing to warn of") {
    for (const char* objective : {"objective=fatalities", "objective=icu_capacity"}) {
        const Study study("scenarios/first_study.yaml", {objective});
        CHECK(study.exit().err.empty());
        CHECK(study.number("pinned_down") == 1);
        CHECK_THAT(study.exit().out, contains("The best policy found") &&
                                         !contains("pinned_down") && !contains("worst_nearby"));
    }
}

TEST_CASE("The terminal shows a verdict that finds a fault, and no rounding error") {
    const Study study("scenarios/lockdown.yaml");
    CHECK_THAT(study.exit().out, contains("pinned_down") && !contains("fragile") &&
                                     contains("≈ 0") && !contains("e-") && !contains("×10"));
}

TEST_CASE("The remedy in the school's scenario ends its warning, and the data prefer it",
          "[long]") {
    const Study plain("scenarios/boarding_school_bayes.yaml", {"optimize=null"});
    const Study staged("scenarios/boarding_school_bayes.yaml",
                       {"optimize=null", "model.stages={I: 3}"});
    CHECK_THAT(plain.exit().err, contains("for days on end"));
    CHECK_THAT(staged.exit().err, !contains("warning"));
    CHECK(staged.number("log_evidence") > plain.number("log_evidence") + std::log(100));
}

} // namespace cordon::test
