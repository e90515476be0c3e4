#include "study/stages/stars.hpp"

#include "core/limits.hpp"
#include "core/text.hpp"
#include "document/path.hpp"
#include "study/stages/bounds.hpp"
#include "study/stages/uncertainty/draws.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cordon {
namespace {

/// Finds the items of starred paths. Some come from tables or defaults, so it takes a simulation.
class StarMatcher {
public:
    StarMatcher(Context& context, const Variant& scenario, const Needs& needs)
        : notes_(context.notes), simulation_(context, scenario, needs),
          document_(scenario.document) {
        for (const Assignment& block : simulation_.resolved()) {
            assign(document_, block);
        }
    }

    /// `visit(entry, path, item)` makes the entry of one item.
    template <class Entry, class PathOf, class Visit>
    void expand(std::vector<Entry>& entries, const Location& where, PathOf path_of, Visit visit) {
        std::set<std::optional<std::size_t>> named;
        for (const Entry& entry : entries) {
            named.insert(simulation_.find_input(path_of(entry).first));
        }
        std::vector<Entry> expanded;
        for (const Entry& entry : entries) {
            const auto [pattern, place] = path_of(entry);
            if (!has_star(pattern)) {
                expanded.push_back(entry);
                continue;
            }
            const std::vector<std::string> paths = items_of(pattern, place);
            for (std::size_t item = 0; item < paths.size(); ++item) {
                if (paths[item] == pattern ||
                    !named.contains(simulation_.input(paths[item], place))) {
                    visit(expanded.emplace_back(entry), paths[item], item);
                }
                if (expanded.size() > limits::varied.value()) {
                    throw over_limit(limits::varied, where,
                                     "with every item of " + pattern + ", this is",
                                     "Vary fewer values.");
                }
            }
        }
        entries = std::move(expanded);
    }

    std::vector<std::string> items_of(const std::string& pattern, const Location& where) const {
        std::vector<std::string> items;
        std::vector<std::string> left_out;
        std::size_t length = 0;
        for (const Input& input : simulation_.inputs()) {
            if (input.is_borrowed || !input.formula.empty() ||
                !starts_with_item(input.name, pattern, length)) {
                continue;
            }
            // A label may itself hold a dot, as "St. Louis" does.
            const bool is_whole = length == input.name.size() ||
                                  (pattern.ends_with('*') &&
                                   find_path(document_, input.name.substr(0, length)) == nullptr);
            if (is_whole) {
                items.push_back(input.name);
            }
        }
        for (const Node& block : document_.items) {
            for_each_value(block, lower(block.key), [&](const std::string& path, const Node&) {
                if (starts_with_item(path, pattern, length) && !path.ends_with(".plugin") &&
                    std::ranges::count(items, path) == 0) {
                    left_out.push_back(path);
                }
            });
        }
        if (items.empty()) {
            refuse_empty(pattern, where, left_out);
        }
        // The keys that name a table are not among its items.
        if (!left_out.empty() && find_path(document_, items.front()) != nullptr) {
            const std::size_t more = left_out.size() - 1;
            notes_.warn(fmt::format(
                "{} leaves out {}{}: it stands only for items that are plain numbers.", pattern,
                left_out.front(), more > 0 ? fmt::format(" and {} more", more) : ""));
        }
        return items;
    }

private:
    /// Whether `path` starts with an item of `pattern`. `length` is then that of the item's path.
    static bool starts_with_item(std::string_view path, std::string_view pattern,
                                 std::size_t& length) {
        const std::vector<std::string_view> wanted = split(pattern, '.');
        const std::vector<std::string_view> parts = split(path, '.');
        length = 0;
        for (std::size_t k = 0; k < wanted.size(); ++k) {
            if (k == parts.size() ||
                (wanted[k] != "*" && !equal_ignoring_case(wanted[k], parts[k]))) {
                return false;
            }
            length += parts[k].size() + (k > 0 ? 1 : 0);
        }
        return true;
    }

    [[noreturn]] void refuse_empty(const std::string& pattern, const Location& where,
                                   std::span<const std::string> deeper) const {
        const std::string above = pattern.substr(0, pattern.find(".*"));
        const std::vector<std::string_view> parts = split(pattern, '.');
        std::string remedy;
        if (std::ranges::count(parts, "*") != std::ranges::count(pattern, '*')) {
            remedy = "A * stands for a whole key or index, between dots, as in policy.levels.*";
        } else if (simulation_.find_input(above)) {
            remedy = above + " is one number. Write it as a list or by group, or drop the *.";
        } else if (!deeper.empty() && simulation_.find_input(deeper.back())) {
            remedy = "Its items hold further values. Say which, as in " + pattern +
                     deeper.back().substr(deeper.back().rfind('.'));
        } else {
            remedy = suggest(pattern, simulation_.paths());
        }
        throw InputError(where, in_quotes(pattern) + " matches no number that can vary", remedy);
    }

    Notes& notes_;
    Simulation simulation_;
    Node document_;
};

} // namespace

bool has_star(std::string_view path) { return path.find('*') != std::string_view::npos; }

Needs varied_paths(const Variant& scenario, std::span<const Assignment> by_rows) {
    Needs needs;
    if (scenario.calibrate) {
        declare_bounds(scenario.calibrate->vary, needs);
    }
    if (scenario.optimize) {
        declare_bounds(scenario.optimize->vary, needs);
    }
    if (scenario.uncertainty) {
        declare_draws(*scenario.uncertainty, needs);
    }
    needs.staged = needs.varied.size();
    needs.varied.insert(needs.varied.end(), by_rows.begin(), by_rows.end());
    return needs;
}

void expand_stars(Context& context, Variant& scenario, const std::vector<Assignment>& varied) {
    const Needs needs = varied_paths(scenario, varied);
    if (std::ranges::none_of(std::span(needs.varied).first(needs.staged), has_star,
                             &Assignment::path)) {
        return;
    }
    StarMatcher matcher(context, scenario, needs);
    const auto expand_vary = [&](std::vector<VariedPath>& vary, const Location& where) {
        matcher.expand(
            vary, where, [](const VariedPath& entry) { return std::pair(entry.path, entry.where); },
            [](VariedPath& entry, const std::string& path, std::size_t item) {
                entry.star = std::exchange(entry.path, path);
                entry.item = item;
            });
    };
    if (scenario.calibrate) {
        expand_vary(scenario.calibrate->vary, scenario.calibrate->where);
    }
    if (scenario.optimize) {
        for (const VariedPath& entry : scenario.optimize->vary) {
            if (!entry.sum.is_empty()) {
                scenario.optimize->sums.push_back(
                    {entry.path, matcher.items_of(entry.path, entry.where), entry.sum});
            }
        }
        expand_vary(scenario.optimize->vary, scenario.optimize->where);
    }
    if (scenario.uncertainty) {
        Uncertainty& uncertainty = *scenario.uncertainty;
        matcher.expand(
            uncertainty.drawn, uncertainty.where,
            [](const Distribution& law) { return std::pair(law.path(), law.where()); },
            [](Distribution& law, const std::string& path, std::size_t) { law.set_path(path); });
        uncertainty.fitted = uncertainty.fitted > 0 ? scenario.calibrate->vary.size() : 0;
    }
}

} // namespace cordon
