// Sharing a sweep's pieces among ranks. Rank 0 gives a rank a new piece whenever it returns one, so
// that costly rows do not leave the others idle, and computes pieces itself too.
#pragma once

#include "cluster/transport.hpp"
#include "cluster/work_queue.hpp"

#include <deque>
#include <map>

namespace cordon {

/// Rank 0's side. Every other rank calls `compute_for_dispatcher`.
class Dispatcher {
public:
    Dispatcher(Transport& transport, WorkQueue& own, PieceRange pieces);

    /// Waits for the next piece of the range.
    Packet next();
    /// Waits until every rank has been heard from, so that one that cannot start is not overlooked.
    void await_ranks();

private:
    void exchange();
    void add_slots(int rank, std::size_t count);
    void hand_out();
    void read(Message message);
    void store(int rank, Packet packet);

    Transport& transport_;
    WorkQueue& own_;
    PieceRange pieces_;
    std::size_t handed_out_;
    std::size_t slots_ = 0; ///< How many pieces all ranks together can hold.
    int ranks_ready_ = 0;
    std::deque<int> free_slots_;            ///< A rank for each piece that it has room for.
    std::map<int, std::string> records_;    ///< By rank, until the piece's CSV follows.
    std::map<std::size_t, Packet> waiting_; ///< Pieces that came before their turn.
};

/// Computes the pieces that rank 0 orders, until it says to stop.
void compute_for_dispatcher(Transport& transport, WorkQueue& queue);

} // namespace cordon
