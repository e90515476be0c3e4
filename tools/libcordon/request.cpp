#include "request.hpp"

#include "core/encoding.hpp"
#include "core/text.hpp"
#include "document/json.hpp"
#include "document/yaml.hpp"
#include "linux/probe.hpp"
#include "linux/process.hpp"
#include "plugin/abi_reading.hpp"
#include "study/inputs/cell_limit.hpp"

#include <fmt/format.h>

namespace cordon::api {
namespace {

namespace fs = std::filesystem;
using detail::text_of;

/// Found as the library is loaded, since the name that it was loaded by may be a relative one.
const fs::path prefix = library_file().parent_path().parent_path(); // NOLINT(cert-err58-cpp)

/// The shipped plugins stay loaded, which would else be most of the time that a small run takes.
fs::path shipped_plugins() {
    static const auto* const kept = new Registry(std::array{prefix / CORDON_PLUGIN_DIR});
    static_cast<void>(kept);
    return prefix / CORDON_PLUGIN_DIR;
}

std::string utf8_of(const char* text, const std::string& place, std::size_t row) {
    if (text != nullptr && !is_utf8(text)) {
        throw InputError(Location::in_file(place, row), "this text is not UTF-8",
                         "Read the file again, with its own encoding.");
    }
    return composed(text_of(text));
}

Column column_of(const cordon_column& view, std::size_t rows, const std::string& place) {
    Column column{utf8_of(view.name, place, 0), static_cast<ColumnType>(view.type)};
    if (view.type > CORDON_COLUMN_BOOLEAN ||
        (rows > 0 && (column.is_text() ? view.texts == nullptr : view.numbers == nullptr))) {
        throw InputError(Location::in_file(place),
                         "the column " + in_quotes(column.name) + " has no cells of a known type");
    }
    if (!column.is_text()) {
        column.numbers.assign(view.numbers, view.numbers + rows);
    }
    constexpr double first_date = -719'162;  // 0001-01-01
    constexpr double past_dates = 2'932'897; // 10000-01-01
    for (std::size_t row = 0; row < rows; ++row) {
        if (column.is_text()) {
            column.texts.push_back(utf8_of(view.texts[row], place, row + 1));
        } else if (column.type == ColumnType::date) {
            double& day = column.numbers[row] = std::floor(column.numbers[row]);
            if (day < first_date || day >= past_dates) {
                throw InputError(Location::in_file(place, row + 1),
                                 in_quotes(column.name) + " is not a date of the years 1 to 9999");
            }
        }
    }
    return column;
}

} // namespace

std::vector<std::string> strings_of(const char* const* list) {
    std::vector<std::string> strings;
    for (; list != nullptr && *list != nullptr; ++list) {
        strings.emplace_back(*list);
    }
    return strings;
}

Table table_of(const cordon_table* view, const std::string& place) {
    const cordon_table own = view != nullptr ? read_struct(view, view->size) : cordon_table{};
    if (own.columns == nullptr || own.column_count == 0) {
        throw InputError(Location::in_file(place), "this table has no columns");
    }
    check_cells(cells_in(own.row_count, own.column_count), Location::in_file(place),
                "this table is", "Give fewer of its rows or columns.");
    Table table{utf8_of(own.name, place, 0)};
    for (const cordon_column* column : std::span(own.columns, own.column_count)) {
        table.add(column_of(column != nullptr ? read_struct(column, column->size) : cordon_column{},
                            own.row_count, place));
    }
    if (std::ranges::all_of(table.columns, [](const Column& c) { return trim(c.name).empty(); })) {
        for (std::size_t number = 0; Column & column : table.columns) {
            column.name = fmt::format("column{}", ++number);
        }
    }
    return table;
}

Request::Request(const cordon_request& given)
    : variables_(given.environment), limits_(variables_.limits()), format_(given.scenario_format),
      scenario_(text_of(given.scenario)), changes_(text_of(given.changes)),
      folder_(fs::absolute(given.folder != nullptr ? fs::path(given.folder) : fs::current_path())),
      data_dir_(given.data_dir != nullptr ? given.data_dir : variables_.data_dir()),
      plugin_path_(strings_of(given.plugin_path)), checksum_(text_of(given.checksum)),
      threads_(given.threads > 0 ? given.threads : usable_cores()) {
    if (format_ > CORDON_SCENARIO_JSON) {
        throw InputError({}, fmt::format("this Cordon knows no scenario format {}", format_));
    }
    if (given.threads > Workers::most) {
        throw InputError({}, fmt::format("threads must be a whole number from 1 to {}, not {}",
                                         Workers::most, given.threads));
    }
    const LimitScope scope(limits_);
    for (const auto* const* view = given.tables; view != nullptr && *view != nullptr; ++view) {
        const std::string name = text_of(read_struct(*view, (*view)->size).name);
        auto table = std::make_shared<const Table>(table_of(*view, '<' + name + '>'));
        if (!tables_.emplace(table->name, table).second) {
            throw InputError({}, "two tables are called " + in_quotes(name), "Rename one.");
        }
    }
}

std::vector<fs::path> Request::plugin_path() const {
    std::vector<fs::path> places;
    for (const std::string& place : plugin_path_) {
        if (std::error_code ignored; !fs::exists(places.emplace_back(folder_ / place), ignored)) {
            throw InputError(Location::in_file("plugin_path"),
                             "there is no folder " + in_quotes(place),
                             "Name the folder that holds the plugin's .so file, once it is built.");
        }
    }
    for (const fs::path& place : variables_.plugin_path()) {
        places.push_back(folder_ / place);
    }
    return places;
}

Registry Request::registry() const {
    std::vector<fs::path> places = plugin_path();
    places.insert(places.begin(), shipped_plugins());
    return Registry(places, probe_by_program(prefix / "bin/cordon"));
}

std::unique_ptr<Job> Request::load(JobSettings settings, bool only_points) const {
    settings.shipped_plugins = shipped_plugins();
    settings.default_data_dir = variables_.default_data_dir();
    settings.limits = limits_;
    settings.probe = probe_by_program(prefix / "bin/cordon");
    settings.threads = threads_;

    // Messages name files as the user did, unless the current folder has changed since.
    std::error_code ignored;
    const fs::path base = fs::equivalent(folder_, ".", ignored) ? "" : folder_;
    Invocation invocation{
        "scenario", {}, folder_, data_dir_.empty() ? "" : base / data_dir_, plugin_path()};
    InMemory given{.tables = tables_, .only_points = only_points};
    if (format_ == CORDON_SCENARIO_FILE) {
        invocation.scenario_file = base / scenario_;
    } else {
        const Source source{"scenario", scenario_, base};
        given.scenario = format_ == CORDON_SCENARIO_JSON ? parse_json(source) : parse_yaml(source);
    }
    if (!changes_.empty()) {
        given.changes = read_assignments(parse_json({"set", changes_, base}, "set "));
    }
    return std::make_unique<Job>(std::move(invocation), std::move(settings), std::move(given));
}

void Request::require_unchanged(const Job& job) const {
    if (!checksum_.empty() && job.checksum() != checksum_) {
        throw InputError(Location::in_file(job.invocation().scenario_file.string()),
                         "this was kept as its scenario, and the scenario, its data or a plugin "
                         "has changed since",
                         "Restore them, or make it again from the scenario as it is now.");
    }
}

} // namespace cordon::api
