// Matrices and populations as they are published.
#include "models.hpp"

#include <fmt/format.h>

namespace cordon::test {
namespace {

using Numbers = std::vector<double>;

/// What a model read, and what the run said.
struct Outcome {
    Numbers values;
    std::string said;
};

/// The value of `expression` in each of `groups`, in a model with these further `settings`.
Outcome by_group(const std::vector<std::string>& groups, const std::string& settings,
                 const std::string& expression) {
    std::string labels;
    std::string metrics;
    for (std::size_t index = 0; index < groups.size(); ++index) {
        labels += '"' + groups[index] + "\", ";
        metrics += fmt::format("g{}: 'final(`X.{}`)', ", index, groups[index]);
    }
    const Study study(fmt::format("model: {{plugin: compartments, groups: [{}], {}, initial: {{X: "
                                  "{}}}, flows: {{X ->: 0 * X}}}}\nhorizon: 1\nmetrics: {{{}}}",
                                  labels, settings, expression, metrics));
    Outcome outcome{{}, study.exit().out + study.exit().err};
    for (std::size_t index = 0; study.exit().status == 0 && index < groups.size(); ++index) {
        outcome.values.push_back(study.number(fmt::format("g{}", index)));
    }
    return outcome;
}

Outcome parameter_from(const std::filesystem::path& file, const std::vector<std::string>& groups,
                       const std::string& options = "", const std::string& name = "N") {
    return by_group(
        groups, fmt::format("parameters: {{{}: {{file: {}, {}}}}}", name, file.string(), options),
        name);
}

Outcome population(const std::string& text, const std::string& options = "",
                   const std::string& name = "N") {
    const TempDir folder;
    return parameter_from(folder.write("t.csv", text), {"0-19", "20+"}, options, name);
}

/// The matrix times (1, 2, 3, ...).
Outcome product_from(const std::filesystem::path& file, const std::vector<std::string>& groups,
                     const std::string& options = "") {
    std::string weights;
    for (std::size_t index = 1; index <= groups.size(); ++index) {
        weights += fmt::format("{}, ", index);
    }
    return by_group(groups,
                    fmt::format("contacts: {{C: {{file: {}, {}}}}}, parameters: {{w: [{}]}}",
                                file.string(), options, weights),
                    "C(w)");
}

Outcome product(const std::string& text) {
    const TempDir folder;
    return product_from(folder.write("t.csv", text), {"0-19", "20+"});
}

std::vector<std::string> five_year_bands(int count) {
    std::vector<std::string> labels;
    for (int from = 0; from < 5 * count; from += 5) {
        labels.push_back(from + 5 < 5 * count ? fmt::format("{}-{}", from, from + 4)
                                              : fmt::format("{}+", from));
    }
    return labels;
}

} // namespace

TEST_CASE("a matrix whose labels say nothing goes by the order of the groups, with a note") {
    const std::string file =
        GENERATE("9,6\n2,8\n", "X1,X2\n9,6\n2,8\n", "\"\",\"V1\",\"V2\"\n\"1\",9,6\n\"2\",2,8\n",
                 ",0,1\n0,9,6\n1,2,8\n", "0,1\n9,6\n2,8\n", "Column1;Column2\n9,0;6\n2;8\n",
                 "A,B\n9,6\n2,8\n", "\"V1\" \"V2\"\n\"1\" 9 6\n\"2\" 2 8\n", "9.0 6.0\n2.0 8.0\n",
                 "20+,0-19\n8,2\n6,9\n", "20+,8,2\n0-19,6,9\n", ",V1,V2\n20+,8,2\n0-19,6,9\n",
                 ",0-19,20+\n1,9,6\n2,2,8\n");
    CAPTURE(file);
    const Outcome outcome = product(file);
    CHECK(outcome.values == Numbers{21, 18});
    CHECK_THAT(outcome.said, contains("order"));
}

TEST_CASE("a matrix's labels decide, however its ages are spelt and whatever stands around it") {
    const std::string file =
        GENERATE(",20+,\"[0,20)\"\n\"[0,20)\",6,9\n20+,8,2\n",
                 "age,X0.19,X20.\n20_999,2,8\n0_19,9,6\n", ",age,0-19,20+\n1,20+,2,8\n2,0-19,9,6\n",
                 "age,0-19,20+\n,per day,per day\n0-19,9,6\n20+,2,8\n",
                 "age,0-19,20+,remark\n0-19,9,6,survey\n20+,2,8,guess\n",
                 "age,0-19,20+,Total\n0-19,9,6,15\n20+,2,8,10\nTotal,11,14,25\n");
    CAPTURE(file);
    CHECK(product(file).values == Numbers{21, 18});
}

TEST_CASE("a matrix of other groups is refused") {
    CHECK_THAT(product("young,old\n9,6\n2,8\n").said, contains("no groups: young, old"));
    CHECK_THAT(product(",V1,V2\n0-17,9,6\n18+,2,8\n").said, contains("no groups: 0-17, 18+"));
    CHECK_THAT(product("1,2,3\n4,5,6\n7,8,9\n").said, contains("3 rows and 3 columns"));
}

TEST_CASE("a population in finer bands adds up into the groups") {
    const auto [file, options] = GENERATE(table<const char*, const char*>({
        {"age,N\n0-9,10\n10-19,20\n20-59,30\n60+,40\n", ""},
        {"age,N\n60 and over,40\nunder 10,10\n10 to 19,20\n20\u201359,30\nTotal,100\n", ""},
        {"age,N\n0-10,10\n10-20,20\n20-60,30\n60-100,40\n", ""},
        {"age,N\n<10,10\n10-19,20\n20-59,30\n>59,40\n", ""},
        {"age,N\nY_LT10,10\nY10-19,20\nY20-59,30\nY_GE60,40\n", ""},
        {",age,N\n1,0,10\n2,10,20\n3,20,30\n4,60,40\n", ""},
        {"0-9,10\n10-19,20\n20+,70\n", ""},
        {"30\n70\n", ""},
        {"0.0,30.0\n1.0,70.0\n", ""},
        {"Age,M,F\n0-9,4,6\n10-19,9,11\n20+,30,40\n", "columns: {N: M + F}"},
        {"age,k\n0-9,0.01\n10-19,0.02\n20+,0.07\n", "columns: {N: 1000 * k}"},
        {"age,sex,N\n0-19,m,10\n0-19,f,20\n20+,m,30\n20+,f,40\n0-19,All,30\n20+,All,70\n",
         "duplicates: sum"},
        {"place,year,age0,age10,age20\nA,2020,1,2,3\nB,2020,10,20,70\n", "where: {place: B}"},
        {"code,0_9,10_19,20_999,total\nA,4,5,30,39\nB,6,15,40,61\n", "duplicates: sum"},
        {"code,0_19,20_999\nLand,30,70\nA,9,30\nB,21,40\n", "duplicates: sum"},
    }));
    CAPTURE(file);
    const Outcome outcome = population(file, options);
    CAPTURE(outcome.said);
    CHECK(outcome.values == Numbers{30, 70});
}

TEST_CASE("bands that do not make up the groups are refused by name") {
    const auto [file, message] = GENERATE(table<const char*, const char*>({
        {"age,N\n0-14,1\n15-24,2\n25+,3\n", R"("15-24", of which only a part)"},
        {"age,N\n0-64,1\n65+,2\n", R"("0-64", of which only a part)"},
        {"age,N\n0-4,1\n10-19,2\n20+,3\n", "no band with the age 5"},
        {"age,N\n0-9,1\n10-14,2\n10-19,2\n20+,3\n", "overlap"},
        {"age,N\n0-9,1\nOct-19,2\n20+,3\n", R"("Oct-19", which is none of the groups)"},
        {",age,N\n1,young,1\n2,old,2\n", R"("young", which is none of the groups)"},
        {"0,5\n1,6\n2,7\n", "3 values for 2 groups"},
        {"place,age0,age20\nA,1,2\nB,3,4\n", R"(where: {"place": "B"})"},
        {"age,N\n0-19,1\n0-19,1\n20+,2\n", "two rows"},
    }));
    const Outcome outcome = population(file);
    CHECK(outcome.values.empty());
    CHECK_THAT(outcome.said, contains(message));
}

TEST_CASE("rates and shares are not added up") {
    const std::string days = "age,stay\n0-9,3\n10-19,4\n20+,8\n";
    CHECK_THAT(population(days, "", "stay").said, contains("cannot be added up"));
    CHECK(population(days, "duplicates: sum", "stay").values == Numbers{7, 8});
    CHECK(population("age,N\n0-9,0.1\n10-19,0.2\n20+,0.3\n").values.empty());
    CHECK(population("age,rate\n0-9,10\n10-19,20\n20+,30\n", "columns: {N: rate}").values.empty());
    CHECK(population("age,ifr\n20_999,0.5\n0_19,0.25\n", "", "ifr").values == Numbers{0.25, 0.5});
    // Shares of the whole population do add up.
    CHECK(population("age,N\n0-9,0.25\n10-19,0.5\n20+,0.25\n").values == Numbers{0.75, 0.25});
}

TEST_CASE("a file of groups with no header loses none") {
    const TempDir folder;
    const Study study = run_model(
        "groups: {file: " + folder.write("t.csv", "0.0,10.0\n1.0,9.0\n2.0,8.0\n").string() +
            "}, initial: {S: 1}, flows: {S ->: 0 * S}",
        "horizon: 1\nmetrics: {groups: final(S)}");
    CHECK(study.number("groups") == 3);
}

TEST_CASE("units and a total are no cases, unless they are asked for") {
    const TempDir folder;
    const std::string scenario =
        "model: sird_icu\nhorizon: 1\ncases: {file: " +
        folder.write("t.csv", "name,model.r0\n,-\na,1.5\nb,2\ntotal,3.5\n").string() + '}';
    using Names = std::vector<std::string>;
    CHECK(Study(scenario).column("case").texts == Names{"a", "b"});
    CHECK(Study(scenario, {"cases.where={name: [a, b, total]}"}).column("case").texts ==
          Names{"a", "b", "total"});
}

// The expected values of the next two cases come from pandas.
TEST_CASE("published contact matrices are read as they are", "[data]") {
    const auto [file, options, count, expected] =
        GENERATE(table<const char*, const char*, int, double>({
            {"MUestimates_all_locations_1.xlsx", "sheet: Germany", 16, 74400.960346094},
            {"MUestimates_all_locations_2.xlsx", "sheet: Sweden", 16, 131882.35011373096},
            {"mistry_Japan_M_18.csv", "", 18, 207371.70379186288},
        }));
    const Outcome outcome =
        product_from(data_dir() / "field" / file, five_year_bands(count), options);
    double weighted = 0;
    for (std::size_t row = 0; row < outcome.values.size(); ++row) {
        weighted += outcome.values[row] * std::pow(row + 1, 2);
    }
    CHECK(weighted == near(expected, 1e-12));
}

TEST_CASE("published populations are read as they are", "[data]") {
    const std::filesystem::path field = data_dir() / "field";
    const Numbers japan =
        parameter_from(field / "mistry_Japan_age_18.csv", five_year_bands(18)).values;
    REQUIRE(japan.size() == 18);
    CHECK(Numbers{japan.front(), japan.back()} == Numbers{4934164, 4529432});

    const std::vector<std::string> adults{"0-17", "18-64", "65+"};
    CHECK(parameter_from(field / "ONS_pop.csv", adults, "duplicates: sum").values ==
          Numbers{12093288, 33992831, 10464019});
    CHECK(parameter_from(field / "ONS_pop.csv", adults, "where: {code: E06000005}").values ==
          Numbers{22633, 62638, 22131});

    const std::vector<std::string> groups{"0-19", "20-64", "65+"};
    CHECK(
        parameter_from(field / "pyramid_Germany-2019.csv", groups, "columns: {N: M + F}").values ==
        Numbers{15675339, 49833163, 18008543});
    const std::string where = "where: {'Region, subregion, country or area *': Japan}";
    const std::filesystem::path wpp = field / "wpp_popage_total2020.csv";
    CHECK_THAT(parameter_from(wpp, groups, where).said, contains("1000 * thousands"));
    const Outcome people =
        by_group(groups,
                 fmt::format("parameters: {{thousands: {{file: {}, {}}}, N: 1000 * thousands}}",
                             wpp.string(), where),
                 "N");
    CHECK_THAT(people.values,
               Catch::Matchers::Approx(Numbers{21447140, 69113453, 35915865}).epsilon(1e-12));
    CHECK_THAT(people.said, !contains("fractions"));
}

} // namespace cordon::test
