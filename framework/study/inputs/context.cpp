#include "study/inputs/context.hpp"

#include "core/checksum.hpp"
#include "study/inputs/tables.hpp"
#include "table/csv_writer.hpp"

namespace cordon {

void Provenance::add_plugin(const Plugin& plugin) {
    const std::scoped_lock lock(mutex_);
    plugins_[plugin.id] = &plugin;
}

void Provenance::add_file(const std::filesystem::path& file) {
    const std::scoped_lock lock(mutex_);
    if (!files_.contains(file.lexically_normal())) {
        files_[file.lexically_normal()] = {std::filesystem::absolute(file), file_sha256(file)};
    }
}

void Provenance::add_table(const std::filesystem::path& name, const Table& table) {
    const std::scoped_lock lock(mutex_);
    if (!files_.contains(name)) {
        files_[name] = {{}, sha256(csv_header(table) + csv_body(table))};
    }
}

void Provenance::add(const Provenance& other) {
    const std::scoped_lock lock(mutex_);
    plugins_.merge(other.plugins());
    files_.merge(other.files());
}

std::map<std::string, const Plugin*> Provenance::plugins() const {
    const std::scoped_lock lock(mutex_);
    return plugins_;
}

Provenance::Files Provenance::files() const {
    const std::scoped_lock lock(mutex_);
    return files_;
}

Context::Context(const Registry& plugins, std::size_t threads, std::filesystem::path data_folder,
                 std::stop_token stop, RunScenario run_scenario)
    : registry(plugins), workers(threads, std::move(stop)), data_dir(std::move(data_folder)),
      tables(std::make_unique<TableCache>(*this, run_scenario)) {}

Context::~Context() = default;

Environment Context::environment(const Settings& scenario) {
    const auto own = std::make_shared<const DataRequest>(scenario.data);
    return {scenario.instruction_set,
            scenario.start_date,
            [this, own](const Node& setting) { return tables->table(setting, *own); },
            &notes,
            nullptr,
            scenario.time_unit};
}

} // namespace cordon
