#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "table/number_text.hpp"
#include "table/rows.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>

namespace cordon {
namespace {

enum class Split : std::uint8_t { done, needs_more, unclosed_quote };

/// Cuts text into rows, in place.
class Splitter {
public:
    explicit Splitter(char delimiter) : delimiter_(delimiter) {
        for (const char stop : {delimiter, '\n', '\r', '\0'}) {
            stops_[static_cast<unsigned char>(stop)] = true;
        }
    }

    std::size_t line() const { return line_; }

    /// Takes the row at `text[position]`, and moves past it. `last` says that no text follows.
    Split split(std::string& text, std::size_t& position, bool last, Row& row) {
        // The scans need no bounds check: they stop at the string's final zero byte, and the
        // decoder has refused any other.
        const char* at = text.c_str() + position;
        row.cells.clear();
        cells_to_clean_.clear();
        quoted_line_breaks_ = 0;
        for (;; ++at) {
            while (*at == ' ') {
                ++at;
            }
            const char* start = at;
            if (*at == '"' && !skip_quoted(at)) {
                return last || *at != 0 ? Split::unclosed_quote : Split::needs_more;
            }
            while (!stops_[static_cast<unsigned char>(*at)]) {
                ++at;
            }
            if (at != start && !(is_ordinary(*start) && is_ordinary(at[-1]))) {
                cells_to_clean_.push_back(row.cells.size());
            }
            row.cells.emplace_back(start, static_cast<std::size_t>(at - start));
            if (*at != delimiter_) {
                break;
            }
        }
        row.unfinished = *at == 0;
        if (!last && (row.unfinished || at[1] == 0)) {
            return Split::needs_more;
        }
        at += at[0] == '\r' && at[1] == '\n' ? 2 : row.unfinished ? 0 : 1;
        position = static_cast<std::size_t>(at - text.data());
        row.line = line_;
        line_ += quoted_line_breaks_ + 1;
        for (const std::size_t index : cells_to_clean_) {
            row.cells[index] = clean_cell(unquote(text, row.cells[index]));
        }
        return Split::done;
    }

private:
    /// Not a blank, a quote or part of a longer character. Nearly all cells start and end so.
    static bool is_ordinary(char byte) { return static_cast<signed char>(byte) > '\''; }

    bool skip_quoted(const char*& at) {
        const std::size_t breaks_before = quoted_line_breaks_;
        for (++at; *at != '"' || at[1] == '"'; at += *at == '"' ? 2 : 1) {
            if (*at == 0) {
                return false;
            }
            quoted_line_breaks_ += *at == '\n' ? 1 : 0;
        }
        do {
            ++at;
        } while (*at == ' ' && delimiter_ != ' ');
        // A quote that closes on a later line must end its cell. If not, the opening quote was a
        // slip, and has paired with that of another row.
        return quoted_line_breaks_ == breaks_before || stops_[static_cast<unsigned char>(*at)];
    }

    static std::string_view unquote(std::string& text, std::string_view cell) {
        if (cell.starts_with("=\"") && cell.ends_with('"')) {
            cell.remove_prefix(1); // Excel's way to keep the zero of ="01".
        }
        if (!cell.starts_with('"')) {
            return cell;
        }
        char* const start = text.data() + (cell.data() - text.data());
        char* to = start;
        for (std::size_t at = 1; at < cell.size(); ++at) {
            const char next = at + 1 < cell.size() ? cell[at + 1] : '\0';
            if (cell[at] == '"' && next == '"') {
                *to++ = cell[at++];
            } else if (cell[at] != '"' && (cell[at] != '\r' || next != '\n')) {
                *to++ = cell[at];
            }
        }
        return {start, to};
    }

