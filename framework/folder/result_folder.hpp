// The folder that a run writes. All work goes to a hidden folder inside it, and only a finished
// result takes the place of the last one. Only files that a manifest lists are ever removed.
#pragma once

#include "folder/file.hpp"
#include "folder/manifest.hpp"

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {

class ResultFolder {
public:
    /// Makes the folder and locks it. Throws InputError if that cannot be done, or if it has files
    /// of the usual names that Cordon did not write.
    explicit ResultFolder(std::filesystem::path path);
    /// Leaves the hidden folder only if it has work to resume.
    ~ResultFolder();
    ResultFolder(const ResultFolder&) = delete;
    ResultFolder& operator=(const ResultFolder&) = delete;

    static constexpr const char* manifest_name = "manifest.json";
    static constexpr const char* journal_name = "pieces.bin";
    static constexpr const char* workshop_name = ".unfinished";

    const std::filesystem::path& path() const { return path_; }
    /// Of the finished result that is here, if any.
    const std::optional<Manifest>& finished() const { return finished_; }
    /// Of a run that began here and did not end, if any.
    std::optional<Manifest> unfinished() const;

    /// Drops unfinished work, and records the run that begins.
    void begin(const Manifest& manifest);
    /// Where to write a file in the meantime.
    std::filesystem::path draft(const std::string& name) const { return workshop_ / name; }
    /// Makes a draft part of the result.
    void keep(const std::string& name) { kept_.push_back(name); }
    void write(const std::string& name, std::string_view bytes);

    /// Puts the kept files in place, the manifest last.
    void commit(Manifest manifest);

private:
    void refuse_foreign(const std::string& name) const;

    std::filesystem::path path_;
    std::filesystem::path workshop_;
    std::optional<Manifest> finished_;
    std::vector<std::string> owned_; ///< Files here that Cordon wrote.
    std::optional<OutputFile> lock_;
    std::vector<std::string> kept_;
    std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
    bool committed_ = false;
};

} // namespace cordon
