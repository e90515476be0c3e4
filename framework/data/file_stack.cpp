#include "data/file_stack.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "data/findings.hpp"
#include "data/time_columns.hpp"
#include "document/yaml.hpp"
#include "table/date_text.hpp"
#include "table/reader.hpp"
#include "table/table_file.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <optional>
#include <utility>

namespace cordon::data {
namespace {

namespace fs = std::filesystem;

bool is_digit_at(std::string_view text, std::size_t at) {
    return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

/// With each number padded, so that names sort as people count.
std::string counting_order(const fs::path& file) {
    constexpr std::size_t width = 20; // The digits of the largest 64-bit number.
    const std::string name = file.string();
    std::string key;
    for (std::size_t at = 0; at < name.size(); ++at) {
        if (is_digit_at(name, at) && !is_digit_at(name, at - 1)) {
            const std::size_t end = std::min(name.find_first_not_of("0123456789", at), name.size());
            key.append(width - std::min(width, end - at), '0');
        }
        key += name[at];
    }
    return key + '\0' + name;
}

/// The last date, or else the last week or month, that a path holds; or nothing.
std::string date_in_name(std::string name) {
    std::ranges::replace(name, '_', '-');
    const auto is_day = [](std::string_view text) {
        return scan_date(text) || (text.size() == 8 && text[5] != '.' && parse_numbered_date(text));
    };
    const auto is_boundary = [&](std::size_t at) {
        return !is_digit_at(name, at) || !is_digit_at(name, at - 1);
    };
    constexpr std::size_t longest = 18; // "30 September 2020", and one to spare.
    for (const bool of_days : {true, false}) {
        for (std::size_t end = name.size(); end > 0; --end) {
            for (std::size_t start = end - std::min(end, longest);
                 is_digit_at(name, end - 1) && is_boundary(end) && start < end; ++start) {
                const std::string text = name.substr(start, end - start);
                if (is_boundary(start) && std::isalnum(static_cast<unsigned char>(text[0])) != 0 &&
                    (of_days ? is_day(text) : names_a_period(text))) {
                    return text;
                }
            }
        }
    }
    return {};
}

/// Publishers change "Country/Region" to "Country_Region" from one day's file to the next.
std::string loose_header(std::string_view header) {
    std::string folded = fold_header(header);
    if (!std::ranges::any_of(folded, [](char letter) { return letter >= '0' && letter <= '9'; })) {
        std::erase_if(folded,
                      [](char letter) { return letter == '/' || letter == '-' || letter == '.'; });
    }
    return folded;
}

/// The names of the files that a run wrote into `folder`.
std::set<std::string> results_in(const fs::path& folder) {
    const fs::path file = folder / "manifest.json";
    std::set<std::string> names;
    if (std::error_code ignored; !fs::is_regular_file(file, ignored)) {
        return names;
    }
    try {
        const Node manifest = read_yaml(file);
        if (const Node* files = manifest.find("files");
            files != nullptr && manifest.find("cordon_result_format") != nullptr) {
            names.insert(file.filename().string());
            for (const Node& name : files->as_list()) {
                names.insert(name.text);
            }
        }
    } catch (const InputError&) {
        return {}; // Someone else's file of that name.
    }
    return names;
}

/// The results of a run that lie in one folder with other `files`. Where a pattern matches results
/// alone, as runs/*/results.csv does, it means them.
std::set<fs::path> results_among(std::span<const fs::path> files) {
    std::map<fs::path, std::vector<fs::path>> by_folder;
    for (const fs::path& file : files) {
        by_folder[file.parent_path()].push_back(file);
    }
    std::set<fs::path> found;
    for (const auto& [folder, matches] : by_folder) {
        const auto names = matches.size() > 1 ? results_in(folder) : std::set<std::string>{};
        const auto is_result = [&](const fs::path& file) {
            return names.contains(file.filename().string());
        };
        if (!std::ranges::all_of(matches, is_result)) {
            std::ranges::copy_if(matches, std::inserter(found, found.end()), is_result);
        }
    }
    return found;
}

/// Appends the paths in `folder`, whose own name is no pattern, that match one part of a pattern.
void add_matches(const fs::path& folder, const fs::path& part, std::vector<fs::path>& paths) {
    std::string escaped;
    for (const char letter : folder.string()) {
        escaped += std::string_view("*?[\\").find(letter) != std::string_view::npos ? "\\" : "";
        escaped += letter;
    }
    glob_t found{};
    if (glob((fs::path(escaped) / part).c_str(), GLOB_NOSORT, nullptr, &found) == 0) {
        paths.insert(paths.end(), found.gl_pathv, found.gl_pathv + found.gl_pathc);
    }
    globfree(&found);
}

/// It takes a part of the pattern at a time, since each wildcard may multiply the matches.
std::vector<fs::path> matching_paths(const fs::path& folder, const std::string& pattern) {
    constexpr std::size_t most_paths = 100'000; // A file a day for over 250 years.
    std::vector<fs::path> paths{folder};
    for (const fs::path& part : fs::path(pattern)) {
        for (const fs::path& parent : std::exchange(paths, {})) {
            add_matches(parent, part, paths);
            if (paths.size() > most_paths) {
                throw InputError(Location::in_file(pattern),
                                 "this pattern matches over " + with_commas(most_paths) +
                                     " files or folders",
                                 "Narrow it, or join the files into fewer.");
            }
        }
    }
    return paths;
}

} // namespace

/// One file, open at its first record.
struct FileStack::OpenFile {
    OpenFile(const fs::path& path, const SourceSpec& spec, bool is_data, Notes& notes)
        : book(path, spec.read),
          records(open_only_table(book, spec.read, notes, [&](std::span<const std::string> cells) {
              return is_data && is_data_header(cells, spec);
          })) {}

