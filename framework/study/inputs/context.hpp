// What all parts of one run of the program share.
#pragma once

#include "core/notes.hpp"
#include "core/workers.hpp"
#include "plugin/registry.hpp"
#include "plugin/services.hpp"
#include "scenario/scenario.hpp"
#include "study/result.hpp"

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

namespace cordon {

/// The files on which a result depends. Any thread may add to it.
class Provenance {
public:
    struct File {
        std::filesystem::path absolute; ///< Empty for a table in memory.
        std::string sha256;             ///< As it was when the study read it.
    };
    /// By their names, as the user wrote them.
    using Files = std::map<std::filesystem::path, File>;

    void add_plugin(const Plugin& plugin);
    void add_file(const std::filesystem::path& file);
    void add_table(const std::filesystem::path& name, const Table& table);
    void add(const Provenance& other);

    std::map<std::string, const Plugin*> plugins() const;
    Files files() const;

private:
    mutable std::mutex mutex_;
    std::map<std::string, const Plugin*> plugins_;
    Files files_;
};

/// Tables in memory, each of which stands in for the file that has its name.
using GivenTables = std::map<std::string, std::shared_ptr<const Table>, std::less<>>;

/// How a long fit shows its progress and outlives a stop. Each part may be empty.
struct FitWatch {
    /// Takes a line on what is being done, and an empty one at the end, from any thread.
    std::function<void(const std::string&)> status{};
    std::function<void(const Note&)> notify{};
    std::filesystem::path folder{}; ///< For checkpoints.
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
    GivenTables given_tables;
    Notes notes;
    Provenance provenance;
    std::unique_ptr<TableCache> tables;
    FitWatch fit_watch;

    /// What plugins get under this scenario.
    Environment environment(const Settings& scenario);
};

} // namespace cordon
