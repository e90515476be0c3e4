#include "core/encoding.hpp"
#include "core/limits.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/packing.hpp"
#include "table/number_text.hpp"
#include "table/reader.hpp"

#include <rapidcheck.h>

#include <cstdlib>

namespace cordon::test {
namespace {

using namespace std::string_literals;

Table read(const std::string& bytes, const ReadOptions& options = {}) {
    const TempDir folder;
    return read_table(folder.write("t.csv", bytes), options);
}

std::string refusal(const std::string& bytes, const ReadOptions& options = {}) {
    return error_of([&] { read(bytes, options); });
}

/// As "name:type=cell|cell" for each column, the type being n, t, d or b.
std::string shown(const std::string& bytes, const ReadOptions& options = {}) {
    std::string text;
    for (const Column& column : read(bytes, options).columns) {
        text +=
            (text.empty() ? "" : " ") + column.name + ':' + "ntdb"[static_cast<int>(column.type)];
        for (std::size_t row = 0; row < column.size(); ++row) {
            text += (row == 0 ? '=' : '|') + cell_text(column, row);
        }
    }
    return text;
}

std::string utf16(std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(big_endian ? unit >> 8U : unit & 0xFFU);
        bytes += static_cast<char>(big_endian ? unit & 0xFFU : unit >> 8U);
    }
    return bytes;
}

constexpr const char* clean = "date,place,n\n2020-03-12,Zürich,1234.5\n2020-03-13,Genève,7\n";
constexpr const char* expected = "date:d=2020-03-12|2020-03-13 place:t=Zürich|Genève n:n=1234.5|7";

} // namespace

TEST_CASE("a file as people save it gives the same table as a clean one") {
    const std::u16string wide =
        u"date\tplace\tn\r\n2020-03-12\tZürich\t1234.5\r\n2020-03-13\tGenève\t7";
    const std::string file = GENERATE_COPY(
        as<std::string>{}, clean, "\xEF\xBB\xBF"s + clean, utf16(u"\uFEFF" + wide, false),
        utf16(u"\uFEFF" + wide, true), utf16(wide, false), utf16(wide, true),
        "date,place,n\r2020-03-12,Z\xFCrich,1234.5\r2020-03-13,Gen\xE8ve,7\r",
        "date;place;n\r\n12.03.2020;Zürich;1.234,5\r\n13.03.2020;Genève;7\r\n",
        "sep=;\ndate;place;n\n12/03/2020;Zürich;1\u202F234,5\n13/03/2020;Genève;7,0\n",
        "date|place|n\n20200312|Zürich|1'234.5\n20200313|Genève|7\n",
        "\"date\", \"place\", \"n\"\n3/12/20, \"Zürich\" , \"1,234.5\"\n3/13/20, Genève\u00A0, 7\n",
        "Cases, by canton\nSource:,FOPH\n\n"s + clean + "\n\nSource: the ministry\n",
        "Cases,,,\n,,,\ndate,place,n,\n2020-03-12,Zürich,1234.5,\n,,,\n2020-03-13,Genève,7,\n,,,\n",
        "# made by hand, on Monday, at noon\n"s + clean,
        "date,place,n\n2020-03-12,Zürich,1234.5\ndate,place,n\n2020-03-13,Genève,7\n",
        pack({{"t", clean}}, "raw", "gzip"), pack({{"t", clean}}, "raw", "bzip2"),
        pack({{"t", clean}}, "raw", "xz"),
        pack({{"README", "Read me"}, {"__MACOSX/._t.csv", "x"}, {"in/t.csv", clean}}, "zip"));
    CAPTURE(file);
    CHECK(shown(file) == expected);
}

TEST_CASE("the usual spellings of a date are the same day") {
    for (const char* date :
         {"2020-03-17", "2020/3/17", "17/03/2020", "3/17/20", "17.3.20", "17-03-2020", "17Mar2020",
          "17-MAR-20", "\"March 17, 2020\"", "\"Tuesday, March 17th, 2020\"", "17 mars 2020",
          "17. März 2020", "17 de marzo de 2020", "2020-03-17T00:00:00Z", "3/17/2020 11:59 PM",
          "20200317", "43907"}) {
        CAPTURE(date);
        CHECK(shown("date,n\n"s + date + ",1\n") == "date:d=2020-03-17 n:n=1");
    }
    // By ISO 8601, the week 2020-W53 runs from Monday 28 December to Sunday 3 January.
    CHECK(shown("date,n\n2020-W53,1\n") == "date:d=2021-01-03 n:n=1");
}

