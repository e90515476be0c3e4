// Ranks as threads of this process, which exchange messages through memory.
#include "cluster/dispatcher.hpp"
#include "cluster/ranks.hpp"
#include "folder/workspace.hpp"

#include <future>

namespace cordon::test {
namespace {

struct Network {
    explicit Network(std::size_t ranks) : inboxes(ranks) {}

    std::mutex mutex;
    std::vector<std::deque<Message>> inboxes;
};

class LocalTransport final : public Transport {
public:
    LocalTransport(Network& network, int rank) : network_(network), rank_(rank) {}

    int rank() const override { return rank_; }
    int size() const override { return static_cast<int>(network_.inboxes.size()); }
    void send(Message message) override {
        const std::scoped_lock lock(network_.mutex);
        const int to = std::exchange(message.rank, rank_);
        network_.inboxes.at(to).push_back(std::move(message));
    }
    std::optional<Message> receive() override {
        const std::scoped_lock lock(network_.mutex);
        std::deque<Message>& inbox = network_.inboxes.at(rank_);
        if (inbox.empty()) {
            return std::nullopt;
        }
        Message message = std::move(inbox.front());
        inbox.pop_front();
        return message;
    }
    void close() override {}

private:
    Network& network_;
    int rank_;
};

/// A packet whose text says who made it.
Packet signed_packet(std::size_t index, const std::string& maker) {
    Packet packet;
    packet.piece.index = index;
    packet.csv = maker;
    packet.record = journal_record(packet.piece);
    return packet;
}

} // namespace

TEST_CASE("the dispatcher gives pieces in order, and a held-up rank gets no more", "[threads]") {
    Network network(2);
    LocalTransport leader(network, 0);
    std::promise<void> helper_has_eight;
    const std::shared_future<void> release = helper_has_eight.get_future();
    std::size_t by_helper = 0;
    auto helper = std::async(std::launch::async, [&] {
        LocalTransport transport(network, 1);
        Workers workers(1);
        WorkQueue queue(workers, [&](std::size_t index) {
            if (++by_helper == 8) {
                helper_has_eight.set_value();
            }
            return signed_packet(index, "helper");
        });
        compute_for_dispatcher(transport, queue);
    });
    Workers workers(1);
    WorkQueue own(workers, [&](std::size_t index) {
        release.wait();
        return signed_packet(index, "leader");
    });
    // The second of three shards, with five of its pieces done.
    const PieceRange range{100, 1, 3, 5};
    Dispatcher dispatcher(leader, own, range);
    for (std::size_t turn = 5; turn < 100; ++turn) {
        const Packet packet = dispatcher.next();
        CHECK(packet.piece.index == 1 + 3 * turn);
        if (turn < 5 + 2 + 8) {
            CHECK(packet.csv == (turn < 5 + 2 ? "leader" : "helper"));
        }
    }
    leader.send({1, Tag::stop});
    helper.get();
}

TEST_CASE("the dispatcher reports a damaged piece, a failure and a stop", "[threads]") {
    Network network(2);
    LocalTransport leader(network, 0);
    std::stop_source source;
    Workers workers(2, source.get_token());
    WorkQueue own(workers,
                  [](std::size_t /*index*/) -> Packet { throw std::runtime_error("broke"); });
    Dispatcher dispatcher(leader, own, {10});
    LocalTransport(network, 1).send({0, Tag::csv, "rows with no record"});
    CHECK(error_of([&] { dispatcher.next(); }) == "rank 1 sent a damaged piece");
    CHECK(error_of([&] { dispatcher.next(); }) == "broke");
    source.request_stop();
    CHECK_THROWS_AS(dispatcher.next(), Cancelled);
}

TEST_CASE("ranks resume a checkpoint at its own size of piece, to the same bytes", "[threads]") {
    const Workspace space;
    space.stop_after(1, "out");
    space.replace("out/.unfinished/begun.json", "\"rows_per_piece\": 1", "\"rows_per_piece\": 4");
    Network network(3);
    const auto be_rank = [&](int rank) {
        Ranks ranks(std::make_unique<LocalTransport>(network, rank), space / "out", "task");
        if (ranks.leads()) {
            space.job().run({space / "out", false}, &ranks);
        } else if (ranks.await_start()) {
            space.job().serve(ranks);
        }
        ranks.close();
        return ranks.shared();
    };
    auto second = std::async(std::launch::async, be_rank, 1);
    auto third = std::async(std::launch::async, be_rank, 2);
    CHECK(be_rank(0));
    CHECK((second.get() && third.get()));
    CHECK(space.is_whole("out"));
}

} // namespace cordon::test
