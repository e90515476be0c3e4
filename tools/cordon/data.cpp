#include "commands.hpp"
#include "core/text.hpp"
#include "data/dataset.hpp"
#include "data/fetch.hpp"
#include "data/source_reader.hpp"
#include "data/summary.hpp"
#include "document/path.hpp"
#include "environment.hpp"
#include "scenario/scenario.hpp"
#include "study/inputs/files.hpp"
#include "table/csv_writer.hpp"
#include "table/stack.hpp"
#include "terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

namespace fs = std::filesystem;
using data::Download;
using Sheets = std::vector<std::shared_ptr<const data::SourceData>>;

bool is_present(const fs::path& folder, const Download& download) {
    std::error_code ignored;
    return fs::exists(folder / download.path, ignored);
}

std::string describe_size(const Download& download) {
    return fmt::format("{:.1f} MB", std::max(0.1, static_cast<double>(download.bytes) / 1e6));
}

void print_terms(const Download& download) {
    fmt::print("{}\n", printable(download.set()));
    for (const std::string_view line : split(download.terms, '\n')) {
        fmt::print("  {}\n", printable(line));
    }
}

std::vector<Download> catalogue_of(const CommandLine& line) {
    const auto file = line.value("catalogue");
    return file ? data::read_catalogue(*file) : data::published_files();
}

int list(const CommandLine& line, std::span<const std::string> names) {
    const fs::path folder = data_dir(line);
    const std::vector<Download> all = catalogue_of(line);
    std::string set;
    for (const Download& download : names.empty() ? all : data::choose_downloads(all, names)) {
        if (download.set() != set) {
            fmt::print("{}", set.empty() ? "" : "\n");
            set = download.set();
            print_terms(download);
        }
        fmt::print("    {:<68}{:>8}  {}\n", printable(download.path), describe_size(download),
                   is_present(folder, download) ? "present" : "not fetched");
    }
    fmt::print("\nData folder: {}\nTo download a set or a file: cordon data fetch NAME\n",
               printable(folder.string()));
    return exit_done;
}

int fetch(const CommandLine& line, std::span<const std::string> names) {
    if (names.empty() != line.has("all")) {
        line.refuse("name what to fetch, or give --all", "See what there is: cordon data list");
    }
    const fs::path folder = data_dir(line);
    if (folder.empty()) {
        line.refuse("there is no data folder", "Name one with --data-dir.");
    }
    const std::vector<Download> all = catalogue_of(line);
    int status = exit_done;
    std::string set;
    for (const Download& download : names.empty() ? all : data::choose_downloads(all, names)) {
        if (download.set() != std::exchange(set, download.set())) {
            print_terms(download);
        }
        const std::string file = printable((folder / download.path).string());
        if (is_present(folder, download)) {
            fmt::print("    {} is there already, and was left as it is.\n", file);
            continue;
        }
        fmt::print("    Fetching {} ({})\n", printable(download.url), describe_size(download));
        std::fflush(stdout);
        try {
            data::fetch(download, folder);
            fmt::print("    Checksum verified. Saved as {}\n", file);
        } catch (const data::FetchFailure& failure) {
            fmt::print(stderr, "cordon: {}\n", printable(failure.what()));
            status = exit_failed;
        }
    }
    return status;
}

Table printable_table(Table table) {
    for (Column& column : table.columns) {
        column.name = printable(column.name);
        std::ranges::transform(column.texts, column.texts.begin(), printable);
    }
    return table;
}

void print_series(const Sheets& sheets, std::span<const data::Region> regions, Notes& notes) {
    const data::Dataset dataset(sheets, regions, {}, Location::in_file(sheets[0]->name), notes);
    Table header;
    for (std::size_t region = 0; region < dataset.size(); ++region) {
        stack(header, printable_table(dataset.table(region).select({})));
    }
    fmt::print("{}", csv_header(header));
    for (std::size_t region = 0; region < dataset.size(); ++region) {
        Table rows = header;
        stack(rows, printable_table(dataset.table(region)));
        fmt::print("{}", csv_body(rows));
    }
}

void print_summary(const data::SourceData& sheet, std::span<const data::Region> regions, bool all,
                   Notes& notes) {
    const data::SourceData* const only = &sheet;
    std::vector<const data::PlaceData*> places;
    for (const data::Region& region : regions) {
        if (const data::PlaceData* place = data::match_region(region, {&only, 1}, notes)[0]) {
            places.push_back(place);
        }
    }
    for (const data::PlaceData& place : sheet.places) {
        if (regions.empty() && place.is_main) {
            places.push_back(&place);
        }
    }
    fmt::print("{}", data::summarize(sheet, places, all));
}

void show(const CommandLine& line, const std::string& name) {
    Node source = Node::map();
    for (const std::string& text : line.values("set")) {
        const Assignment change = parse_assignment(text);
        set_path(source, change.path, change.value, change.where);
    }
    source.put("file", Node::scalar(name));
    auto spec = data::SourceSpec::parse(source, data::SourceKey::Use::data_only);
    // To look at a file, one need not say yet what its weeks mean.
    spec.weekly = spec.weekly || line.has("csv") ? spec.weekly : data::WeeklyRule::detect_only;
    std::vector<data::Region> regions;
    for (const std::string& region : line.values("region")) {
        regions.emplace_back(region, region);
    }
    Notes notes;
    Sheets sheets;
    const data::SourceFiles files = find_files(data_dir(line), *source.find("file"));
    for (data::SourceData& sheet :
         data::read_source(files, spec, {regions, regions.empty()}, notes)) {
        sheets.push_back(std::make_shared<const data::SourceData>(std::move(sheet)));
    }
    if (line.has("csv")) {
        print_series(sheets, regions, notes);
    } else {
        for (const auto& sheet : sheets) {
            fmt::print("{}", sheet == sheets.front() ? "" : "\n");
            print_summary(*sheet, regions, line.has("all"), notes);
        }
    }
    std::fflush(stdout);
    print_notes(notes.all());
}

/// The actions share one command line, and a flag of another would be ignored.
void refuse_flags(const CommandLine& line, const std::string& action,
                  std::initializer_list<const char*> flags) {
    for (const char* flag : flags) {
        if (line.has(flag)) {
            line.refuse(fmt::format("\"data {}\" takes no --{}", action, flag), "Leave it out.");
        }
    }
}

} // namespace

int data_command(CommandLine& line) {
    declare_data_dir(line);
    line.flag("all", "fetch: get every data set. show: list every region, gap and negative day");
    line.option("catalogue", "FILE", "list, fetch: use this table of path, url, bytes, sha256");
    line.repeatable("region", "NAME", "show: only this region");
    line.repeatable("set", "KEY=VALUE", "show: a setting of the source, as in date_order=dmy");
    line.flag("csv", "show: print the series as a model gets them");
    line.parse(1, SIZE_MAX);
    const std::string& action = line.operands().front();
    const auto names = std::span(line.operands()).subspan(1);
    if (action == "list") {
        refuse_flags(line, action, {"all", "region", "set", "csv"});
        return list(line, names);
    }
    if (action == "fetch") {
        refuse_flags(line, action, {"region", "set", "csv"});
        return fetch(line, names);
    }
    if (action != "show") {
        line.refuse("there is no command " + in_quotes("data " + action),
                    "Write list, fetch NAME or show FILE.");
    }
    refuse_flags(line, action, {"catalogue"});
    if (names.empty()) {
        line.refuse("name the file to show");
    }
    for (const std::string& name : names) {
        show(line, name);
    }
    return exit_done;
}

} // namespace cordon
