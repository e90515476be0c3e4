#include "folder/sync_batch.hpp"

#include "core/workers.hpp"

#include <utility>

namespace cordon {

void SyncBatch::add(std::unique_ptr<OutputFile> file) {
    // With one batch syncing and one filling, this is well under the usual limit of 1,024 files.
    constexpr std::size_t full = 32;
    std::unique_lock lock(filling_);
    files_.push_back(std::move(file));
    if (files_.size() == full) {
        flush(std::move(lock));
    }
}

void SyncBatch::flush() { flush(std::unique_lock(filling_)); }

void SyncBatch::flush(std::unique_lock<std::mutex> filling) {
    const std::scoped_lock lock(syncing_);
    const std::vector<std::unique_ptr<OutputFile>> files = std::exchange(files_, {});
    filling.unlock();
    Workers(files.size()).for_each(files.size(), [&](std::size_t index) {
        files[index]->sync();
        files[index]->close();
    });
}

void SyncBatch::abandon() {
    const std::scoped_lock lock(filling_);
    files_.clear();
}

} // namespace cordon
