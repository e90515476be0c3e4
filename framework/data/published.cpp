// The files that the papers' scenarios read. Publishers have revised or withdrawn their own, so
// each address is a copy of the right vintage in a public repository, pinned to a commit.
#include "data/catalogue.hpp"

namespace cordon::data {
namespace {

constexpr const char* oxford_terms =
    "Oxford COVID-19 Government Response Tracker, Blavatnik School of Government. CC BY 4.0.\n"
    "Cite Hale et al. (2021), Nature Human Behaviour 5, 529-538.";
constexpr const char* hopkins =
    "JHU CSSE COVID-19 Data, copyright Johns Hopkins University 2020. CC BY 4.0.\n"
    "Cite Dong, Du and Gardner (2020), Lancet Infectious Diseases.";
constexpr const char* owid =
    "Our World in Data. CC BY 4.0; what it took from the ECDC and from Oxford stays under their\n"
    "terms. For testing, cite Hasell et al. (2020), Scientific Data 7, 345.";
constexpr const char* google =
    "Google LLC, Google COVID-19 Community Mobility Reports.\n"
    "No open licence is known: use is subject to the Google Terms of Service.";
constexpr const char* tracking =
    "The COVID Tracking Project at The Atlantic. Its repository says CC BY-NC 4.0 (not for\n"
    "commercial use), with further permission for health research and journalism.";
constexpr const char* spf =
    "Santé publique France (SI-VIC). Taken to be under the Licence Ouverte 2.0 (Etalab), under\n"
    "which these figures are republished; check on data.gouv.fr.";

std::string github(const std::string& repository, const char* commit, const char* path) {
    return "https://raw.githubusercontent.com/" + repository + '/' + commit + '/' + path;
}

} // namespace

std::vector<Download> published_files() {
    return {
        {"covidtracking_2020-06-26/daily.csv",
         github("smike/covid-tracking-data", "4085bffbe1b9f1865db545f5ab2ee3e9266ea6c4",
                "data/states_daily_4pm_et.csv"),
         1319297, "bc3c6ef3bd8d6ce5bad1543c33f508cd76a9ac9772f90db5093fdc432cebe4b2", tracking},
        {"google_2020-06-19/Global_Mobility_Report.csv",
         github("kochanczyk/covid19-pareto", "f54a87e844db8715e2244f01b2ae955fe133c896",
                "data/snapshot-20200706/Global_Mobility_Report.csv.bz2"),
         3467287, "49d709a9bbaa4141673fcc1532465ce13c06ddeaeaecf7b83b53cefe7e347935", google},
        {"jhu_2021-01-17/time_series_covid19_confirmed_global.csv",
         github("idealius/transpose_covid_timeseries", "8373932dec1a01c5d6ceef0acafb876c14e69549",
                "time_series_covid19_confirmed_global.csv"),
         439323, "0b4cd68bb091c737791b798ac7d16eef9584a36a56fb54432f6ddd4973fe42da", hopkins},
        {"jhu_2021-01-17/time_series_covid19_deaths_global.csv",
         github("idealius/transpose_covid_timeseries", "8373932dec1a01c5d6ceef0acafb876c14e69549",
                "time_series_covid19_deaths_global.csv"),
         305584, "3548f150e57d049f57d0c25cf842bcfab10497604216b0ceb3e785b75b036f9f", hopkins},
        {"jhu_2021-05-10/time_series_covid19_confirmed_global.csv",
         github("idealius/transpose_covid_timeseries", "64422a144cf52486f92db8736643af83f8b7aa7e",
                "time_series_covid19_confirmed_global.csv"),
         615132, "89ba519a289cbec6b64512e43944573f69ad110fdedaf1022514eb85d64d7a04", hopkins},
        {"jhu_2021-05-10/time_series_covid19_deaths_global.csv",
         github("idealius/transpose_covid_timeseries", "64422a144cf52486f92db8736643af83f8b7aa7e",
                "time_series_covid19_deaths_global.csv"),
         426313, "b59c1ea003f19eb1e957f2430e1417c17c820c1c433c89cb79e55e74a1b29d79", hopkins},
        {"owid_2020-07-06/covid-testing-all-observations.csv",
         github("kochanczyk/covid19-pareto", "f54a87e844db8715e2244f01b2ae955fe133c896",
                "data/snapshot-20200706/covid-testing-all-observations.csv.bz2"),
         198290, "d25b6dba7e5497d658dd2862352440ef8cc61fa9c391adb449d7296bd0147cf3", owid},
        {"owid_2020-07-06/owid-covid-data.csv",
         github("kochanczyk/covid19-pareto", "f54a87e844db8715e2244f01b2ae955fe133c896",
                "data/snapshot-20200706/owid-covid-data.csv.bz2"),
         523154, "a36b0b1b9828a02de37e99a0147048e1615b25d90947bc8ed2cc670b6e7ef0a7", owid},
        {"owid_2021-03-06/covid-stringency-index.csv",
         github("coraline-duval/Energy-forecasting", "c67d8ace911c6a266632e97873057c6ffeb1aa61",
                "covid-stringency-index.csv"),
         2301867, "6fa318fcb26ba2ebf4f93de0a3037f7c189d4b9f48c8777787d5da517150dece", owid},
        {"oxcgrt_2020-09-30/OxCGRT_timeseries_all.xlsx",
         github("TZstatsADS/Fall2020-Project2-group2", "82bdb5c4bd4f4854acdd76143b3db07b15abcbed",
                "data/timeseries/OxCGRT_timeseries_all.xlsx"),
         3706275, "800ba812af4af03227632c2c620efb0cbfe5493cd631f4a0d3d6ed950ddc0e2d", oxford_terms},
        {"oxcgrt_2020-09-30/index_stringency.csv",
         github("TZstatsADS/Fall2020-Project2-group2", "82bdb5c4bd4f4854acdd76143b3db07b15abcbed",
                "data/timeseries/index_stringency.csv"),
         516649, "d53e09c927a4e967b795dc8cfb26e07b1f74d4ceb9a9d5a131ed3662f3347c85", oxford_terms},
        {"oxcgrt_2021-09-16/confirmed_cases.csv",
         github("Meiqian-Chen/COVID-19.policy", "0fff8dedb1be075f53ea52a1db183b635e1e850c",
                "data/confirmed_cases.csv"),
         846555, "9078a729df8a09d49df390f104accaac731cf0e2ea55baeed8a0801db3ea05e5", oxford_terms},
        {"oxcgrt_2021-09-16/confirmed_deaths.csv",
         github("Meiqian-Chen/COVID-19.policy", "0fff8dedb1be075f53ea52a1db183b635e1e850c",
                "data/confirmed_deaths.csv"),
         675632, "a7dcbc38600642be607ade963a56ac68eaf3148a797c0bc9f5bf9598f98bed3c", oxford_terms},
        {"oxcgrt_2021-09-16/stringency_index.csv",
         github("Meiqian-Chen/COVID-19.policy", "0fff8dedb1be075f53ea52a1db183b635e1e850c",
                "data/stringency_index.csv"),
         873885, "a78a1821c37e61523667a000e88acc91f5487a83e4f69fcfb4db43b7b1b00031", oxford_terms},
        {"spf_2020-09-07/donnees-hospitalieres-covid19-2020-09-07-19h00.csv",
         github("gfaity/COVID-19", "350091841c096bb70eb6951ae7329ed0bb7b97e5",
                "WRK/DAT/donnees-hospitalieres-covid19-2020-09-07-19h00.csv"),
         1682472, "3d0d249fa3b26fa6ef8ba806addcbb7f8cca2fb7864fcecd7a3d72297efc8730", spf},
    };
}

} // namespace cordon::data
