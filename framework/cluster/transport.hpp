// Messages between the processes of one run. The MPI module implements it, and is loaded only under
// a launcher, so that no other run needs MPI or waits for it.
#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace cordon {

/// What a message holds, in the order in which they are first sent.
enum class Tag : int {
    command,   ///< To rank 0: the rank's folder and task.
    agreement, ///< From rank 0: whether the ranks share one study.
    start,     ///< From rank 0: the rows of a piece, and what the results depend on.
    ready,     ///< To rank 0: how many pieces the rank can hold.
    order,     ///< From rank 0: the index of a piece to compute.
    record,    ///< To rank 0: a piece's journal record,
    csv,       ///< and then its rows as CSV.
    stop,      ///< From rank 0: nothing.
};

struct Message {
    int rank; ///< To whom it goes, or from whom it came.
    Tag tag;
    std::string bytes{};
};

/// Between looks for a message. MPI's own waiting would keep a core busy.
inline constexpr std::chrono::milliseconds polling_period{1};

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
    /// Ends in good order. A rank that exits without it makes the launcher stop the others.
    virtual void close() = 0;
};

} // namespace cordon

/// How the module's MPI learns of the other ranks from its launcher: "pmix" or "pmi".
extern "C" const char* cordon_transport_protocol();
extern "C" cordon::Transport* cordon_open_transport();
