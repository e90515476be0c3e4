#include "cluster/work_queue.hpp"

#include "core/limits.hpp"

#include <chrono>
#include <utility>

namespace cordon {

WorkQueue::WorkQueue(Workers& workers, PacketSource compute, bool works_ahead)
    : workers_(workers), compute_(std::move(compute)),
      room_((works_ahead ? 2 : 1) * workers.count()), thread_([this, limits = Limits::current()] {
          const LimitScope scope(limits);
          serve();
      }) {}

WorkQueue::~WorkQueue() {
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    pushed_.notify_all();
    thread_.join();
}

std::size_t WorkQueue::take_new_room() {
    const std::scoped_lock lock(mutex_);
    return room_ - std::exchange(room_taken_, room_);
}

void WorkQueue::push(std::size_t piece) {
    const std::scoped_lock lock(mutex_);
    pieces_.push_back(piece);
    pushed_.notify_one();
}

std::optional<Packet> WorkQueue::pop(bool wait) {
    throw_if_cancelled(workers_.stop());
    std::unique_lock lock(mutex_);
    if (wait) {
        // Each look for messages interrupts a thread, and none is urgent while pieces are waiting.
        finished_.wait_for(lock, (pieces_.empty() ? 1 : 5) * polling_period,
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

void WorkQueue::serve() {
    try {
        workers_.for_each(workers_.count(), [this](std::size_t /*thread*/) { work(); });
    } catch (...) {
        const std::scoped_lock lock(mutex_);
        failure_ = std::current_exception();
    }
}

void WorkQueue::work() {
    std::unique_lock lock(mutex_);
    for (;;) {
        pushed_.wait(lock, [this] { return closing_ || !pieces_.empty(); });
        if (closing_) {
            return;
        }
        const std::size_t piece = pieces_.front();
        pieces_.pop_front();
        lock.unlock();
        try {
            const auto start = std::chrono::steady_clock::now();
            Packet packet = compute_(piece);
            // A new piece is a few polls away, which is a few percent of one that takes 100.
            const bool is_short = std::chrono::steady_clock::now() - start < 100 * polling_period;
            lock.lock();
            if (is_short && pieces_.empty() && room_ < most_pieces_ahead * workers_.count()) {
                ++room_;
            }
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
