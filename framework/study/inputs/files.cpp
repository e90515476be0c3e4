#include "study/inputs/files.hpp"

#include "core/shell.hpp"
#include "core/text.hpp"
#include "data/catalogue.hpp"

#include <algorithm>
#include <optional>

namespace cordon {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const Node& name) { return name.where.source ? name.where.source->folder : ""; }

bool has_wildcard(const Node& name) { return name.text.find_first_of("*?[") != std::string::npos; }

std::optional<data::SourceFiles> look_for(const fs::path& data_dir, const Node& name) {
    std::error_code ignored;
    for (const fs::path& file : {beside(name), data_dir / name.as_path()}) {
        if (fs::exists(file, ignored)) {
            return file;
        }
    }
    if (has_wildcard(name)) {
        for (const fs::path& folder : {folder_of(name), data_dir}) {
            if (data::SourceFiles matches(folder, name.as_path()); !matches.files.empty()) {
                return matches;
            }
        }
    }
    return std::nullopt;
}

[[noreturn]] void refuse_unknown(const fs::path& data_dir, const Node& name) {
    if (name.as_text().find("://") != std::string::npos) {
        name.refuse("a scenario reads files, never addresses", "Download it, and give its path.");
    }
    const fs::path folder = beside(name).parent_path();
    std::vector<std::string> neighbours;
    std::error_code failure;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, failure), end;
         entry != end && neighbours.size() < 1000; entry.increment(failure)) {
        neighbours.push_back(
            (fs::path(name.text).parent_path() / entry->path().filename()).string());
    }
    for (const data::Download& download : data::published_files()) {
        neighbours.push_back(download.path);
    }
    const std::string hint = suggest(name.text, neighbours);
    name.refuse(
        (has_wildcard(name) ? "no file matches " : "there is no file ") + in_quotes(name.text),
        "It was looked for as " + beside(name).string() + ", and in the data folder, " +
            data_dir.string() + " (--data-dir)." + (hint.starts_with("Did") ? '\n' + hint : ""));
}

[[noreturn]] void refuse_absent(const fs::path& data_dir, std::span<const Node* const> names) {
    const std::vector<data::Download> published = data::published_files();
    std::string command = "cordon data fetch";
    for (const Node* name : names) {
        if (std::ranges::count(published, name->text, &data::Download::path) == 0) {
            refuse_unknown(data_dir, *name);
        }
        if (command.find(name->text) == std::string::npos) {
            command += ' ' + name->text;
        }
    }
    if (!data_dir.empty()) {
        command += " --data-dir " + shell_word(data_dir.string());
    }
    throw data::Unavailable(
        names[0]->where, in_quotes(names[0]->text) + " has not been fetched",
        "Cordon downloads nothing unasked. To see the publisher's terms and get "
        "what is missing, run:\n" +
            command);
}

} // namespace

fs::path beside(const Node& name) { return folder_of(name) / name.as_path(); }

void require_regular_file(const fs::path& file, const Node& name) {
    std::error_code ignored;
    const fs::file_status status = fs::status(file, ignored);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
        name.refuse(in_quotes(name.text) +
                        (fs::is_directory(status) ? " is a folder" : " is a pipe or a device"),
                    "Name a file on disk.");
    }
}

data::SourceFiles find_files(const fs::path& data_dir, const Node& name) {
    const auto found = look_for(data_dir, name);
    if (!found) {
        refuse_absent(data_dir, std::array{&name});
    }
    if (std::error_code ignored; fs::is_directory(found->name, ignored)) {
        name.refuse(in_quotes(name.text) + " is a folder",
                    "Name a file on disk, or stack several with a pattern, such as " +
                        in_quotes((fs::path(name.text) / "*.csv").string()) + '.');
    }
    for (const fs::path& file : found->files) {
        require_regular_file(file, name);
    }
    return *found;
}

void require_files(const fs::path& data_dir, std::vector<const Node*> names) {
    std::erase_if(names, [&](const Node* name) { return look_for(data_dir, *name).has_value(); });
    if (!names.empty()) {
        refuse_absent(data_dir, names);
    }
}

} // namespace cordon
