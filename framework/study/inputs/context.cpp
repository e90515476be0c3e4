#include "study/inputs/context.hpp"

#include "study/inputs/tables.hpp"

namespace cordon {

void Provenance::add_plugin(const Plugin& plugin) {
    const std::scoped_lock lock(mutex_);
    plugins_[plugin.id] = &plugin;
}

void Provenance::add_file(const std::filesystem::path& file) {
    const std::scoped_lock lock(mutex_);
    files_.insert(file.lexically_normal());
}

std::map<std::string, const Plugin*> Provenance::plugins() const {
    const std::scoped_lock lock(mutex_);
    return plugins_;
}

std::vector<std::filesystem::path> Provenance::files() const {
    const std::scoped_lock lock(mutex_);
    return {files_.begin(), files_.end()};
}

Context::Context(const Registry& plugins, std::size_t threads, std::filesystem::path data_folder,
                 std::stop_token stop, RunScenario run_scenario)
    : registry(plugins), workers(threads, std::move(stop)), data_dir(std::move(data_folder)),
      tables(std::make_unique<TableCache>(*this, run_scenario)) {}

Context::~Context() = default;

Environment Context::environment(const Settings& scenario) {
    const auto own = std::make_shared<const DataRequest>(scenario.data);
    return {scenario.instruction_set, scenario.start_date,
            [this, own](const Node& setting) { return tables->table(setting, *own); }, &notes};
}

} // namespace cordon
