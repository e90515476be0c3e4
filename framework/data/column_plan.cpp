#include "data/column_plan.hpp"

#include "core/text.hpp"
#include "data/gazetteer.hpp"
#include "data/row_filter.hpp"
#include "data/series_names.hpp"
#include "table/date_text.hpp"

#include <algorithm>
#include <set>

namespace cordon::data {
namespace {

constexpr std::string_view date_headers =
    "date|dates|dateRep|date_reported|report_date|datum|fecha|data|week_ending|year_week";
constexpr std::string_view day_headers = "day|jour|days|time|t";

bool is_date(const std::string& cell) { return scan_date(cell) || parse_numbered_date(cell); }

/// Fills in a plan, taking each column for one purpose only.
class Planner {
public:
    Planner(const Records& records, const SourceSpec& spec)
        : records_(records), header_(records.header()), spec_(spec), taken_(header_.size()) {
        plan_.layout = spec.layout != nullptr ? spec.layout : &recognise_layout(header_);
    }

    ColumnPlan plan(const std::string& title, const std::string& default_series) {
        apply_renames();
        find_time();
        find_place();
        for (const std::string_view unused : plan_.layout->unused) {
            take(unused);
        }
        find_values();
        name_series();
        if (plan_.time && plan_.values.empty()) {
            apply_series_setting(title);
        }
        if (!plan_.values.empty() && !plan_.values_name_column) {
            name_values(title, default_series);
        }
        std::erase_if(plan_.series, [&](const auto& named) { return !is_kept(spec_, named.name); });
        return plan_;
    }

private:
    std::optional<std::size_t> take(std::string_view alternatives) {
        for (const std::string_view name : split(alternatives, '|')) {
            if (const auto index = find_column(name, header_); index && !taken_[*index]) {
                taken_[*index] = true;
                return index;
            }
        }
        return std::nullopt;
    }

    /// By its header, or by the name that the layout gives it.
    std::size_t mapped_column(const Node& entry) const {
        for (const auto& [name, headers] : plan_.layout->series) {
            if (const auto index = find_column(headers, header_); index && name == entry.text) {
                return *index;
            }
        }
        return require_column(entry.as_text(), entry.where, header_, records_.file());
    }

    void apply_renames() {
        for (const Node& entry : spec_.map("columns")) {
            const std::size_t column = mapped_column(entry);
            const std::string name = fold_header(entry.key);
            taken_[column] = true;
            if (name == "date" || name == "day") {
                plan_.time = column;
                plan_.time_may_be_numbered = name == "day";
            } else if (name == "region") {
                plan_.place = {column};
            } else {
                plan_.series.push_back({standard_name(entry.key), column});
            }
        }
    }

    void find_time() {
        plan_.time = plan_.time ? plan_.time : take(date_headers);
        if (!plan_.time) {
            plan_.time = take(day_headers);
            plan_.time_may_be_numbered = true;
        }
    }

    void find_place() {
        const Layout& layout = *plan_.layout;
        if (!plan_.place.empty()) {
            return;
        }
        for (const std::string_view level : layout.place) {
            if (const auto column = take(level)) {
                plan_.place.push_back(*column);
            }
        }
        plan_.country_code = take(layout.country_code);
        plan_.part_code = take(layout.part_code);
        if (plan_.place.empty() && plan_.country_code) {
            plan_.place = {*plan_.country_code};
        }
    }

    /// Finds the shapes in which the header does not name the series.
    void find_values() {
        if (plan_.time) {
            if (find_column("value", header_)) {
                plan_.values_name_column = take("series|variable|indicator|metric|measure");
            }
            if (const auto value = plan_.values_name_column ? take("value") : std::nullopt) {
                plan_.values = {*value};
            }
            return;
        }
        for (std::size_t column = 0; column < header_.size(); ++column) {
            if (is_date(header_[column])) {
                plan_.values.push_back(column);
                taken_[column] = true;
            }
        }
        plan_.shape = plan_.values.empty() ? Shape::row_a_place : Shape::column_a_day;
        if (plan_.shape == Shape::column_a_day) {
            plan_.values_name_column = take("series|variable|indicator|metric|measure");
            if (plan_.place.empty() && !taken_[0]) {
                plan_.place = {0};
                taken_[0] = true;
            }
        } else if (plan_.place.empty()) {
            throw InputError(records_.locate_header(), "there is no column of dates",
                             "Call it \"date\", or \"day\" if days are numbered; or name it with "
                             "\"columns: {date: HEADER}\".\n" +
                                 suggest("", header_));
        }
    }

