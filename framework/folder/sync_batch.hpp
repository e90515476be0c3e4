// Files that have been written, and have yet to be synced and closed.
#pragma once

#include "core/output_file.hpp"

#include <memory>
#include <mutex>
#include <vector>

namespace cordon {

/// A sync takes milliseconds, and many at once take little longer than one. Any thread may call it.
/// Both calls throw WriteError.
class SyncBatch {
public:
    /// Syncs the batch if that makes it full.
    void add(std::unique_ptr<OutputFile> file);
    void flush();
    /// Closes the files with no sync.
    void abandon();

private:
    void flush(std::unique_lock<std::mutex> filling);

    std::mutex filling_;
    std::mutex syncing_;
    std::vector<std::unique_ptr<OutputFile>> files_;
};

} // namespace cordon
