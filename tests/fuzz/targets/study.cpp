// A whole scenario and its files, through its plugins to its report.
#include "study/study.hpp"

#include "core/cancel.hpp"
#include "core/encoding.hpp"
#include "document/yaml.hpp"
#include "files.hpp"
#include "plugin/instance.hpp"
#include "report/report.hpp"
#include "scenario/blueprint.hpp"
#include "table/csv_writer.hpp"
#include "targets.hpp"

#include <condition_variable>
#include <thread>

namespace cordon::fuzz {
namespace {

/// Searches, fits and draws may rightly take long, so they are cancelled. One that then goes on is
/// found as a hang.
class Deadline {
public:
    std::stop_token token() const { return passed_.get_token(); }

private:
    void wait(const std::stop_token& ended) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_for(lock, ended, std::chrono::milliseconds(500),
                                               [] { return false; });
        passed_.request_stop();
    }

    std::stop_source passed_;
    std::jthread timer_{[this](const std::stop_token& ended) { wait(ended); }};
};

} // namespace

void study(std::string_view bytes) {
    const Parts parts = parts_of(bytes);
    Scenario root(parse_yaml({"s.yaml", to_utf8(parts.head, "s.yaml"), folder_with(parts.files)}));
    if (is_simulation(root, registry())) {
        assign(root.document, parse_assignment("solver.max_steps=100"));
    }
    const Deadline deadline;
    Context context = make_context(registry(), 1, CORDON_FUZZ_FILES, deadline.token());
    try {
        check_study(context, root);
        report::check_plots(context, root);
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
    } catch (const Cancelled&) {
        require(deadline.token().stop_requested(), "work is cancelled only when that is asked");
    }
}

} // namespace cordon::fuzz
