// What all parts of one run of the program share.
#pragma once

#include "core/notes.hpp"
#include "core/workers.hpp"
#include "plugin/registry.hpp"
#include "plugin/services.hpp"
#include "scenario/scenario.hpp"
#include "study/result.hpp"

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

namespace cordon {

/// The files on which a result depends. Any thread may add to it.
class Provenance {
public:
    void add_plugin(const Plugin& plugin);
    void add_file(const std::filesystem::path& file);

    std::map<std::string, const Plugin*> plugins() const;
    std::vector<std::filesystem::path> files() const;

private:
    mutable std::mutex mutex_;
    std::map<std::string, const Plugin*> plugins_;
    std::set<std::filesystem::path> files_;
};

class TableCache;

struct Context;

/// Runs a scenario whose tables feed another, or only checks it.
using RunScenario = Result (*)(Context& context, const Scenario& scenario, bool only_check);

/// Made by `make_context`.
struct Context {
    Context(const Registry& plugins, std::size_t threads, std::filesystem::path data_folder,
            std::stop_token stop, RunScenario run_scenario);
    ~Context();

    const Registry& registry;
    Workers workers;
    std::filesystem::path data_dir; ///< Empty if there is none.
    Notes notes;
    Provenance provenance;
    std::unique_ptr<TableCache> tables;

    /// What plugins get under this scenario.
    Environment environment(const Settings& scenario);
};

} // namespace cordon
