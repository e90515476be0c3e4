// Work on all threads, with its results taken in order.
#pragma once

#include "core/workers.hpp"

#include <condition_variable>
#include <cstddef>
#include <map>
#include <mutex>
#include <utility>

namespace cordon {

/// Calls `make(i)` for each i below `count` on any thread, and `take` with the results in order,
/// one at a time. Threads wait before they get far ahead, so that few results are held.
template <class Make, class Take>
void in_order(Workers& workers, std::size_t count, Make make, Take take) {
    const std::size_t most_ahead = 8 * workers.count();
    std::mutex mutex;
    std::condition_variable moved;
    std::map<std::size_t, decltype(make(count))> waiting;
    std::size_t next = 0;
    bool taking = false;
    bool failed = false;
    workers.for_each(count, [&](std::size_t index) {
        std::unique_lock lock(mutex);
        moved.wait(lock, [&] { return failed || index < next + most_ahead; });
        try {
            if (failed) {
                return;
            }
            lock.unlock();
            auto made = make(index);
            lock.lock();
            waiting.emplace(index, std::move(made));
            if (std::exchange(taking, true)) {
                return;
            }
            while (auto ready = waiting.extract(next)) {
                lock.unlock();
                take(std::move(ready.mapped()));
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
