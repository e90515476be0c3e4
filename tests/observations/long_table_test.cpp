// Several series from one long table. A Poisson rate's estimate is its mean count.
#include "observations/rig.hpp"

using namespace cordon;
using namespace cordon::test;

namespace {

std::string long_file(const std::string& header, const std::string& more = "") {
    return "day," + header + ",n\n1,Young,4\n1,65+,30\n2,65+,50\n2,Young,8\n3,Young,6\n3,65+,40\n" +
           more;
}

std::string grouped(const std::string& fit) {
    return "model: {plugin: compartments, groups: [young, 65+], parameters: {a: {young: 1, 65+: "
           "1}, "
           "seen: {young: 1, 65+: 0.5}}, initial: {C: 0}, flows: {-> C: a}}, "
           "calibrate: {likelihood: poisson, fit: {" +
           fit +
           "}, vary: {model.parameters.a.young: {min: 1, max: 200}, "
           "model.parameters.a.65+: {min: 1, max: 200}}}";
}

void check_rates(const Study& study) {
    CHECK(study.number("model.parameters.a.young") == near(6, 1e-5));
    CHECK(study.number("model.parameters.a.65+") == near(80, 1e-5));
}

} // namespace

TEST_CASE("by makes a series for each group, with that group's states and parameters") {
    for (const std::string column : {"age", "region"}) {
        const Study study =
            fit_to(long_file(column), grouped("rise((seen) * C): {column: n, by: " + column + '}'));
        check_rates(study);
        CHECK(cells(study, "fit", "n.65+") == std::vector<double>{30, 50, 40});
    }
}

TEST_CASE("where takes the rows of one label") {
    for (const std::string column : {"age", "region"}) {
        check_rates(
            fit_to(long_file(column), grouped("rise(C.young): {column: n, where: {" + column +
                                              ": Young}}, rise(`C.65+` / 2): {column: n, where: {" +
                                              column + ": 65+}}")));
    }
}

TEST_CASE("a long table is fitted beside a plain one") {
    const TempDir dir;
    const std::string total = dir.write("t.csv", "day,all\n1,86\n2,86\n3,86\n").string();
    for (const std::string column : {"age", "region"}) {
        const Study study(
            "{horizon: 5, data: [{file: " + dir.write("d.csv", long_file(column)).string() +
            "}, {file: " + total + "}], " +
            grouped("rise(seen * C): {column: n, by: " + column + "}, rise(C): all") + '}');
        check_rates(study);
        CHECK(cells(study, "fit_series", "observations") == std::vector<double>{3, 3, 3});
    }
}

TEST_CASE("labels and groups that do not match are named") {
    const Study extra =
        fit_to(long_file("age", "1,unknown,3\n"), grouped("rise(seen * C): {column: n, by: age}"));
    check_rates(extra);
    CHECK_THAT(extra.exit().err, contains("whose age is \"unknown\""));

    const std::string file = long_file("age");
    check_refusal(fit_to(file, growth("rise(C): {column: n, by: age}")), "has a group of");
    check_refusal(fit_to(file, grouped("rise(C): {column: n, by: agee}")), "Did you mean \"age\"");
    check_refusal(fit_to(file, grouped("rise(C.young): {column: n, where: {age: yung}}")),
                  "Did you mean \"Young\"");
    check_refusal(fit_to(file, grouped("rise(C.young): {column: n, where: {age: [Young, 65+]}}")),
                  "by: age");
    CHECK_THAT(fit_to(file, grouped("rise(C): {column: n, where: {age: Young}}")).exit().err,
               contains("write \"rise(C.young)\""));
}
