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
    /// Occupies every thread of `workers` for as long as it lives. Each has room for the piece in
    /// hand, and from the start for one more if `works_ahead`.
    WorkQueue(Workers& workers, PacketSource compute, bool works_ahead);
    ~WorkQueue();
    WorkQueue(const WorkQueue&) = delete;
    WorkQueue& operator=(const WorkQueue&) = delete;

    /// The pieces for which it has made room since the last call. It makes more if they are so
    /// short that a thread has to wait for messages.
    std::size_t take_new_room();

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
    std::size_t room_;
    std::size_t room_taken_ = 0;
    bool closing_ = false;
    std::thread thread_;
};

} // namespace cordon
