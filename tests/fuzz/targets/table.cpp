// A file as a table, and as a publisher's series. Bytes that start with "<row" are the rows of a
// workbook's sheet, since the fuzzer cannot get past a zip archive's checksums.
#include "document/yaml.hpp"
#include "study/inputs/tables.hpp"
#include "study/study.hpp"
#include "support/packing.hpp"
#include "table/csv_writer.hpp"
#include "table/reader.hpp"
#include "targets.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace cordon::fuzz {
namespace {

/// The path of a file in memory that holds `bytes` until the next call.
std::string as_file(std::string_view bytes) {
    static const int file = memfd_create("table", MFD_CLOEXEC);
    require(ftruncate(file, 0) == 0 &&
                pwrite(file, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
            "the input can be stored");
    return "/proc/self/fd/" + std::to_string(file);
}

void write_and_read_again(const Table& read) {
    const std::string text = "first line\n" + csv_body(read);
    const auto rows = csv_rows(
        [rest = std::string_view(text)](std::span<char> buffer) mutable {
            const std::size_t count = rest.copy(buffer.data(), buffer.size());
            rest.remove_prefix(count);
            return count;
        },
        "again", {.delimiter = ','});
    Row row;
    rows->next(row);
    for (std::size_t index = 0; index < read.rows(); ++index) {
        require(rows->next(row) && row.cells.size() == read.columns.size(),
                "a table keeps its shape in CSV");
        for (std::size_t place = 0; place < row.cells.size(); ++place) {
            const Column& column = read.columns[place];
            require(column.size() == read.rows(), "columns are of one length");
            // A line break inside a cell is read as one character, and blanks around it go.
            const bool kept =
                column.is_text() && column.texts[index].find('\r') == std::string::npos;
            require(!kept || row.cells[place] == column.texts[index],
                    "text comes back from CSV unchanged");
        }
    }
}

} // namespace

void table(std::string_view bytes) {
    const std::string file =
        as_file(bytes.starts_with("<row")
                    ? test::workbook({{"cases", std::string(bytes)}}, "<si><t>date</t></si>")
                    : std::string(bytes));
    if (Table read; accepted([&] { read = read_table(file); })) {
        require(accepted([&] { write_and_read_again(read); }), "what Cordon writes, it reads");
    }
    Context context = make_context(registry(), 1, {});
    const char* const more = bytes.size() % 2 == 0 ? "" : ", series: cases, date_order: dmy";
    context.tables->dataset(
        Settings(parse_yaml({"s.yaml", "data: {file: " + file + more + '}'})).data);
}

} // namespace cordon::fuzz
