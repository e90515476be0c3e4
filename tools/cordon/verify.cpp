#include "verify/verify.hpp"

#include "commands.hpp"
#include "core/scalar.hpp"
#include "core/text.hpp"
#include "environment.hpp"
#include "linux/child.hpp"
#include "table/reader.hpp"

#include <fmt/format.h>

namespace cordon {
namespace {

verify::Request verification_of(const CommandLine& line) {
    verify::Request request{.library = line.operands().front(),
                            .isolate = run_in_child,
                            .neighbours = plugin_path(line),
                            .data_dir = data_dir(line)};
    if (std::error_code ignored; !std::filesystem::is_regular_file(request.library, ignored)) {
        line.refuse("there is no file " + in_quotes(request.library.string()),
                    "Name the plugin's .so file, once it is built.");
    }
    request.neighbours.insert(request.neighbours.begin(), shipped_plugin_dir());
    for (const std::string& text : line.values("set")) {
        request.settings.push_back(parse_assignment(text));
    }
    if (const auto file = line.value("input")) {
        request.input = read_table(*file);
    }
    if (const auto text = line.value("time-limit")) {
        request.seconds = parse_number(*text).value_or(0);
        if (!(request.seconds > 0)) {
            line.refuse("--time-limit must be a number of seconds above 0, not " +
                        in_quotes(*text));
        }
    }
    return request;
}

} // namespace

int verify_command(CommandLine& line) {
    line.repeatable("set", "KEY=VALUE", "Replace a setting's default, as in --set r0=3");
    line.option("input", "FILE", "The table to give a statistical model or an analysis");
    line.option("time-limit", "SECONDS", "When to call it a hang (default: 30)");
    declare_plugin_path(line);
    declare_data_dir(line);
    line.parse(1, 1);
    const verify::Request request = verification_of(line);
    const std::string library = printable(request.library.string());

    using verify::Verdict;
    int status = exit_done;
    bool complete = true;
    for (const verify::Finding& finding : verify_library(request)) {
        if (finding.verdict == Verdict::passed) {
            fmt::print("ok       {}\n", finding.rule);
        } else if (finding.verdict == Verdict::skipped) {
            fmt::print("skipped  {}\n", finding.rule);
            for (const std::string_view part : split(finding.detail, '\n')) {
                fmt::print("         {}\n", printable(part));
            }
            complete = false;
        } else {
            fmt::print("FAILED   {}\n", finding.rule);
            std::fflush(stdout);
            fmt::print(stderr, "{}\n", finding.detail);
            status = finding.verdict == Verdict::refused ? exit_refused : exit_failed;
        }
    }
    if (status == exit_done) {
        fmt::print("{}: {}\n", library,
                   complete ? "ok" : "no fault so far, but the remaining rules were not tried");
    }
    return status;
}

} // namespace cordon
