// Packed files and workbooks for tests to read. A suite that uses them links libarchive.
#pragma once

#include <archive.h>
#include <archive_entry.h>

#include <string>
#include <utility>
#include <vector>

namespace cordon::test {

using Members = std::vector<std::pair<std::string, std::string>>;

/// `format` and `filter` are libarchive's names: "zip" and none, or "raw" and "gzip".
inline std::string pack(const Members& members, const char* format, const char* filter = nullptr) {
    std::string bytes(1U << 20U, '\0');
    std::size_t size = 0;
    archive* writer = archive_write_new();
    archive_write_set_format_by_name(writer, format);
    if (filter != nullptr) {
        archive_write_add_filter_by_name(writer, filter);
    }
    archive_write_set_bytes_in_last_block(writer, 1);
    archive_write_open_memory(writer, bytes.data(), bytes.size(), &size);
    for (const auto& [name, content] : members) {
        archive_entry* entry = archive_entry_new();
        archive_entry_set_pathname(entry, name.c_str());
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
        archive_write_header(writer, entry);
        archive_write_data(writer, content.data(), content.size());
        archive_entry_free(entry);
    }
    archive_write_free(writer);
    bytes.resize(size);
    return bytes;
}

/// A workbook from each sheet's name and `<row>` elements. Style 1 is a built-in date, style 2 a
/// custom one, and style 3 a number whose format has the word "days" in it.
inline std::string workbook(const Members& sheets, const std::string& shared_strings = "",
                            const std::string& properties = "") {
    Members members;
    std::string listed;
    std::string relations = R"(<Relationship Id="s" Type="x/styles" Target="styles.xml"/>
        <Relationship Id="t" Type="x/sharedStrings" Target="/xl/strings.xml"/>)";
    for (const auto& [name, rows] : sheets) {
        const std::string id = "sheet" + std::to_string(members.size());
        listed += "<sheet name='" + name + "' r:id='" + id + "'/>";
        relations += "<Relationship Id='" + id + "' Type='x/worksheet' Target='" + id + ".xml'/>";
        members.emplace_back("xl/" + id + ".xml",
                             "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
    }
    members.emplace_back("xl/workbook.xml",
                         "<workbook>" + properties + "<sheets>" + listed + "</sheets></workbook>");
    members.emplace_back("xl/_rels/workbook.xml.rels", "<R>" + relations + "</R>");
    members.emplace_back("xl/strings.xml", "<sst>" + shared_strings + "</sst>");
    members.emplace_back("xl/styles.xml", R"(<styleSheet><numFmts>
        <numFmt numFmtId="164" formatCode="[$-40C]dd\.mm\.yyyy"/>
        <numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/>
        </cellXfs></styleSheet>)");
    return pack(members, "zip");
}

/// A `<row>` of text cells.
inline std::string text_row(const std::vector<std::string>& cells) {
    std::string row = "<row>";
    for (const std::string& cell : cells) {
        row += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
    }
    return row + "</row>";
}

} // namespace cordon::test
