#include "tasks.hpp"

#include "scenario/describe.hpp"

#include <utility>

namespace cordon::api {
namespace {

Table text_table(std::string name, std::initializer_list<const char*> columns) {
    Table table{std::move(name)};
    for (const char* column : columns) {
        table.add({column, ColumnType::text});
    }
    return table;
}

void add_row(Table& table, std::initializer_list<std::string_view> cells) {
    for (std::size_t column = 0; const std::string_view cell : cells) {
        table.columns[column++].texts.emplace_back(cell);
    }
}

} // namespace

void Tasks::begin(const std::stop_token& stop) {
    stop_ = stop;
    progress_ = 0;
    notes_.emplace();
    tables_.clear();
    text_.clear();
    if (job_) {
        job_->rest(stop);
    }
}

std::vector<Note> Tasks::end() {
    if (job_) {
        job_->rest({});
        for (const Note& note : job_->notes()) {
            if (told_.insert(note).second) {
                notes_->add(note);
            }
        }
    }
    return notes_->all();
}

void Tasks::forget() {
    result_.reset();
    runner_.reset();
    job_.reset();
    told_.clear();
    checksum_.clear();
}

void Tasks::load(bool only_points) {
    forget();
    JobSettings settings;
    settings.stop = stop_;
    settings.progress = progress_sink();
    settings.notify = [this](const Note& note) { notes_->add(note); };
    job_ = request_.load(std::move(settings), only_points);
}

Progress Tasks::progress_sink() {
    return [this](std::size_t done, std::size_t all) {
        progress_ = static_cast<double>(done) / static_cast<double>(all);
    };
}

void Tasks::check() {
    load();
    text_ = job_->check().value_or("");
}

void Tasks::run() {
    load();
    Result made = job_->run();
    request_.require_unchanged(*job_);
    checksum_ = job_->checksum();
    if (made.failed_rows > 0) {
        notes_->warn(describe_failures(made));
    }
    result_ = std::move(made);
}

std::span<const Table> Tasks::tables() const {
    // Results that no CSV file would have are only a sample, for the report.
    return result_ ? std::span(result_->tables).subspan(job_->writes_results() ? 0 : 1)
                   : std::span(tables_);
}

Table Tasks::take_table(std::size_t index) {
    if (result_) {
        return tables()[index];
    }
    return std::exchange(tables_[index], Table{tables_[index].name});
}

Result& Tasks::result() {
    if (!result_) {
        throw InputError({}, "this job has no result", "Run it first.");
    }
    return *result_;
}

void Tasks::save(const Destination& to) {
    Result& made = result();
    job_->save(made, to);
}

void Tasks::report() {
    const Result& made = result();
    text_ = job_->page(made);
}

void Tasks::load_simulator(std::span<const std::string> paths) {
    load(true);
    auto runner = job_->point_runner(paths);
    request_.require_unchanged(*job_);
    checksum_ = job_->checksum();
    runner_ = std::move(runner);
}

void Tasks::simulate(const Table& points, bool trajectories) {
    if (!runner_) {
        throw InputError({}, "this job has no simulator", "Load one first.");
    }
    tables_.push_back(trajectories ? runner_->trajectories(points, *notes_, progress_sink())
                                   : runner_->results(points, *notes_, progress_sink()));
}

void Tasks::list_plugins(const std::optional<std::string>& id) {
    forget();
    const Registry registry = request_.registry();
    if (id) {
        const Description description = describe_plugin(registry, registry.find(Node::scalar(*id)));
        Table table = text_table(*id, {"section", "name", "help", "facts"});
        for (const Description::Section& section : description.sections) {
            for (const Description::Entry& entry : section.entries) {
                add_row(table, {section.heading, entry.name, entry.help, entry.facts});
            }
        }
        tables_.push_back(std::move(table));
        return;
    }
    Table table = text_table("plugins", {"id", "kind", "version", "summary", "citation", "file"});
    for (const Plugin& plugin : registry.plugins()) {
        add_row(table, {plugin.id, kind_name(plugin.kind), plugin.version, plugin.summary,
                        plugin.citation, plugin.file.native()});
        if (plugin.replaces_shipped) {
            notes_->note(plugin.replacement_note());
        }
    }
    for (const InputError& problem : registry.problems()) {
        notes_->warn(problem.what());
    }
    tables_.push_back(std::move(table));
}

} // namespace cordon::api
