// A file as a table. The fuzzer cannot get past a zip archive's checksums, so `archive` packs its
// bytes itself: as the rows and shared strings of a workbook, or as the files of any archive.
#include "files.hpp"
#include "table/csv_writer.hpp"
#include "table/reader.hpp"
#include "targets.hpp"

namespace cordon::fuzz {
namespace {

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
    const Table read = read_table(as_file(bytes));
    require(accepted([&] { write_and_read_again(read); }), "what Cordon writes, it reads");
}

void zipped(std::string_view bytes) {
    const Parts parts = parts_of(bytes);
    if (parts.head.empty()) {
        table(test::pack(parts.files, "zip"));
    } else {
        table(test::workbook({{"cases", std::string(parts.head)}},
                             parts.files.empty() ? "<si><t>date</t></si>" : parts.files[0].second));
    }
}

} // namespace cordon::fuzz
