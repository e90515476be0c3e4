// What the reader makes of a file that could mean two things, and what it says about it.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/packing.hpp"
#include "table/aside_rows.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

namespace cordon::test {
namespace {

/// As "name=cell|cell" for each column, and then each note or warning.
std::string reading(const std::string& bytes, const ReadOptions& options = {}) {
    const TempDir folder;
    const TableFile file(folder.write("t.csv", bytes), options);
    Notes notes;
    Records records = open_only_table(file, options, notes);
    TextTable cells = read_cells(records, {}, notes);
    drop_aside_rows(cells);
    std::string text;
    for (const Column& column : type_cells(cells, records.locate_header()).columns) {
        text += (text.empty() ? "" : " ") + column.name;
        for (std::size_t row = 0; row < column.size(); ++row) {
            text += (row == 0 ? '=' : '|') + cell_text(column, row);
        }
    }
    for (const Note& note : notes.all()) {
        text += (note.severity == Severity::warning ? " warning: " : " note: ") + note.text;
    }
    return text;
}

std::string number_cell(const std::string& value, const std::string& formula = "") {
    return "<c>" + (formula.empty() ? "" : "<f>" + formula + "</f>") + "<v>" + value + "</v></c>";
}

} // namespace

TEST_CASE("a first row of data is not taken for a header") {
    const auto [file, columns] = GENERATE(table<const char*, const char*>({
        {"0.0,10000.0\n1.0,9000.0\n", "column1=0|1 column2=10000|9000"},
        {"0,100\n5,90\n10,80\n", "column1=0|5|10 column2=100|90|80"},
        {"1,2,3\n4,5,6\n7,8,9\n", "column1=1|4|7 column2=2|5|8 column3=3|6|9"},
        {"0-4,2000\n5-9,1900\n", "column1=0-4|5-9 column2=2000|1900"},
        {"young,2,6\nold,2,8\n", "column1=young|old column2=2|2 column3=6|8"},
        {"0-4\n5-9\n", "column1=0-4|5-9"},
        {"2020-12-25,feast\n2021-01-01,rest\n", "column1=2020-12-25|2021-01-01 column2=feast|rest"},
        {"Contacts\n1,5;2\n3;4\n5;6\n", "column1=1.5|3|5 column2=2|4|6"},
        {"# made by NumPy\n9.0e+00 6.0e+00\n2.0e+00  8.0e+00\n", "column1=9|2 column2=6|8"},
    }));
    CHECK_THAT(reading(file), contains(columns + std::string(" note:")) && contains("no header"));
    CHECK(reading(file, {.has_header = false}) == columns);
}

TEST_CASE("a header of ages or years stays a header, and either reading can be asked for") {
    CHECK(reading("age,2020\n0-4,5\n5-9,6\n") == "age=0-4|5-9 2020=5|6");
    CHECK(reading(",0,1\n0,9,6\n1,2,8\n") == "column1=0|1 0=9|2 1=6|8");
    CHECK_THAT(reading("0,1\n9,6\n2,8\n"), contains("0=9|2 1=6|8 note") && contains("row: 0"));
    CHECK_THAT(reading("place,0,18,65\nA,7,8,9\n"), contains("place=A 0=7 18=8 65=9"));
    CHECK(reading("1.5,2.5\n3,4\n", {.header_row = 1}) == "1.5=3 2.5=4");
    CHECK(reading("young\nold\n", {.has_header = false}) == "column1=young|old");
}

TEST_CASE("R's write.table leaves out the header of the row names") {
    CHECK(reading("\"V1\" \"V2\"\n\"1\" 9 6\n\"2\" 2 8\n") == "column1=1|2 V1=9|2 V2=6|8");
    CHECK(reading("a,b\na,9,6\nb,2,8\n") == "column1=a|b a=9|2 b=6|8");
    CHECK_THAT(error_of([] { reading("day,x\n1,0,5\n2,0,7\n"); }), contains("3 cells"));
    CHECK(reading("name\nZone 1\nZone 2\n") == "name=Zone 1|Zone 2");
    CHECK(reading("n\n10 200\n11 300\n") == "n=10200|11300");
}

TEST_CASE("units, a total and footnotes are no rows of a table") {
    const std::string file = GENERATE("name,n\n,-\na,1\nb,2\n", "name,n\nunit,people\na,1\nb,2\n",
                                      "name,n\n,(1/d)\na,1\nb,2\n", "name,n\na,1\nb,2\nTotal,3\n",
                                      "name,n\nAll ages,3\na,1\nb,2\n", "name,n\na,1\nb,2\n,3\n",
                                      "name,n\na,1\nb,2\nSum,3\nSource: the census,\n");
    CHECK_THAT(reading(file), contains("name=a|b n=1|2 note") && contains("passed over"));
}

TEST_CASE("a row that only resembles units or a total is data") {
    CHECK(reading("name,n\nas is,\na,1\nb,2\n") == "name=as is|a|b n=|1|2");
    CHECK(reading("```csv\nname,n\na,1\nb,2\n```\n") == "name=a|b n=1|2");
    CHECK(reading("name,n\nNA,\na,1\nb,2\n") == "name=NA|a|b n=|1|2");
    CHECK(reading("name,n\nx,1/15\na,1\nb,2\n") == "name=x|a|b n=1/15|1|2");
    CHECK(reading("name,n\na,1\nb,2\nno lockdown,\n") == "name=a|b|no lockdown n=1|2|");
    CHECK_THAT(reading("name,n\nlight,0.2\nhalf,0.5\ntotal,0.9\n"), contains("n=0.2|0.5|0.9"));
}

TEST_CASE("a mark that the column's other numbers speak against brings a warning") {
    const std::string point = "a,b\n1.234,x\n845,y\n";
    CHECK_THAT(reading(point), contains("a=1.234|845") && contains("warning"));
    CHECK(reading(point, {.decimal = ','}) == "a=1234|845 b=x|y");
    const std::string comma = "a,b\n\"1,234\",x\n1,y\n";
    CHECK_THAT(reading(comma), contains("a=1234|1") && contains("warning"));
    CHECK(reading(comma, {.decimal = ','}) == "a=1.234|1 b=x|y");
    CHECK(reading("a,b\n1.234,x\n1,y\n") == "a=1.234|1 b=x|y");
}

TEST_CASE("a date that had to be guessed is shown as it was read") {
    CHECK_THAT(reading("date\n03.04.2020\n04.04.2020\n"), contains("read as 2020-04-03"));
    CHECK_THAT(error_of([] { reading("date\n20.03.15\n20.03.16\n"); }), contains("order: ymd"));
    CHECK(reading("date\n20.03.15\n20.03.16\n", {.date_order = DateOrder::ymd}) ==
          "date=2020-03-15|2020-03-16");
    CHECK_THAT(reading("date\n18338\n"), contains("warning") && contains("Stata"));
    CHECK_THAT(reading("date\n10/25/57\n"), contains("warning") && contains("2057"));
    CHECK_THAT(reading("date\n2020-11-03\n2020-12-03\n13/03/2020\n"), contains("swapped"));
    CHECK_THAT(reading("date\n2020-03-11\n2020-03-12\n13/03/2020\n"), !contains("swapped"));
}

TEST_CASE("a workbook's numbers have no locale, whatever its text has") {
    const auto row = [](const char* number, const std::string& text) {
        return "<row>" + number_cell(number) + "<c t='str'><v>" + text + "</v></c></row>";
    };
    const std::string book =
        workbook({{"S", text_row({"r", "share"}) + row("1.234", "2,5") + row("1", "3,5")}});
    CHECK(reading(book) == "r=1.234|1 share=2.5|3.5");
    CHECK(reading(book, {.decimal = ','}) == "r=1.234|1 share=2.5|3.5");

    const std::string typed = workbook({{"S", text_row({"n"}) + text_row({"12.500"})}});
    CHECK_THAT(reading(typed), contains("n=12.5 warning"));
    CHECK(reading(typed, {.decimal = ','}) == "n=12500");
}

TEST_CASE("a bare serial number counts from the workbook's own first day") {
    const Members sheet{{"S", text_row({"date"}) + "<row>" + number_cell("42445") + "</row>"}};
    CHECK_THAT(reading(workbook(sheet, "", "<workbookPr date1904='1'/>")),
               contains("date=2020-03-17"));
    CHECK_THAT(reading(workbook(sheet)), contains("date=2016-03-16"));
}

TEST_CASE("the zero that a library saves for a formula is not its value") {
    const auto book = [](const char* second, const char* properties) {
        return workbook({{"S", text_row({"n"}) + "<row>" + number_cell("0", "1+1") + "</row><row>" +
                                   number_cell(second, "2+2") + "</row>"}},
                        "", properties);
    };
    const char* const unfinished = "<calcPr fullCalcOnLoad='1'/>";
    CHECK_THAT(reading(book("0", unfinished)),
               contains("n==1+1 (never calculated)") && contains("warning"));
    CHECK_THAT(reading(book("4", unfinished)), contains("n=0|4 warning"));
    CHECK(reading(book("0", "<calcPr calcId='1'/>")) == "n=0|0");
}

TEST_CASE("a file's last letter is kept, and accents have one form") {
    CHECK(reading("a\n\xE0\xE1", {.encoding = "windows-1255"}) == "a=\u05D0\u05D1");
    CHECK(reading("a\nHanoi", {.encoding = "windows-1258"}) == "a=Hanoi");
    CHECK(reading("Fa\u0308lle\nZu\u0308rich\n") == "F\u00E4lle=Z\u00FCrich");
    CHECK(reading(workbook({{"Zu\u0308rich", text_row({"a"}) + text_row({"e\u0301"})}}),
                  {.sheet = "Z\u00FCrich"}) == "a=\u00E9");
}

} // namespace cordon::test
