#include "table/workbook.hpp"

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/number_text.hpp"

#include <cordon/sdk/date.hpp>

#include <pugixml.hpp>

#include <algorithm>
#include <map>

namespace cordon {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_workbook(const fs::path& file, const std::string& reason) {
    throw InputError(Location::in_file(file.string()), "this workbook is damaged: " + reason,
                     "Open it in a spreadsheet and save it again.");
}

/// Some programs put a namespace prefix on every name.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
    return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

} // namespace

/// One XML file of the archive.
class XmlPart {
public:
    XmlPart(const fs::path& file, const std::string& member) {
        constexpr std::size_t block_size = 1U << 16U;
        constexpr std::size_t bytes_per_mark = 40; // Of the tree, for each tag and attribute.
        const auto is_mark = [](char letter) { return letter == '<' || letter == '='; };
        const std::size_t limit = in_bytes(limits::table_mb);
        std::size_t marks = 0;
        const ByteStream bytes = open_zip_member(file, member);
        std::string block(block_size, '\0');
        while (const std::size_t count = bytes(block)) {
            text_.append(block, 0, count);
            marks += static_cast<std::size_t>(
                std::count_if(block.data(), block.data() + count, is_mark));
            if (text_.size() + marks * bytes_per_mark > limit) {
                throw over_limit(limits::table_mb, Location::in_file(file.string()),
                                 "in memory, this workbook would be", "Save its sheet as CSV.");
            }
        }
        const unsigned flags =
            pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata;
        if (!document_.load_buffer_inplace(text_.data(), text_.size(), flags)) {
            refuse_workbook(file, in_quotes(member) + " is not XML");
        }
    }

    pugi::xml_node root() const { return document_.document_element(); }

private:
    std::string text_;
    pugi::xml_document document_;
};

namespace {

/// Text, which is in several runs if its font changes.
std::string rich_text(pugi::xml_node item) {
    std::string text = child(item, "t").child_value();
    for (const pugi::xml_node run : item) {
        if (local_name(run.name()) == "r") {
            text += child(run, "t").child_value();
        }
    }
    // Excel escapes the carriage return of a line break.
    constexpr std::string_view escape = "_x000D_";
    std::string plain;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = std::min(text.find(escape, at), text.size());
        plain.append(text, at, end - at);
        at = end + escape.size();
    }
    return composed(plain);
}

/// Whether a number format, such as `dd/mm/yyyy`, shows a day or a year.
bool shows_date(std::string_view format) {
    if (equal_ignoring_case(format, "standard")) {
        return false; // The German for General.
    }
    char closer = 0;
    for (std::size_t at = 0; at < format.size(); ++at) {
        const char letter = format[at];
        if (closer != 0) {
            closer = letter == closer ? '\0' : closer;
        } else if (letter == '"' || letter == '[') {
            closer = letter == '[' ? ']' : '"';
        } else if (letter == '\\' || letter == '_' || letter == '*') {
            ++at;
        } else if (letter == 'd' || letter == 'D' || letter == 'y' || letter == 'Y') {
            return true;
        }
    }
    return false;
}

/// The ids of ECMA-376's predefined date formats. Those from 27 on are East Asian.
bool is_built_in_date(unsigned format) {
    return (format >= 14 && format <= 17) || format == 22 || (format >= 27 && format <= 31) ||
           format == 36 || (format >= 50 && format <= 58);
}

/// The column of a reference such as "AB12", from 1; or 0 if it has no letters.
std::size_t column_of(std::string_view reference) {
    std::size_t column = 0;
    for (const char letter : reference.substr(0, 4)) {
        if (letter < 'A' || letter > 'Z') {
            break;
        }
        column = column * 26 + static_cast<std::size_t>(letter - 'A' + 1);
    }
    return column;
}

} // namespace

class Workbook::Rows : public RowSource {
public:
    Rows(const Workbook& book, const Sheet& sheet)
        : book_(book), part_(book.file_, sheet.member),
          next_(child(part_.root(), "sheetData").first_child()) {
        if (book.awaits_calculation_) {
            count_formulas();
        }
    }

    bool next(Row& row) override {
        constexpr std::size_t most_columns = 16384; // Excel's last column, XFD.
        if (!next_) {
            return false;
        }
        texts_.clear();
        row.numeric.clear();
        line_ = next_.attribute("r").as_ullong(line_ + 1);
        std::size_t column = 0;
        std::size_t bytes = 0; // Many cells may refer to one long text.
        for (const pugi::xml_node cell : next_) {
            column = std::max(column_of(cell.attribute("r").value()), column + 1);
            if (column > most_columns) {
                refuse_workbook(book_.file_, "a cell lies beyond the last column");
            }
            if (std::string text = text_of(cell); !text.empty()) {
                bytes += text.size();
                if (bytes > longest_row_) {
                    refuse_long_row(Location::in_file(book_.file_.string(), line_));
                }
                const std::string_view type = cell.attribute("t").value();
                row.numeric.resize(column);
                row.numeric.back() = type.empty() || type == "n";
                texts_.resize(column);
                texts_.back() = std::move(text);
            }
        }
        row.cells.resize(texts_.size());
        std::ranges::transform(texts_, row.cells.begin(), clean_cell);
        row.line = line_;
        next_ = next_.next_sibling();
        return true;
    }

    bool marks_numbers() const override { return true; }
    double serial_epoch() const override { return book_.first_day_; }

