#include "command_line.hpp"

#include "core/error.hpp"
#include "core/text.hpp"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <utility>

namespace cordon {
namespace po = boost::program_options;

CommandLine::CommandLine(std::string usage, std::string summary, std::vector<std::string> arguments)
    : usage_(std::move(usage)), summary_(std::move(summary)), arguments_(std::move(arguments)) {}

void CommandLine::flag(const char* name, const char* help) {
    declared_.push_back({name, "", help, true});
}

void CommandLine::option(const char* name, const char* value, const char* help) {
    declared_.push_back({name, value, help, false});
}

void CommandLine::repeatable(const char* name, const char* value, const char* help) {
    declared_.push_back({name, value, help, true});
}

void CommandLine::parse(std::size_t least_operands, std::size_t most_operands) {
    constexpr unsigned width = 96;
    po::options_description options("Options", width);
    std::vector<std::string> names;
    for (const Declared& one : declared_) {
        names.push_back("--" + one.name);
        if (one.value.empty()) {
            options.add_options()(one.name.c_str(), one.help.c_str());
        } else {
            options.add_options()(one.name.c_str(), po::value<std::string>()->value_name(one.value),
                                  one.help.c_str());
        }
    }
    options.add_options()("help,h", "Show this text");
    try {
        // An abbreviation would stop working as soon as another flag began the same way.
        const int style =
            po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        for (const po::option& option :
             po::command_line_parser(arguments_).options(options).style(style).run().options) {
            std::vector<std::string>& list =
                option.string_key.empty() ? operands_ : given_[option.string_key];
            list.insert(list.end(), option.value.begin(), option.value.end());
        }
    } catch (const po::unknown_option& error) {
        refuse("there is no option " + error.get_option_name(),
               suggest(error.get_option_name(), names));
    } catch (const po::error& error) {
        refuse(error.what());
    }
    if (has("help")) {
        std::ostringstream table;
        table << options;
        fmt::print("{}\n\nUsage: cordon {} [OPTION]...\n\n{}", summary_, usage_, table.str());
        throw HelpShown();
    }
    for (const Declared& one : declared_) {
        if (!one.repeatable && values(one.name).size() > 1) {
            refuse("--" + one.name + " is given twice", "Keep one of them.");
        }
    }
    if (operands_.size() < least_operands) {
        refuse("an argument is missing");
    }
    if (operands_.size() > most_operands) {
        refuse("there is one argument too many: " + in_quotes(operands_[most_operands]));
    }
}

std::optional<std::string> CommandLine::value(const std::string& name) const {
    return has(name) ? std::optional(given_.at(name).back()) : std::nullopt;
}

std::vector<std::string> CommandLine::values(const std::string& name) const {
    return has(name) ? given_.at(name) : std::vector<std::string>();
}

void CommandLine::refuse(const std::string& cause, const std::string& remedy) const {
    throw InputError({}, cause,
                     fmt::format("{}Usage: cordon {}. See: cordon {} --help",
                                 remedy.empty() ? "" : remedy + '\n', usage_,
                                 split(usage_, ' ').front()));
}

} // namespace cordon
