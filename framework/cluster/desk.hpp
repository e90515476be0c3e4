// Pieces computed in the background, while the main thread carries messages.
#pragma once

#include "folder/recorder.hpp"

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>

namespace cordon {

class Desk {
public:
    explicit Desk(const Sweep& sweep);
    ~Desk();
    Desk(const Desk&) = delete;
    Desk& operator=(const Desk&) = delete;

    void order(std::size_t piece);
    /// A finished piece, after a short wait for one if `wait`. Throws what computing it threw.
    std::optional<Packet> collect(bool wait);

private:
    void work();

    Packer packer_;
    std::mutex mutex_;
    std::condition_variable ordered_;
    std::condition_variable finished_;
    std::deque<std::size_t> orders_;
    std::deque<Packet> packets_;
    std::exception_ptr failure_;
    bool closing_ = false;
    std::thread thread_;
};

} // namespace cordon
