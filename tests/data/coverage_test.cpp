// The days that a report covers, from the file to the table.
#include "loading.hpp"

#include <cordon/sdk/date.hpp>

namespace cordon::test {
namespace {

std::string repeated(const std::string& cell, std::size_t times) {
    return join(std::vector(times, cell), ",");
}

/// Four weeks of 100 a day from Monday, day 0, reported on working days.
std::string working_days(const std::string& header, int monday) {
    std::string file = "day," + header + '\n';
    for (int day = 0; day < 28; ++day) {
        if (day % 7 < 5) {
            file += std::to_string(day) + ',' + std::to_string(day % 7 == 0 ? monday : 100) + '\n';
        }
    }
    return file;
}

} // namespace

TEST_CASE("a count since the row before is shared, the first among the usual gap") {
    const std::string file = "day,new_cases\n10,10\n20,40\n30,70\n35,5\n";
    const Loaded data = load(file, "covers: since_previous");
    CHECK(data.cells("new_cases") == repeated("1", 10) + ',' + repeated("4", 10) + ',' +
                                         repeated("7", 10) + ',' + repeated("1", 5));
    CHECK(data.cells("day").starts_with("1,"));
    CHECK_THAT(data.notes(), contains("since the row before, in: new_cases"));

    CHECK_THAT(load(file).notes(), contains("count of one day") && contains("since_previous"));
    CHECK_THAT(load(file, "covers: day").notes(), !contains("count of one day"));
    CHECK(load(file, "covers: day").cells("new_cases") == load(file).cells("new_cases"));
}

TEST_CASE("an empty report is not added to the next") {
    CHECK(load("day,new_cases\n2,2\n4,\n6,6\n8,8\n", "covers: since_previous").cells("new_cases") ==
          "1,1,,,3,3,4,4");
}

TEST_CASE("a month's count covers its month, whichever of its days dates it") {
    const std::string shared =
        repeated("1", 31) + ',' + repeated("2", 29) + ',' + repeated("3", 31);
    const std::string ends = "date,new_cases\n2020-01-31,31\n2020-02-29,58\n2020-03-31,93\n";
    const std::string starts = "date,new_cases\n2020-01-01,31\n2020-02-01,58\n2020-03-01,93\n";
    CHECK(load(ends, "covers: month").cells("new_cases") == shared);
    CHECK(load(starts, "covers: month").cells("new_cases") == shared);
    CHECK(load(starts, "covers: month").cells("date").ends_with("2020-03-31"));
    CHECK(load(ends).cells("new_cases") == shared);
    CHECK_THAT(load(ends).notes(), contains("taken to cover its month"));
    CHECK_THAT(refusal(starts), contains("covers: month") && contains("since_previous"));
    CHECK_THAT(refusal(starts + "2020-03-15,1\n", "covers: month"), contains("twice in one month"));
    CHECK_THAT(refusal("day,n\n1,2\n", "covers: month"), contains("no months"));
    CHECK_THAT(refusal(ends, "covers: month, weekly: ending"), contains("Take one of them out"));
}

TEST_CASE("a week's or a month's own name gives its days, whatever weekly says") {
    const std::string setting = GENERATE("", "weekly: ending", "weekly: starting");
    const Loaded weeks =
        load("year_week,new_cases,cases_100k\n2021-W09,7,3\n2021-W10,14,6\n", setting);
    CHECK(weeks.cells("date").starts_with("2021-03-01,"));
    CHECK(weeks.cells("new_cases") == repeated("1", 7) + ',' + repeated("2", 7));
    CHECK(weeks.cells("cases_100k") == repeated("3", 7) + ',' + repeated("6", 7));
    CHECK(load("date,dengue\n2021-01,31\n2021-02,56\n", setting).cells("dengue") ==
          repeated("1", 31) + ',' + repeated("2", 28));
}

TEST_CASE("weekly applies to a file too short or too broken to show its pace") {
    CHECK(load("day,new_cases\n7,14\n", "weekly: ending").cells("new_cases") == repeated("2", 7));
    const std::string file = "day,new_cases\n7,7\n21,14\n28,21\n";
    CHECK(load(file, "weekly: ending").cells("new_cases") ==
          repeated("1", 7) + ",,,,,,,," + repeated("2", 7) + ',' + repeated("3", 7));
    CHECK_THAT(load("day,new_cases\n7,7\n14,7\n22,8\n28,6\n35,7\n42,7\n", "weekly: ending").notes(),
               contains("not whole weeks apart"));
}

TEST_CASE("readings are never divided, and the notes name what was") {
    const std::string file = "day,flu,positivity_rate,in_icu,ward\n"
                             "7,7,14.5,140,70\n14,7,14.5,140,70\n21,7,14.5,140,70\n";
    const Loaded guessed = load(file, "weekly: ending");
    CHECK(guessed.cells("flu") == repeated("1", 21));
    CHECK(guessed.cells("positivity_rate") == repeated("14.5", 21));
    CHECK(guessed.cells("in_icu") == repeated("140", 21));
    CHECK_THAT(guessed.notes(), contains("its week, in: flu, ward.") &&
                                    contains("not divided: positivity_rate, in_icu."));

    const Loaded listed = load(file, "weekly: ending, readings: [Ward, positivity_rate]");
    CHECK(listed.cells("ward") == repeated("70", 21));
    CHECK(listed.cells("in_icu") == repeated("20", 21));
    CHECK(load(file, "covers: since_previous, readings: [ward]").cells("ward") ==
          ",,,,,,70,,,,,,,70,,,,,,,70");
    CHECK_THAT(refusal(file, "weekly: ending, readings: [wart]"), contains("\"ward\"?"));
    CHECK_THAT(load("day,x\n7,0.5\n14,0.7\n", "weekly: ending").notes(), contains("fractions: x"));
    CHECK(load("day,ward\n7,1\n14,2\n21,3\n", "readings: [ward]").cells("ward") ==
          "1,,,,,,,2,,,,,,,3");
}

TEST_CASE("a total under the publisher's own name is not divided either") {
    const std::string header = GENERATE("Cumulative_cases", "Kum_antal_fall", "casos_acumulados");
    CHECK(load("day," + header + "\n7,7\n14,14\n21,21\n", "weekly: ending").cells(header) ==
          ",,,,,,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21");
}

TEST_CASE("a weekend that is in Monday's count is shared, and one that is not stays missing") {
    const std::string header = GENERATE("new_cases", "flu");
    const Loaded shared = load(working_days(header, 300));
    CHECK(shared.cells(header) == repeated("100", 28));
    CHECK_THAT(shared.notes(), contains("larger to match"));
    CHECK(load(working_days(header, 300), "covers: since_previous").cells(header) ==
          repeated("100", 28));
    CHECK(load(working_days(header, 300), "absent: zero")
              .cells(header)
              .starts_with("300,100,100,100,100,0,0,300"));

    const Loaded own = load(working_days(header, 100));
    CHECK(own.cells(header).starts_with("100,100,100,100,100,,,100"));
    CHECK_THAT(own.notes(), !contains("skip days"));
}

TEST_CASE("totals that are seldom reported give counts with no setting") {
    CHECK(load("day,cases\n0,5\n3,11\n7,23\n9,25\n").cells("new_cases") == ",2,2,2,3,3,3,3,1,1");
}

TEST_CASE("a correction and a rule for negative counts apply to the whole report") {
    const std::string file = "day,new_cases\n7,7\n14,-14\n21,7\n";
    CHECK(load(file, "weekly: ending, corrections: [{day: 14, new_cases: 7}]").cells("new_cases") ==
          repeated("1", 21));
    CHECK_THAT(load(file, "weekly: ending").notes(),
               contains("1 negative day(s)") && contains("(-14)"));
}

TEST_CASE("a count at the start of a source covers the days since the source before it") {
    const TempDir folder;
    folder.write("a.csv", "day,new_cases\n4,4\n8,4\n12,4\n");
    folder.write("b.csv", "day,new_cases\n14,4\n18,12\n22,12\n");
    folder.write("c.csv", "day,deaths\n7,0\n14,7\n21,14\n");
    folder.write("d.csv", "day,deaths\n28,28\n35,49\n42,70\n");
    const Loaded counts(
        folder.path(),
        "{file: b.csv, covers: since_previous}, {file: a.csv, covers: since_previous}");
    CHECK(counts.cells("new_cases") == repeated("1", 12) + ",2,2," + repeated("3", 8));
    CHECK(counts.cells("cases").ends_with(",40"));
    const Loaded totals(folder.path(),
                        "{file: c.csv, weekly: ending}, {file: d.csv, weekly: ending}");
    CHECK(totals.cells("new_deaths")
              .ends_with(repeated("1", 14) + ',' + repeated("2", 7) + ',' + repeated("3", 14)));
}

} // namespace cordon::test
