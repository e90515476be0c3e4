#include "table/table_file.hpp"

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

#include <algorithm>

namespace cordon {
namespace {

/// The members that are most likely tables: by their endings, and never what macOS adds.
std::vector<std::string> likely_tables(std::vector<std::string> members) {
    std::erase_if(members, [](const std::filesystem::path& member) {
        return member.string().starts_with("__MACOSX/") || member.filename().string()[0] == '.';
    });
    std::vector<std::string> tables = members;
    std::erase_if(tables, [](const std::string& member) {
        return !lower(member).ends_with(".csv") && !lower(member).ends_with(".tsv");
    });
    return tables.empty() ? members : tables;
}

} // namespace

TableFile::TableFile(std::filesystem::path file, ReadOptions options)
    : file_(std::move(file)), options_(std::move(options)), zipped_(is_zip(file_)) {
    if (zipped_) {
        list_archive();
    } else if (options_.sheet.empty()) {
        sheets_ = {file_.filename().string()};
    } else {
        throw InputError(Location::in_file(file_.string()), "this is a text file, with no sheets",
                         "Take out \"sheet\".");
    }
}

void TableFile::list_archive() {
    const Location where = Location::in_file(file_.string());
    std::vector<std::string> names = zip_members(file_);
    const auto holds = [&](const char* name) { return std::ranges::count(names, name) > 0; };
    if (holds("xl/workbook.xml")) {
        workbook_.emplace(file_, names);
        names.clear();
        for (const Workbook::Sheet& sheet : workbook_->sheets()) {
            names.push_back(sheet.name);
            if (!sheet.hidden) {
                sheets_.push_back(sheet.name);
            }
        }
    } else if (holds("mimetype") || holds("[Content_Types].xml")) {
        throw InputError(where, "this document is not an xlsx workbook", "Save it as xlsx or CSV.");
    } else {
        sheets_ = likely_tables(names);
    }
    if (!options_.sheet.empty()) {
        std::vector<std::string> shown(names.size());
        std::ranges::transform(names, shown.begin(), composed);
        const auto index = match_name(options_.sheet, shown);
        if (!index) {
            throw InputError(where, "there is no sheet " + in_quotes(options_.sheet),
                             suggest(options_.sheet, names));
        }
        sheets_ = {names[*index]};
    }
    if (sheets_.empty()) {
        throw InputError(where, "this file holds no table");
    }
}

std::unique_ptr<RowSource> TableFile::open(const std::string& sheet) const {
    if (workbook_) {
        return workbook_->open(
            *std::ranges::find(workbook_->sheets(), sheet, &Workbook::Sheet::name));
    }
    return csv_rows(zipped_ ? open_zip_member(file_, sheet) : open_bytes(file_), describe(sheet),
                    options_);
}

std::string TableFile::describe(const std::string& sheet) const {
    return zipped_ ? file_.string() + '[' + sheet + ']' : file_.string();
}

void TableFile::refuse_choice(const std::vector<std::string>& sheets) const {
    throw InputError(Location::in_file(file_.string()), "this file holds several tables",
                     "Name one with \"sheet\". " + suggest("", sheets));
}

} // namespace cordon
