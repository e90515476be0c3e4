// The folder that a run writes. Files are first drafts in a hidden folder inside it, and only a
// finished result takes the place of the last one. Only files that a manifest lists are ever
// replaced or removed, and never one that the run has read.
#pragma once

#include "core/output_file.hpp"
#include "folder/folder_lock.hpp"
#include "folder/manifest.hpp"
#include "folder/sync_batch.hpp"

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

class ResultFolder {
public:
    /// Makes the folder and locks it. Throws InputError if that cannot be done, or if it has files
    /// of the usual names that Cordon did not write.
    ResultFolder(std::filesystem::path path, const std::stop_token& stop);
    /// Leaves the drafts only if there is work to resume.
    ~ResultFolder();
    ResultFolder(const ResultFolder&) = delete;
    ResultFolder& operator=(const ResultFolder&) = delete;

    static constexpr const char* manifest_name = "manifest.json";
    static constexpr const char* results_name = "results.csv";
    static constexpr const char* journal_name = "pieces.bin";
    static constexpr const char* fits_name = "fits"; ///< A folder of long fits' checkpoints.
    static constexpr const char* drafts_name = ".unfinished";

    const std::filesystem::path& path() const { return path_; }
    /// Of the finished result that is here, if any.
    const std::optional<Manifest>& finished() const { return finished_; }
    /// Of a run that began here and did not end, if any.
    std::optional<Manifest> unfinished() const;

    /// Names the files that the run has read so far. Throws InputError if one is among the drafts.
    void protect(std::vector<std::filesystem::path> inputs);
    /// Throws InputError if a file of this name is here and may not be replaced.
    void check_replaceable(const std::string& name) const;

    /// Clears the way for a new run. If there are stored rows or fits, it moves the unfinished work
    /// to a folder in which it can be resumed, and returns that folder.
    std::optional<std::filesystem::path> set_aside_unfinished();
    void remove_fits() const;
    /// Records the run that begins, which can be resumed from then on.
    void begin(const Manifest& manifest);

    /// Moves the checkpoint's journal and tables out of the drafts' way, and returns where they
    /// are. A run that resumes copies what is sound of them, and then calls `drop_shelved`. If it
    /// is stopped before that, the next one finds them there still.
    std::filesystem::path shelve_checkpoint() const;
    void drop_shelved() const;

    const std::filesystem::path& drafts() const { return drafts_; }
    const std::string& lease() const { return lock_.signature(); }
    /// Where a file is written until the commit.
    std::filesystem::path draft(const std::string& name) const { return drafts_ / name; }
    /// A new draft that is no part of the checkpoint, and so does not outlast a failed run.
    std::unique_ptr<OutputFile> open(const std::string& name);
    /// Makes a draft part of the result. The commit syncs and closes it.
    void keep(const std::string& name, std::unique_ptr<OutputFile> file);
    void write(const std::string& name, std::string_view bytes);
    /// Makes the drafts' folder of parts, and later makes that part of the result as a whole.
    void begin_parts() const;
    void keep_parts();
    /// Throws InputError if another run has taken the folder over. It asks the disk once a second.
    void check_lock();

    /// Puts the kept files in place, the manifest last. Returns the files of the earlier result
    /// that stay because this run read them.
    std::vector<std::string> commit(Manifest manifest);

private:
    bool is_input(const std::string& name) const;
    void write_listing(const char* name, const Manifest& manifest);
    void remove_drafts() const;

    std::filesystem::path path_;
    std::filesystem::path drafts_;
    FolderLock lock_;
    std::chrono::steady_clock::time_point lock_checked_{};
    std::optional<Manifest> finished_;
    std::set<std::string> owned_;  ///< Files here that Cordon wrote.
    std::set<std::string> spared_; ///< Those of them that a run has read, and none may remove.
    std::vector<std::filesystem::path> inputs_;
    std::vector<std::string> opened_;
    std::vector<std::string> kept_;
    SyncBatch open_drafts_;
    bool cleared_ = false; ///< Whether the drafts are this run's alone.
    bool committed_ = false;
};

} // namespace cordon
