#include "folder/result_folder.hpp"

#include "core/text.hpp"
#include "core/workers.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace fs = std::filesystem;
namespace {

constexpr const char* begun_name = "begun.json";
/// While files are being moved in, this lists those of both results. It is drafted as `next_name`.
constexpr const char* moving_name = "moving.json";
constexpr const char* next_name = "next.json";
/// A sync takes milliseconds, and many at once take little longer than one. This many stay well
/// under the usual limit of 1,024 open files.
constexpr std::size_t most_synced_at_once = 32;

/// A link to nothing counts too.
bool is_there(const fs::path& file) {
    std::error_code ignored;
    return fs::exists(fs::symlink_status(file, ignored));
}

/// A manifest may have come from anyone, so what it lists must lie inside its folder.
bool stays_inside(const fs::path& folder, const fs::path& name) {
    std::error_code error;
    return name.is_relative() && !name.empty() &&
           std::ranges::none_of(name, [](const fs::path& part) { return part == ".."; }) &&
           fs::weakly_canonical(folder / name.parent_path() / "x", error) ==
               (fs::weakly_canonical(folder, error) / name.parent_path() / "x").lexically_normal();
}

/// Removes the file's own folder too, such as figures/, if that leaves it empty.
void remove_inside(const fs::path& folder, const fs::path& name) {
    if (std::error_code ignored; stays_inside(folder, name)) {
        fs::remove(folder / name, ignored);
        if (name.has_parent_path()) {
            fs::remove(folder / name.parent_path(), ignored);
        }
    }
}

[[noreturn]] void refuse_foreign(const fs::path& file) {
    throw InputError(Location::in_file(file.string()),
                     "Cordon did not write this file, and will not replace it",
                     "Move it away, or choose another folder with --out.");
}

/// Refuses a folder that has the drafts' name and is someone's own.
fs::path unless_foreign(fs::path drafts) {
    std::error_code error;
    const bool empty = fs::is_empty(drafts, error) || error;
    if (!empty && !is_there(drafts / FolderLock::lock_name) && !is_there(drafts / begun_name) &&
        is_there(drafts)) {
        refuse_foreign(drafts);
    }
    return drafts;
}

} // namespace

ResultFolder::ResultFolder(fs::path path, const std::stop_token& stop)
    : path_(std::move(path)), drafts_(path_ / drafts_name), lock_(unless_foreign(drafts_), stop),
      finished_(Manifest::read(path_ / manifest_name)) {
    for (const auto& manifest : {finished_, Manifest::read(draft(moving_name))}) {
        if (manifest) {
            spared_.insert(manifest->spared_files.begin(), manifest->spared_files.end());
            owned_.insert(manifest->files.begin(), manifest->files.end());
            owned_.emplace(manifest_name);
        }
    }
    owned_.insert(spared_.begin(), spared_.end());
    for (const char* name : {manifest_name, results_name, "trajectory.csv", "report.html"}) {
        check_replaceable(name);
    }
}

ResultFolder::~ResultFolder() {
    open_drafts_.clear();
    if (lock_.held() && (committed_ || (cleared_ && !is_there(draft(begun_name))))) {
        remove_drafts();
    }
}

void ResultFolder::remove_fits() const {
    std::error_code ignored;
    fs::remove_all(draft(fits_name), ignored);
}

void ResultFolder::remove_drafts() const {
    remove_fits();
    for (const std::string& name : kept_) {
        remove_inside(drafts_, name);
    }
    for (const char* name : {begun_name, journal_name, results_name, manifest_name, next_name}) {
        remove_inside(drafts_, name);
    }
}

std::optional<Manifest> ResultFolder::unfinished() const {
    return Manifest::read(draft(begun_name));
}

void ResultFolder::protect(std::vector<fs::path> inputs) {
    inputs_ = std::move(inputs);
    for (const fs::path& input : inputs_) {
        std::error_code ignored;
        for (fs::path above = fs::canonical(input, ignored); above.has_relative_path();
             above = above.parent_path()) {
            if (fs::equivalent(above, drafts_, ignored)) {
                throw InputError(Location::in_file(input.string()),
                                 "this run reads this file, which lies among its own drafts",
                                 "Choose another folder with --out.");
            }
        }
    }
}

bool ResultFolder::is_input(const std::string& name) const {
    return std::ranges::any_of(inputs_, [&](const fs::path& input) {
        std::error_code ignored;
        return fs::equivalent(input, path_ / name, ignored);
    });
}

