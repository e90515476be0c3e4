#include "plugin/block.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "document/yaml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace cordon {
namespace {

std::string see(const Plugin& plugin) { return "See: cordon plugins " + plugin.id; }

void relocate(Node& node, const Location& where) {
    node.where = node.key_where = where;
    for (Node& item : node.items) {
        relocate(item, where);
    }
}

Node default_of(const SettingInfo& setting, const Location& where) {
    const bool scalar = setting.is_single_text() ||
                        (setting.shape == Shape::one && parse_number(*setting.fallback));
    Node node = scalar ? Node::scalar(*setting.fallback)
                       : parse_yaml({"the default of " + setting.name, *setting.fallback});
    relocate(node, where);
    return node;
}

/// The name may be one of the user's own, inside a setting that is a map.
std::string suggest_setting(const std::string& name, std::span<const std::string> names,
                            const Node& block) {
    for (const Node& setting : block.items) {
        if (match_name(setting.key, names) && setting.find(name) != nullptr) {
            return "Did you mean " + in_quotes(setting.key + '.' + name) + '?';
        }
    }
    return suggest(name, names);
}

/// A plugin's own setting of such a name keeps its meaning.
std::vector<std::string> host_keys(const Plugin& plugin) {
    std::vector<std::string> keys;
    for (const char* key : {"each", "every"}) {
        if (plugin.kind == PluginKind::policy &&
            std::ranges::count(plugin.settings, key, &SettingInfo::name) == 0) {
            keys.emplace_back(key);
        }
    }
    return keys;
}

/// The block with its keys spelt as declared, in their order, and with the defaults filled in.
Node resolve(const Plugin& plugin, const Node& id, const Node& block) {
    std::vector<std::string> names;
    names.reserve(plugin.settings.size());
    for (const SettingInfo& setting : plugin.settings) {
        names.push_back(setting.name);
    }
    std::ranges::copy(host_keys(plugin), std::back_inserter(names));
    std::vector<const Node*> given(names.size());
    for (const Node& item : block.items) {
        if (&item == &id) {
            continue;
        }
        const auto index = match_name(item.key, names);
        if (!index) {
            item.refuse_key(
                fmt::format("{} has no parameter {}", plugin.label(), in_quotes(item.key)),
                suggest_setting(item.key, names, block) + ' ' + see(plugin));
        }
        if (std::exchange(given[*index], &item) != nullptr) {
            item.refuse_key(in_quotes(names[*index]) + " is given twice", "Keep one of them.");
        }
    }
    Node resolved = Node::map(id.where);
    resolved.put("plugin", Node::scalar(plugin.id, id.where));
    for (std::size_t index = 0; index < names.size(); ++index) {
        const Node* const item = given[index];
        const SettingInfo* const setting =
            index < plugin.settings.size() ? &plugin.settings[index] : nullptr;
        if (item != nullptr && !(item->is_empty() && item->text == "null")) {
            resolved.items.push_back(*item);
        } else if (setting != nullptr && setting->fallback) {
            resolved.items.push_back(default_of(*setting, id.where));
        } else if (setting != nullptr && setting->required) {
            id.refuse(fmt::format("{} needs {}", plugin.label(), in_quotes(setting->name)),
                      fmt::format("{}: {}. {}", setting->name, setting->help, see(plugin)));
        } else {
            continue;
        }
        resolved.items.back().key = names[index];
    }
    return resolved;
}

/// Builds the values that cross the ABI, with the type that each setting declares.
class Converter {
public:
    /// Gives the value of a setting that is written as an expression, or NaN if that must wait.
    using Compute = std::function<double(const std::string& setting, const Node& text)>;

    Converter(Block::Settings& store, const Calendar& calendar, Compute compute)
        : store_(store), calendar_(calendar), compute_(std::move(compute)) {}

