#include "core/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <utility>

namespace cordon {
namespace {

/// Slurm and MPI confine a process to some of a machine's cores.
std::size_t usable_cores() {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0) {
        return static_cast<std::size_t>(CPU_COUNT(&cores));
    }
    return std::max(1U, std::thread::hardware_concurrency());
}

} // namespace

Workers::Workers(std::size_t count) : count_(count > 0 ? count : usable_cores()) {}

Workers::~Workers() {
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    work_.notify_all();
    for (std::thread& thread : threads_) {
        thread.join();
    }
}

void Workers::for_each(std::size_t turns, const std::function<void(std::size_t)>& turn) {
    if (turns < 2 || count_ < 2 || busy_.exchange(true)) {
        for (std::size_t index = 0; index < turns; ++index) {
            turn(index);
        }
        return;
    }
    std::unique_lock lock(mutex_);
    while (threads_.size() + 1 < std::min(count_, turns)) {
        threads_.emplace_back([this] { serve(); });
    }
    turn_ = &turn;
    turns_ = turns;
    next_ = 0;
    work_.notify_all();
    take_turns(lock);
    done_.wait(lock, [this] { return running_ == 0; });
    busy_ = false;
    if (failure_) {
        std::rethrow_exception(std::exchange(failure_, nullptr));
    }
}

void Workers::serve() {
    std::unique_lock lock(mutex_);
    while (!closing_) {
        take_turns(lock);
        done_.notify_one();
        work_.wait(lock, [this] { return closing_ || next_ < turns_; });
    }
}

void Workers::take_turns(std::unique_lock<std::mutex>& lock) {
    while (next_ < turns_) {
        const std::size_t index = next_++;
        ++running_;
        lock.unlock();
        std::exception_ptr failure;
        try {
            (*turn_)(index);
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        --running_;
        if (failure && (!failure_ || index < failed_turn_)) {
            failure_ = failure;
            failed_turn_ = index;
            next_ = turns_;
        }
    }
}

} // namespace cordon
