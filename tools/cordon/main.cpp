#include "commands.hpp"
#include "core/error.hpp"
#include "core/lanes.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"
#include "crash.hpp"
#include "environment.hpp"
#include "folder/manifest.hpp"
#include "linux/probe.hpp"

#include <cordon/abi/base.h>

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

namespace cordon {
namespace {

struct Command {
    const char* usage;
    const char* summary;
    int (*perform)(CommandLine&);

    std::string name() const { return std::string(split(usage, ' ').front()); }
};

constexpr std::array commands{
    Command{"run SCENARIO", "Run a scenario, and write its tables and report.", run_command},
    Command{"check SCENARIO...", "Check scenarios without running them.", check_command},
    Command{"plugins [ID]", "List the plugins, or describe one.", plugins_command},
    Command{"schema", "Print the JSON Schema of scenarios, for editors.", schema_command},
    Command{"data list|fetch|show", "List or fetch public data, or show what a file holds.",
            data_command},
    Command{"new KIND NAME", "Start a scenario, perhaps --from your data, or a plugin.",
            new_command},
    Command{"verify LIBRARY", "Check a plugin against the rules of the ABI.", verify_command},
    Command{"merge DIR...", "Join the shards of one study.", merge_command},
};

void print_help(std::FILE* to) {
    fmt::print(
        to, "Cordon finds which restrictions to take against an epidemic, when, and how hard.\n\n"
            "Usage: cordon COMMAND [OPTION]...\n\n");
    for (const Command& command : commands) {
        fmt::print(to, "  {:<28}{}\n", command.usage, command.summary);
    }
    fmt::print(
        to, "\nTo begin: cordon new scenario NAME, and then cordon run NAME.yaml.\n"
            "For a command's options: cordon COMMAND --help. For the version: cordon --version.\n"
            "For the folder that holds its headers and libraries: cordon --prefix.\n"
            "Exit status: 0 done; 1 some row failed; 2 the input was refused.\n");
}

int dispatch(std::vector<std::string> arguments) {
    if (arguments.empty()) {
        print_help(stderr);
        return exit_refused;
    }
    const std::string first = arguments.front();
    arguments.erase(arguments.begin());
    if (first == "--help" || first == "-h" || first == "help") {
        if (!arguments.empty()) {
            return dispatch({arguments.front(), "--help"});
        }
        print_help(stdout);
        return exit_done;
    }
    if (first == "--version") {
        fmt::print("cordon {} (plugin ABI {}, {})\n", cordon_version(), CORDON_ABI_VERSION,
                   instruction_set_name(best_instruction_set()));
        return exit_done;
    }
    if (first == "--prefix") {
        fmt::print("{}\n", installation_prefix().string());
        return exit_done;
    }
    if (first == probe_flag && arguments.size() == 1) {
        return probe_here(arguments.front());
    }
    std::vector<std::string> names;
    for (const Command& command : commands) {
        if (names.emplace_back(command.name()) == first) {
            CommandLine line(command.usage, command.summary, std::move(arguments));
            return command.perform(line);
        }
    }
    throw InputError({}, "there is no command " + in_quotes(first),
                     first.ends_with(".yaml") ? "To run a scenario: cordon run " + first
                                              : suggest(first, names) + " See: cordon --help");
}

/// Output may go to a file on NFS, which reports a full quota only when a descriptor is closed.
bool flush_output() {
    if (std::fflush(stdout) != 0) {
        return false;
    }
    const int copy = dup(STDOUT_FILENO);
    return copy < 0 || close(copy) == 0;
}

} // namespace
} // namespace cordon

int main(int argc, char** argv) {
    using namespace cordon;
    // A limit on the size of files then shows as an error in writing, as a full disk does.
    std::signal(SIGXFSZ, SIG_IGN);
    explain_crashes();
    try {
        const LimitScope scope(limits_from_environment());
        const int status = dispatch({argv + 1, argv + argc});
        if (!flush_output()) {
            throw std::runtime_error("cannot write to standard output");
        }
        return status;
    } catch (const HelpShown&) {
        return exit_done;
    } catch (const InputError& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return exit_refused;
    } catch (const std::bad_alloc&) {
        std::fputs("cordon: out of memory\n  Make the study smaller, or split it with --shard.\n",
                   stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "cordon: %s\n", error.what());
    }
    return exit_failed;
}
