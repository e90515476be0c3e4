#include "cluster/dispatcher.hpp"

#include "folder/journal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// A packet's journal record, from which its piece is read, and its texts.
using SentPacket = std::pair<std::string, std::vector<std::string>>;

} // namespace

Dispatcher::Dispatcher(Mailbox& mail, WorkQueue* own, PieceRange pieces)
    : mail_(mail), own_(own), pieces_(pieces),
      handed_out_(own != nullptr ? pieces.done : pieces.count) {}

Packet Dispatcher::next() {
    const std::size_t index = pieces_.index(pieces_.done);
    while (!waiting_.contains(index)) {
        exchange();
    }
    ++pieces_.done;
    hand_out();
    return std::move(waiting_.extract(index).mapped());
}

void Dispatcher::store(Packet packet) {
    const std::size_t index = packet.piece.index;
    waiting_.emplace(index, std::move(packet));
}

void Dispatcher::exchange() {
    if (own_ == nullptr) {
        read(mail_.await(Tag::packet));
        return;
    }
    const std::size_t room = own_->take_new_room();
    own_slots_ += room;
    add_slots(0, room);
    hand_out();
    const std::optional<Message> message = mail_.receive();
    if (message) {
        read(*message);
    }
    if (std::optional<Packet> packet = own_->pop(!message)) {
        // Under a hundredth of the work is not worth slowing the one thread that feeds every rank.
        if (slots_ <= 100 * own_slots_) {
            free_slots_.push_back(0);
        }
        store(std::move(*packet));
    }
}

void Dispatcher::add_slots(int rank, std::size_t count) {
    free_slots_.insert(free_slots_.end(), count, rank);
    slots_ += count;
}

void Dispatcher::hand_out() {
    const std::size_t end = std::min(pieces_.count, pieces_.done + most_pieces_ahead * slots_);
    for (; handed_out_ < end && !free_slots_.empty(); ++handed_out_, free_slots_.pop_front()) {
        const std::size_t index = pieces_.index(handed_out_);
        if (free_slots_.front() == 0) {
            own_->push(index);
        } else {
            mail_.send({free_slots_.front(), Tag::order, std::to_string(index)});
        }
    }
}

void Dispatcher::read(const Message& message) {
    if (message.tag == Tag::ready) {
        add_slots(message.rank, std::stoul(message.bytes));
        return;
    }
    std::optional<SentPacket> sent = archive::from_bytes<SentPacket>(message.bytes);
    std::optional<Piece> piece = sent ? piece_in(sent->first) : std::nullopt;
    if (!piece || piece->texts.size() != sent->second.size()) {
        throw std::runtime_error(fmt::format("rank {} sent a damaged piece", message.rank));
    }
    free_slots_.push_back(message.rank);
    store({std::move(*piece), std::move(sent->second), std::move(sent->first)});
}

void send_packet(Mailbox& mail, Packet packet) {
    mail.send({0, Tag::packet,
               archive::to_bytes(SentPacket(std::move(packet.record), std::move(packet.texts)))});
}

Message compute_for_dispatcher(Mailbox& mail, WorkQueue& queue) {
    for (;;) {
        if (const std::size_t room = queue.take_new_room(); room > 0) {
            mail.send({0, Tag::ready, std::to_string(room)});
        }
        std::optional<Message> message = mail.receive();
        if (message && message->tag == Tag::finish) {
            return std::move(*message);
        }
        if (message) {
            queue.push(std::stoul(message->bytes));
        }
        if (std::optional<Packet> packet = queue.pop(!message)) {
            send_packet(mail, std::move(*packet));
        }
    }
}

} // namespace cordon
