#include "loading.hpp"

namespace cordon::test {
namespace {

/// Files in the publishers' layouts, with made-up figures.
struct Publishers : TempDir {
    Publishers() {
        write("google.csv",
              "country_region_code,country_region,sub_region_1,sub_region_2,metro_area,date,"
              "parks_percent_change_from_baseline\n"
              "NA,Namibia,,,,2020-03-01,1\nNO,Norway,,,,2020-03-01,2\nGE,Georgia,,,,2020-03-01,3\n"
              "KR,South Korea,,,,2020-03-02,4\nKR,South Korea,,,Seoul Area,2020-03-02,5\n"
              "US,United States,,,,2020-03-01,6\nUS,United States,Georgia,,,2020-03-01,7\n"
              "US,United States,Georgia,Fulton County,,2020-03-01,8\n"
              "BR,Brazil,São Paulo,Colômbia,,2020-03-01,9\nCO,Colombia,,,,2020-03-01,10\n");
        write("deaths.csv", "Province/State,Country/Region,Lat,Long,2/29/20,3/1/20\n"
                            ",\"Korea, South\",0,0,10,12\nGreenland,Denmark,0,0,1,1\n"
                            ",Denmark,0,0,20,23\nOntario,Canada,0,0,3,4\nQuebec,Canada,0,0,30,50\n"
                            ",Georgia,0,0,5,5\n");
        write("states.csv",
              "date,state,positive,positiveIncrease\n20200302,GA,9,2\n20200301,GA,7,7\n");
        write("people.csv", "region,group,population\nGeorgia,state,10.6e6\nKOR,asia,51e6\n");
    }

