// Models over several dimensions.
#include "models.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>
#include <random>

namespace cordon::test {
namespace {

constexpr const char* ages_and_regions =
    "dimensions: {age: [young, old], region: [north, south, east]}";

/// An expression's value on day 0, in a model with X from 1 to 6, young in the north first.
Study evaluate(const std::string& expression, const std::vector<std::string>& changes = {}) {
    return run_model(
        fmt::format(
            "{}, contacts: {{home: {{over: age, rows: [[1, 10], [100, 1000]]}}}}, "
            "parameters: {{w: {{age: [2, 3]}}}}, initial: {{X: {{young: {{region: [1, 2, 3]}}, "
            "old: {{region: [4, 5, 6]}}}}}}, flows: {{X ->: X}}, outputs: {{y: '{}'}}",
            ages_and_regions, expression),
        "horizon: 1\nmetrics: {y: 'at(y, 0)'}", changes);
}

/// A model of random sizes and numbers, written in dimensions and again as plain compartments.
class Twins {
public:
    explicit Twins(unsigned seed) : random_(seed) {}

    std::string shaped() const {
        const auto by_cell = [&](const Matrix& values) {
            std::vector<std::string> rows;
            for (const std::vector<double>& row : values) {
                rows.push_back(fmt::format("{{region: [{}]}}", fmt::join(row, ", ")));
            }
            return fmt::format("{{age: [{}]}}", fmt::join(rows, ", "));
        };
        const std::string ages = fmt::format("age: [{}]", labels('a', ages_));
        const std::string regions = fmt::format("region: [{}]", labels('r', regions_));
        return fmt::format("dimensions: {{{}, {}}}, contacts: {{home: {{over: age, rows: {}}}, "
                           "goes: {{over: region, rows: {}, transpose: true}}}}, "
                           "parameters: {{N: {}, doses: {{region: [{}]}}}}, stages: {{I: {}}}, "
                           "initial: {{S: N, I: 0.01 * N, R: 0}}, flows: {{"
                           "S -> I: S * home(goes(I / N)), I -> R: 'I * if(sum(I, age) > 20, 0.2, "
                           "0.4)', S -> R: 'if(S > 0, doses, 0)', "
                           "I -> I.age.next: 0.05 * I, R -> S.r0: 0.01 * R, -> S.a0: '0.1 * "
                           "sum(outflow(I), age)', R.a1.r0 -> R.a0.r1: 0.1 * R}}",
                           swapped_ ? regions : ages, swapped_ ? ages : regions, home_, goes_,
                           by_cell(sizes_), fmt::join(doses_[0], ", "), stages_);
    }

    std::string flat() const {
        std::vector<std::string> initial;
        std::vector<std::string> flows{"R_1_0 -> R_0_1: 0.1 * R_1_0"};
        for (std::size_t a = 0; a < ages_; ++a) {
            for (std::size_t r = 0; r < regions_; ++r) {
                const std::string at = fmt::format("_{}_{}", a, r);
                initial.push_back(fmt::format("S{0}: {1}, R{0}: 0", at, sizes_[a][r]));
                flows.push_back(fmt::format("S{0} -> I0{0}: S{0} * ({1}), S{0} -> R{0}: 'if(S{0} > "
                                            "0, {2}, 0)', R{0} -> S_{3}_0: 0.01 * R{0}",
                                            at, force(a, r), doses_[0][r], a));
                for (std::size_t stage = 0; stage < stages_; ++stage) {
                    const std::string own = fmt::format("I{}{}", stage, at);
                    initial.push_back(
                        fmt::format("{}: {}", own, stage == 0 ? 0.01 * sizes_[a][r] : 0));
                    flows.push_back(
                        fmt::format("{} -> {}{}: '{}'", own,
                                    stage + 1 < stages_ ? fmt::format("I{}", stage + 1) : "R", at,
                                    leaving(own, r)));
                    if (a + 1 < ages_) {
                        flows.push_back(
                            fmt::format("{0} -> I{1}_{2}_{3}: 0.05 * {0}", own, stage, a + 1, r));
                    }
                }
            }
        }
        for (std::size_t r = 0; r < regions_; ++r) {
            std::vector<std::string> parts(ages_);
            for (std::size_t a = 0; a < ages_; ++a) {
                parts[a] = leaving(fmt::format("I{}_{}_{}", stages_ - 1, a, r), r);
            }
            flows.push_back(fmt::format("-> S_0_{}: '0.1 * ({})'", r, fmt::join(parts, " + ")));
        }
        return fmt::format("initial: {{{}}}, flows: {{{}}}", fmt::join(initial, ", "),
                           fmt::join(flows, ", "));
    }

