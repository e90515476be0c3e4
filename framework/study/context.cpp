#include "study/context.hpp"

#include "scenario/blueprint.hpp"
#include "scenario/scenario.hpp"
#include "study/tables.hpp"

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
                 std::stop_token stop)
    : registry(plugins), workers(threads, std::move(stop)), data_dir(std::move(data_folder)),
      tables(std::make_unique<TableCache>(*this)) {}

Context::~Context() = default;

Environment Context::environment(const Node& scenario) {
    const auto kept = std::make_shared<const Node>(scenario);
    return {instruction_set_of(scenario), start_date_of(scenario),
            [this, kept](const Node& setting) { return tables->table(setting, *kept); }, &notes};
}

} // namespace cordon
