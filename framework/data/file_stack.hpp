// The files that a pattern such as reports/*.csv matches, read as one table.
#pragma once

#include "data/source_spec.hpp"
#include "table/records.hpp"

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace cordon::data {

/// What a source's `file` names: one file, those that a pattern matches, or a table in memory.
struct SourceFiles {
    explicit SourceFiles(std::shared_ptr<const Table> given)
        : name('<' + given->name + '>'), table(std::move(given)) {}
    SourceFiles(std::filesystem::path file) : name(std::move(file)), files{name} {}
    /// There may be no match. They are in the order of their names, with report_9 before report_10.
    SourceFiles(const std::filesystem::path& folder, std::string wildcards);

    std::filesystem::path name; ///< The file's, or the pattern with its folder.
    std::vector<std::filesystem::path> files;
    std::string pattern{}; ///< As the scenario writes it; empty for a single file.
    std::shared_ptr<const Table> table{};
    std::set<std::filesystem::path> left_out{}; ///< Matches that an earlier run wrote among them.
};

/// Columns are matched by their headers. A further column, `file`, has what is particular to each
/// file's name, if the source's `columns` or `where` asks for it.
class FileStack {
public:
    /// With `needs_dates`, files that have no column of dates take theirs from their names.
    FileStack(const SourceFiles& files, const SourceSpec& spec, bool needs_dates, Notes& notes);

    /// The rows of file after file, with their lines numbered on. This object must outlive them.
    Records open();

    /// Returns `work()`. An error at one of those lines is moved to its own file and line.
    auto with_true_lines(const auto& work) const {
        try {
            return work();
        } catch (const InputError& error) {
            if (!error.where().source || error.where().source->name != name_) {
                throw;
            }
            throw InputError(locate(error.where().line), error.cause(), error.remedy());
        }
    }

private:
    class Rows;
    struct OpenFile;

    struct Member {
        std::filesystem::path file;
        std::vector<std::size_t> columns{}; ///< Where each of its own goes in `header_`.
        std::vector<std::string> added{};   ///< Its cells for the columns made from its name.
        std::size_t lines_before = 0;       ///< Known once the files before it have been read.
    };

    void add_member(const std::filesystem::path& file);
    void report_unlike_headers() const;
    std::size_t first_wildcard() const;
    void add_dates_from_names();
    void add_names();
    Location locate(std::size_t line) const;

    std::string name_;
    std::size_t pattern_size_; ///< The end of `name_`, after the folder in which it starts.
    const SourceSpec& spec_;
    bool needs_dates_;
    Notes& notes_;
    std::vector<Member> members_;
    std::vector<std::string> header_;
    bool prefers_point_ = true;
    double serial_epoch_ = excel_epoch;
};

} // namespace cordon::data