    /// The last S and R of each cell. `form` makes a name from a compartment, an age and a region.
    std::string rest(const char* form) const {
        std::vector<std::string> metrics;
        metrics.reserve(values());
        for (std::size_t index = 0; index < values(); ++index) {
            metrics.push_back(fmt::format("m{}: final({})", index,
                                          fmt::format(fmt::runtime(form), "SR"[index % 2],
                                                      index / 2 % ages_, index / 2 / ages_)));
        }
        return fmt::format("horizon: 40\nsolver: {{rtol: 1e-10}}\nmetrics: {{{}}}",
                           fmt::join(metrics, ", "));
    }
    std::size_t values() const { return 2 * ages_ * regions_; }

private:
    using Matrix = std::vector<std::vector<double>>;

    static std::string labels(char stem, std::size_t count) {
        std::string text;
        for (std::size_t index = 0; index < count; ++index) {
            text += fmt::format("{}{}{}", index > 0 ? ", " : "", stem, index);
        }
        return text;
    }

    /// A quarter of the entries are `least`.
    Matrix draw(std::size_t rows, std::size_t columns, double least, double unit) {
        Matrix matrix(rows, std::vector<double>(columns));
        for (std::vector<double>& row : matrix) {
            for (double& entry : row) {
                entry =
                    least + (random_() % 4 == 0 ? 0 : unit * static_cast<double>(random_() % 64));
            }
        }
        return matrix;
    }

    std::string infected(std::size_t a, std::size_t r) const {
        std::string text = "0";
        for (std::size_t stage = 0; stage < stages_; ++stage) {
            text += fmt::format(" + I{}_{}_{}", stage, a, r);
        }
        return text;
    }

    std::string force(std::size_t a, std::size_t r) const {
        std::string text = "0";
        for (std::size_t b = 0; b < ages_; ++b) {
            for (std::size_t s = 0; s < regions_; ++s) {
                text += fmt::format(" + {} * ({})", home_[a][b] * goes_[s][r] / sizes_[b][s],
                                    infected(b, s));
            }
        }
        return text;
    }

    std::string leaving(const std::string& stage, std::size_t r) const {
        std::string total = "0";
        for (std::size_t a = 0; a < ages_; ++a) {
            total += " + " + infected(a, r);
        }
        return fmt::format("{} * {} * if({} > 20, 0.2, 0.4)", stages_, stage, total);
    }