    void convert(const Plugin& plugin) {
        cordon_value& root = add(CORDON_VALUE_MAP, "", "");
        std::vector<const cordon_value*>& items = store_.lists.emplace_back();
        for (const SettingInfo& setting : plugin.settings) {
            const auto node = std::ranges::find(store_.resolved.items, setting.name, &Node::key);
            items.push_back(node != store_.resolved.items.end()
                                ? &whole(setting, *node)
                                : &add(CORDON_VALUE_NONE, setting.name, setting.name));
        }
        root.items = items.data();
        root.item_count = items.size();
    }

private:
    cordon_value& whole(const SettingInfo& setting, const Node& node) {
        const auto each = [&](const Node& item, const std::string& path) -> cordon_value& {
            return single(setting, item, path);
        };
        if (setting.shape == Shape::one) {
            return each(node, setting.name);
        }
        if (node.is_empty()) {
            node.refuse(in_quotes(node.key) + " has no value", "Give it one, or remove the key.");
        }
        return setting.shape == Shape::list ? several(false, node, node.as_list(), node.key, each)
                                            : several(true, node, node.as_map(), node.key, each);
    }

    template <class Each>
    cordon_value& several(bool is_map, const Node& node, std::span<const Node> nodes,
                          const std::string& path, Each each) {
        cordon_value& value = add(is_map ? CORDON_VALUE_MAP : CORDON_VALUE_LIST, node.key, path);
        std::vector<const cordon_value*>& items = store_.lists.emplace_back();
        for (const Node& item : nodes) {
            items.push_back(
                &each(item, path + '.' + (is_map ? item.key : std::to_string(items.size()))));
        }
        value.items = items.data();
        value.item_count = items.size();
        return value;
    }

    cordon_value& single(const SettingInfo& setting, const Node& node, const std::string& path) {
        const auto number = [&](double value) -> cordon_value& {
            check_range(setting.range, value, path, node.where);
            return scalar(CORDON_VALUE_NUMBER, node, path, value);
        };
        constexpr std::int64_t largest = std::int64_t{1} << 53;
        const bool is_day = setting.type == Type::day || setting.type == Type::date;
        if ((is_day || setting.type == Type::number || setting.type == Type::integer) && compute_ &&
            is_formula(node, is_day)) {
            store_.has_formulas = true;
            const double value = compute_(path, node);
            if (std::isnan(value)) {
                return scalar(CORDON_VALUE_NUMBER, node, path, value);
            }
            if (setting.type == Type::integer) {
                Node whole = node;
                whole.text = to_text(value);
                whole.as_integer(-largest, largest);
            }
            return number(value);
        }
        switch (setting.type) {
        case Type::number: return number(node.as_number());
        case Type::integer: return number(static_cast<double>(node.as_integer(-largest, largest)));
        case Type::day: return number(node.as_day(calendar_));
        case Type::boolean:
            return scalar(CORDON_VALUE_BOOLEAN, node, path, node.as_boolean() ? 1 : 0);
        case Type::date:
            return parse_decimal(node.text) ? number(node.as_number())
                                            : scalar(CORDON_VALUE_DATE, node, path, node.as_date());
        case Type::text:
        case Type::expression: {
            cordon_value& value = scalar(CORDON_VALUE_TEXT, node, path, missing);
            value.text = setting.choices.empty()
                             ? node.as_text().c_str()
                             : setting.choices[node.as_choice(setting.choices)].c_str();
            return value;
        }
        case Type::table:
        case Type::any: break;
        }
        return untyped(node, path);
    }

    cordon_value& untyped(const Node& node, const std::string& path) {
        if (node.is_list() || node.is_map()) {
            return several(node.is_map(), node, node.items, path,
                           [&](const Node& item, const std::string& inner) -> cordon_value& {
                               return untyped(item, inner);
                           });
        }
        if (node.is_empty()) {
            return add(CORDON_VALUE_NONE, node.key, path);
        }
        if (const auto number = parse_number(node.text)) {
            return scalar(CORDON_VALUE_NUMBER, node, path, *number);
        }
        if (const auto date = parse_iso_date(node.text)) {
            return scalar(CORDON_VALUE_DATE, node, path, *date);
        }
        const bool truth =
            !node.quoted && (lower(node.text) == "true" || lower(node.text) == "false");
        return truth ? scalar(CORDON_VALUE_BOOLEAN, node, path, node.as_boolean() ? 1 : 0)
                     : scalar(CORDON_VALUE_TEXT, node, path, missing);
    }

