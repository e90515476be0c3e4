#include "folder/result_folder.hpp"

#include "core/text.hpp"

#include <algorithm>
#include <csignal>

namespace cordon {
namespace fs = std::filesystem;
namespace {

constexpr const char* lock_name = "lock";
constexpr const char* begun_name = "begun.json";
/// While files are being moved in, this lists those of both results.
constexpr const char* moving_name = "moving.json";

/// A manifest may have come from anyone, so what it lists must lie inside its folder.
bool stays_inside(const fs::path& folder, const fs::path& name) {
    std::error_code error;
    return name.is_relative() && !name.empty() &&
           std::ranges::none_of(name, [](const fs::path& part) { return part == ".."; }) &&
           fs::weakly_canonical(folder / name.parent_path() / "x", error) ==
               (fs::weakly_canonical(folder, error) / name.parent_path() / "x").lexically_normal();
}

/// Holds back Ctrl-C for its lifetime.
class Uninterrupted {
public:
    Uninterrupted() {
        sigset_t stops;
        sigemptyset(&stops);
        sigaddset(&stops, SIGINT);
        sigaddset(&stops, SIGTERM);
        pthread_sigmask(SIG_BLOCK, &stops, &before_);
    }
    ~Uninterrupted() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
    Uninterrupted(const Uninterrupted&) = delete;
    Uninterrupted& operator=(const Uninterrupted&) = delete;

private:
    sigset_t before_{};
};

} // namespace

ResultFolder::ResultFolder(fs::path path)
    : path_(std::move(path)), workshop_(path_ / workshop_name),
      finished_(Manifest::read(path_ / manifest_name)) {
    for (const auto& manifest : {finished_, Manifest::read(workshop_ / moving_name)}) {
        if (manifest) {
            owned_.insert(owned_.end(), manifest->files.begin(), manifest->files.end());
            owned_.emplace_back(manifest_name);
        }
    }
    for (const char* name : {manifest_name, "results.csv", "trajectory.csv", "report.html"}) {
        refuse_foreign(name);
    }
    const Location where = Location::in_file(path_.string());
    std::error_code error;
    fs::create_directories(workshop_, error);
    if (error || fs::is_symlink(workshop_)) {
        throw InputError(where, "cannot make the output folder: " + error.message(),
                         "Choose another with --out.");
    }
    if (!lock_.emplace(workshop_ / lock_name).try_lock()) {
        throw InputError(where, "another run is writing to this folder",
                         "Wait for it, or choose another with --out.");
    }
}

ResultFolder::~ResultFolder() {
    std::error_code ignored;
    if (committed_ ||
        (!fs::exists(draft(journal_name), ignored) && !fs::exists(draft(moving_name), ignored))) {
        fs::remove_all(workshop_, ignored);
    }
}

std::optional<Manifest> ResultFolder::unfinished() const {
    return Manifest::read(workshop_ / begun_name);
}

void ResultFolder::begin(const Manifest& manifest) {
    fs::remove(draft(begun_name));
    fs::remove(draft(journal_name));
    OutputFile(draft(begun_name)).write(manifest.to_json());
}

void ResultFolder::write(const std::string& name, std::string_view bytes) {
    if (!stays_inside(workshop_, name)) {
        throw WriteError("cannot write " + in_quotes(name) +
                         ", which would lie outside the output folder");
    }
    fs::create_directories(draft(name).parent_path());
    OutputFile(draft(name)).write(bytes);
    keep(name);
}

void ResultFolder::refuse_foreign(const std::string& name) const {
    std::error_code ignored;
    if (!stays_inside(path_, name) || (fs::exists(fs::symlink_status(path_ / name, ignored)) &&
                                       std::ranges::count(owned_, name) == 0)) {
        throw InputError(Location::in_file((path_ / name).string()),
                         "Cordon did not write this file, and will not replace it",
                         "Move it away, or choose another folder with --out.");
    }
}

void ResultFolder::commit(Manifest manifest) {
    std::ranges::for_each(kept_, [&](const std::string& name) { refuse_foreign(name); });
    manifest.files = kept_;
    OutputFile(draft(manifest_name)).write(manifest.to_json());
    manifest.files.insert(manifest.files.end(), owned_.begin(), owned_.end());
    OutputFile(draft("next.json")).write(manifest.to_json());
    // Waiting for the disk is worth it only for work that would take long to repeat.
    if (std::chrono::steady_clock::now() - opened_ > std::chrono::seconds(30)) {
        for (const std::string& name : kept_) {
            OutputFile(draft(name), fs::file_size(draft(name))).sync();
        }
    }

    const Uninterrupted guard;
    fs::rename(draft("next.json"), draft(moving_name));
    fs::remove(path_ / manifest_name);
    for (const std::string& name : owned_) {
        std::error_code ignored;
        if (std::ranges::count(kept_, name) == 0 && stays_inside(path_, name) &&
            fs::remove(path_ / name, ignored) && fs::path(name).has_parent_path()) {
            fs::remove((path_ / name).parent_path(), ignored); // Only if that left it empty.
        }
    }
    for (const std::string& name : kept_) {
        fs::create_directories((path_ / name).parent_path());
        fs::rename(draft(name), path_ / name);
    }
    fs::rename(draft(manifest_name), path_ / manifest_name);
    committed_ = true;
}

} // namespace cordon
