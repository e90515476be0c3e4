// Ranks as threads of this process, which exchange messages through memory.
#include "cluster/dispatcher.hpp"
#include "cluster/ranks.hpp"
#include "folder/journal.hpp"
#include "folder/workspace.hpp"

#include <future>
#include <numeric>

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
    Packet packet{{}, {maker}};
    packet.piece.index = index;
    packet.piece.texts.resize(1);
    packet.record = journal_record(packet.piece);
    return packet;
}

/// Calls `be_rank` with the transport of each of so many ranks, that of rank 0 on this thread.
void on_ranks(int count, const std::function<void(std::unique_ptr<Transport>)>& be_rank) {
    Network network(count);
    std::vector<std::future<void>> others;
    for (int rank = 1; rank < count; ++rank) {
        others.push_back(std::async(std::launch::async, be_rank,
                                    std::make_unique<LocalTransport>(network, rank)));
    }
    be_rank(std::make_unique<LocalTransport>(network, 0));
    std::ranges::for_each(others, &std::future<void>::get);
}

/// Runs the scenario into `out`, and returns what rank 0 threw.
std::string run_on_ranks(const Workspace& space, int count, const std::string& out,
                         const std::function<Job(int rank)>& job_of = {}) {
    std::string error;
    on_ranks(count, [&](std::unique_ptr<Transport> transport) {
        const int rank = transport->rank();
        const auto job = [&] { return job_of ? job_of(rank) : space.job(); };
        Ranks ranks(std::move(transport), space / out, "task");
        if (!ranks.leads()) {
            ranks.follow([&] { job().serve(ranks); });
        } else {
            try {
                error = error_of([&] { job().run({space / out, false}, &ranks); });
            } catch (const Cancelled&) {
                error = "cancelled";
            }
        }
        ranks.close();
    });
    return error;
}

const std::string no_error = "nothing was thrown";

const std::string small_epidemic = R"(
model:
  plugin: compartments
  parameters: {N: 200, beta: 0.8}
  initial: {S: N - I, I: 5, R: 0}
  flows: {S -> I: beta * (1 - mitigation) * S * I / N, I -> R: I / 3}
start_date: 2021-01-01
horizon: 8
metrics: {infected: final(R)}
)";
const std::string with_lockdown =
    "policy: {plugin: lockdown, start: 6, length: 2, severity: 0.3}\n";
const std::string with_fit = R"(data: [{file: cases.csv}]
calibrate:
  method: bayes
  draws: 128
  evaluations: 999
  fit: {I: {column: ill, likelihood: poisson}}
  vary: {model.parameters.beta: {min: 0.1, max: 2}}
)";
const std::string cases = "date,ill\n2021-01-02,8\n2021-01-03,11\n2021-01-04,19\n";

void check_same_folders(const Workspace& space, const std::string& one, const std::string& other) {
    for (const auto& file : std::filesystem::directory_iterator(space / one)) {
        CAPTURE(file.path());
        CHECK((read_file(file.path()) == read_file(space / other / file.path().filename())));
    }
}

} // namespace

TEST_CASE("a team computes each item once, and all its members get every result", "[threads]") {
    const int size = GENERATE(2, 3, 7, 16);
    std::atomic<int> computed = 0;
    std::atomic<int> right = 0;
    on_ranks(size, [&](std::unique_ptr<Transport> transport) {
        Mailbox mail(std::move(transport));
        const Team team = mail.team();
        const TeamScope scope(&team);
        Workers workers(2);
        const auto sums = share_each(workers, 3, [&](std::size_t row) {
            const auto terms = share_each(workers, 100, [&](std::size_t term) {
                ++computed;
                return 100 * row + term;
            });
            return std::accumulate(terms.begin(), terms.end(), std::size_t{0});
        });
        const std::string error = error_of([&] {
            share_each(workers, 40, [](std::size_t item) {
                return item % 20 < 19 ? item : throw InputError({}, std::to_string(item));
            });
        });
        right += sums == std::vector<std::size_t>{4950, 14950, 24950} && error.ends_with("19");
    });
    CHECK(computed == 300);
    CHECK(right == size);
}

TEST_CASE("ranks share a search, a posterior or replicates to the same bytes", "[threads]") {
    const std::string by_chance = "solver: {method: binomial, step: 1}\n";
    const std::string study = GENERATE_COPY(
        with_lockdown +
            "objective: {plugin: formula, minimize: infected + 9 * policy.severity}\n"
            "optimize: {vary: {policy.severity: {min: 0, max: 1}}, evaluations: 100}\n"
            "uncertainty: {samples: 64, draw: {model.parameters.beta: {uniform: [0.5, 1]}}}\n",
        with_lockdown + by_chance + "uncertainty: {samples: 2000, keep_draws: true}\n" +
            "sweep: {policy.severity: [0.2, 0.9]}\n",
        with_fit + "  forecast: 3\n",
        with_lockdown + with_fit + "uncertainty: {draw: fitted, samples: 16}\n" +
            "sweep: {model.parameters.N: [200, 300]}\n",
        with_lockdown + with_fit + "sweep: {policy.severity: {from: 0, to: 1, count: 5}}\n");
    CAPTURE(study);
    const Workspace space(small_epidemic + study);
    space.write("cases.csv", cases);
    REQUIRE(space.job().run({space / "one", false}).result.failed_rows == 0);
    for (const int ranks : {2, 16}) {
        REQUIRE(run_on_ranks(space, ranks, "shared") == no_error);
        check_same_folders(space, "one", "shared");
    }
}

