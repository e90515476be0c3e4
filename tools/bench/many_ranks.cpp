// Rank 1 of two, which stands in for a cluster so that rank 0's own work can be timed. It claims
// room for the pieces of many ranks, and answers each order at once from a stored journal.
//
// Usage: bench_many_ranks JOURNAL RANKS FOLDER TASK. It prints when each phase began, in seconds of
// the monotonic clock, and how many pieces it returned.
#include "cluster/transport.hpp"
#include "core/archive.hpp"

#include <cstdio>
#include <fstream>
#include <memory>
#include <vector>

namespace {

using cordon::Message;
using cordon::Tag;

/// As a rank sends them when it has written the rows itself.
std::vector<std::string> read_packets(const char* journal) {
    std::ifstream in(journal, std::ios::binary);
    std::vector<std::string> packets;
    for (std::size_t length = 0; in.read(reinterpret_cast<char*>(&length), sizeof length);) {
        std::string record(2 * sizeof length + length, '\0');
        std::memcpy(record.data(), &length, sizeof length);
        in.read(&record[sizeof length], static_cast<std::streamsize>(sizeof length + length));
        packets.push_back(
            cordon::archive::to_bytes(std::pair(record, std::vector<std::string>(1))));
    }
    return packets;
}

Message next_message(cordon::Transport& transport) {
    for (;;) {
        if (std::optional<Message> message = transport.receive()) {
            return std::move(*message);
        }
    }
}

double now() {
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
}

} // namespace

int main(int count, char** arguments) {
    if (count != 5) {
        return 2;
    }
    const std::vector<std::string> packets = read_packets(arguments[1]);
    const std::size_t others = std::stoul(arguments[2]) - 1;
    const std::unique_ptr<cordon::Transport> transport(cordon_open_transport());
    transport->send({0, Tag::command, arguments[3] + std::string("/x") + '\0' + arguments[4]});
    next_message(*transport);
    const double agreed = now();
    if (next_message(*transport).tag != Tag::start) {
        return 1;
    }
    const double started = now();
    for (std::size_t rank = 0; rank < others; ++rank) {
        transport->send({0, Tag::ready, "2"});
    }
    std::vector<std::size_t> first_orders;
    while (first_orders.size() < 2 * others) {
        first_orders.push_back(std::stoul(next_message(*transport).bytes));
    }
    const double supplied = now();
    for (const std::size_t index : first_orders) {
        transport->send({0, Tag::packet, packets.at(index)});
    }
    std::size_t returned = first_orders.size();
    for (Message order; (order = next_message(*transport)).tag == Tag::order; ++returned) {
        transport->send({0, Tag::packet, packets.at(std::stoul(order.bytes))});
    }
    const double finished = now();
    transport->send({0, Tag::done});
    transport->close();
    std::printf("%.6f %.6f %.6f %.6f %zu\n", agreed, started, supplied, finished, returned);
}
