// Which place a name stands for, and which places of two files are joined.
#include "loading.hpp"

namespace cordon::test {
namespace {

/// A user's file beside a file of countries, or a publisher's file of US states.
struct TwoFiles : TempDir {
    explicit TwoFiles(const std::string& own) {
        write("own.csv", own);
        write("countries.csv", "country,population\nSweden,10\nSpain,47\nLuxembourg,1\nGeorgia,4\n"
                               "Italy,60\nNamibia,3\nGabon,2\nPuerto Rico,5\nArgentina,45\n");
        write("us.csv", "date,state,positive,positiveIncrease\n20210301,GA,7,7\n20210301,WA,8,8\n"
                        "20210301,CA,9,9\n");
    }

    Loaded load(const std::string& regions, const std::string& settings = "",
                const std::string& other = "countries.csv") const {
        return {path(), "{file: own.csv, " + settings + "}, " + other, regions};
    }
};

} // namespace

TEST_CASE("a state does not get the data of the country that has its code or name") {
    const auto [file, settings, region] = GENERATE(table<std::string, std::string, std::string>({
        {"date,country,state,n\n2021-03-01,Brazil,SE,5\n2021-03-01,Brazil,ES,9\n", "", "SE"},
        {"date,state,n\n2021-03-01,SE,5\n2021-03-01,ES,9\n", "", "SE"},
        {"date,region,n\n2021-03-01,SE,5\n2021-03-01,ES,9\n", "within: Brazil", "SE"},
        {"date,country,code,n\n2021-03-01,Brazil,SE,5\n2021-03-01,Brazil,ES,9\n",
         "columns: {region: code}", "SE"},
        {"date,province,n\n2021-03-01,Luxembourg,5\n2021-03-01,Namur,9\n", "", "Luxembourg"},
        {"date,state,n\n2021-03-01,Georgia,5\n", "", "Georgia"},
        {"date,region,n\n2021-03-01,Georgia,5\n2021-03-01,Ohio,6\n2021-03-01,Iowa,7\n", "",
         "Georgia"},
        {"date,region,n\n2021-03-01,GA,5\n2021-03-01,NY,6\n2021-03-01,TX,7\n", "", "GA"},
        {"date,region,n\n2021-03-01,AR,5\n2021-03-01,AN,1\n2021-03-01,CB,1\n2021-03-01,CE,1\n"
         "2021-03-01,EX,1\n2021-03-01,IB,1\n",
         "", "AR"},
        {"date,region,iso2,n\n2021-03-01,Lazio,IT,5\n2021-03-01,Molise,IT,9\n", "", "Lazio"},
        {"date,location,location_name,n\n2021-03-01,NA,Europe,5\n2021-03-01,AT,Austria,1\n", "",
         "NA"},
    }));
    CAPTURE(file, settings);
    for (const std::string& regions : {'[' + region + ']', std::string("[]")}) {
        const Loaded data = TwoFiles(file).load(regions, settings);
        CHECK(data.cells("n") == "5");
        CHECK(data.cells("population") == "no such column");
        CHECK_THAT(data.notes(), contains("countries.csv has nothing for " + region));
    }
}

TEST_CASE(
    "a code or a name that could mean either is joined with a warning, which a setting ends") {
    const auto [file, region, population] = GENERATE(table<std::string, std::string, std::string>({
        {"date,region,n\n2021-03-01,SE,5\n2021-03-01,ES,9\n", "SE", "10"},
        {"date,region,n\n2021-03-01,Luxembourg,5\n2021-03-01,Namur,1\n2021-03-01,Liège,1\n",
         "Luxembourg", "1"},
        {"date,region,n\n2021-03-01,Georgia,5\n", "Georgia", "4"},
    }));
    const std::string regions = GENERATE_COPY('[' + region + ']', std::string("[]"));
    const TwoFiles files(file);
    CHECK(files.load(regions).cells("population") == population);
    CHECK_THAT(files.load(regions).notes(), contains('"' + region + "\" was taken for "));
    CHECK(files.load(regions, "within: world").cells("population") == population);
    CHECK_THAT(files.load(regions, "within: world").notes(), !contains("taken for"));
    CHECK(files.load(regions, "within: Belgium").cells("population") == "no such column");
}

TEST_CASE("countries are joined in silence where the file shows that they are countries") {
    const std::string file =
        GENERATE("date,country,n\n2021-03-01,SE,5\n", "date,region,n\n2021-03-01,SWE,5\n",
                 "date,region,n\n2021-03-01,Sweden,5\n",
                 "date,state,n\n2021-03-01,Sweden,5\n2021-03-01,Spain,5\n",
                 "date,country,iso2,n\n2021-03-01,Sverige,SE,5\n",
                 "date,location,location_name,n\n2021-03-01,SE,Sweden,5\n");
    const std::string regions = GENERATE("[]", "[Sweden]", "[SE]");
    CAPTURE(file, regions);
    const Loaded data = TwoFiles(file).load(regions);
    CHECK(data.cells("population") == "10");
    CHECK(data.notes().empty());
}

TEST_CASE("a state that was kept from its namesake is joined when the remedy is followed") {
    const TwoFiles files("date,state,n\n2021-03-01,SE,5\n");
    CHECK_THAT(files.load("[SE]").notes(),
               contains("not joined to Sweden") && contains("within: world"));
    CHECK(files.load("[SE]", "within: world").cells("population") == "10");
    CHECK(TwoFiles("date,state,n\n2021-03-01,Puerto Rico,5\n").load("[]").cells("population") ==
          "5");
}

TEST_CASE("a name finds a doubtful code with a warning, or says how it could") {
    const std::string rows = "\n1,SE,5\n1,CA,6\n1,SP,7\n";
    CHECK_THAT(load("day,region,n" + rows, "", "[Sweden]").notes(),
               contains("\"SE\" was taken for Sweden"));
    CHECK_THAT(refusal("day,state,n" + rows, "", "[Sweden]"), contains("within: world"));
    CHECK(load("day,state,n" + rows, "within: world", "[Sweden]").cells("n") == "5");
    CHECK_THAT(refusal("day,state,n" + rows, "", "[California]"), contains("within: US"));
    CHECK(load("day,state,n" + rows, "within: US", "[California]").cells("n") == "6");
    CHECK(load("day,state,n\n1,CA,6\n1,GA,7\n", "", "[California]").cells("n") == "6");
}

TEST_CASE("states join states, and never counties of their name") {
    const TwoFiles states("date,state,n\n2021-03-01,Georgia,5\n2021-03-01,Washington,6\n");
    CHECK(states.load("[Georgia]", "", "us.csv").cells("cases") == "7");
    CHECK(states.load("[]", "", "us.csv").cells("cases", 1) == "8");
    const TwoFiles codes("date,region,n\n2021-03-01,GA,5\n");
    CHECK(codes.load("[US-GA]", "within: US", "us.csv").cells("n") == "5");

    for (const char* file : {"date,state,county,n\n2021-03-01,Oregon,Washington,5\n",
                             "date,county,n\n2021-03-01,Washington,5\n"}) {
        const Loaded data = TwoFiles(file).load("[Washington]", "", "us.csv");
        CHECK(data.cells("cases") == "no such column");
        CHECK_THAT(data.notes(), contains("not joined to Washington (US-WA)"));
    }
}

TEST_CASE("a county that has a state's name is not taken for the state in silence") {
    const std::string file =
        "day,state,county,n\n1,Oklahoma,Texas,1\n1,Texas,Harris,20\n1,Texas,Bexar,30\n";
    CHECK_THAT(load(file, "", "[Texas]").notes(),
               contains("taken for \"Texas, Oklahoma\"") &&
                   contains("where: {state: Texas}, total: Texas"));
    CHECK(load(file, "where: {state: Texas}, total: Texas", "[Texas]").cells("n") == "50");
    CHECK(load(file, "", "['Texas, Oklahoma']").notes().empty());
    CHECK_THAT(refusal(file, "", "[Oklahoma]"),
               contains("only parts") && contains("total: Oklahoma"));
}

TEST_CASE("a code that is a country's and a state's is not settled in silence") {
    const TwoFiles files(
        "location,date,total_cases,total_cases_per_million\nCanada,2021-03-01,1,1\n");
    CHECK_THAT(files.load("[CA]", "", "us.csv").notes(), contains("ask for the region US-CA"));
    CHECK(files.load("[US-CA]", "", "us.csv").cells("cases") == "9");
}

TEST_CASE("in Johns Hopkins's files, only a territory is both a province and a country") {
    const std::string file =
        "Province/State,Country/Region,3/13/20\nLuxembourg,Belgium,1\n,Luxembourg,2\n"
        "Diamond Princess,Canada,3\n,Diamond Princess,4\nYukon,Canada,5\n";
    CHECK(load(file, "series: deaths", "[LUX]").cells("deaths") == "2");
    CHECK(load(file, "series: deaths", "[Diamond Princess]").cells("deaths") == "4");
    CHECK_THAT(load(file, "series: deaths", "[Canada]").notes(), contains("sum of its 2 parts"));
}

TEST_CASE("rows marked TOTAL are those of the place above") {
    const std::string file =
        "day,country,state,city,n\n1,Brazil,SP,TOTAL,20\n1,Brazil,RJ,TOTAL,10\n"
        "1,Brazil,TOTAL,TOTAL,30\n";
    CHECK(join(load(file).labels) == "SP, RJ, Brazil");
    CHECK(load(file, "", "[SP]").cells("n") == "20");
    CHECK(load(file, "", "[BRA]").cells("n") == "30");
    CHECK(load(file, "", "['TOTAL, RJ, Brazil']").cells("n") == "10");
    CHECK(load(file, "total: Brazil").cells("n") == "30");
}

TEST_CASE("every choice offered for an unknown region works") {
    const std::string file =
        "day,country,state,city,n\n1,Brazil,SP,Centro,1\n1,Brazil,RJ,Centro,2\n"
        "1,Brazil,RJ,Niterói,3\n";
    CHECK_THAT(refusal(file, "", "[Xanadu]"),
               contains("Choose from: Centro, SP, Brazil, Centro, RJ, Brazil, Niterói."));
    CHECK(load(file, "", "['Centro, RJ, Brazil']").cells("n") == "2");
    CHECK(load(file, "", "[Niterói]").cells("n") == "3");
}

TEST_CASE("Oxford's cities are apart from their state") {
    const std::string file =
        "CountryCode,CountryName,RegionCode,RegionName,CityCode,CityName,Jurisdiction,01Jan2020\n"
        "AUS,Australia,,,,,NAT_TOTAL,1\nAUS,Australia,AUS_NSW,New South Wales,,,STATE_TOTAL,3\n"
        "AUS,Australia,AUS_NSW,New South Wales,AUS_1GSYD,Greater Sydney,CITY_TOTAL,5\n";
    const Loaded data = load(file, "series: stringency", "[New South Wales, Greater Sydney]");
    CHECK(data.cells("stringency", 0) == "3");
    CHECK(data.cells("stringency", 1) == "5");
}

TEST_CASE("names that differ only in Unicode form are one region") {
    const std::string file = "day,region,n\n1,R\u00E9union Sud,1\n2,Re\u0301union Sud,2\n";
    for (const char* regions : {"[]", "[Re\u0301union Sud]", "[Reunion Sud]"}) {
        CHECK(load(file, "", regions).cells("n") == "1,2");
    }
}

TEST_CASE("a region whose name changes midway brings a warning") {
    const std::string file = "day,region,n\n1,Liege,1\n2,Liège,2\n1,Namur,5\n";
    CHECK_THAT(load(file).notes(), contains("\"Liege\" and \"Liège\" look like one region"));
    CHECK(load(file, "where: {region: [Liege, Liège]}, total: Liège, absent: zero").cells("n") ==
          "1,2");
}

TEST_CASE("a code that loses its zero midway brings a warning") {
    CHECK_THAT(load("day,region,n\n1,01,1\n2,1,2\n").notes(), contains("look like one region"));
}

TEST_CASE("names that are nearly alike join their own kind") {
    const TempDir folder;
    folder.write("a.csv", "day,region,n\n1,A,1\n1,A-,2\n");
    folder.write("b.csv", "region,population\nA-,20\nA,10\n");
    CHECK(Loaded(folder.path(), "a.csv, b.csv").cells("population") == "10");
}

} // namespace cordon::test
