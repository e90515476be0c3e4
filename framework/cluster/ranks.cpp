#include "cluster/ranks.hpp"

#include "cluster/dispatcher.hpp"

#include <fmt/format.h>

#include <set>
#include <thread>

namespace cordon {
namespace {

std::string fingerprint(const Origin& origin) {
    std::string text = origin.cordon + origin.instruction_set + origin.scenario_sha256;
    for (const auto* files : {&origin.plugins, &origin.data}) {
        for (const Origin::File& file : *files) {
            text += file.sha256;
        }
    }
    return text;
}

} // namespace

Ranks::Ranks(std::unique_ptr<Transport> transport, const std::filesystem::path& folder,
             const std::string& task)
    : transport_(std::move(transport)) {
    std::error_code ignored;
    const std::string place =
        std::filesystem::weakly_canonical(std::filesystem::absolute(folder) / "x", ignored);
    const std::string command = place + '\0' + task;
    if (transport_->rank() != 0) {
        transport_->send({0, Tag::command, command});
        const Message answer = await_message();
        shared_ = answer.bytes == "shared";
        return;
    }
    std::set<std::string> commands{command};
    std::set<std::string> places{place};
    for (int heard = 1; heard < transport_->size(); ++heard) {
        const std::string other = await_message().bytes;
        commands.insert(other);
        places.insert(other.substr(0, other.find('\0')));
    }
    shared_ = commands.size() == 1;
    if (!shared_ && std::ssize(places) < transport_->size()) {
        throw InputError({}, "the ranks have different commands, and some would write one folder",
                         "To share one study, give every rank the same scenario, --set, --shard "
                         "and --out. To run several, give each rank its own --out.");
    }
    send_to_all(Tag::agreement, shared_ ? "shared" : "alone");
}

void Ranks::lead(const Sweep& sweep, const Origin& origin, Recorder& recorder,
                 const Progress& progress) {
    send_to_all(Tag::start, fmt::format("{} {}", sweep.rows_per_piece(), fingerprint(origin)));
    Packer packer(sweep);
    WorkQueue queue(sweep.context().workers, std::ref(packer));
    Dispatcher dispatcher(*transport_, queue, recorder.remaining());
    Workers this_thread(1, sweep.context().workers.stop());
    recorder.record(
        this_thread, [&](std::size_t /*index*/) { return dispatcher.next(); }, progress);
    dispatcher.await_ranks();
}

bool Ranks::await_start() {
    Message message = await_message();
    start_ = std::move(message.bytes);
    return message.tag == Tag::start;
}

void Ranks::serve(Sweep& sweep, const Origin& origin) {
    if (start_.substr(start_.find(' ') + 1) != fingerprint(origin)) {
        throw InputError(
            {},
            fmt::format("rank {} ({}) differs from rank 0 in its scenario, data, plugins "
                        "or instruction set",
                        transport_->rank(), origin.instruction_set),
            "Give every machine the same files. On unlike processors, set solver.instruction_set.");
    }
    // Rank 0 may be resuming a checkpoint that was cut differently.
    sweep.set_rows_per_piece(std::stoul(start_));
    Packer packer(sweep);
    WorkQueue queue(sweep.context().workers, std::ref(packer));
    compute_for_dispatcher(*transport_, queue);
}

void Ranks::close() {
    if (shared_ && leads()) {
        send_to_all(Tag::stop, "");
    }
    if (transport_) {
        transport_->close();
    }
}

Message Ranks::await_message() {
    for (;; std::this_thread::sleep_for(polling_period)) {
        if (std::optional<Message> message = transport_->receive()) {
            return std::move(*message);
        }
    }
}

void Ranks::send_to_all(Tag tag, const std::string& bytes) {
    for (int rank = 1; rank < transport_->size(); ++rank) {
        transport_->send({rank, tag, bytes});
    }
}

} // namespace cordon
