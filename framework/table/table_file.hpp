// A file that holds tables: text, packed text, a zip archive or a workbook.
#pragma once

#include "table/workbook.hpp"

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace cordon {

class TableFile {
public:
    TableFile(std::filesystem::path file, ReadOptions options);

    /// The sheet that the options name, or else every sheet that may hold a table. The files in a
    /// zip archive count as sheets, and a text file is one sheet that has the file's name.
    const std::vector<std::string>& sheets() const { return sheets_; }

    /// This object must outlive the rows.
    std::unique_ptr<RowSource> open(const std::string& sheet) const;

    /// For errors: "cases.csv", or "book.xlsx[Sheet 1]".
    std::string describe(const std::string& sheet) const;

    /// Asks the user to choose among `sheets`.
    [[noreturn]] void refuse_choice(const std::vector<std::string>& sheets) const;

private:
    void list_archive();

    std::filesystem::path file_;
    ReadOptions options_;
    bool zipped_;
    std::optional<Workbook> workbook_;
    std::vector<std::string> sheets_;
};

} // namespace cordon