    void name_series() {
        std::set<std::string> renamed;
        for (const ColumnPlan::Named& named : plan_.series) {
            renamed.insert(fold_header(named.name));
        }
        for (const auto& [name, headers] : plan_.layout->series) {
            if (const auto column = take(headers); column && !renamed.contains(fold_header(name))) {
                plan_.series.push_back({std::string(name), *column});
            }
        }
        std::set<std::string> names;
        for (std::size_t column = 0; column < header_.size(); ++column) {
            const std::string name = standard_name(header_[column]);
            if (taken_[column] || name.empty() || is_key_column(name) ||
                renamed.contains(fold_header(name))) {
                continue;
            }
            if (!names.insert(name).second && is_kept(spec_, name)) {
                throw InputError(records_.locate_header(),
                                 "two columns are called " + in_quotes(name),
                                 "Rename one. If this row is not the header, set \"header_row\".");
            }
            plan_.series.push_back({name, column});
        }
    }

    /// With dates down the side, `series` names the one column, or those of all the places.
    void apply_series_setting(const std::string& title) {
        const auto is_place = [](const ColumnPlan::Named& named) {
            return named.name.size() > 3 && !look_up(named.name).empty();
        };
        const std::string name = standard_name(spec_.series);
        const auto is_named = [&](const auto& named) {
            return fold_header(named.name) == fold_header(name);
        };
        const auto is_standard = [](const auto& named) { return is_standard_series(named.name); };
        const bool of_places =
            2 * std::ranges::count_if(plan_.series, is_place) > std::ssize(plan_.series);
        if (name.empty() ? !of_places || !plan_.place.empty() || series_in_title(title).empty()
                         : std::ranges::any_of(plan_.series, is_named)) {
            return;
        }
        if (plan_.series.size() == 1 && !of_places) {
            plan_.series[0].name = name;
        } else if (plan_.place.empty() && std::ranges::none_of(plan_.series, is_standard)) {
            plan_.shape = Shape::column_a_place;
            for (const ColumnPlan::Named& named : std::exchange(plan_.series, {})) {
                plan_.values.push_back(named.column);
            }
        } else if (std::ranges::none_of(plan_.series, [&](const auto& named) {
                       return family_of(named.name) == family_of(name);
                   })) {
            spec_.node.find("series")->refuse("this does not say which column of " +
                                                  records_.file() + " is meant",
                                              "Write \"columns: {" + name + ": HEADER}\" instead.");
        }
    }

    void name_values(const std::string& title, const std::string& default_series) {
        for (const std::string& name :
             {standard_name(spec_.series), series_in_title(title), default_series}) {
            plan_.values_name = plan_.values_name.empty() ? name : plan_.values_name;
        }
        if (plan_.values_name.empty()) {
            throw InputError(records_.locate_header(),
                             "neither the header nor the name of this file says what it counts",
                             "Add \"series\" beside the file: cases or deaths for running totals, "
                             "new_cases or new_deaths for daily counts, or any other name.");
        }
    }

    const Records& records_;
    const std::vector<std::string>& header_;
    const SourceSpec& spec_;
    std::vector<bool> taken_;
    ColumnPlan plan_;
};

} // namespace

bool is_data_header(std::span<const std::string> cells, const SourceSpec& spec) {
    const auto is_mapped = [&](const Node& entry) { return find_header(entry.text, cells); };
    const auto dates = std::ranges::count_if(cells, [](auto& cell) { return !!scan_date(cell); });
    const bool is_wide = dates > 1 && 2 * dates > std::ssize(cells);
    return is_wide || find_column(date_headers, cells) || find_column("day|jour|region", cells) ||
           std::ranges::any_of(spec.map("columns"),
                               [&](auto& entry) { return !!is_mapped(entry); });
}

ColumnPlan plan_columns(const Records& records, const SourceSpec& spec, const std::string& title,
                        const std::string& default_series) {
    return Planner(records, spec).plan(title, default_series);
}

bool is_kept(const SourceSpec& spec, std::string_view series) {
    const auto wanted = spec.list("keep");
    return wanted.empty() || std::ranges::any_of(wanted, [&](const Node& name) {
               return fold_header(family_of(standard_name(name.as_text()))) ==
                      fold_header(family_of(series));
           });
}

} // namespace cordon::data
