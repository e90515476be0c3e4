// Pieces computed in the background, while the main thread carries messages.
#pragma once

#include "cluster/transport.hpp"
#include "folder/recorder.hpp"

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>

namespace cordon {

class WorkQueue {
public:
    /// Occupies every thread of `workers` for as long as it lives.
    WorkQueue(Workers& workers, PacketSource compute);
    ~WorkQueue();
    WorkQueue(const WorkQueue&) = delete;
    WorkQueue& operator=(const WorkQueue&) = delete;

    /// One piece in work on each thread and one waiting, so that no thread waits for a message.
    std::size_t capacity() const { return 2 * workers_.count(); }

    void push(std::size_t piece);
    /// A finished piece, after a short wait for one if `wait`. Throws what computing it threw, or
    /// Cancelled.
    std::optional<Packet> pop(bool wait);

private:
    void serve();
    void work();

    Workers& workers_;
    PacketSource compute_;
    std::mutex mutex_;
    std::condition_variable pushed_;
    std::condition_variable finished_;
    std::deque<std::size_t> pieces_;
    std::deque<Packet> packets_;
    std::exception_ptr failure_;
    bool closing_ = false;
    std::thread thread_;
};

} // namespace cordon
