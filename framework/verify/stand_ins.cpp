#include "verify/stand_ins.hpp"

#include <cmath>
#include <optional>

namespace cordon::verify {
namespace {

double inside(const Range& range) {
    constexpr double usual = 0.5;
    if (in_range(range, usual)) {
        return usual;
    }
    if (std::isinf(range.minimum) || std::isinf(range.maximum)) {
        return std::isinf(range.minimum) ? range.maximum - 1 : range.minimum + 1;
    }
    return (range.minimum + range.maximum) / 2;
}

std::optional<std::string> stand_in(const Plugin& plugin, const SettingInfo& setting) {
    const bool reads_tables =
        plugin.kind == PluginKind::analysis || plugin.kind == PluginKind::statistical_model;
    switch (setting.type) {
    case Type::number:
    case Type::day: return to_text(inside(setting.range));
    case Type::integer: return std::to_string(std::llround(std::ceil(inside(setting.range))));
    case Type::boolean: return "false";
    case Type::date: return "2020-04-15";
    case Type::expression: return reads_tables ? "new_cases" : "1";
    case Type::text:
        return setting.choices.empty() ? std::nullopt : std::optional(setting.choices.front());
    case Type::table:
    case Type::any: break;
    }
    return std::nullopt;
}

} // namespace

Node stand_in_block(const Plugin& plugin) {
    const Location where = Location::in_file(plugin.file.string());
    Node block = Node::map(where);
    block.put("plugin", Node::scalar(plugin.id, where));
    for (const SettingInfo& setting : plugin.settings) {
        const std::optional<std::string> text = stand_in(plugin, setting);
        // A day may default to the horizon, which only a scenario has.
        const bool needs_scenario = setting.type == Type::day && setting.fallback == "horizon";
        if ((setting.required || needs_scenario) && text && setting.shape != Shape::map) {
            block.put(setting.name, Node::scalar(*text, where));
        }
    }
    return block;
}

Table stand_in_table() {
    constexpr std::size_t days = 150;
    Column region{.name = "region", .type = ColumnType::text};
    Column date{.name = "date", .type = ColumnType::date};
    Column stringency{"stringency"};
    Column population{"population"};
    region.texts.assign(days, "Utopia");
    population.numbers.assign(days, 1e7);
    for (std::size_t day = 0; day < days; ++day) {
        date.numbers.push_back(first_date + static_cast<double>(day));
        stringency.numbers.push_back(day >= 40 && day < 100 ? 80 : 10);
    }
    Table table{"", {region, date, stringency, population}};
    for (const char* place : {"retail_and_recreation", "workplaces"}) {
        Column& mobility = table.add({std::string("mobility_") + place});
        for (const double index : stringency.numbers) {
            mobility.numbers.push_back(-index / 2);
        }
    }
    const auto add_logistic = [&](const std::string& name, double size, double peak_day) {
        Column total{name};
        Column daily{"new_" + name};
        for (std::size_t day = 0; day < days; ++day) {
            const double before = day == 0 ? 0 : total.numbers.back();
            const double delay = peak_day - static_cast<double>(day);
            total.numbers.push_back(std::round(size / (1 + std::exp(0.15 * delay))));
            daily.numbers.push_back(total.numbers.back() - before);
        }
        table.add(std::move(total));
        table.add(std::move(daily));
    };
    add_logistic("cases", 1e5, 60);
    add_logistic("deaths", 2e3, 75);
    return table;
}

} // namespace cordon::verify