    TableFile book;
    Records records;
};

SourceFiles::SourceFiles(const fs::path& folder, std::string wildcards)
    : name(folder / wildcards), pattern(std::move(wildcards)) {
    files = matching_paths(folder, pattern);
    std::error_code ignored;
    // Excel keeps a file called ~$NAME beside each workbook that is open.
    std::erase_if(files, [&](const fs::path& file) {
        return fs::is_directory(file, ignored) || file.filename().string().starts_with("~$");
    });
    std::ranges::sort(files, {}, counting_order);
    left_out = results_among(files);
    std::erase_if(files, [&](const fs::path& file) { return left_out.contains(file); });
}

class FileStack::Rows final : public RowSource {
public:
    explicit Rows(FileStack& stack) : stack_(stack) {}

    bool next(Row& row) override {
        if (line_ == 0) {
            row = {{stack_.header_.begin(), stack_.header_.end()}, line_ = 1};
            return true;
        }
        for (; index_ < stack_.members_.size(); ++index_) {
            Member& member = stack_.members_[index_];
            if (!open_) {
                open_.emplace(member.file, stack_.spec_, stack_.needs_dates_, stack_.notes_);
                member.lines_before = line_;
            }
            if (open_->records.next_record(own_, stack_.notes_)) {
                line_ = member.lines_before + own_.line;
                arrange(member, row);
                return true;
            }
            open_.reset();
        }
        return false;
    }

    bool prefers_point() const override { return stack_.prefers_point_; }
    double serial_epoch() const override { return stack_.serial_epoch_; }
    Location locate(const std::string& /*file*/, std::size_t line) const override {
        return stack_.locate(line);
    }

private:
    void arrange(const Member& member, Row& row) const {
        row = {std::vector<std::string_view>(stack_.header_.size() - member.added.size()), line_};
        row.numeric.resize(own_.numeric.empty() ? 0 : row.cells.size());
        for (std::size_t column = 0; column < std::min(member.columns.size(), own_.cells.size());
             ++column) {
            row.cells[member.columns[column]] = own_.cells[column];
            if (column < own_.numeric.size()) {
                row.numeric[member.columns[column]] = own_.numeric[column];
            }
        }
        row.cells.insert(row.cells.end(), member.added.begin(), member.added.end());
    }