    void report(const std::string& file, Notes& notes) const override {
        const char* const remedy =
            " Open the workbook in a spreadsheet, recalculate it and save it.";
        if (!first_uncalculated_.empty()) {
            notes.warn(file + ": formulas such as that in " + first_uncalculated_ +
                       " were never calculated, and have no value." + remedy);
        } else if (formulas_ > 0) {
            notes.warn(file +
                       ": the workbook asks to be recalculated, so the saved values of its " +
                       "formulas, which were used, may be out of date." + remedy);
        }
    }

private:
    /// Libraries that cannot calculate save 0 for every formula, and mark the workbook.
    void count_formulas() {
        std::size_t zeros = 0;
        for (const pugi::xml_node row : next_.parent()) {
            for (const pugi::xml_node cell : row) {
                if (!child(cell, "f").empty()) {
                    const std::string_view value = child(cell, "v").child_value();
                    ++formulas_;
                    zeros += value.empty() || value == "0" ? 1 : 0;
                }
            }
        }
        has_placeholders_ = formulas_ > 0 && zeros == formulas_;
    }

    std::string text_of(pugi::xml_node cell) {
        const std::string_view type = cell.attribute("t").value();
        const pugi::xml_node value = child(cell, "v");
        std::string text = value.child_value();
        if (type == "inlineStr") {
            return rich_text(child(cell, "is"));
        }
        if (text.empty() || has_placeholders_) {
            // Shown as it is, so that it is refused where a number is needed.
            const pugi::xml_node formula = child(cell, "f");
            if (!formula.empty() && (type != "str" || !text.empty())) {
                if (first_uncalculated_.empty()) {
                    first_uncalculated_ = cell.attribute("r").as_string("some cell");
                }
                return '=' + (formula.child_value() + std::string(never_calculated));
            }
        }
        if (text.empty()) {
            return text;
        }
        if (type == "s") {
            const std::size_t index = value.text().as_ullong();
            if (index >= book_.strings_.size()) {
                refuse_workbook(book_.file_, "a cell refers to text that is not there");
            }
            return book_.strings_[index];
        }
        if (type == "b") {
            return text == "0" ? "false" : "true";
        }
        if (!type.empty() && type != "n") {
            return composed(text);
        }
        const std::size_t style = cell.attribute("s").as_uint();
        if (style < book_.style_is_date_.size() && book_.style_is_date_[style]) {
            // 20200317 in a cell styled as a date is past the calendar's end.
            const std::string date =
                format_date(book_.first_day_ + parse_decimal(text).value_or(missing));
            return date.empty() ? text : date;
        }
        return text;
    }

    const Workbook& book_;
    XmlPart part_;
    pugi::xml_node next_;
    std::vector<std::string> texts_;
    std::size_t line_ = 0;
    std::size_t formulas_ = 0; ///< Counted only in a workbook that awaits calculation.
    bool has_placeholders_ = false;
    std::string first_uncalculated_;
    std::size_t longest_row_ = longest_row();
};

Workbook::Workbook(fs::path file, const std::vector<std::string>& members)
    : file_(std::move(file)) {
    std::map<std::string, std::string> member_of_id;
    const XmlPart relations(file_, "xl/_rels/workbook.xml.rels");
    for (const pugi::xml_node relation : relations.root()) {
        const std::string target = relation.attribute("Target").value();
        const std::string member = target.starts_with('/') ? target.substr(1) : "xl/" + target;
        const std::string_view type = relation.attribute("Type").value();
        if (type.ends_with("/worksheet")) {
            member_of_id[relation.attribute("Id").value()] = member;
        } else if (std::ranges::find(members, member) == members.end()) {
            continue;
        } else if (type.ends_with("/sharedStrings") && strings_.empty()) {
            read_strings(member);
        } else if (type.ends_with("/styles") && style_is_date_.empty()) {
            read_styles(member);
        }
    }
    const XmlPart book(file_, "xl/workbook.xml");
    if (child(book.root(), "workbookPr").attribute("date1904").as_bool()) {
        first_day_ = *make_date(1904, 1, 1);
    }
    const pugi::xml_node calculation = child(book.root(), "calcPr");
    awaits_calculation_ =
        calculation.attribute("fullCalcOnLoad").as_bool() ||
        (calculation.attribute("calcMode").value() == std::string_view("manual") &&
         !calculation.attribute("calcOnSave").as_bool(true));
    for (const pugi::xml_node sheet : child(book.root(), "sheets")) {
        const pugi::xml_attribute id = sheet.find_attribute(
            [](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; });
        if (const auto found = member_of_id.find(id.value()); found != member_of_id.end()) {
            const std::string_view state = sheet.attribute("state").as_string("visible");
            sheets_.push_back(
                {composed(sheet.attribute("name").value()), found->second, state != "visible"});
        }
    }
}

void Workbook::read_strings(const std::string& member) {
    const XmlPart part(file_, member);
    for (const pugi::xml_node item : part.root()) {
        strings_.push_back(rich_text(item));
    }
}

void Workbook::read_styles(const std::string& member) {
    const XmlPart part(file_, member);
    std::map<unsigned, bool> custom;
    for (const pugi::xml_node format : child(part.root(), "numFmts")) {
        custom[format.attribute("numFmtId").as_uint()] =
            shows_date(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : child(part.root(), "cellXfs")) {
        const unsigned format = style.attribute("numFmtId").as_uint();
        style_is_date_.push_back(custom.contains(format) ? custom[format]
                                                         : is_built_in_date(format));
    }
}

std::unique_ptr<RowSource> Workbook::open(const Sheet& sheet) const {
    return std::make_unique<Rows>(*this, sheet);
}

} // namespace cordon
