#include "folder/result_folder.hpp"

#include "core/text.hpp"
#include "core/workers.hpp"
#include "folder/parts.hpp"
#include "study/result.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace fs = std::filesystem;
namespace {

constexpr const char* begun_name = "begun.json";
/// While files are being moved in, this lists those of both results. It is drafted as `next_name`.
constexpr const char* moving_name = "moving.json";
constexpr const char* next_name = "next.json";
constexpr const char* shelf_name = "earlier";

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

std::vector<fs::path> entries_of(const fs::path& folder) {
    std::error_code ignored;
    return {fs::directory_iterator(folder, ignored), fs::directory_iterator()};
}

/// The names of the tables that a sweep writes among its drafts as it goes, and last its journal.
std::vector<std::string> streamed_drafts(const fs::path& drafts) {
    std::vector<std::string> names;
    for (const fs::path& entry : entries_of(drafts)) {
        const std::string table = entry.stem().string();
        if (kind_of(table) == TableKind::results || is_traced(table)) {
            names.push_back(entry.filename().string());
        }
    }
    if (is_there(drafts / ResultFolder::journal_name)) {
        names.emplace_back(ResultFolder::journal_name);
    }
    return names;
}

/// Removes the file's own folder too, such as figures/, if that leaves it empty.
void remove_inside(const fs::path& folder, const fs::path& name) {
    if (std::error_code ignored; stays_inside(folder, name)) {
        if (name == parts_name) {
            for (const fs::path& entry : entries_of(folder / name)) {
                if (is_part(entry)) {
                    fs::remove(entry, ignored);
                }
            }
        }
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
    open_drafts_.abandon();
    if (!lock_.held()) {
        return;
    }
    for (const std::string& name : opened_) {
        remove_inside(drafts_, name);
    }
    if (committed_ || (cleared_ && !is_there(draft(begun_name)))) {
        remove_drafts();
    }
}

void ResultFolder::remove_fits() const {
    std::error_code ignored;
    fs::remove_all(draft(fits_name), ignored);
}

void ResultFolder::remove_drafts() const {
    remove_fits();
    for (const char* name : {begun_name, manifest_name, next_name}) {
        remove_inside(drafts_, name);
    }
    for (const std::string& name : streamed_drafts(drafts_)) {
        std::error_code ignored;
        fs::remove_all(draft(name), ignored);
    }
    drop_shelved();
}

/// The journal moves last and is removed first, so the shelf counts only while it has one.
fs::path ResultFolder::shelve_checkpoint() const {
    fs::path shelf = draft(shelf_name);
    if (fs::is_symlink(shelf)) {
        refuse_foreign(shelf);
    }
    const bool is_shelved = is_there(shelf / journal_name);
    fs::create_directory(shelf);
    for (const std::string& name : streamed_drafts(drafts_)) {
        fs::remove_all(is_shelved ? draft(name) : shelf / name);
        if (!is_shelved) {
            fs::rename(draft(name), shelf / name);
        }
    }
    return shelf;
}

void ResultFolder::drop_shelved() const {
    remove_inside(drafts_, fs::path(shelf_name) / journal_name);
    std::error_code ignored;
    fs::remove_all(draft(shelf_name), ignored);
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
        return fs::equivalent(name == parts_name ? fs::canonical(input, ignored).parent_path()
                                                 : input,
                              path_ / name, ignored);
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
    if (!stays_inside(path_, name) || (is_there(file) && !owned_.contains(name)) ||
        (name == parts_name && is_there(path_ / "results") && !fs::is_directory(file))) {
        refuse_foreign(file);
    }
    if (name != parts_name) {
        return;
    }
    if (is_input(name)) {
        throw InputError(Location::in_file(file.string()),
                         "this run reads from this folder, and its results would replace it",
                         "Choose another folder with --out.");
    }
    for (const fs::path& entry : entries_of(file)) {
        if (!is_part(entry)) {
            refuse_foreign(entry);
        }
    }
}

std::optional<fs::path> ResultFolder::set_aside_unfinished() {
    std::optional<fs::path> aside;
    if (std::error_code error; (fs::file_size(draft(journal_name), error) > 0 && !error) ||
                               is_there(draft(fits_name)) ||
                               is_there(draft(shelf_name) / journal_name)) {
        for (std::size_t number = 1; !aside || is_there(*aside); ++number) {
            aside = path_ / fmt::format("unfinished-{}", number);
        }
        fs::create_directories(*aside / drafts_name);
        std::vector<std::string> names = streamed_drafts(drafts_);
        names.insert(names.begin(), {begun_name, fits_name, shelf_name});
        for (const std::string& name : names) {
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

std::unique_ptr<OutputFile> ResultFolder::open(const std::string& name) {
    if (!stays_inside(drafts_, name)) {
        throw WriteError("cannot write " + in_quotes(name) +
                         ", which would lie outside the output folder");
    }
    check_lock();
    fs::create_directories(draft(name).parent_path());
    opened_.push_back(name);
    return std::make_unique<OutputFile>(draft(name));
}

void ResultFolder::write(const std::string& name, std::string_view bytes) {
    std::unique_ptr<OutputFile> file = open(name);
    file->write(bytes);
    keep(name, std::move(file));
}

void ResultFolder::write_listing(const char* name, const Manifest& manifest) {
    std::unique_ptr<OutputFile> file = open(name);
    file->write(manifest.to_json());
    open_drafts_.add(std::move(file));
}

void ResultFolder::keep(const std::string& name, std::unique_ptr<OutputFile> file) {
    kept_.push_back(name);
    open_drafts_.add(std::move(file));
}

void ResultFolder::begin_parts() const {
    if (std::error_code error; !fs::create_directory(draft(parts_name), error) && error) {
        throw WriteError("cannot write " + draft(parts_name).string() + ": " + error.message());
    }
}

void ResultFolder::keep_parts() { kept_.emplace_back(parts_name); }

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
    std::set<fs::path> folders{(path_ / manifest_name).parent_path()};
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
    write_listing(manifest_name, manifest);
    manifest.files.insert(manifest.files.end(), outdated.begin(), outdated.end());
    write_listing(next_name, manifest);
    open_drafts_.flush();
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
        if (name == parts_name) {
            remove_inside(path_, name);
        }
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
