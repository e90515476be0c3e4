#include "data/catalogue.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/row_filter.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

#include <algorithm>

namespace cordon::data {

namespace fs = std::filesystem;

std::vector<Download> read_catalogue(const fs::path& file) {
    const TableFile source(file, {});
    Notes unseen;
    Records records = open_only_table(source, {}, unseen);
    std::vector<std::size_t> columns;
    for (const char* name : {"path", "url", "bytes", "sha256"}) {
        columns.push_back(require_column(name, records.locate_header(), records.header(), "it"));
    }
    if (const auto terms = find_header("terms", records.header())) {
        columns.push_back(*terms);
    }
    const TextTable text = records.read(columns, {}, unseen);
    std::vector<Download> downloads;
    for (std::size_t row = 0; row < text.lines.size(); ++row) {
        const auto cell = [&](std::size_t column) {
            return std::string(text.columns[column][row]);
        };
        const fs::path path = fs::path(cell(0)).lexically_normal();
        if (!path.has_filename() || path.is_absolute() || path.string().starts_with('.')) {
            throw InputError(text.locate(row), in_quotes(cell(0)) + " is not in the data folder",
                             "Write a path such as my_set/cases.csv.");
        }
        const double bytes = parse_decimal(cell(2)).value_or(-1);
        if (bytes < 0 || bytes > 1e15 || cell(3).size() != 64) {
            throw InputError(text.locate(row), "this file's size or checksum is malformed",
                             "Give its size in bytes, and the 64 digits that sha256sum prints.");
        }
        downloads.push_back({path.string(), cell(1), static_cast<std::uint64_t>(bytes),
                             lower(cell(3)),
                             columns.size() > 4 ? cell(4) : "The catalogue states no terms."});
    }
    return downloads;
}

std::vector<Download> choose_downloads(std::span<const Download> catalogue,
                                       std::span<const std::string> names) {
    const auto is_named = [](const Download& download, std::string_view name) {
        name.remove_suffix(name.ends_with('/') ? 1 : 0);
        return download.path == name || download.set() == name;
    };
    std::vector<std::string> sets;
    std::vector<Download> chosen;
    for (const Download& download : catalogue) {
        if (std::ranges::count(sets, download.set()) == 0) {
            sets.push_back(download.set());
        }
        if (std::ranges::any_of(names, [&](auto& name) { return is_named(download, name); })) {
            chosen.push_back(download);
        }
    }
    for (const std::string& name : names) {
        if (std::ranges::none_of(chosen, [&](auto& one) { return is_named(one, name); })) {
            throw InputError({}, "there is no data set " + in_quotes(name),
                             suggest(name, sets) + " See: cordon data list");
        }
    }
    return chosen;
}

} // namespace cordon::data
