#include "starter/new_scenario.hpp"

#include "core/output_file.hpp"
#include "core/scalar.hpp"
#include "core/shell.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "environment.hpp"
#include "scenario/load.hpp"
#include "starter/fitted_study.hpp"
#include "starter/survey.hpp"
#include "starter/templates.hpp"
#include "study/inputs/files.hpp"
#include "terminal.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>

namespace cordon {
namespace {

namespace fs = std::filesystem;

fs::path scenario_file_of(const CommandLine& line, const std::string& name) {
    const fs::path file = name.ends_with(".yaml") || name.ends_with(".yml") ? name : name + ".yaml";
    if (file.filename().string().starts_with('.') || printable(name) != name) {
        line.refuse(in_quotes(name) + " cannot be the name of a scenario",
                    "Give the name of a new file, such as flu.");
    }
    return name.starts_with('-') ? "." / file : file;
}

double population_of(const CommandLine& line) {
    constexpr double most = 1e12; // Far beyond mankind, for the sake of animals.
    const auto text = line.value("population");
    const double people = text ? parse_decimal(*text).value_or(0) : missing;
    if (people < 2 || people > most) {
        line.refuse("--population must be a number from 2 to 1e12, not " + in_quotes(*text),
                    "Write it with no thousands mark, as in 500000 or 5e5.");
    }
    return people;
}

double immunity_of(const CommandLine& line) {
    const auto text = line.value("immunity");
    const double days = text ? parse_decimal(*text).value_or(0) : missing;
    if (days < 1 || days > 36'500) {
        line.refuse("--immunity must be a number of days from 1 to 36500, not " + in_quotes(*text),
                    "Leave it out if nobody is infected twice.");
    }
    return days;
}

/// A scenario's paths start from its own folder, and not from the current one.
std::string seen_from(const fs::path& scenario, const fs::path& file, bool is_in_data_dir) {
    const fs::path folder = scenario.parent_path();
    return folder.empty() || file.is_absolute() || is_in_data_dir
               ? file.string()
               : fs::proximate(fs::current_path() / file, folder).string();
}

Survey survey_of(const CommandLine& line, const fs::path& scenario) {
    const std::string file = *line.value("from");
    Node source = Node::map();
    source.put("file", Node::scalar(file));
    for (const std::string& text : line.values("set")) {
        const Assignment change = parse_assignment(text);
        set_path(source, change.path, change.value, change.where);
    }
    const data::SourceFiles files = find_files(data_dir(line), Node::scalar(file));
    source.put("file", Node::scalar(seen_from(scenario, file, files.name != fs::path(file))));
    return survey_file(files, {source, line.value("region").value_or(""),
                               line.value("column").value_or(""), population_of(line)});
}

void write_new_file(const CommandLine& line, const fs::path& file, const std::string& text) {
    // The mode "x" takes the name only if nothing has it, not even a broken link.
    std::FILE* const claimed = std::fopen(file.c_str(), "wx");
    if (claimed == nullptr && errno == EEXIST) {
        line.refuse(in_quotes(file.string()) + " is already there",
                    "Choose another name, or move it away. Nothing has been changed.");
    }
    if (claimed == nullptr) {
        fail_to_write(file);
    }
    std::fclose(claimed);
    try {
        write_file(file, text);
    } catch (const WriteError&) {
        std::error_code ignored;
        fs::remove(file, ignored);
        throw;
    }
}

} // namespace

void new_scenario(const CommandLine& line, const std::string& name) {
    const fs::path file = scenario_file_of(line, name);
    std::string command = program_command() + " run " + shell_word(file.string());
    if (const auto folder = line.value("data-dir")) {
        command += " --data-dir " + shell_word(*folder);
    }
    if (!line.has("from")) {
        const std::string title = Node::scalar(file.stem().string()).to_yaml();
        write_new_file(line, file, filled_template("scenario/plain.yaml", {{"@TITLE@", title}}));
        fmt::print("Wrote {}, a study of an invented epidemic.\n", file.string());
    } else {
        const FittedStudy study = fitted_study(survey_of(line, file), immunity_of(line));
        write_new_file(line, file, study.text);
        fmt::print("Wrote {}. It assumes the following; any flag named is one of this command.\n\n",
                   file.string());
        for (const std::string& assumption : study.assumptions) {
            fmt::print("{}\n", wrap("- " + printable(assumption), 2));
        }
    }
    fmt::print("\nIts comments say what to change. Next:\n\n  {}\n", printable(command));
}

} // namespace cordon
