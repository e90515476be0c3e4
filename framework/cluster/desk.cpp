#include "cluster/desk.hpp"

#include "core/limits.hpp"

#include <chrono>

namespace cordon {

Desk::Desk(const Sweep& sweep)
    : packer_(sweep),
      thread_([this, &workers = sweep.context().workers, limits = Limits::current()] {
          const LimitScope scope(limits);
          workers.for_each(workers.count(), [this](std::size_t) { work(); });
      }) {}

Desk::~Desk() {
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    ordered_.notify_all();
    thread_.join();
}

void Desk::order(std::size_t piece) {
    const std::scoped_lock lock(mutex_);
    orders_.push_back(piece);
    ordered_.notify_one();
}

std::optional<Packet> Desk::collect(bool wait) {
    std::unique_lock lock(mutex_);
    if (wait) {
        finished_.wait_for(lock, std::chrono::milliseconds(1),
                           [this] { return !packets_.empty(); });
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (packets_.empty()) {
        return std::nullopt;
    }
    Packet packet = std::move(packets_.front());
    packets_.pop_front();
    return packet;
}

void Desk::work() {
    std::unique_lock lock(mutex_);
    for (;;) {
        ordered_.wait(lock, [this] { return closing_ || !orders_.empty(); });
        if (closing_) {
            return;
        }
        const std::size_t piece = orders_.front();
        orders_.pop_front();
        lock.unlock();
        try {
            Packet packet = packer_.pack(piece);
            lock.lock();
            packets_.push_back(std::move(packet));
        } catch (...) {
            if (!lock.owns_lock()) {
                lock.lock();
            }
            failure_ = std::current_exception();
        }
        finished_.notify_one();
    }
}

} // namespace cordon
