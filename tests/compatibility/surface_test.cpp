// The names on which users' scenarios and scripts depend.
#include "compatibility/frozen.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

#include <algorithm>

namespace cordon::test {
namespace {

/// The item of `list` whose `key` is `name`, or null.
Json item_of(const Json& list, const char* key, const std::string& name) {
    const auto found = std::find_if(list.begin(), list.end(),
                                    [&](const Json& item) { return item.at(key) == name; });
    return found != list.end() ? *found : Json();
}

std::string header_of(const std::filesystem::path& table) {
    const std::string text = read_file(table);
    return text.substr(0, text.find('\n'));
}

} // namespace

TEST_CASE("every flag, variable, scenario key and choice of each release is still known") {
    const Release release = GENERATE(from_range(releases()));
    CAPTURE(release.name);
    const Json flags = release.promised("flags");
    for (const auto& [command, names] : flags.items()) {
        const std::string help = run_cordon({command, "--help"}).out;
        for (const std::string name : names) {
            CHECK_THAT(help, contains("  " + name + ' '));
        }
    }
    const Json variables = release.promised("limits");
    for (const auto& [variable, usual] : variables.items()) {
        CAPTURE(variable);
        const auto* const limit = std::ranges::find(limits::all, variable, &SizeLimit::variable);
        CHECK((limit != limits::all.end() && limit->usual >= usual.get<std::size_t>()));
    }
    const Json schema = Json::parse(run_cordon({"schema"}).out);
    const Json choices = release.promised("choices");
    for (const auto& [place, names] : choices.items()) {
        const Json& known = schema.at(Json::json_pointer(place));
        for (const Json& name : names) {
            CAPTURE(place, name.dump());
            CHECK(std::find(known.begin(), known.end(), name) != known.end());
        }
    }
    const Json keys = release.promised("keys");
    for (const auto& [place, names] : keys.items()) {
        for (const std::string name : names) {
            CAPTURE(place, name);
            CHECK(schema.at(Json::json_pointer(place)).contains(name));
        }
    }
}

TEST_CASE("every plugin of each release has its settings, defaults and named values") {
    const Release release = GENERATE(from_range(releases()));
    CAPTURE(release.name);
    const Json current = Json::parse(run_cordon({"plugins", "--json"}).out);
    const Json plugins = release.promised("plugins");
    for (const auto& [id, parts] : plugins.items()) {
        const Json plugin = item_of(current, "id", id);
        for (const auto& [part, names] : parts.items()) {
            for (const auto& [name, fallback] : names.items()) {
                CAPTURE(id, part, name);
                const Json item = item_of(plugin.at(part), "name", name);
                CHECK((item.is_object() && (fallback.is_null() || item.at("default") == fallback)));
            }
        }
    }
}

TEST_CASE("scenarios of each release run, and write every table and column that they did") {
    const Release release = GENERATE(from_range(releases()));
    CAPTURE(release.name);
    const Json scenarios = release.promised("columns");
    for (const auto& [name, tables] : scenarios.items()) {
        const Study study(release / ("scenarios/" + name + ".yaml"), {"--report"});
        CAPTURE(name, study.exit().err);
        CHECK(study.exit().status == 0);
        for (const auto& [table, columns] : tables.items()) {
            const std::string header = ',' + header_of(study.folder() / (table + ".csv")) + ',';
            for (const std::string_view column :
                 split(columns.get_ref<const std::string&>(), ',')) {
                CHECK_THAT(header, contains(',' + std::string(column) + ','));
            }
        }
    }
}

} // namespace cordon::test
