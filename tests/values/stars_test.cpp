// Paths with `*`, and sums that a search must keep.
#include "support/catch.hpp"
#include "support/program.hpp"

namespace cordon::test {
namespace {

/// The objective is the squared distance of the three shares from their aims.
constexpr const char* shared_out = R"(
model:
  plugin: compartments
  groups: [a, b, St. Louis]
  parameters: {share: {a: 0, b: 0, St. Louis: 0}, aim: [0.6, 0.5, 0.2]}
  initial: {X: (share - aim)^2, Y: share}
  flows: {X ->: 0 * X}
horizon: 1
metrics: {total: final(Y)}
objective: {plugin: formula, minimize: final(X)}
)";

void check_shares(const Study& study, const std::array<double, 3>& expected) {
    for (const double* share = expected.data(); const char* group : {"a", "b", "St. Louis"}) {
        CHECK(study.number(std::string("model.parameters.share.") + group) ==
              near(*share++, 0, 1e-3));
    }
}

std::string searching(const std::string& vary) {
    return "optimize={evaluations: 4000, vary: {" + vary + "}}";
}

TEST_CASE("A star varies each item, and a path in full overrides its own") {
    check_shares(Study(shared_out, {searching("model.parameters.share.*: {min: 0, max: 1}")}),
                 {0.6, 0.5, 0.2});
    check_shares(Study(shared_out, {searching("model.parameters.share.*: {min: 0, max: 1}, "
                                              "model.parameters.share.b: {min: 0.7, max: 1}")}),
                 {0.6, 0.7, 0.2});
}

TEST_CASE("A search keeps a sum, and finds the projection onto it") {
    const std::string vary = "model.parameters.share.*: {min: 0, max: 1, sum: 1}";
    const Study inside(shared_out, {searching(vary)});
    check_shares(inside, {0.5, 0.4, 0.1});
    CHECK(inside.number("total") == near(1, 1e-11));
    CHECK(inside.number("pinned_down") == 1);
    // The value that the search leaves out ends on its bound, and then all of them do.
    const Study edge(shared_out, {searching(vary), "model.parameters.aim=[-0.5, 0.9, 0.3]"});
    check_shares(edge, {0, 0.8, 0.2});
    CHECK(edge.number("total") == near(1, 1e-11));
    check_shares(Study(shared_out, {searching(vary), "model.parameters.aim=[0, 2, 0]"}), {0, 1, 0});
    check_shares(
        Study(shared_out, {searching(vary + ", model.parameters.share.a: {min: 0.7, max: 0.7}")}),
        {0.7, 0.3, 0});
}

TEST_CASE("Every row of a front keeps the sum, which may be swept") {
    const Study study(shared_out,
                      {"objective=null", "objectives.near={plugin: formula, minimize: final(X)}",
                       "objectives.first={plugin: formula, minimize: final(Y.a)}",
                       "parameters={doses: 1}", "sweep={parameters.doses: [0.5, 2]}",
                       searching("model.parameters.share.*: {min: 0, max: 1, sum: doses}"),
                       "optimize.points=8"});
    for (std::size_t row = 0; row < study.table().rows(); ++row) {
        CHECK(study.number("total", row) == near(study.number("parameters.doses", row), 1e-11));
    }
}

TEST_CASE("A calibration keeps a sum through weights") {
    const Study study(shared_out,
                      {"parameters={u: 1, v: 1}",
                       "model.parameters.share=[u / (u + v + 1), v / (u + v + 1), 1 / (u + v + 1)]",
                       "calibrate={targets: {final(Y.a): 0.5, final(Y.b): 0.3}, vary: "
                       "{parameters.*: {min: 0, max: 9}}}"});
    CHECK(study.number("parameters.u") == near(2.5, 1e-4));
    CHECK(study.number("total") == near(1, 1e-12));
}

TEST_CASE("A star draws each item apart") {
    const Study study(shared_out, {"uncertainty.draw={model.parameters.share.*: {uniform: [0, 1]}}",
                                   "metrics.square=total^2", "uncertainty.samples=1024"});
    CHECK(study.number("square") == near(1.5 * 1.5 + 3.0 / 12, 2e-3));
}

TEST_CASE("A star finds the items of a table, and says which it leaves out") {
    const TempDir dir;
    const std::string vary = searching("model.parameters.share.*: {min: 0, max: 1}");
    const auto file = dir.write("s.csv", "group,share\na,0\nb,0\nSt. Louis,0\n");
    const Study tabled(shared_out, {vary, "model.parameters.share={file: " + file.string() + '}'});
    check_shares(tabled, {0.6, 0.5, 0.2});
    CHECK_THAT(tabled.exit().err, !contains("leaves out"));
    CHECK_THAT(Study(shared_out, {vary, "model.parameters.share.b=1 - aim"}).exit().err,
               contains("leaves out model.parameters.share.b"));
}

TEST_CASE("A star or a sum that cannot be honoured is refused") {
    const std::string bounds = ": {min: 0, max: 1";
    const auto [change, message] = GENERATE_COPY(table<std::string, std::string>({
        {searching("model.parameters.shares.*" + bounds + '}'), "matches no number"},
        {searching("model.parameters.sh*" + bounds + '}'), "a whole key or index"},
        {searching("horizon.*" + bounds + '}'), "is one number"},
        {searching("model.parameters.share.*" + bounds + ", sum: 4}"), "between 0 and 3"},
        {searching("model.parameters.share.a" + bounds + ", sum: 1}"), "a path with *"},
        {"calibrate={targets: {total: 1}, vary: {model.parameters.share.*" + bounds + ", sum: 1}}}",
         "calibrate cannot hold a sum"},
        {"sweep={model.parameters.share.*: [0, 1]}", "only under \"vary\" and \"draw\""},
    }));
    const Study study(shared_out, {change});
    INFO(change);
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(message));
}

} // namespace
} // namespace cordon::test
