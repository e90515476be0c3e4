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
    start,     ///< From rank 0: the pieces to compute, and what the results depend on.
    team,      ///< Between the members of a team.
    ready,     ///< To rank 0: how many more pieces the rank can hold.
    order,     ///< From rank 0: the index of a piece to compute.
    packet,    ///< To rank 0: a piece's journal record, and the rows that it has not written.
    finish,    ///< From rank 0: there are no more pieces. It may name runs to share.
    done,      ///< To rank 0: the rank's files are on the disk.
    failure,   ///< To rank 0: the error that ended the rank's work.
    stop,      ///< From rank 0: the rank's work is not wanted.
};

struct Message {
    int rank; ///< To whom it goes, or from whom it came.
    Tag tag;
    std::string bytes{};
};

/// The longest between looks for a message. MPI's own waiting would keep a core busy.
inline constexpr std::chrono::milliseconds polling_period{1};

/// Only the main thread may use it. Messages from one rank to another keep their order.
class Transport {
public:
    virtual ~Transport() = default;

    virtual int rank() const = 0;
    virtual int size() const = 0;
    /// Returns at once.
    virtual void send(Message message) = 0;
    /// The next message from any rank, if one has come. Returns at once.
    virtual std::optional<Message> receive() = 0;
    /// Whether a message is under way that moves on only while this rank calls `receive`.
    virtual bool is_busy() const { return false; }
    /// Ends in good order. A rank that exits without it makes the launcher stop the others.
    virtual void close() = 0;
};

} // namespace cordon

/// How the module's MPI learns of the other ranks from its launcher: "pmix" or "pmi".
extern "C" const char* cordon_transport_protocol();
extern "C" cordon::Transport* cordon_open_transport();