    cordon_value& scalar(std::uint32_t kind, const Node& node, const std::string& path,
                         double number) {
        cordon_value& value = add(kind, node.key, path);
        value.text = node.text.c_str();
        value.number = number;
        return value;
    }

    cordon_value& add(std::uint32_t kind, const std::string& key, const std::string& path) {
        const char* const kept_key = store_.texts.emplace_back(key).c_str();
        const char* const kept_path = store_.texts.emplace_back(path).c_str();
        return store_.values.emplace_back(
            cordon_value{sizeof(cordon_value), kind, kept_key, kept_path, "", missing, nullptr, 0});
    }

    Block::Settings& store_;
    Calendar calendar_;
    Compute compute_;
};

double compute_later(const std::string& /*setting*/, const Node& /*text*/) { return missing; }

} // namespace

Block::Block(const Registry& registry, const Node& node, std::string path,
             std::initializer_list<PluginKind> kinds, const Calendar& calendar, Formulas formulas)
    : path_(std::move(path)) {
    const Node& id = node.is_scalar() ? node : node.at("plugin", "ID (see: cordon plugins)");
    plugin_ = &registry.find(id, kinds);
    auto settings = std::make_shared<Settings>();
    settings->resolved = resolve(*plugin_, id, node);
    settings_ = settings;
    if (each() == nullptr) {
        Converter(*settings, calendar, formulas == Formulas::allowed ? compute_later : nullptr)
            .convert(*plugin_);
    }
}

Block Block::with(Node resolved, std::map<std::string, std::string> paths,
                  const Calendar& calendar) const {
    Block block = *this;
    auto settings = std::make_shared<Settings>();
    settings->resolved = std::move(resolved);
    settings->paths = std::move(paths);
    Converter(*settings, calendar, compute_later).convert(*plugin_);
    block.settings_ = std::move(settings);
    return block;
}

const Node* Block::host_key(const std::string& name) const {
    return std::ranges::count(host_keys(*plugin_), name) > 0 ? resolved().find(name) : nullptr;
}

std::string Block::path_of(std::string_view setting) const {
    const std::size_t dot = std::min(setting.find('.'), setting.size());
    const auto moved = settings_->paths.find(std::string(setting.substr(0, dot)));
    return moved == settings_->paths.end()
               ? fmt::format("{}.{}", path_, setting)
               : fmt::format("{}.{}{}", path_, moved->second, setting.substr(dot));
}

Block Block::computed(ScenarioValues& values, const Calendar& calendar) const {
    Block block = *this;
    if (settings_->has_formulas) {
        auto settings = std::make_shared<Settings>();
        settings->resolved = resolved();
        settings->paths = settings_->paths;
        Converter(*settings, calendar, [&](const std::string& setting, const Node& text) {
            return values.evaluate(path_of(setting), text);
        }).convert(*plugin_);
        block.settings_ = std::move(settings);
    }
    return block;
}

const Location& Block::where(std::string_view setting) const {
    for (;;) {
        if (const Node* node = find_path(resolved(), setting)) {
            return node->where;
        }
        const std::size_t dot = setting.rfind('.');
        setting = setting.substr(0, dot == std::string_view::npos ? 0 : dot);
    }
}

bool Block::is_written(std::string_view setting) const {
    // A default has the place of the plugin's id.
    const Location& own = where(setting);
    return own.source != where().source || own.line != where().line || own.column != where().column;
}

void check_range(const Range& range, double value, const std::string& name, const Location& where) {
    if (in_range(range, value)) {
        return;
    }
    const bool percentage = range.maximum == 1 && value > 1 && value <= 100;
    throw InputError(
        where,
        fmt::format("{} must be {}, not {}", in_quotes(name), describe(range), to_text(value)),
        percentage ? fmt::format("For a percentage, write {}%.", to_text(value))
                   : "Choose a value in that range.");
}

} // namespace cordon