TEST_CASE("the column decides whether the day or the month comes first") {
    CHECK(shown("d\n03/04/2020\n13/04/2020\n") == "d:d=2020-04-03|2020-04-13");
    CHECK(shown("d\n03/04/2020\n03/14/2020\n") == "d:d=2020-03-04|2020-03-14");
    CHECK(shown("d\n2020-06-26\n27/06/2020\n") == "d:d=2020-06-26|2020-06-27");

    const std::string doubtful = "d\n03/04/2020\n04/04/2020\n";
    CHECK_THAT(refusal(doubtful), contains("t.csv:2") && contains("2020-04-03 or 2020-03-04") &&
                                      contains("date_order: dmy"));
    CHECK(shown(doubtful, {.date_order = DateOrder::mdy}) == "d:d=2020-03-04|2020-04-04");
    CHECK_THAT(refusal("d\n20-03-15\n20-03-16\n"), contains("date_order: ymd"));
    CHECK_THAT(refusal("d\n13/04/2020\n14/04/2020\n04/15/2020\n"), contains("t.csv:4"));
    CHECK_THAT(refusal("d\n2021-02-28\n2021-02-29\n"),
               contains("t.csv:3") && contains("no such day"));
}

TEST_CASE("a mark that may start decimals or thousands is settled by the file, or refused") {
    CHECK(shown("a;b\n1,234;0,5\n2,345;1\n") == "a:n=1.234|2.345 b:n=0.5|1");
    CHECK(shown("a;b\n1.234;0,5\n845;1\n") == "a:n=1234|845 b:n=0.5|1");
    CHECK(shown("a,b\n\"1,234\",x\n845,y\n") == "a:n=1234|845 b:t=x|y");
    CHECK(shown("a,b\n1.234,x\n845,y\n") == "a:n=1.234|845 b:t=x|y");
    CHECK(shown("a\tb\n1,234,567\t12,34,567\n1,234\t45%\n") == "a:n=1234567|1234 b:n=1234567|0.45");

    CHECK_THAT(refusal("a,b\n1.200,\"0,5\"\n845,1\n"), contains("decimal: comma"));
    const std::string doubtful = "a;b\n845;x\n1.234;y\n";
    CHECK_THAT(refusal(doubtful), contains("t.csv:3") && contains("decimal: comma"));
    CHECK(shown(doubtful, {.decimal = ','}) == "a:n=845|1234 b:t=x|y");
    CHECK(shown(doubtful, {.decimal = '.'}) == "a:n=845|1.234 b:t=x|y");
}

TEST_CASE("text stays text, and a missing number is not zero") {
    CHECK(shown("code,dep,n,region\nNA,01,NA,31\nNO,2,.,33\nFR,75,\u22123,67\n") ==
          "code:t=NA|NO|FR dep:t=01|2|75 n:n=||-3 region:t=31|33|67");
    CHECK(shown("a,b\nTRUE,<5\nfalse,7\n", {.missing = {"<5"}}) == "a:b=true|false b:n=|7");
    CHECK(shown("a,b\n\"Korea, South\",\"one\r\n\"\"two\"\"\"\n5'10\",x\n") ==
          "a:t=Korea, South|5'10\" b:t=one\n\"two\"|x");
}

TEST_CASE("the apostrophe that guards a formula is taken off, and no other") {
    CHECK(shown("a,b\n'=1+1,'tis\n'@x,''-y\n") == "a:t==1+1|@x b:t='tis|'-y");
}

TEST_CASE("a matrix keeps its row labels under a header with no name") {
    CHECK(shown(",young,old\nyoung,1,2\nold,3,4\n") == "column1:t=young|old young:n=1|3 old:n=2|4");
}

TEST_CASE("a broken file is refused at its line") {
    CHECK_THAT(refusal(""), contains("empty"));
    CHECK_THAT(refusal("a,b\n1,2\n3,4,5\n6,7\n"), contains("t.csv:3") && contains("3 cells"));
    CHECK_THAT(refusal("a,b\n\"x\ny\",2\n\"3,4\n5,6\n"), contains("t.csv:4") && contains("quote"));
    CHECK_THAT(refusal("a,b\n\"x,2\n\"y\",4\n"), contains("t.csv:2") && contains("quote"));
    CHECK_THAT(refusal("a,b,c\n1,2,3\n4,5"), contains("t.csv:3") && contains("cut short"));
    CHECK_THAT(refusal("a,a\n1,2\n"), contains("two columns"));
    CHECK_THAT(refusal("<!DOCTYPE html>\n<p>Not found"), contains("HTML"));
    CHECK_THAT(refusal("\x89PNG\r\n\x1A\n\0\0\0"s), contains("not a text file"));
    CHECK_THAT(refusal("\xD0\xCF\x11\xE0 old"), contains("xlsx"));
    CHECK_THAT(refusal(utf16(u"\uFEFFa,b\n1,2\n", false) + 'x'), contains("UTF-16"));
}