    char delimiter_;
    std::array<bool, 256> stops_{};
    std::vector<std::size_t> cells_to_clean_;
    std::size_t line_ = 1;
    std::size_t quoted_line_breaks_ = 0;
};

/// How many of the first rows `delimiter` cuts into one same number of cells, above one.
std::size_t rows_of_one_width(std::string sample, char delimiter) {
    constexpr std::size_t rows_tried = 200;
    Splitter splitter(delimiter);
    std::map<std::size_t, std::size_t> rows_of_width;
    std::size_t most = 0;
    Row row;
    for (std::size_t position = 0; position < sample.size() && splitter.line() <= rows_tried;) {
        if (splitter.split(sample, position, true, row) != Split::done) {
            break;
        }
        if (row.cells.size() > 1) {
            most = std::max(most, ++rows_of_width[row.cells.size()]);
        }
    }
    return most;
}

/// Whether lines end in several numbers with only spaces between, as NumPy and R write matrices.
bool is_spaced_table(std::string_view sample) {
    constexpr std::size_t lines_tried = 5;
    std::size_t seen = 0;
    bool has_row = false;
    for (const std::string_view line : split(sample.substr(0, sample.rfind('\n')), '\n')) {
        std::vector<std::string_view> words = split(trim(line), ' ');
        std::erase(words, "");
        if (words.empty() || line.starts_with('#')) {
            continue;
        }
        ++seen;
        if (seen == 1 || seen > lines_tried) {
            continue;
        }
        if (words.size() < 2 || !parse_decimal(words.back()) || !parse_decimal(words.end()[-2])) {
            return false;
        }
        has_row = has_row || !is_value_text(trim(line)); // 10 200 may be one number.
    }
    return has_row;
}

char detect_delimiter(std::string_view text) {
    // A comma comes last, to lose ties: it is also found in titles, names and numbers.
    const std::string sample(text.substr(0, 1U << 16U)); // 200 rows of 300 bytes.
    char best = ',';
    std::size_t most = 1;
    for (const char delimiter : {'\t', ';', '|', ','}) {
        if (sample.find(delimiter) == std::string::npos) {
            continue;
        }
        const std::size_t rows = rows_of_one_width(sample, delimiter);
        if (rows > most || (rows == 1 && sample.find(',') == std::string::npos && most == 1)) {
            best = delimiter;
            most = rows;
        }
    }
    return best == ',' && most == 1 && is_spaced_table(sample + '\n') ? ' ' : best;
}

class CsvRows : public RowSource {
public:
    CsvRows(ByteStream bytes, const std::string& file, const ReadOptions& options)
        : bytes_(std::move(bytes)), file_(file), decoder_(file, options.encoding) {
        refill();
        const std::string start = lower(trim(std::string_view(text_).substr(0, 100)));
        if (start.starts_with("<!doctype") || start.starts_with("<html") ||
            start.starts_with("<?xml") || start.starts_with("{\"") || start.starts_with("[{")) {
            throw InputError(Location::in_file(file), "this is HTML, XML or JSON, not a table",
                             "Download the raw CSV file, or save the table as CSV or xlsx.");
        }
        delimiter_ = options.delimiter;
        if (start.starts_with("sep=") && text_.find_first_of("\r\n") == 5) {
            delimiter_ = delimiter_ != 0 ? delimiter_ : text_[4];
            position_ = 5;
        }
        delimiter_ = delimiter_ != 0 ? delimiter_ : detect_delimiter(text_);
        splitter_ = Splitter(delimiter_);
    }

    bool next(Row& row) override {
        while (position_ < text_.size() || !ended_) {
            const Split result = splitter_.split(text_, position_, ended_, row);
            if (result == Split::done && delimiter_ == ' ' && row.cells[0].starts_with('#')) {
                continue; // A comment, which the spaces have cut into words.
            }
            if (result == Split::done) {
                if (may_need_composing_) {
                    compose(row);
                }
                return true;
            }
            if (result == Split::unclosed_quote) {
                throw InputError(Location::in_file(file_, splitter_.line()),
                                 "a quote opened in this row is not closed",
                                 "Close it. Inside a quoted cell, write a quote twice.");
            }
            refill();
        }
        return false;
    }

    bool prefers_point() const override { return delimiter_ == ','; }

    void report(const std::string& file, Notes& notes) const override {
        if (decoder_.guessed()) {
            notes.note(file + " is not UTF-8, and was read as Windows-1252. If its accents look "
                              "wrong, set \"encoding\".");
        }
    }

private:
    void compose(Row& row) {
        composed_.resize(row.cells.size());
        for (std::size_t index = 0; index < row.cells.size(); ++index) {
            if (may_need_composing(row.cells[index])) {
                row.cells[index] = composed_[index] = composed(row.cells[index]);
            }
        }
    }

    void refill() {
        constexpr std::size_t block_size = 1U << 17U; // Few reads, and it stays in the L2 cache.

        text_.erase(0, std::exchange(position_, 0));
        if (text_.size() > longest_row()) {
            refuse_long_row(Location::in_file(file_, splitter_.line()));
        }
        // Doubling keeps the work linear, though a long row is split again from its start.
        block_.resize(std::max(block_size, text_.size()));
        const std::size_t count = bytes_(block_);
        ended_ = count == 0;
        decoder_.decode(std::string_view(block_).substr(0, count), ended_, text_);
        may_need_composing_ = may_need_composing(text_);
        if (ended_ && text_.ends_with('\x1A')) {
            text_.pop_back(); // The end-of-file mark of DOS.
        }
    }

    ByteStream bytes_;
    std::string file_;
    Decoder decoder_;
    char delimiter_ = 0;
    Splitter splitter_{','};
    std::string block_;
    std::string text_;
    std::size_t position_ = 0;
    bool ended_ = false;
    bool may_need_composing_ = false;
    std::vector<std::string> composed_; ///< Holds the cells of the last row that were composed.
};

} // namespace

std::unique_ptr<RowSource> csv_rows(ByteStream bytes, const std::string& file,
                                    const ReadOptions& options) {
    return std::make_unique<CsvRows>(std::move(bytes), file, options);
}

} // namespace cordon
