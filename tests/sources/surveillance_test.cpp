// Surveillance files as their publishers give them, each taken to an estimate of R.
#include "document/yaml.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "table/reader.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::test {
namespace {

struct Surveillance {
    std::string file;
    std::string settings;
    std::string region;
    double cases; ///< The sum of the file's counts for that region, as pandas reads them.
};

/// The sum of `new_cases` as a model gets it.
double cases_read(const Surveillance& source) {
    std::vector<std::string> words{"data",  "show",     "field/" + source.file,
                                   "--csv", "--region", source.region};
    for (const Node& setting : parse_yaml({"settings", '{' + source.settings + '}'}).items) {
        words.insert(words.end(), {"--set", setting.key + '=' + setting.to_yaml()});
    }
    const Exit shown = run_cordon(words, data_dir());
    INFO(shown.err);
    REQUIRE(shown.status == 0);
    const Table series = read_table(TempDir().write("series.csv", shown.out));
    double sum = 0;
    for (const double count : series.find("new_cases")->numbers) {
        sum += std::isnan(count) ? 0 : count;
    }
    return sum;
}

} // namespace

TEST_CASE("each surveillance file gives its own total, and R, with no editing", "[data]") {
    const std::string sweden = "Folkhalsomyndigheten_Covid19.xlsx";
    const Surveillance source = GENERATE_COPY(values<Surveillance>({
        {"COVID19BE_HOSP.csv", "columns: {region: PROVINCE, new_cases: NEW_IN}, total: Belgium",
         "Belgium", 147063},
        {sweden,
         "sheet: Antal per dag region, columns: {date: Statistikdatum, new_cases: Stockholm}",
         "Stockholm", 143721},
        {sweden,
         "sheet: Antal avlidna per dag, columns: {date: Datum_avliden, new_cases: Antal_avlidna}",
         "Sweden", 12370 - 38},
        {sweden,
         "sheet: Veckodata Region, columns: {new_cases: Antal_fall_vecka}, weeks: iso, total: "
         "Sweden",
         "Sweden", 594658},
        {"ILINet.csv", "columns: {new_cases: ILITOTAL}, missing: [X], total: USA", "USA", 12080531},
        {"WHO-COVID-19-global-data.csv", "", "DEU", 192079},
        {"casos_tecnica_ccaa.csv", "columns: {region: ccaa_iso, new_cases: num_casos}", "MD",
         1377904},
        {"dpc-covid19-ita-regioni.csv", "columns: {new_cases: new_positives}, duplicates: sum",
         "Italy", 2928741},
        {"ebola_country_timeseries.csv",
         "columns: {cases: Cases_Guinea}, keep: [cases], covers: since_previous", "Guinea",
         2776 - 49},
        {"ecdc_daily.csv", "", "Germany", 190359},
        {"ecdc_weekly.csv", "weeks: iso", "Austria", 6084155},
        {"rki_impfungen.csv",
         "columns: {date: Impfdatum, new_cases: Anzahl}, where: {Impfserie: 1}, duplicates: sum",
         "Germany", 50081384},
    }));
    CAPTURE(source.file, source.settings);
    CHECK(cases_read(source) == near(source.cases, 1e-8));

    const Study study("cordon: 1\ndata: [{file: field/" + source.file + ", " + source.settings +
                      "}]\nregions: [" + source.region +
                      "]\nmodel: {plugin: cori, serial_interval: {mean: 4.7, sd: 2.9}}\n");
    const std::vector<double>& estimates = study.column("R").numbers;
    CHECK(std::ranges::count_if(estimates, [](double r) { return r > 0.5 && r < 2; }) > 20);
}

} // namespace cordon::test
