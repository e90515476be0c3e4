#include "core/notes.hpp"
#include "core/workers.hpp"
#include "support/catch.hpp"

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

} // namespace cordon::test
