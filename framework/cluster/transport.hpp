// Messages between the processes of one run. The MPI module implements it, and is loaded only under
// mpirun, so that no other run needs MPI or waits for it.
#pragma once

#include <optional>
#include <string>

namespace cordon {

struct Message {
    int rank;
    int tag;
    std::string bytes{};
};

/// Only the main thread may use it. Messages from one rank to another keep their order.
class Transport {
public:
    virtual ~Transport() = default;

    virtual int rank() const = 0;
    virtual int size() const = 0;
    /// Returns at once.
    virtual void send(Message message) = 0;
    /// The next message from any rank, if one has come.
    virtual std::optional<Message> receive() = 0;
    /// Ends in good order. A rank that exits without it makes mpirun stop the others.
    virtual void close() = 0;
};

} // namespace cordon

extern "C" cordon::Transport* cordon_open_transport();
