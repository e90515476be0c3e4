// The values that a release's scenarios and plugins must give. Each has its source beside it.
#include "compatibility/frozen.hpp"

namespace cordon::test {

TEST_CASE("the scenarios and plugins of each release give their closed forms") {
    std::size_t count = 0;
    for (const Release& release : releases()) {
        if (!std::filesystem::exists(release / "expected.json")) {
            continue;
        }
        const Json scenarios = Json::parse(read_file(release / "expected.json"));
        for (const auto& [scenario, entries] : scenarios.items()) {
            const Study study(release / scenario, {release.plugin_path()});
            for (const Json& entry : entries) {
                CAPTURE(release.name, scenario, entry.dump(), study.exit().err);
                ++count;
                if (entry.contains("text")) {
                    CHECK_THAT(read_file(study.folder() / entry.at("file").get<std::string>()),
                               contains(entry.at("text").get<std::string>()));
                    continue;
                }
                const Table table = study.table(entry.at("table").get<std::string>());
                const Column* const column = table.find(entry.at("column").get<std::string>());
                REQUIRE(column != nullptr);
                CHECK(column->numbers.at(entry.at("row").get<std::size_t>()) ==
                      near(entry.at("value").get<double>(), entry.at("tolerance").get<double>()));
            }
        }
    }
    CHECK(count > 60);
}

} // namespace cordon::test
