#include "core/workers.hpp"

#include "core/limits.hpp"
#include "core/team.hpp"

#include <algorithm>
#include <utility>

namespace cordon {

Workers::Workers(std::size_t count, std::stop_token stop)
    : count_(std::max<std::size_t>(count, 1)), stop_(std::move(stop)), idle_(count_ - 1) {}

Workers::~Workers() { rest({}); }

void Workers::rest(std::stop_token stop) {
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    changed_.notify_all();
    for (std::thread& thread : threads_) {
        thread.join();
    }
    threads_.clear();
    current_.clear();
    closing_ = false;
    idle_ = count_ - 1;
    stop_ = std::move(stop);
}

void Workers::for_each(std::size_t turns, const std::function<void(std::size_t)>& turn) {
    // Turns start in no fixed order, so they cannot keep in step with those of another rank.
    const TeamScope scope(turns == 1 ? Team::current() : nullptr);
    Loop loop;
    Lock lock(mutex_);
    open(loop, turns, turn);
    finish(loop, lock);
}

void Workers::once(Once& flag, const std::function<void()>& work) {
    const std::function<void(std::size_t)> turn = [&](std::size_t /*index*/) { work(); };
    Lock lock(mutex_);
    if (flag.turns == 0) {
        open(flag, 1, turn);
    }
    finish(flag, lock);
}

void Workers::open(Loop& loop, std::size_t turns, const std::function<void(std::size_t)>& turn) {
    // Threads start when they are first of use, so that a single run starts none.
    for (std::size_t wanted = 1; wanted < turns && threads_.size() + 1 < count_; ++wanted) {
        threads_.emplace_back([this, limits = Limits::current()] {
            const LimitScope scope(limits);
            Lock lock(mutex_);
            --idle_;
            while (!closing_) {
                work_or_wait(nullptr, lock);
            }
        });
    }
    loop = {&turn, current_[std::this_thread::get_id()], turns};
    if (turns > 0) {
        open_.push_back(&loop);
    }
    if (turns > 1 && idle_ > 0) {
        changed_.notify_all();
    }
}

void Workers::finish(Loop& loop, Lock& lock) {
    while (loop.started < loop.turns || loop.running > 0) {
        work_or_wait(&loop, lock);
    }
    if (loop.failure) {
        std::rethrow_exception(loop.failure);
    }
}

/// A thread that waits for a loop takes only turns from `within` it. Any other turn might need
/// something that this thread holds further up its stack.
void Workers::work_or_wait(const Loop* within, Lock& lock) {
    const auto found = std::ranges::find_if(open_, [&](const Loop* loop) {
        while (loop != nullptr && loop != within) {
            loop = loop->outer;
        }
        return loop == within;
    });
    if (found == open_.end()) {
        ++idle_;
        changed_.wait(lock);
        --idle_;
        return;
    }
    Loop& loop = **found;
    const std::size_t index = loop.started++;
    ++loop.running;
    if (loop.started == loop.turns) {
        open_.erase(found);
    }
    const Loop*& current = current_[std::this_thread::get_id()];
    const Loop* const before = std::exchange(current, &loop);
    lock.unlock();
    std::exception_ptr failure;
    try {
        throw_if_cancelled(stop_);
        (*loop.turn)(index);
    } catch (...) {
        failure = std::current_exception();
    }
    lock.lock();
    current = before;
    if (failure && (!loop.failure || index < loop.failed_turn)) {
        loop.failure = failure;
        loop.failed_turn = index;
        loop.started = loop.turns;
        std::erase(open_, &loop);
    }
    if (--loop.running == 0 && loop.started == loop.turns && idle_ > 0) {
        changed_.notify_all();
    }
}

} // namespace cordon
