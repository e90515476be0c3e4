#include "cluster/dispatcher.hpp"

#include "folder/journal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {

Dispatcher::Dispatcher(Transport& transport, WorkQueue& own, PieceRange pieces)
    : transport_(transport), own_(own), pieces_(pieces), handed_out_(pieces.done) {
    add_slots(0, own.capacity());
}

Packet Dispatcher::next() {
    const std::size_t index = pieces_.index(pieces_.done);
    while (!waiting_.contains(index)) {
        exchange();
    }
    ++pieces_.done;
    hand_out();
    return std::move(waiting_.extract(index).mapped());
}

void Dispatcher::await_ranks() {
    while (ranks_ready_ < transport_.size()) {
        exchange();
    }
}

void Dispatcher::exchange() {
    hand_out();
    std::optional<Message> message = transport_.receive();
    const bool idle = !message;
    if (message) {
        read(std::move(*message));
    }
    if (std::optional<Packet> packet = own_.pop(idle)) {
        store(0, std::move(*packet));
    }
}

void Dispatcher::add_slots(int rank, std::size_t count) {
    free_slots_.insert(free_slots_.end(), count, rank);
    slots_ += count;
    ++ranks_ready_;
}

void Dispatcher::hand_out() {
    const std::size_t end = std::min(pieces_.count, pieces_.done + most_pieces_ahead * slots_);
    for (; handed_out_ < end && !free_slots_.empty(); ++handed_out_, free_slots_.pop_front()) {
        const std::size_t index = pieces_.index(handed_out_);
        if (free_slots_.front() == 0) {
            own_.push(index);
        } else {
            transport_.send({free_slots_.front(), Tag::order, std::to_string(index)});
        }
    }
}

void Dispatcher::read(Message message) {
    std::string& record = records_[message.rank];
    if (message.tag == Tag::ready) {
        add_slots(message.rank, std::stoul(message.bytes));
    } else if (message.tag == Tag::record) {
        record = std::move(message.bytes);
    } else if (std::optional<Piece> piece = piece_in(record)) {
        store(message.rank, {std::move(*piece), std::move(message.bytes), std::move(record)});
    } else {
        throw std::runtime_error(fmt::format("rank {} sent a damaged piece", message.rank));
    }
}

void Dispatcher::store(int rank, Packet packet) {
    free_slots_.push_back(rank);
    const std::size_t index = packet.piece.index;
    waiting_.emplace(index, std::move(packet));
}

void compute_for_dispatcher(Transport& transport, WorkQueue& queue) {
    transport.send({0, Tag::ready, std::to_string(queue.capacity())});
    for (;;) {
        const std::optional<Message> message = transport.receive();
        if (message && message->tag == Tag::stop) {
            return;
        }
        if (message) {
            queue.push(std::stoul(message->bytes));
        }
        if (std::optional<Packet> packet = queue.pop(!message)) {
            transport.send({0, Tag::record, std::move(packet->record)});
            transport.send({0, Tag::csv, std::move(packet->csv)});
        }
    }
}

} // namespace cordon
