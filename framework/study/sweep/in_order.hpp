// The loop of every sweep: its pieces are made on all threads, and taken in order. They may be
// computed here, read from shards or received from other ranks, and go to memory or to a folder.
#pragma once

#include "core/workers.hpp"
#include "study/sweep/piece.hpp"

#include <condition_variable>
#include <cstddef>
#include <map>
#include <mutex>
#include <utility>

namespace cordon {

/// How many pieces a thread may get ahead of the one that is next to be taken. It bounds the memory
/// that waiting pieces hold, and lets one piece cost eight times the others before threads idle.
inline constexpr std::size_t most_pieces_ahead = 8;

/// Calls `make(index)` on any thread for each piece of `range` that is not done, and `take` with
/// the results in order, one at a time. Throws Cancelled if the workers are asked to stop.
template <class Make, class Take>
void in_order(Workers& workers, const PieceRange& range, const Make& make, const Take& take,
              const Progress& progress) {
    const std::size_t most_ahead = most_pieces_ahead * workers.count();
    std::mutex mutex;
    std::condition_variable_any moved;
    std::map<std::size_t, decltype(make(range.first))> waiting;
    std::size_t next = range.done;
    bool taking = false;
    bool failed = false;
    workers.for_each(range.count - range.done, [&](std::size_t offset) {
        const std::size_t turn = range.done + offset;
        std::unique_lock lock(mutex);
        moved.wait(lock, workers.stop(), [&] { return failed || turn < next + most_ahead; });
        try {
            throw_if_cancelled(workers.stop());
            if (failed) {
                return;
            }
            lock.unlock();
            auto made = make(range.index(turn));
            lock.lock();
            waiting.emplace(turn, std::move(made));
            if (std::exchange(taking, true)) {
                return;
            }
            while (auto ready = waiting.extract(next)) {
                lock.unlock();
                take(std::move(ready.mapped()));
                if (progress) {
                    progress(ready.key() + 1, range.count);
                }
                lock.lock();
                ++next;
                moved.notify_all();
            }
            taking = false;
        } catch (...) {
            if (!lock.owns_lock()) {
                lock.lock();
            }
            failed = true;
            moved.notify_all();
            throw;
        }
    });
}

} // namespace cordon