    Loaded load(const std::string& sources, const std::string& regions = "[]") const {
        return {path(), sources, regions};
    }
    std::string refusal(const std::string& sources, const std::string& regions) const {
        return error_of([&] { load(sources, regions); });
    }
};

} // namespace

TEST_CASE("NA is Namibia and NO is Norway") {
    const Loaded data = Publishers().load("google.csv", "[NA, NO, nam]");
    CHECK(join(data.labels) == "NA, NO, nam");
    CHECK(data.cells("mobility_parks", 0) == "1");
    CHECK(data.cells("mobility_parks", 1) == "2");
    CHECK(data.cells("mobility_parks", 2) == "1");
    CHECK(load("region,day,n\nNA,1,5\nNO,1,6\n", "", "[Namibia]").cells("n") == "5");
}

TEST_CASE("sources join through names and codes, under the scenario's spelling") {
    const std::string name = GENERATE("South Korea", "Korea, South", "KOR", "kr");
    const Loaded data = Publishers().load("deaths.csv, google.csv, people.csv", "['" + name + "']");
    CHECK(data.tables[0].find("region")->texts[0] == name);
    CHECK(data.cells("date") == "2020-02-29,2020-03-01,2020-03-02");
    CHECK(data.cells("deaths") == "10,12,");
    CHECK(data.cells("mobility_parks") == ",,4");
    CHECK(data.cells("group") == "asia,asia,asia");
}

TEST_CASE("Georgia is refused where the data hold both, and the choices are listed") {
    const Publishers files;
    for (const char* sources : {"google.csv", "deaths.csv, states.csv"}) {
        CHECK_THAT(files.refusal(sources, "[Georgia]"),
                   contains("s.yaml:2:11") && contains("GEO (Georgia)") &&
                       contains("US-GA (Georgia, United States)"));
    }
    CHECK(files.load("deaths.csv", "[Georgia]").cells("deaths") == "5,5");
    CHECK(files.load("states.csv", "[Georgia]").cells("cases") == "7,9");
    CHECK(files.load("google.csv", "[GEO]").cells("mobility_parks") == "3");
    CHECK(files.load("google.csv", "['Georgia, USA']").cells("mobility_parks") == "7");

    const Loaded state =
        files.load("deaths.csv, states.csv, google.csv, people.csv", "[{Georgia: US-GA}]");
    CHECK(state.cells("region") == "Georgia,Georgia");
    CHECK(state.cells("mobility_parks") == "7,");
    CHECK(state.cells("group") == "state,state");
    CHECK(state.cells("deaths") == "no such column");
    CHECK(join(files.load("deaths.csv, states.csv").labels) ==
          "Korea, South, Denmark, Canada, Georgia, Georgia, United States");
}

TEST_CASE("national and regional rows are never added together") {
    const Publishers files;
    CHECK(join(files.load("google.csv").labels) ==
          "Namibia, Norway, Georgia, South Korea, United States, Colombia");
    CHECK(files.load("google.csv", "[Fulton County]").cells("mobility_parks") == "8");
    CHECK(files.load("google.csv", "[Colombia]").cells("mobility_parks") == "10");

    const Loaded hopkins = files.load("deaths.csv", "[Denmark, Canada, GRL, Quebec]");
    CHECK(hopkins.cells("deaths", 0) == "20,23");
    CHECK(hopkins.cells("deaths", 1) == "33,54");
    CHECK(hopkins.cells("deaths", 2) == "1,1");
    CHECK(hopkins.cells("deaths", 3) == "30,50");

    const std::string plain =
        "country,region,day,n\nItaly,Lazio,1,2\nItaly,,1,9\nSpain,Madrid,1,4\n";
    CHECK(join(load(plain).labels) == "Italy, Madrid");
    CHECK(load(plain).cells("n") == "9");
    CHECK(load(plain, "", "[Lazio]").cells("n") == "2");
}

TEST_CASE("an unknown region is refused, with the nearest name") {
    CHECK_THAT(Publishers().refusal("google.csv", "[Norwya]"), contains("Did you mean \"Norway\""));
    CHECK_THAT(refusal("day,n\n1,2\n", "", "[A, B]"), contains("no column of regions"));
    CHECK_THAT(refusal("region,day,n\nA,1,2\n,2,3\n"),
               contains("t.csv:3") && contains("no region"));
}

TEST_CASE("a user's own names stay apart, however alike") {
    const std::string file = "region,day,n\nA,1,1\nA-,1,2\nUK,1,3\nGBR,1,4\n";
    CHECK(load(file, "", "[A-]").cells("n") == "2");
    CHECK(load(file, "", "[GBR]").cells("n") == "4");
    CHECK(load(file).labels.size() == 4);
}

TEST_CASE("a file with no regions is one region, or serves them all") {
    CHECK(load("day,n\n1,2\n").labels[0] == "all");
    CHECK(load("day,n\n1,2\n", "region: School").labels[0] == "School");
    const Publishers files;
    files.write("weather.csv", "date,rain\n2020-03-01,4\n");
    CHECK(files.load("deaths.csv, weather.csv", "[Denmark, Canada]").cells("rain", 1) == ",4");
}

TEST_CASE("the later source wins a clash, and a suffix keeps both") {
    const TempDir folder;
    folder.write("old.csv", "day,cases\n0,0\n1,5\n2,9\n");
    folder.write("new.csv", "day,new_cases\n1,6\n2,6\n");
    const Loaded clash(folder.path(), "old.csv, new.csv");
    CHECK(clash.cells("cases") == ",6,12");
    CHECK_THAT(clash.notes(), contains("The later is used"));
    const Loaded both(folder.path(), "{file: old.csv, suffix: _old}, new.csv");
    CHECK(both.cells("new_cases_old") == "0,5,4");
    CHECK(both.cells("new_cases") == ",6,6");
}

TEST_CASE("files that follow one another make one series") {
    const TempDir folder;
    folder.write("first.csv", "day,cases,new_deaths\n0,0,1\n1,5,1\n");
    folder.write("second.csv", "day,cases,new_deaths\n2,9,2\n3,10,2\n");
    for (const char* sources : {"first.csv, second.csv", "second.csv, first.csv"}) {
        const Loaded data(folder.path(), sources);
        CHECK(data.cells("new_cases") == "0,5,4,1");
        CHECK(data.cells("deaths") == "1,2,4,6");
    }
}

TEST_CASE("a file fills the gap between two that came before it") {
    const TempDir folder;
    for (const std::string day : {"1", "2", "3"}) {
        folder.write(day + ".csv", "day,n\n" + day + ',' + day + "0\n");
    }
    CHECK(Loaded(folder.path(), "1.csv, 3.csv, 2.csv").cells("n") == "10,20,30");
}

TEST_CASE("a series replaces a constant of its name, and is not joined to it") {
    const TempDir folder;
    folder.write("early.csv", "region,day,n\nA,1,10\n");
    folder.write("words.csv", "region,n\nA,many\n");
    folder.write("late.csv", "region,day,n\nA,3,30\n");
    CHECK(Loaded(folder.path(), "early.csv, words.csv, late.csv").cells("n") == ",,30");
}

TEST_CASE("sources that lie ages apart are refused before their days are laid out") {
    const TempDir folder;
    folder.write("early.csv", "day,a\n-900000000,1\n");
    folder.write("late.csv", "day,b\n1,1\n");
    CHECK_THAT(error_of([&] { Loaded(folder.path(), "early.csv, late.csv"); }),
               contains("together run over the limit of 100,000 days"));
}

TEST_CASE("a total that starts again in the next file gives no negative count") {
    const TempDir folder;
    folder.write("first.csv", "day,cases\n0,0\n1,50\n");
    folder.write("second.csv", "day,cases\n2,3\n3,7\n");
    for (const char* sources : {"first.csv, second.csv", "second.csv, first.csv"}) {
        const Loaded data(folder.path(), sources);
        CHECK(data.cells("new_cases") == "0,50,,4");
        CHECK_THAT(data.notes(), contains("falls where one source ends"));
    }
}

} // namespace cordon::test
