#include "search/race.hpp"

#include <bit>

namespace cordon::search {

Trial race(UnitProblem& problem, std::vector<Strategy> runners, Random& random,
           std::size_t evaluations) {
    const std::size_t end = problem.spent() + evaluations;
    Trial best = runners.front().best();
    while (!runners.empty() && problem.spent() < end) {
        const std::size_t rounds = std::max<std::size_t>(std::bit_width(runners.size() / 2), 1);
        const std::size_t round_end =
            problem.spent() + (end - problem.spent() + rounds - 1) / rounds;
        bool running = true;
        while (running && problem.spent() < round_end) {
            running = advance(problem, std::span(runners), random);
        }
        std::ranges::stable_sort(runners, better,
                                 [](const Strategy& runner) { return runner.best().score; });
        if (better(runners.front().best().score, best.score)) {
            best = runners.front().best();
        }
        // A runner that has finished gives up its place to one that may yet pass it.
        const std::size_t places = (runners.size() + 1) / 2;
        std::erase_if(runners, [](const Strategy& runner) { return runner.finished(); });
        runners.erase(runners.begin() + std::ptrdiff_t(std::min(places, runners.size())),
                      runners.end());
    }
    return best;
}

} // namespace cordon::search