TEST_CASE("a packed file that is cut short or altered is refused") {
    for (const std::string& whole :
         {pack({{"t", clean}}, "raw", "gzip"), pack({{"t", clean}}, "raw", "bzip2"),
          pack({{"t", clean}}, "zip")}) {
        CHECK_THAT(refusal(whole.substr(0, whole.size() - 12)), contains("cannot unpack"));
    }
    std::string altered = pack({{"t", clean}}, "raw", "gzip");
    altered[altered.size() - 6] ^= 1;
    CHECK_THAT(refusal(altered), contains("cannot unpack"));
}

TEST_CASE("a file past a size limit is refused, with the way to raise it") {
    std::string rows = "a,b\n";
    for (int row = 0; row < 100'000; ++row) {
        rows += "1,2\n";
    }
    std::optional<LimitScope> scope(Limits(Limits::Settings{{"CORDON_MAX_TABLE_MB", "1"}}));
    const std::string many_rows = refusal(rows);
    const std::string bomb = refusal(pack({{"t", std::string(9U << 20U, ' ')}}, "raw", "gzip"));
    scope.reset();
    CHECK_THAT(many_rows, contains("limit of 1 MB") && contains("CORDON_MAX_TABLE_MB"));
    CHECK_THAT(bomb, contains("CORDON_MAX_TABLE_MB"));
    CHECK(read(rows).rows() == 100'000);
}

TEST_CASE("rows and characters that straddle the reader's blocks stay whole") {
    // 19 bytes a row, a prime, so that over many blocks the cut falls at every place in a row.
    const std::string row = "\"é\"\"\r\n€\",12345\r\n";
    REQUIRE(row.size() == 19);
    std::string file = "a,b\r\n";
    for (int count = 0; count < 140'000; ++count) {
        file += row;
    }
    const Table table = read(file);
    CHECK(std::ranges::count(table.columns[0].texts, "é\"\n€") == 140'000);
    CHECK(std::ranges::count(table.columns[1].numbers, 12345) == 140'000);
}

TEST_CASE("another code page is read when it is named") {
    CHECK(shown("a,b\n\xA3\xF3"
                "d\x9F,1\n",
                {.encoding = "windows-1250"}) == "a:t=Łódź b:n=1");
    CHECK_THAT(refusal(clean, {.encoding = "klingon"}), contains("unknown encoding"));
    CHECK(to_utf8("caf\xE9 \x80 café", "f") == "café € café");
}

TEST_CASE("the quick way to read a decimal agrees with the C library") {
    CHECK(rc::check([] {
        const auto digits =
            *rc::gen::resize(100, rc::gen::inRange<std::int64_t>(0, 100'000'000'000'000));
        std::string text = std::to_string(digits);
        text.insert(*rc::gen::inRange<std::size_t>(0, text.size() + 1), ".");
        double value = 0;
        RC_ASSERT(parse_short_decimal(text, value));
        RC_ASSERT(value == std::strtod(text.c_str(), nullptr));
    }));
}

TEST_CASE("a workbook's cells are read by their types and styles") {
    const std::string rows = text_row({"Cases by canton"}) + text_row({"date", "place", "n"}) + R"(
        <row r="5"><c r="A5" s="1"><v>43902</v></c><c r="B5" t="s"><v>0</v></c>
            <c r="C5" s="3"><f>2469/2</f><v>1234.5</v></c></row>
        <row r="6"><c r="A6" s="2"><v>43903.5</v></c><c r="B6" t="str"><v>Genève</v></c>
            <c r="C6"><v>7</v></c><c r="F6" s="1"/></row>)";
    const std::string strings = "<si><r><t>Zü</t></r><r><t>rich</t></r><rPh><t>x</t></rPh></si>";
    CHECK(shown(workbook({{"Notes", text_row({"Read me"})}, {"Data", rows}}, strings)) == expected);
    // The Mac's calendar starts 1462 days later.
    CHECK_THAT(shown(workbook({{"Data", rows}}, strings, "<workbookPr date1904='1'/>")),
               contains("2024-03-13|2024-03-14"));
    CHECK_THAT(refusal(workbook({{"Data", rows}})), contains("damaged"));
    CHECK(
        shown(workbook({{"S", text_row({"a", "b", "c"}) + "<row><c r='C2'><v>1</v></c></row>"}})) ==
        "a:n= b:n= c:n=1");
}

TEST_CASE("of several sheets, the user names one") {
    const std::string book = workbook({{"North", text_row({"a", "b"}) + text_row({"1", "2"})},
                                       {"South", text_row({"a", "b"}) + text_row({"3", "4"})}});
    CHECK_THAT(refusal(book), contains("\"sheet\"") && contains("North, South"));
    CHECK(shown(book, {.sheet = "south"}) == "a:n=3 b:n=4");
    CHECK_THAT(refusal(book, {.sheet = "Suoth"}), contains("Did you mean \"South\""));
}

} // namespace cordon::test
