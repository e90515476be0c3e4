// A whole scenario, through its plugins to its report.
#include "study/study.hpp"

#include "core/encoding.hpp"
#include "document/yaml.hpp"
#include "plugin/instance.hpp"
#include "report/report.hpp"
#include "scenario/blueprint.hpp"
#include "study/inputs/table_cases.hpp"
#include "table/csv_writer.hpp"
#include "targets.hpp"

namespace cordon::fuzz {
namespace {

/// Searches and draws may rightly take long, so those are only checked.
bool is_quick(Context& context, const Scenario& scenario) {
    const auto has = [&](const char* key) { return scenario.has(key); };
    return !has("optimize") && !has("calibrate") && !has("uncertainty") &&
           grid_of(context, scenario).rows() <= 8;
}

} // namespace

void study(std::string_view bytes) {
    Scenario root(parse_yaml({"s.yaml", to_utf8(bytes, "s.yaml"), CORDON_FUZZ_FILES}));
    if (is_simulation(root, registry())) {
        assign(root.document, parse_assignment("solver.max_steps=100"));
    }
    Context context = make_context(registry(), 1, CORDON_FUZZ_FILES);
    try {
        check_study(context, root);
        report::check_plots(context, root);
        if (!is_quick(context, root)) {
            return;
        }
        const Result result = run_in_memory(context, root, Baseline::traced);
        for (const Table& written : result.tables) {
            require(written.name.find('/') == std::string::npos, "a table's name is a file's");
            csv_body(written);
        }
        for (const report::File& file : report::make_report(result, {}, context)) {
            require(file.name.find("..") == std::string::npos, "a figure stays in the folder");
            require(file.text.find("<marked") == std::string::npos, "users' text stays text");
        }
    } catch (const PluginFailure& failure) {
        require(*failure.what() != '\0', "a failure gives its cause");
    }
}

} // namespace cordon::fuzz
