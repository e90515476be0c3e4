#include "core/notes.hpp"
#include "core/workers.hpp"
#include "support/catch.hpp"

#include <latch>
#include <set>
#include <stdexcept>

namespace cordon::test {

TEST_CASE("workers take each turn once, in loops inside loops too", "[threads]") {
    Workers workers(8);
    Notes notes;
    std::vector<int> visits(400);
    for (int round = 0; round < 50; ++round) {
        workers.for_each(20, [&](std::size_t outer) {
            workers.for_each(20, [&](std::size_t inner) { ++visits[20 * outer + inner]; });
            notes.note(std::to_string(outer));
        });
    }
    CHECK(visits == std::vector<int>(400, 50));
    CHECK(notes.all().size() == 20);
}

TEST_CASE("of the turns that fail, the earliest is the one reported", "[threads]") {
    Workers workers(8);
    const auto fail_from_third = [](std::size_t turn) {
        if (turn >= 3) {
            throw std::runtime_error(std::to_string(turn));
        }
    };
    for (int round = 0; round < 50; ++round) {
        CHECK(error_of([&] { workers.for_each(100, fail_from_third); }) == "3");
    }
}

TEST_CASE("two outer turns fill eight threads with their inner loops", "[threads]") {
    Workers workers(8);
    // No turn ends before eight are under way, so this would hang on fewer threads.
    std::latch all_started(8);
    std::mutex mutex;
    std::set<std::thread::id> threads;
    workers.for_each(2, [&](std::size_t /*outer*/) {
        workers.for_each(4, [&](std::size_t /*inner*/) {
            all_started.arrive_and_wait();
            const std::scoped_lock lock(mutex);
            threads.insert(std::this_thread::get_id());
        });
    });
    CHECK(threads.size() == 8);
}

TEST_CASE("shared work is done once, and the threads that wait for it help", "[threads]") {
    Workers workers(4);
    Workers::Once flag;
    std::latch all_arrived(4);
    std::latch all_helping(4);
    int done = 0;
    std::vector<int> seen(4);
    workers.for_each(4, [&](std::size_t turn) {
        all_arrived.arrive_and_wait();
        workers.once(flag, [&] {
            workers.for_each(4, [&](std::size_t /*inner*/) { all_helping.arrive_and_wait(); });
            ++done;
        });
        seen[turn] = done;
    });
    CHECK(seen == std::vector<int>(4, 1));
}

TEST_CASE("no turn starts after a stop is requested", "[threads]") {
    std::stop_source source;
    Workers workers(1, source.get_token());
    std::size_t turns = 0;
    const auto stop_at_third = [&](std::size_t /*turn*/) {
        if (++turns == 3) {
            source.request_stop();
        }
    };
    CHECK_THROWS_AS(workers.for_each(100, stop_at_third), Cancelled);
    CHECK(turns == 3);
}

} // namespace cordon::test