TEST_CASE("ranks share the filters of a stochastic fit to the same bytes", "[threads][long]") {
    const Workspace space(small_epidemic + "solver: {method: binomial, step: 1}\n" +
                          "uncertainty: {samples: 16}\n" + with_fit + "  particles: 32\n");
    space.write("cases.csv", cases);
    REQUIRE(space.job().run({space / "one", false}).result.failed_rows == 0);
    REQUIRE(run_on_ranks(space, 3, "shared") == no_error);
    check_same_folders(space, "one", "shared");
}

TEST_CASE("the dispatcher gives pieces in order, and a held-up rank gets no more", "[threads]") {
    std::promise<void> helper_has_eight;
    const std::shared_future<void> release = helper_has_eight.get_future();
    std::size_t by_helper = 0;
    on_ranks(2, [&](std::unique_ptr<Transport> transport) {
        Mailbox mail(std::move(transport));
        Workers workers(1);
        const auto compute = [&](std::size_t index) {
            if (mail.rank() == 0) {
                release.wait();
            } else if (++by_helper == 8) {
                helper_has_eight.set_value();
            }
            return signed_packet(index, mail.rank() == 0 ? "leader" : "helper");
        };
        WorkQueue queue(workers, compute, true);
        if (mail.rank() != 0) {
            compute_for_dispatcher(mail, queue);
            return;
        }
        // The second of three shards, with five of its pieces done.
        Dispatcher dispatcher(mail, &queue, {100, 1, 3, 5});
        for (std::size_t turn = 5; turn < 100; ++turn) {
            const Packet packet = dispatcher.next();
            CHECK(packet.piece.index == 1 + 3 * turn);
            if (turn < 5 + 2 + 8) {
                CHECK(packet.texts.at(0) == (turn < 5 + 2 ? "leader" : "helper"));
            }
        }
        mail.send_to_others(Tag::finish);
    });
}

TEST_CASE("the dispatcher reports a damaged piece, a failure and a stop", "[threads]") {
    Network network(2);
    Mailbox leader(std::make_unique<LocalTransport>(network, 0));
    std::stop_source source;
    Workers workers(2, source.get_token());
    WorkQueue own(
        workers, [](std::size_t /*index*/) -> Packet { throw std::runtime_error("broke"); }, true);
    Dispatcher dispatcher(leader, &own, {10});
    LocalTransport(network, 1).send({0, Tag::packet, "rows with no record"});
    CHECK(error_of([&] { dispatcher.next(); }) == "rank 1 sent a damaged piece");
    CHECK(error_of([&] { dispatcher.next(); }) == "broke");
    source.request_stop();
    CHECK_THROWS_AS(dispatcher.next(), Cancelled);
}

TEST_CASE("ranks resume a checkpoint at its own size of piece, to the same bytes", "[threads]") {
    const Workspace space;
    space.stop_after(1, "out");
    space.replace("out/.unfinished/begun.json", "\"rows_per_piece\": 1", "\"rows_per_piece\": 4");
    CHECK(run_on_ranks(space, 3, "out") == no_error);
    CHECK(space.is_whole("out"));
}

TEST_CASE("ranks write their own parts, and a stop or a rank's error ends them all", "[threads]") {
    const Workspace space(small_sweep + "output: {partitioned: true}\n");
    const auto one_differs = [&](int rank) {
        const Workspace::Words changes{rank == 2 ? "horizon=soon" : "horizon=50"};
        return Job({space / "s.yaml", changes, space.path(), {}, {}}, Workspace::settings());
    };
    CHECK_THAT(run_on_ranks(space, 3, "refused", one_differs), contains("not \"soon\""));

    std::stop_source source;
    JobSettings stopping = Workspace::settings();
    stopping.stop = source.get_token();
    stopping.progress = [&](std::size_t done, std::size_t /*all*/) {
        if (done == 9) {
            source.request_stop();
        }
    };
    CHECK(run_on_ranks(space, 3, "out", [&](int rank) {
              return space.job(rank == 0 ? stopping : Workspace::settings());
          }) == "cancelled");
    CHECK(run_on_ranks(space, 4, "out") == no_error);
    space.run("plain", {"--set=output.partitioned=false"});
    CHECK(space.joined_parts("out") == space.read("plain/results.csv"));
    CHECK(space.read("out/front.csv") == space.read("plain/front.csv"));
}

} // namespace cordon::test