    FileStack& stack_;
    std::size_t index_ = 0;
    std::size_t line_ = 0;
    std::optional<OpenFile> open_;
    Row own_;
};

FileStack::FileStack(const SourceFiles& files, const SourceSpec& spec, bool needs_dates,
                     Notes& notes)
    : name_(files.name.string()), pattern_size_(files.pattern.size()), spec_(spec),
      needs_dates_(needs_dates), notes_(notes) {
    for (const fs::path& file : files.files) {
        add_member(file);
    }
    if (members_.empty()) {
        throw InputError(Location::in_file(name_), "every file that this matches is empty");
    }
    notes.note(fmt::format("{}: {} file(s) were stacked, from {} to {}.", name_, members_.size(),
                           members_.front().file.filename().string(),
                           members_.back().file.filename().string()));
    Listing results(5);
    for (const fs::path& file : files.left_out) {
        results.add(file.filename().string());
    }
    if (!results.empty()) {
        notes.note(fmt::format("{}: left out the results of an earlier run: {}. To read one, name "
                               "it as a source of its own.",
                               name_, results.text()));
    }
    report_unlike_headers();
    if (needs_dates && !has_dates(header_, spec)) {
        add_dates_from_names();
    }
    add_names();
}

void FileStack::add_member(const fs::path& file) {
    const OpenFile open(file, spec_, needs_dates_, notes_);
    const std::vector<std::string>& header = open.records.header();
    if (header.empty()) {
        notes_.warn(file.string() + " is empty.");
        return;
    }
    prefers_point_ = prefers_point_ && open.records.prefers_point();
    serial_epoch_ = members_.empty() ? open.records.serial_epoch() : serial_epoch_;
    std::multimap<std::string, std::size_t> free;
    for (std::size_t column = 0; column < header_.size(); ++column) {
        free.emplace(loose_header(header_[column]), column);
    }
    Member& member = members_.emplace_back(Member{file});
    for (const std::string& name : header) {
        if (const auto [found, end] = free.equal_range(loose_header(name)); found != end) {
            member.columns.push_back(found->second);
            free.erase(found);
        } else {
            member.columns.push_back(header_.size());
            header_.push_back(name);
        }
    }
    if (header_.size() > limits::columns.value()) {
        throw over_limit(limits::columns, Location::in_file(name_), "these files together are");
    }
}

void FileStack::report_unlike_headers() const {
    std::vector<std::size_t> uses(header_.size());
    for (const Member& member : members_) {
        for (const std::size_t column : member.columns) {
            ++uses[column];
        }
    }
    Listing lacking(5);
    for (std::size_t column = 0; column < header_.size(); ++column) {
        // Files with dates across the top are expected to have other dates.
        if (uses[column] == members_.size() || header_[column].empty() ||
            scan_date(header_[column]) || names_a_period(header_[column])) {
            continue;
        }
        const Member& first = *std::ranges::find_if(members_, [&](const Member& member) {
            return std::ranges::count(member.columns, column) == 0;
        });
        lacking.add(fmt::format("{} ({} file(s), such as {})", in_quotes(header_[column]),
                                members_.size() - uses[column], first.file.filename().string()));
    }
    if (!lacking.empty()) {
        notes_.warn(
            fmt::format("{}: some files lack a column, whose cells are then empty: {}. If a "
                        "column was renamed, list the files before and after as two "
                        "sources, each with its own \"columns\".",
                        name_, lacking.text()));
    }
}

std::size_t FileStack::first_wildcard() const {
    return name_.find_first_of("*?[", name_.size() - pattern_size_);
}

void FileStack::add_dates_from_names() {
    // Above the first wildcard, every file has the same folders, which say nothing of its date.
    const std::size_t start = name_.rfind('/', first_wildcard()) + 1;
    const auto date_of = [&](const Member& member) {
        return date_in_name(
            member.file.string().substr(std::min(start, member.file.string().size())));
    };
    const auto is_dated = [&](const Member& member) { return !date_of(member).empty(); };
    if (std::ranges::none_of(members_, is_dated)) {
        return;
    }
    for (Member& member : members_) {
        if (member.added.emplace_back(date_of(member)).empty()) {
            throw InputError(Location::in_file(member.file.string()),
                             "this file has no date, in a column or in its name as the others do",
                             "Narrow the pattern so that it leaves this file out.");
        }
    }
    header_.emplace_back("date");
    notes_.note(fmt::format("{}: each file's rows were dated by its name, such as {}.", name_,
                            members_[0].added[0]));
}

void FileStack::add_names() {
    const auto is_file = [](const Node& item) { return item.text == "file"; };
    const auto names_it = [&](const Node& entry) {
        return std::ranges::any_of(entry.as_list(), is_file);
    };
    if (find_header("file", header_) ||
        (std::ranges::none_of(spec_.map("columns"), names_it) &&
         std::ranges::count(spec_.map("where"), "file", &Node::key) == 0)) {
        return;
    }
    // What the wildcards match: "North" in cases_North.csv, by cases_*.csv.
    const std::size_t before = first_wildcard();
    const std::size_t after = name_.size() - name_.find_last_of("*?]") - 1;
    for (Member& member : members_) {
        const std::string name = member.file.string();
        member.added.push_back(name.substr(before, name.size() - before - after));
    }
    header_.emplace_back("file");
}

Records FileStack::open() {
    ReadOptions options = spec_.read;
    options.header_row = 1;
    options.has_header = true;
    options.fill_down.clear(); // Each file has been filled by itself.
    return {std::make_unique<Rows>(*this), name_, options};
}

Location FileStack::locate(std::size_t line) const {
    const auto member = std::find_if(members_.rbegin(), members_.rend(), [&](const Member& one) {
        return one.lines_before > 0 && one.lines_before < line;
    });
    return member != members_.rend()
               ? Location::in_file(member->file.string(), line - member->lines_before)
               : Location::in_file(name_);
}

} // namespace cordon::data
