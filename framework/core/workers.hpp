// A pool of threads for loops whose turns are independent.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace cordon {

class Workers {
public:
    /// `count` includes the calling thread. 0 takes every core that this process may use.
    explicit Workers(std::size_t count);
    ~Workers();
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;

    std::size_t count() const { return count_; }
    /// Whether a loop is running, so that another would get one thread only.
    bool busy() const { return busy_; }

    /// Calls `turn(i)` for each i below `turns`, starting them in order. A loop inside another runs
    /// on its caller's thread, unless the outer one has a single turn. After an exception no new
    /// turn starts, and that of the earliest turn is thrown on.
    void for_each(std::size_t turns, const std::function<void(std::size_t)>& turn);

private:
    void serve();
    void take_turns(std::unique_lock<std::mutex>& lock);

    std::size_t count_;
    std::atomic<bool> busy_ = false;
    std::mutex mutex_;
    std::condition_variable work_;
    std::condition_variable done_;
    const std::function<void(std::size_t)>* turn_ = nullptr;
    std::size_t turns_ = 0;
    std::size_t next_ = 0;
    std::size_t running_ = 0;
    std::size_t failed_turn_ = 0;
    std::exception_ptr failure_;
    bool closing_ = false;
    std::vector<std::thread> threads_;
};

} // namespace cordon
