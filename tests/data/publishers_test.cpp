// The publishers' own files. Expected values were read from them with pandas.
#include "core/scalar.hpp"
#include "loading.hpp"

namespace cordon::test {
namespace {

double value_on(const Loaded& data, const char* series, const char* date) {
    const Table& table = data.tables.at(0);
    const Column* column = table.find(series);
    const double row = *parse_iso_date(date) - table.find("date")->numbers.at(0);
    return column != nullptr ? column->numbers.at(static_cast<std::size_t>(row)) : missing;
}

struct Published {
    const char* source;
    std::size_t regions;
    const char* region;
    const char* series;
    double on_15_april_2020;
};

} // namespace

TEST_CASE("every publisher's file loads, with its regions and its figures", "[data]") {
    const Published file = GENERATE(values<Published>({
        {"owid_2020-07-06/owid-covid-data.csv", 212, "Czechia", "cases", 6141},
        {"owid_2021-03-06/covid-stringency-index.csv", 15, "FRA", "stringency", 87.96},
        {"owid_2021-06-20/covid-stringency-index.csv", 15, "FR", "stringency", 87.96},
        {"covidtracking_2020-06-26/daily.csv", 56, "Georgia", "new_cases", 764},
        {"covidtracking_2020-07-06/daily.csv", 10, "US-GA", "deaths", 552},
        {"google_2020-06-19/Global_Mobility_Report.csv", 135, "NA", "mobility_workplaces", -53},
        {"google_2020-06-27/Global_Mobility_Report.csv", 135, "NAM", "mobility_workplaces", -53},
        {"jhu_2021-01-17/time_series_covid19_confirmed_global.csv", 191, "Canada", "cases", 28209},
        {"jhu_2021-01-17/time_series_covid19_deaths_global.csv", 191, "Canada", "deaths", 1008},
        {"jhu_2021-05-10/time_series_covid19_confirmed_global.csv", 192, "FRA", "cases", 131476},
        {"jhu_2021-05-10/time_series_covid19_deaths_global.csv", 192, "FRA", "deaths", 17129},
        {"oxcgrt_2020-05-16/OxCGRT_latest.csv", 15, "GBR", "deaths", 14073},
        {"oxcgrt_final/OxCGRT_compact_national_v1.csv", 15, "UK", "stringency", 79.63},
        {"oxcgrt_final/OxCGRT_fullwithnotes_GBR_v1.csv", 1, "GBR", "deaths", 23623},
        {"oxcgrt_final/OxCGRT_fullwithnotes_GBR_v1.csv", 1, "Scotland", "deaths", 699},
        {"oxcgrt_2021-09-16/confirmed_cases.csv", 186, "France", "cases", 131476},
        {"oxcgrt_2021-09-16/confirmed_deaths.csv", 186, "France", "deaths", 17129},
        {"oxcgrt_2021-09-16/stringency_index.csv", 186, "France", "stringency", 87.96},
        {"oxcgrt_2020-09-30/confirmedcases.csv", 185, "France", "cases", 103573},
        {"oxcgrt_2020-09-30/confirmeddeaths.csv", 185, "France", "deaths", 15729},
        {"oxcgrt_2020-09-30/index_stringency.csv", 185, "France", "stringency", 87.95999908},
    }));
    CAPTURE(file.source);
    CHECK(Loaded(data_dir(), file.source).labels.size() == file.regions);
    CHECK(value_on({data_dir(), file.source, file.region}, file.series, "2020-04-15") ==
          file.on_15_april_2020);
}

TEST_CASE("Oxford's workbook gives a series for each sheet", "[data]") {
    const std::string file = "file: oxcgrt_2020-09-30/OxCGRT_timeseries_all.xlsx";
    const Loaded all(data_dir(), '{' + file + '}', "France");
    CHECK(value_on(all, "cases", "2020-04-15") == 103573);
    CHECK(value_on(all, "stringency", "2020-04-15") == near(87.96, 1e-7));
    CHECK(all.tables[0].find("c1_schoolclosing") != nullptr);

    const Loaded one(data_dir(), '{' + file + ", series: deaths}", "France");
    CHECK(value_on(one, "deaths", "2020-04-15") == 15729);
    CHECK(one.tables[0].find("cases") == nullptr);
}

TEST_CASE("tests are counted in one unit for each country", "[data]") {
    const std::string file = "owid_2020-07-06/covid-testing-all-observations.csv";
    CHECK(Loaded(data_dir(), file).labels.size() == 89);
    CHECK(value_on({data_dir(), file, "Italy"}, "tests", "2020-06-01") == 3910133);
    const std::string people = "{file: " + file + ", where: {Entity: Italy - people tested}}";
    CHECK(value_on({data_dir(), people}, "tests", "2020-06-01") == 2451674);
}

TEST_CASE("French hospital counts are of both sexes, whichever way dates are written", "[data]") {
    const std::string file = "spf_2020-09-07/donnees-hospitalieres-covid19-2020-09-07-19h00.csv";
    const Loaded data(data_dir(), file, GENERATE("31", "Haute-Garonne", "FR-31"));
    CHECK(value_on(data, "hosp", "2020-04-10") == 250);
    CHECK(value_on(data, "rea", "2020-04-08") == 108);
    CHECK(data.tables[0].rows() == 174);
    CHECK(data.cells("hosp").find(",,") == std::string::npos);
}

TEST_CASE("Johns Hopkins's lookup table gives populations", "[data]") {
    const Loaded data(data_dir(), "jhu_2021-05-10/time_series_covid19_deaths_global.csv, "
                                  "jhu_lookup/UID_ISO_FIPS_LookUp_Table.csv");
    CHECK(data.labels[0] == "Afghanistan");
    CHECK(value_on(data, "population", "2020-04-15") == 38928341);
}

TEST_CASE("Spain's revision of 25 May 2020 is kept and reported", "[data]") {
    const Loaded data(data_dir(), "owid_2020-07-06/owid-covid-data.csv", "Spain");
    CHECK(value_on(data, "new_deaths", "2020-05-25") == -1918);
    CHECK_THAT(data.notes(), contains("kept: Spain 2020-05-25 (-1918)"));
}

TEST_CASE("EpiEstim's incidence files load as plain tables", "[data]") {
    CHECK(Loaded(data_dir(), "epiestim/flu2009_incidence.csv")
              .cells("date")
              .starts_with("2009-04-27"));
    CHECK(Loaded(data_dir(), "epiestim/sars2003_incidence.csv").cells("day").starts_with("1,2,"));
}

} // namespace cordon::test