void ResultFolder::check_replaceable(const std::string& name) const {
    const fs::path file = path_ / name;
    for (const fs::path& input : inputs_) {
        // Files are replaced by renaming, which leaves a hard link elsewhere as it is.
        std::error_code ignored;
        if (fs::equivalent(input, file, ignored) &&
            (fs::hard_link_count(file, ignored) == 1 ||
             fs::canonical(input, ignored) == fs::canonical(file, ignored))) {
            throw InputError(Location::in_file(file.string()),
                             "this run reads this file, and its results would replace it",
                             "Choose another folder with --out.");
        }
    }
    if (!stays_inside(path_, name) || (is_there(file) && !owned_.contains(name))) {
        refuse_foreign(file);
    }
}

std::optional<fs::path> ResultFolder::set_aside_unfinished() {
    std::optional<fs::path> aside;
    if (std::error_code error;
        (fs::file_size(draft(journal_name), error) > 0 && !error) || is_there(draft(fits_name))) {
        for (std::size_t number = 1; !aside || is_there(*aside); ++number) {
            aside = path_ / fmt::format("unfinished-{}", number);
        }
        fs::create_directories(*aside / drafts_name);
        for (const char* name : {begun_name, journal_name, results_name, fits_name}) {
            if (is_there(draft(name))) {
                fs::rename(draft(name), *aside / drafts_name / name);
            }
        }
    }
    remove_drafts();
    cleared_ = true;
    return aside;
}

void ResultFolder::begin(const Manifest& manifest) {
    write_file(draft(begun_name), manifest.to_json());
}

void ResultFolder::write(const std::string& name, std::string_view bytes) {
    if (!stays_inside(drafts_, name)) {
        throw WriteError("cannot write " + in_quotes(name) +
                         ", which would lie outside the output folder");
    }
    check_lock();
    fs::create_directories(draft(name).parent_path());
    keep(name, write_draft(name, bytes));
}

std::unique_ptr<OutputFile> ResultFolder::write_draft(const std::string& name,
                                                      std::string_view bytes) const {
    try {
        auto file = std::make_unique<OutputFile>(draft(name));
        file->write(bytes);
        return file;
    } catch (const WriteError&) {
        remove_inside(drafts_, name);
        throw;
    }
}

void ResultFolder::keep(const std::string& name, std::unique_ptr<OutputFile> file) {
    kept_.push_back(name);
    open_drafts_.push_back(std::move(file));
    if (open_drafts_.size() == most_synced_at_once) {
        close_drafts();
    }
}

void ResultFolder::close_drafts() {
    Workers(open_drafts_.size()).for_each(open_drafts_.size(), [&](std::size_t index) {
        open_drafts_[index]->sync();
        open_drafts_[index]->close();
    });
    open_drafts_.clear();
}

void ResultFolder::check_lock() {
    const auto now = std::chrono::steady_clock::now();
    if (lock_checked_ + std::chrono::seconds(1) > now) {
        return;
    }
    lock_checked_ = now;
    if (!lock_.held()) {
        throw InputError(Location::in_file(path_.string()),
                         "another run has taken this folder over, or its drafts were removed",
                         "Let that run finish, or choose another folder with --out.");
    }
}

std::vector<std::string> ResultFolder::commit(Manifest manifest) {
    std::set<fs::path> folders;
    for (const std::string& name : kept_) {
        check_replaceable(name);
        folders.insert((path_ / name).parent_path());
    }
    check_replaceable(manifest_name);
    std::vector<std::string> outdated;
    std::vector<std::string> read;
    for (const std::string& name : owned_) {
        if (std::ranges::count(kept_, name) > 0 || !is_there(path_ / name)) {
            continue;
        }
        const bool was_read = name != manifest_name && is_input(name);
        (was_read || spared_.contains(name) ? manifest.spared_files : outdated).push_back(name);
        if (was_read) {
            read.push_back(name);
        }
    }
    lock_checked_ = {};
    check_lock();
    manifest.files = kept_;
    open_drafts_.push_back(write_draft(manifest_name, manifest.to_json()));
    manifest.files.insert(manifest.files.end(), outdated.begin(), outdated.end());
    open_drafts_.push_back(write_draft(next_name, manifest.to_json()));
    close_drafts();
    fs::rename(draft(next_name), draft(moving_name));
    sync_folder(drafts_);

    // From here to the last rename the folder has no manifest, so it never looks finished with a
    // mix of two results. If this is cut short, the next run learns from `moving_name` what is
    // ours.
    fs::remove(path_ / manifest_name);
    for (const std::string& name : outdated) {
        remove_inside(path_, name);
    }
    for (const std::string& name : kept_) {
        fs::create_directories((path_ / name).parent_path());
        fs::rename(draft(name), path_ / name);
    }
    Workers(folders.size()).for_each(folders.size(), [&](std::size_t index) {
        sync_folder(*std::next(folders.begin(), static_cast<std::ptrdiff_t>(index)));
    });
    fs::rename(draft(manifest_name), path_ / manifest_name);
    sync_folder(path_);
    fs::remove(draft(moving_name));
    committed_ = true;
    return read;
}

} // namespace cordon
