// A pool of threads for loops whose turns are independent.
#pragma once

#include "core/cancel.hpp"

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

namespace cordon {

/// Loops may nest. A free thread takes a turn of the outermost loop that has one left, so inner
/// loops run on one thread while there is outer work, and spread as it runs out.
class Workers {
    struct Loop {
        const std::function<void(std::size_t)>* turn = nullptr;
        const Loop* outer = nullptr; ///< The loop in one of whose turns this one started.
        std::size_t turns = 0;
        std::size_t started = 0;
        std::size_t running = 0;
        std::size_t failed_turn = 0;
        std::exception_ptr failure{};
    };

public:
    /// More threads than any one machine has cores for.
    static constexpr std::size_t most = 4096;

    /// `count` includes the calling thread.
    explicit Workers(std::size_t count, std::stop_token stop = {});
    ~Workers();
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;

    std::size_t count() const { return count_; }
    /// About how many threads a loop that started now would get, its caller's included.
    std::size_t available() const { return 1 + std::min(idle_.load(), count_ - 1); }
    const std::stop_token& stop() const { return stop_; }
    /// While no loop runs: ends the threads, and obeys `stop` from now on. A later loop starts them
    /// again, so a pool at rest costs nothing, and outlives a fork.
    void rest(std::stop_token stop);

    /// Calls `turn(i)` for each i below `turns`, starting them in order. After an exception no new
    /// turn starts, and that of the earliest turn is thrown on. After a stop is requested, the
    /// next turn throws Cancelled.
    void for_each(std::size_t turns, const std::function<void(std::size_t)>& turn);

    /// Marks work that several threads need and that is done once.
    using Once = Loop;
    /// The first caller does `work`. The others help its inner loops until it is done, and all get
    /// its exception.
    void once(Once& flag, const std::function<void()>& work);

private:
    using Lock = std::unique_lock<std::mutex>;

    void open(Loop& loop, std::size_t turns, const std::function<void(std::size_t)>& turn);
    void finish(Loop& loop, Lock& lock);
    void work_or_wait(const Loop* within, Lock& lock);

    std::size_t count_;
    std::stop_token stop_;
    std::atomic<std::size_t> idle_; ///< Threads that wait for work, or have yet to be started.
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Loop*> open_; ///< Loops with turns to start, oldest first.
    std::map<std::thread::id, const Loop*> current_;
    bool closing_ = false;
    std::vector<std::thread> threads_;
};

} // namespace cordon
