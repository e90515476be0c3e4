#include "report/chart/draw.hpp"
#include "report/chart/typeset.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace cordon::chart {
namespace {

/// Markup is written as escapes too, so that no text can end the element that holds the JSON.
std::string json(const std::string& text) {
    std::string quoted = "\"";
    for (const char byte : shorten(text, {}, 600)) {
        const auto code = static_cast<unsigned char>(byte);
        if (code < ' ' || std::string_view("\"\\<>&").find(byte) != std::string_view::npos) {
            quoted += fmt::format("\\u{:04x}", code);
        } else {
            quoted += byte;
        }
    }
    return quoted + '"';
}

std::string json(double value) {
    if (!std::isfinite(value)) {
        return "null";
    }
    // Counts in full, and dates with their time of day.
    const double size = std::abs(value);
    return size >= 1e5 && size < 1e9
               ? fmt::format("{:.0f}", value)
               : fmt::format("{:.{}g}", value, size >= 1e4 && size < 1e5 ? 7 : 5);
}

template <class Value>
std::string json(const std::vector<Value>& values) {
    std::string list = "[";
    for (const Value& value : values) {
        list += (list.size() > 1 ? "," : "") + json(value);
    }
    return list + ']';
}

/// Consecutive days, the commonest positions by far, are written as the first alone.
std::string positions(const std::vector<double>& values) {
    for (std::size_t index = 1; index < values.size(); ++index) {
        if (values[index] != values[index - 1] + 1) {
            return json(values);
        }
    }
    return values.empty() ? "[]" : json(values.front());
}

std::string json(const Axis& axis) {
    constexpr std::array kinds{"linear", "log", "date", "category"};
    return fmt::format(R"({{"title":{},"kind":"{}","percent":{},"categories":{}}})",
                       json(axis.title), kinds[static_cast<std::size_t>(axis.kind)], axis.percent,
                       json(axis.categories));
}

} // namespace

std::string hover_values(const Figure& figure) {
    std::string panels;
    for (const Panel& panel : figure.panels) {
        std::string all;
        for (const Series& series : panel.series) {
            if (series.is_faint) {
                continue;
            }
            all += fmt::format(
                R"({}{{"label":{},"line":{},"x":{},"y":{},"low":{},"high":{},"names":{}}})",
                all.empty() ? "" : ",", json(series.label), series.mark == Mark::line,
                positions(series.x), json(series.y), json(series.low), json(series.high),
                json(series.names));
        }
        panels +=
            fmt::format(R"({}{{"title":{},"x":{},"y":{},"series":[{}])", panels.empty() ? "" : ",",
                        json(panel.title), json(panel.x), json(panel.y), all);
        if (const Cells& cells = panel.cells; !cells.empty()) {
            panels += fmt::format(R"(,"cells":{{"shade":{},"x":{},"y":{},"values":{},"texts":{}}})",
                                  json(figure.shade), json(cells.x_edges), json(cells.y_edges),
                                  json(cells.values), json(cells.texts));
        }
        panels += '}';
    }
    return '[' + panels + ']';
}

} // namespace cordon::chart