    std::mt19937 random_;
    std::size_t ages_ = 2 + random_() % 3;
    std::size_t regions_ = 2 + random_() % 3;
    std::size_t stages_ = 1 + random_() % 3;
    bool swapped_ = random_() % 2 == 0;
    Matrix home_ = draw(ages_, ages_, 0, 1.0 / 32);
    Matrix goes_ = draw(regions_, regions_, 0, 1.0 / 32);
    Matrix sizes_ = draw(ages_, regions_, 500, 16);
    Matrix doses_ = draw(1, regions_, 0, 0.5);
};

} // namespace

TEST_CASE("a model in dimensions equals its flattened twin") {
    const unsigned seed = GENERATE(range(1U, 13U));
    const Twins twins(seed);
    const Study shaped = run_model(twins.shaped(), twins.rest("{}.a{}.r{}"));
    const Study flat = run_model(twins.flat(), twins.rest("{}_{}_{}"));
    INFO(twins.shaped() << '\n' << shaped.exit().err << flat.exit().err);
    for (std::size_t index = 0; index < twins.values(); ++index) {
        const std::string name = fmt::format("m{}", index);
        CHECK(std::abs(shaped.number(name) - flat.number(name)) < 1e-4);
    }
}

TEST_CASE("regions with no links equal separate runs, each with its own policy") {
    const auto run = [](const std::string& more, const std::string& mix, const std::string& each,
                        const std::string& metrics) {
        return run_model(
            more + ", initial: {S: N, I: 5, R: 0}, flows: {S -> I: 0.5 * (1 - closure) * S * " +
                mix + "(I / N), I -> R: I / 5}",
            "horizon: 200\nsolver: {rtol: 1e-10}\npolicy: {plugin: trigger, " + each +
                "control: closure, watch: I / N, start_above: 1%, stop_below: 0.2%, level: "
                "0.8}\nmetrics: " +
                metrics);
    };
    // Enough regions for a run to have the vector units to itself.
    std::vector<int> sizes(45);
    std::vector<std::string> labels;
    std::vector<std::string> links;
    for (std::size_t region = 0; region < sizes.size(); ++region) {
        sizes[region] = 1000 << (region % 15);
        labels.push_back(fmt::format("r{}", region));
        links.push_back(fmt::format("[r{0}, r{0}, 1]", region));
    }
    const Study together =
        run(fmt::format("dimensions: {{region: [{}]}}, parameters: {{N: [{}]}}, controls: "
                        "{{closure: {{by: region}}}}, "
                        "contacts: {{goes: {{over: region, rows: [[from, to, number], {}]}}}}",
                        fmt::join(labels, ", "), fmt::join(sizes, ", "), fmt::join(links, ", ")),
            "goes", "each: region, ", "{r0: final(R.r0), r7: final(R.r7), r44: final(R.r44)}");
    for (const std::size_t region : {0, 7, 44}) {
        const Study alone =
            run(fmt::format("parameters: {{N: {}}}, controls: {{closure: {{}}}}", sizes[region]),
                "", "", "{R: final(R)}");
        CHECK(together.number(labels[region]) == near(alone.number("R"), 1e-7));
    }
}

TEST_CASE("labels, sums and matrices act along their own dimension") {
    const auto [expression, value] = GENERATE(table<std::string, double>({
        {"sum(X)", 21},
        {"X.old.south + 10 * X.east.young", 35},
        {"X.age.old.region.north", 4},
        {"sum(X.old)", 15},
        {"sum(sum(X, age) ^ 2)", 25 + 49 + 81},
        {"sum(w * X.north, age)", 14},
        {"sum(w, age, region)", 15},
        {"sum(home(X.east))", 63 + 6300},
        {"sum(outflow(X.old))", 15},
    }));
    INFO(expression);
    const Study study = evaluate(expression);
    CHECK(study.number("y") == value);
    CHECK_THAT(study.exit().err, !contains("warning"));
}

TEST_CASE("a value that lacks a dimension is not multiplied in silence") {
    const Study total = evaluate("sum(w)");
    CHECK(total.number("y") == 5);
    CHECK_THAT(total.exit().err, contains("sum(w, age)") && contains("sum(w, age, region)"));
    CHECK_THAT(evaluate("1", {"model.initial.X=w"}).exit().err,
               contains("in full for each label of region"));
    CHECK_THAT(evaluate("1", {"model.flows={-> X.young: 9}"}).exit().err,
               contains("each of 3 groups, by region"));
}

TEST_CASE("a flow along one dimension keeps the others, and can be counted") {
    const Study study = run_model("dimensions: {age: [young, old], status: [none, vaccinated]}, "
                                  "parameters: {k: {young: 1, old: 2}}, "
                                  "initial: {S: {none: 10, others: 0}, C: 0}, flows: {S.none -> "
                                  "S.vaccinated: k * S, -> C.none: inflow(S.vaccinated)}",
                                  "horizon: 1\nmetrics: {young: final(S.young.none), old: "
                                  "final(S.vaccinated.old), doses: final(C)}");
    CHECK(study.number("young") == near(10 * std::exp(-1), 1e-7));
    CHECK(study.number("old") == near(10 - 10 * std::exp(-2), 1e-7));
    CHECK(study.number("doses") == near(20 - 10 * std::exp(-1) - 10 * std::exp(-2), 1e-7));
}

TEST_CASE("a fault in dimensions is refused with its cause and remedy") {
    using Text = std::string;
    const auto [change, cause, remedy] = GENERATE(table<Text, Text, Text>({
        {"outputs.y=X.west", "no label \"west\"", "north, south, east"},
        {"outputs.y=X.age.north", "\"age\" has no label \"north\"", "young, old"},
        {"outputs.y=X.old.young", "two labels of \"age\"", "Keep one"},
        {"outputs.y=sum(X, sex)", "\"sex\" is no dimension", "age, region"},
        {"outputs.y=sum(2)", "no dimension to add up", "sum(2, age, region)"},
        {"dimensions.region=[old, b, c]", "several dimensions: age, region", "I.age.old"},
        {"parameters.w=[1, 2]", "by which dimension", "{age: [1, 2]}"},
        {"parameters.w={region: [1, 2]}", "2 values for 3 labels of \"region\"", "one for each"},
        {"parameters.w={north: 1}", "no value for the region \"south\"", "others"},
        {"contacts.home=[[1, 1], [1, 1]]", "along which dimension", "over: age"},
        {"contacts.home.over=region", "2 rows and 2 columns", "for 3 groups"},
        {"controls.c={by: sex}", "no dimension \"sex\"", "age, region"},
        {"flows={X -> X.next: X}", "along which dimension", "S.age.next"},
        {"groups=[a]", "both", "one of the dimensions"},
    }));
    INFO(change);
    const Study study = evaluate("X.old.north", {"model." + change, "model.initial.X=1"});
    CHECK(study.exit().status == 2);
    CHECK_THAT(study.exit().err, contains(cause) && contains(remedy));
}

TEST_CASE("a long table gives values by label, in any order and layout") {
    const TempDir folder;
    const auto run = [&](const std::string& text, const std::string& more = "") {
        return evaluate("sum(w * X)", {"model.parameters.w={file: " +
                                       folder.write("w.csv", text).string() + more + '}'});
    };
    const std::string rows = "east,old,6\nnorth,young,1\nsouth,old,5\nnorth,old,4\neast,young,3\n";
    const std::string whole = rows + "south,young,2\n";
    CHECK(run("region,age,w\n" + whole).number("y") == 91);
    CHECK(run("area,band,w\n" + whole + "Total,young,6\n").number("y") == 91);
    CHECK(run("region,old,young\nsouth,5,2\neast,6,3\nnorth,4,1\n").number("y") == 91);
    CHECK(run("region,w\neast,100\nsouth,10\nnorth,1\n").number("y") == 975);
    CHECK(run("region,age,w\n" + whole, ", where: {age: old}").number("y") == 20 + 35 + 54);
    CHECK_THAT(run("region,age,w\n" + rows).exit().err,
               contains(R"(no row for the age "young" and the region "south")"));
    CHECK_THAT(run("region,age,w\n" + whole + "west,old,1\n").exit().err,
               contains(R"("west", which is no label of "region")"));
    CHECK_THAT(run("region,age,w\n" + whole + "east,old,1\n").exit().err,
               contains("two rows") && contains("duplicates: sum"));
    CHECK(run("region,age,w\n" + whole + "east,old,1\n", ", duplicates: sum").number("y") == 97);

    const std::string file = folder.write("w.csv", "region,age,w\n" + whole).string();
    CHECK(evaluate("sum(w * X)", {"model.parameters.w={file: " + file + '}',
                                  "sweep={model.parameters.w.age.old.region.east: [7]}"})
              .number("y") == 97);
}

TEST_CASE("a sparse matrix goes from its rows to its columns, and its sums are checked") {
    const TempDir folder;
    const auto run = [&](const std::string& rows, const std::string& more = "") {
        return evaluate("z.north", {"model.outputs.z=goes(X.young)",
                                    "model.contacts.goes={over: region, file: " +
                                        folder.write("g.csv", "to,from,share\n" + rows).string() +
                                        more + '}'});
    };
    const std::string others = "south,south,1\neast,east,0.5\nnorth,east,0.5\n";
    const std::string sound = others + "north,north,0.75\nsouth,north,0.25\n";
    CHECK(run(sound).number("y") == 1.25);
    CHECK(run(sound, ", transpose: true").number("y") == 2.25);
    CHECK_THAT(run(sound).exit().err, !contains("goes\""));
    CHECK_THAT(run(sound + "east,north,0.2\n").exit().err, contains("\"north\" adds up to 1.2"));
    CHECK_THAT(run("south,north,40\n").exit().err,
               contains("sends 40 elsewhere, but only 5 live there") && contains("to itself"));
    CHECK_THAT(run(sound + "south,north,0.2\n").exit().err,
               contains(R"(two rows from "north" to "south")"));
    CHECK_THAT(run(sound + "west,north,0.2\n").exit().err, contains("\"west\", which is no label"));
}

TEST_CASE("a series may differ by label") {
    const TempDir folder;
    const std::array<std::string, 3> forms{
        "{data: " +
            folder.write("long.csv", "day,region,s\n0,north,1\n0,south,3\n2,north,5\n").string() +
            '}',
        "{by: region, data: " +
            folder.write("wide.csv", "day,south,north\n0,3,1\n2,3,5\n").string() + '}',
        "{region: {north: {steps: [{day: 0, level: 1}, {day: 2, level: 5}]}, others: {steps: "
        "[{day: 0, level: 3}]}}}"};
    const std::string& series = forms.at(GENERATE(0U, 1U, 2U));
    const Study study =
        run_model("dimensions: {region: [north, south]}, series: {s: " + series +
                      "}, initial: {X: 0}, flows: {-> X: s}",
                  "horizon: 3\nmetrics: {north: final(X.north), south: final(X.south)}");
    CHECK(study.number("north") == near(7, 1e-12));
    CHECK(study.number("south") == near(9, 1e-12));
}

TEST_CASE("spectral_radius works across dimensions") {
    // The radius of a Kronecker product is the product of the radii. That of home is 12. A path of
    // n regions with links of 1 has 2 cos(pi / (n + 1)), and its next eigenvalue is very close.
    const int regions = GENERATE(3, 150);
    std::vector<std::string> labels;
    std::vector<std::string> links;
    for (int region = 0; region < regions; ++region) {
        labels.push_back(fmt::format("r{}", region));
        if (region > 0) {
            links.push_back(fmt::format("[r{0}, r{1}, 1], [r{1}, r{0}, 1]", region - 1, region));
        }
    }
    const Study study = run_model(
        fmt::format("dimensions: {{age: [young, old], region: [{}]}}, contacts: {{home: {{over: "
                    "age, rows: [[9, 6], [2, 8]]}}, "
                    "goes: {{over: region, rows: [[from, to, number], {}]}}}}, parameters: {{k: "
                    "{{r1: 1, others: 0}}, "
                    "r0: spectral_radius(home * goes), twice: spectral_radius(goes(2 * goes)), "
                    "capped: 'spectral_radius(min(home, 2))'}}, "
                    "initial: {{S: 1, Y: 1}}, flows: {{S ->: S, Y ->: k * Y}}, outputs: {{Rt: "
                    "spectral_radius(S * home(goes)), local: spectral_radius(home * Y)}}",
                    fmt::join(labels, ", "), fmt::join(links, ", ")),
        "horizon: 1\nmetrics: {r0: r0, twice: twice, capped: capped, Rt: final(Rt), r1: "
        "final(local.r1), r2: final(local.r2)}");
    const double path = 2 * std::cos(std::numbers::pi / (regions + 1));
    CHECK(study.number("r0") == near(12 * path, 1e-9));
    CHECK(study.number("twice") == near(2 * path * path, 1e-9));
    CHECK(study.number("capped") == near(4, 1e-12));
    CHECK(study.number("Rt") == near(12 * path * std::exp(-1), 1e-7));
    CHECK(study.number("r1") == near(12 * std::exp(-1), 1e-7));
    CHECK(study.number("r2") == near(12, 1e-12));
}

TEST_CASE("stages may be for a flow in one group only") {
    const Study study = run_model("groups: [a, b], stages: {X: {count: 2, flow: X.a -> Y.a}}, "
                                  "initial: {X: 1, Y: 0}, flows: {X -> Y: X}",
                                  "horizon: 1\nmetrics: {a: final(X.a), b: final(X.b)}");
    CHECK(study.number("a") == near(3 * std::exp(-2), 1e-7));
    CHECK(study.number("b") == near(std::exp(-1), 1e-7));
}

} // namespace cordon::test
