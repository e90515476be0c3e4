#include "cluster/ranks.hpp"

#include "cluster/desk.hpp"
#include "core/scalar.hpp"
#include "folder/journal.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <map>
#include <thread>

namespace cordon {
namespace {

enum Tag : int {
    start_tag,  // From rank 0: what the results depend on.
    order_tag,  // From rank 0: the index of a piece.
    stop_tag,   // From rank 0.
    ready_tag,  // To rank 0: how many pieces the rank can hold.
    record_tag, // To rank 0: a piece's journal record,
    csv_tag,    // and then its text.
};

/// One piece in work on each thread and one waiting, so that no thread waits for a message.
constexpr std::size_t pieces_per_thread = 2;

std::size_t number_in(const char* text) {
    return static_cast<std::size_t>(
        std::max(parse_decimal(text != nullptr ? text : "").value_or(0), 0.0));
}

std::string fingerprint(const Origin& origin) {
    std::string text = origin.cordon + origin.instruction_set + origin.scenario_sha256;
    for (const auto* files : {&origin.plugins, &origin.data}) {
        for (const Origin::File& file : *files) {
            text += file.sha256;
        }
    }
    return text;
}

/// Rank 0's view of who is computing what.
class Dispatcher {
public:
    Dispatcher(Transport& transport, const Sweep& sweep, Recorder& recorder)
        : transport_(transport), recorder_(recorder), desk_(sweep), next_turn_(recorder.done()) {
        add_places(0, sweep.context().workers.count() * pieces_per_thread);
    }

    void run() {
        // Every rank is heard from, so that one that cannot start is never passed over in silence.
        while (recorder_.done() < recorder_.piece_count() || ranks_ready_ < transport_.size()) {
            hand_out();
            const std::optional<Message> message = transport_.receive();
            if (message) {
                read(*message);
            }
            if (std::optional<Packet> packet = desk_.collect(!message)) {
                take(0, std::move(*packet));
            }
        }
    }

private:
    void add_places(int rank, std::size_t count) {
        free_.insert(free_.end(), count, rank);
        places_ += count;
        ++ranks_ready_;
    }

    void hand_out() {
        // Pieces are written in order, so those that finish early wait in memory.
        const std::size_t end = std::min(recorder_.piece_count(), recorder_.done() + 8 * places_);
        for (; next_turn_ < end && !free_.empty(); ++next_turn_, free_.pop_front()) {
            const std::size_t piece = recorder_.piece_index(next_turn_);
            if (free_.front() == 0) {
                desk_.order(piece);
            } else {
                transport_.send({free_.front(), order_tag, std::to_string(piece)});
            }
        }
    }

    void read(const Message& message) {
        if (message.tag == ready_tag) {
            add_places(message.rank, number_in(message.bytes.c_str()));
        } else if (message.tag == record_tag) {
            records_[message.rank] = message.bytes;
        } else if (std::optional<Piece> piece = piece_in(records_[message.rank])) {
            take(message.rank,
                 {std::move(*piece), message.bytes, std::move(records_[message.rank])});
        } else {
            throw std::runtime_error(fmt::format("rank {} sent a damaged piece", message.rank));
        }
    }

    void take(int rank, Packet packet) {
        free_.push_back(rank);
        const std::size_t index = packet.piece.index;
        waiting_.emplace(index, std::move(packet));
        while (auto ready = waiting_.extract(recorder_.piece_index(recorder_.done()))) {
            recorder_.take(std::move(ready.mapped()));
        }
    }

    Transport& transport_;
    Recorder& recorder_;
    Desk desk_;
    std::size_t next_turn_;
    std::size_t places_ = 0;
    int ranks_ready_ = 0;
    std::deque<int> free_; ///< A rank for each piece that it has room for.
    std::map<int, std::string> records_;
    std::map<std::size_t, Packet> waiting_;
};

} // namespace

Ranks::Ranks(const std::filesystem::path& module) {
    if (number_in(std::getenv("OMPI_COMM_WORLD_SIZE")) < 2) {
        return;
    }
    // Open MPI's own components need its symbols to be global. It stays loaded to the end.
    void* const library = dlopen(module.c_str(), RTLD_NOW | RTLD_GLOBAL);
    void* const entry = library != nullptr ? dlsym(library, "cordon_open_transport") : nullptr;
    if (entry == nullptr) {
        throw InputError(
            {}, "this Cordon was built without MPI, so its processes cannot share a study",
            "Install Open MPI (libopenmpi-dev) and run tools/build again, or use --shard.");
    }
    transport_.reset(reinterpret_cast<decltype(&cordon_open_transport)>(entry)());
}

std::size_t Ranks::threads() const {
    if (!shared()) {
        return 0;
    }
    const std::size_t neighbours =
        std::max<std::size_t>(number_in(std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE")), 1);
    return std::clamp<std::size_t>(std::thread::hardware_concurrency() / neighbours, 1,
                                   Workers(0).count());
}

void Ranks::lead(const Sweep& sweep, const Manifest& manifest, Recorder& recorder) {
    for (int rank = 1; rank < transport_->size(); ++rank) {
        transport_->send({rank, start_tag, fingerprint(manifest.origin)});
    }
    Dispatcher(*transport_, sweep, recorder).run();
}

bool Ranks::await_start() {
    for (;;) {
        if (std::optional<Message> message = transport_->receive()) {
            leaders_origin_ = std::move(message->bytes);
            return message->tag == start_tag;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
}

void Ranks::serve(const Sweep& sweep, const Manifest& manifest) {
    if (fingerprint(manifest.origin) != leaders_origin_) {
        throw InputError(
            {},
            fmt::format("rank {} ({}) differs from rank 0 in its scenario, data, plugins "
                        "or instruction set",
                        transport_->rank(), manifest.origin.instruction_set),
            "Give every machine the same files. On unlike processors, set solver.instruction_set.");
    }
    Desk desk(sweep);
    transport_->send(
        {0, ready_tag, std::to_string(sweep.context().workers.count() * pieces_per_thread)});
    for (;;) {
        const std::optional<Message> message = transport_->receive();
        if (message && message->tag == stop_tag) {
            return;
        }
        if (message) {
            desk.order(number_in(message->bytes.c_str()));
        }
        if (std::optional<Packet> packet = desk.collect(!message)) {
            transport_->send({0, record_tag, std::move(packet->record)});
            transport_->send({0, csv_tag, std::move(packet->csv)});
        }
    }
}

void Ranks::close() {
    if (!shared()) {
        return;
    }
    for (int rank = 1; leads() && rank < transport_->size(); ++rank) {
        transport_->send({rank, stop_tag});
    }
    transport_->close();
}

} // namespace cordon
