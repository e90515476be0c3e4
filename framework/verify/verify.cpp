#include "verify/verify.hpp"

#include "core/text.hpp"
#include "document/path.hpp"
#include "document/yaml.hpp"
#include "study/study.hpp"
#include "verify/examination.hpp"
#include "verify/stand_ins.hpp"

#include <cordon/sdk/date.hpp>

#include <fmt/format.h>

namespace cordon::verify {
namespace {

constexpr const char* unknown_extension = "org.cordon.no-such-extension/1";

std::string complaint(const Request& request, const std::string& fault) {
    return InputError(Location::in_file(request.library.string()), fault).what();
}

void check_descriptor(const Plugin& plugin) {
    if (plugin.summary.empty() || plugin.version.empty()) {
        throw Breach("the descriptor has no summary or no version");
    }
    for (const SettingInfo& setting : plugin.settings) {
        if (setting.help.empty()) {
            throw Breach("the setting " + in_quotes(setting.name) + " has no help");
        }
    }
    if (plugin.extension(unknown_extension) != nullptr) {
        throw Breach("the descriptor answers to an extension that does not exist");
    }
}

void check_id(const Request& request, const Plugin& plugin) {
    const Registry others(request.neighbours, probe_through(request.isolate));
    for (const Plugin& other : others.plugins()) {
        if (other.id == plugin.id && !other.shipped &&
            !std::filesystem::equivalent(other.file, plugin.file)) {
            throw Breach(fmt::format("duplicate id: {} is also claimed by {}", in_quotes(plugin.id),
                                     other.file.string()));
        }
    }
}

Block block_of(const Request& request, const Registry& registry, const Plugin& plugin) {
    Node node = stand_in_block(plugin);
    for (const Assignment& setting : request.settings) {
        set_path(node, setting.path, setting.value, setting.where);
    }
    for (const SettingInfo& setting : plugin.settings) {
        if (setting.required && node.find(setting.name) == nullptr) {
            throw Obstacle(fmt::format("{} has no default.\nGive it with --set {}=VALUE.",
                                       in_quotes(setting.name), setting.name));
        }
    }
    try {
        return {registry, node, plugin.id, {}, Calendar{first_date}};
    } catch (const InputError& error) {
        if (!request.settings.empty()) {
            throw;
        }
        throw Breach("a default is wrong: " + error.cause());
    }
}

void check_creation(const Request& request, const Block& block, const Environment& environment) {
    try {
        const Instance instance(block, environment);
        const cordon_instance& functions = instance.functions();
        if (functions.extension != nullptr &&
            functions.extension(functions.self, unknown_extension) != nullptr) {
            throw Breach("the instance answers to an extension that does not exist");
        }
    } catch (const PluginFault& fault) {
        throw Breach(fault.cause());
    } catch (const InputError& error) {
        if (!request.settings.empty()) {
            throw;
        }
        throw Obstacle(error.cause() + "\nGive it settings that it takes, with --set KEY=VALUE.");
    }
}

/// Only a whole run shows a metric that names nothing, or a state that turns negative.
void check_run(Context& context, Node scenario, const Block& block) {
    scenario.put("model", block.resolved());
    if (Instance(block, context.environment(Settings(scenario))).layout().horizon <= 0) {
        scenario.put("horizon", Node::scalar("100"));
    }
    try {
        if (const Result result = run_in_memory(context, Scenario(scenario), Baseline::none);
            result.failed_rows > 0) {
            throw Breach(result.first_error);
        }
    } catch (const InputError& error) {
        throw Breach(error.cause());
    }
}

void examine(const Request& request, const Examination& exam) {
    std::optional<Registry> registry;
    exam.rule("the library loads", [&] {
        if (!registry.emplace(std::span(&request.library, 1)).problems().empty()) {
            throw InputError(registry->problems().front());
        }
    });
    const Plugin& plugin = registry->plugins().front();
    exam.rule(fmt::format("it describes itself, as the {} {}", kind_name(plugin.kind),
                          in_quotes(plugin.id)),
              [&] { check_descriptor(plugin); });
    exam.rule("no other plugin has its id", [&] { check_id(request, plugin); });

    Context context = make_context(*registry, 1, request.data_dir);
    const Node scenario =
        parse_yaml({"cordon verify", "{cordon: 1, start_date: " + format_date(first_date) + "}"});
    const Environment environment = context.environment(Settings(scenario));
    std::optional<Block> block;
    exam.rule("it makes an instance", [&] {
        block = block_of(request, *registry, plugin);
        exam.entering("create or destroy");
        check_creation(request, *block, environment);
    });
    if (plugin.kind == PluginKind::analysis || plugin.kind == PluginKind::statistical_model) {
        examine_tables(exam, *block, environment, request.input.value_or(stand_in_table()));
    } else {
        examine_lanes(exam, *block, environment);
    }
    if (plugin.kind == PluginKind::dynamic_model) {
        exam.rule("it runs to its horizon", [&] { check_run(context, scenario, *block); });
    }
    exam.entering("its unloading");
}

} // namespace

std::vector<Finding> verify_library(const Request& request) {
    const ChildEnd end = request.isolate(request.seconds, [&](const Tell& tell) {
        const Examination exam(tell);
        try {
            examine(request, exam);
        } catch (const Obstacle& obstacle) {
            exam.conclude(Verdict::skipped, obstacle.what());
        } catch (const InputError& error) {
            exam.conclude(Verdict::refused, error.what());
        } catch (const std::exception& error) {
            exam.conclude(Verdict::failed, complaint(request, error.what()));
        }
    });

    std::vector<Finding> findings;
    std::string rule;
    std::string function;
    for (const std::string& message : end.messages) {
        if (message.front() == starts_rule) {
            rule = message.substr(1);
            function.clear();
        } else if (message.front() == enters_function) {
            function = message.substr(1);
        } else {
            findings.push_back({std::exchange(rule, "it starts and ends cleanly"),
                                static_cast<Verdict>(message.front() - '0'), message.substr(1)});
        }
    }
    if (!end.accident.empty()) {
        const std::string place = function.empty() ? "" : " in " + function;
        findings.push_back(
            {rule, Verdict::failed,
             complaint(request, "the library " + end.accident +
                                    (findings.empty() ? " as it was loaded" : place))});
    }
    return findings;
}

} // namespace cordon::verify
