// Excel workbooks (ECMA-376). Cells give the values that were saved; no formula is run.
#pragma once

#include "table/date_text.hpp"
#include "table/rows.hpp"

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace cordon {

class Workbook {
public:
    struct Sheet {
        std::string name;
        std::string member;
        bool hidden = false;
    };

    /// `members` lists the zip archive.
    Workbook(std::filesystem::path file, const std::vector<std::string>& members);

    const std::vector<Sheet>& sheets() const { return sheets_; }

    /// Dates come as ISO text. The workbook must outlive the rows.
    std::unique_ptr<RowSource> open(const Sheet& sheet) const;

private:
    class Rows;

    void read_strings(const std::string& member);
    void read_styles(const std::string& member);

    std::filesystem::path file_;
    std::vector<Sheet> sheets_;
    std::vector<std::string> strings_;
    std::vector<bool> style_is_date_;
    double first_day_ = excel_epoch;
    bool awaits_calculation_ = false;
};

} // namespace cordon
