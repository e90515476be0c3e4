// Dealing a sweep's pieces out to ranks. Rank 0 gives a rank a new piece whenever it returns one,
// so that costly rows do not leave the others idle, and unless they are very many computes pieces
// too.
#pragma once

#include "cluster/mailbox.hpp"
#include "cluster/work_queue.hpp"

#include <deque>
#include <map>

namespace cordon {

/// Rank 0's side. Every other rank calls `compute_for_dispatcher`.
class Dispatcher {
public:
    /// With no queue of its `own`, it hands nothing out: the ranks have divided the pieces already.
    Dispatcher(Mailbox& mail, WorkQueue* own, PieceRange pieces);

    /// Waits for the next piece of the range.
    Packet next();
    /// Takes a piece that was not handed out.
    void store(Packet packet);

private:
    void exchange();
    void add_slots(int rank, std::size_t count);
    void hand_out();
    void read(const Message& message);

    Mailbox& mail_;
    WorkQueue* own_;
    PieceRange pieces_;
    std::size_t handed_out_;
    std::size_t slots_ = 0; ///< How many pieces all ranks together can hold.
    std::size_t own_slots_ = 0;
    std::deque<int> free_slots_;            ///< A rank for each piece that it has room for.
    std::map<std::size_t, Packet> waiting_; ///< Pieces that came before their turn.
};

void send_packet(Mailbox& mail, Packet packet);

/// Computes the pieces that rank 0 orders. Returns its message with Tag::finish.
Message compute_for_dispatcher(Mailbox& mail, WorkQueue& queue);

} // namespace cordon
