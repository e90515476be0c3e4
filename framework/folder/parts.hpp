// Partitioned results: a CSV file for each piece, written by the thread or rank that made it.
#pragma once

#include "folder/sync_batch.hpp"

#include <filesystem>
#include <string>
#include <string_view>

namespace cordon {

/// The folder of the parts, as a manifest lists it.
inline constexpr const char* parts_name = "results/";

/// As "results/part-00001.csv". The names of one study's parts sort in the order of their rows.
std::string part_name(std::size_t index, std::size_t pieces);
bool is_part(const std::filesystem::path& file);

/// Any thread may call it. Every call throws WriteError.
class PartWriter {
public:
    /// `drafts` has the folder of the parts already.
    PartWriter(std::filesystem::path drafts, std::size_t pieces)
        : drafts_(std::move(drafts)), pieces_(pieces) {}

    void write(std::size_t index, std::string_view text);
    /// Takes a part that exists by a hard link, or else writes its text. `is_synced` says that it
    /// belongs to a finished result.
    void adopt(std::size_t index, std::string_view text, const std::filesystem::path& file,
               bool is_synced);
    /// Until this returns, the last few parts might not outlive a power cut.
    void flush() { unsynced_.flush(); }

private:
    std::filesystem::path drafts_;
    std::size_t pieces_;
    SyncBatch unsynced_;
};

} // namespace cordon
