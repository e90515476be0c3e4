#include "data/column_plan.hpp"

#include "core/text.hpp"
#include "data/gazetteer.hpp"
#include "data/row_filter.hpp"
#include "data/series_kinds.hpp"
#include "data/series_names.hpp"
#include "data/time_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace cordon::data {
namespace {

constexpr std::string_view case_id_headers =
    "case_id|id_case|case_number|case_no|id|record_id|uuid|patient_id|person_id|subject_id|"
    "identifier|fall_id";
constexpr std::string_view series_headers = "series|variable|indicator|metric|measure";

bool is_year(std::string_view text) {
    return text.size() == 4 && text.find_first_not_of("0123456789") == std::string_view::npos;
}

class ColumnPlanner {
public:
    ColumnPlanner(const Records& records, const SourceSpec& spec, Notes& notes)
        : records_(records), header_(records.header()), spec_(spec), notes_(notes), free_(header_) {
        plan_.layout = spec.layout != nullptr ? spec.layout : &recognise_layout(header_);
    }

    ColumnPlan plan(const std::string& title, const std::string& default_series) {
        apply_renames();
        if (plan_.time.empty()) {
            TimeColumns time = take_time_columns(records_, free_);
            plan_.time = std::move(time.columns);
            plan_.time_may_be_numbered = time.may_be_numbered;
        }
        find_place();
        for (const std::string_view unused : plan_.layout->unused) {
            free_.take(unused);
        }
        if (spec_.duplicates == DuplicateRule::count) {
            plan_line_list();
            return plan_;
        }
        find_values();
        name_series();
        if (!plan_.time.empty() && plan_.values.empty()) {
            apply_series_setting(title);
        }
        check_renamed_values();
        if (!plan_.values.empty() && !plan_.values_name_column) {
            name_values(title, default_series);
        }
        std::erase_if(plan_.series, [&](const auto& named) { return !is_kept(spec_, named.name); });
        return plan_;
    }

private:
    /// The column that an entry of `columns` names, by its header or by the layout's name for it.
    std::size_t mapped_column(const Node& entry) const {
        for (const auto& [name, headers] : plan_.layout->series) {
            if (const auto index = find_column(headers, header_); index && name == entry.text) {
                return *index;
            }
        }
        // In a file with no header, 2 will do for column2.
        if (const auto index = find_header("column" + entry.as_text(), header_);
            index && header_[0] == "column1") {
            return *index;
        }
        return require_column(entry.text, entry.where, header_, records_.file());
    }

    /// The columns that `date`, `day` or `region` names, of which there may be several.
    std::vector<std::size_t> take_listed(const Node& entry, bool may_name_year) {
        std::vector<std::size_t> columns;
        for (const Node& item : entry.as_list()) {
            if (may_name_year && is_year(item.as_text()) && !find_header(item.text, header_)) {
                plan_.year = item.text;
            } else {
                columns.push_back(free_.take(mapped_column(item)));
            }
        }
        if (columns.empty()) {
            entry.refuse("this names no column", suggest("", header_));
        }
        return columns;
    }

    void apply_renames() {
        for (const Node& entry : spec_.map("columns")) {
            const std::string name = fold_header(entry.key);
            if (name == "date" || name == "day") {
                plan_.time = take_listed(entry, entry.items.size() > 1);
                plan_.time_may_be_numbered = name == "day" && entry.items.size() <= 1;
            } else if (name == "id" && spec_.duplicates == DuplicateRule::count) {
                plan_.case_id_is_given = true;
                if (!entry.as_list().empty()) {
                    plan_.case_id = mapped_column(entry);
                }
            } else if (name == "region") {
                plan_.place = take_listed(entry, false);
                plan_.place_is_given = true;
            } else if (is_running_total(entry.as_text()) && !find_header(entry.text, header_) &&
                       plan_.layout->series.empty()) {
                plan_.renamed_values.emplace_back(entry.text, standard_name(entry.key));
                renaming_ = &entry;
            } else {
                plan_.series.push_back(
                    {standard_name(entry.key), free_.take(mapped_column(entry))});
            }
        }
    }

    void find_place() {
        const Layout& layout = *plan_.layout;
        if (plan_.place_is_given) {
            // The country is still evidence of what the names mean, and still a constant.
            const auto code = find_column(layout.country_code, header_);
            const auto country =
                code || !layout.within.empty() ? code : find_column(layout.place.front(), header_);
            plan_.country = country && free_.has(*country) ? country : std::nullopt;
        } else {
            for (const std::string_view level : layout.place) {
                if (const auto column = free_.take(level)) {
                    plan_.place.push_back(*column);
                }
            }
            plan_.country = free_.take(layout.country_code);
            plan_.alias = free_.take(layout.part_code);
            if (plan_.place.empty() && plan_.country) {
                plan_.place = {*plan_.country};
            }
        }
        // "location_name" tells that the "NA" in "location" is not Namibia.
        if (layout.is_plain() && plan_.place.size() == 1) {
            plan_.alias = find_header(header_[plan_.place[0]] + "_name", header_);
        }
    }

    /// Each row is one case, and its other columns describe that case.
    void plan_line_list() {
        if (plan_.time.empty()) {
            refuse_no_dates(records_);
        }
        if (!plan_.series.empty() || renaming_ != nullptr) {
            spec_.node.find("duplicates")
                ->refuse(
                    "this counts rows, and reads no column as a series",
                    "To add up a column of counts, write \"duplicates: sum\". To count rows under "
                    "another name, write \"series: new_deaths\", and only date, region and id in "
                    "\"columns\".");
        }
        const std::string name = spec_.series.empty() ? "new_cases" : standard_name(spec_.series);
        plan_.values_name = is_running_total(name) ? "new_" + name : name;
        if (!plan_.case_id_is_given) {
            plan_.case_id = free_.take(case_id_headers);
        }
        if (const auto counts = find_column("new_cases|cases|count|n", header_)) {
            notes_.warn(fmt::format(
                "{0}: each row was counted as one case, though there is a column {1}. If that "
                "holds counts, write \"duplicates: sum\" and \"columns: {{new_cases: {2}}}\".",
                records_.file(), in_quotes(header_[*counts]), header_[*counts]));
        }
    }

    /// Refuses `columns: {new_cases: cases}` if "cases" is neither a column nor the name of values.
    void check_renamed_values() const {
        if (renaming_ != nullptr && plan_.values.empty()) {
            mapped_column(*renaming_);
        }
    }

    /// Whether most of the remaining headers name a country or state. Those of up to three letters
    /// do not count, since "id", "no" and "age" could all be codes.
    bool has_places_across() const {
        std::ptrdiff_t lead = -std::ssize(plan_.series);
        for (std::size_t column = 0; column < header_.size(); ++column) {
            if (free_.has(column) && !header_[column].empty()) {
                lead += header_[column].size() > 3 && !look_up(header_[column]).empty() ? 1 : -1;
            }
        }
        return lead > 0;
    }

    /// Finds the shapes in which the header does not name the series.
    void find_values() {
        if (!plan_.time.empty()) {
            if (const auto value = find_column("value", header_); value && free_.has(*value)) {
                plan_.values_name_column = free_.take(series_headers);
            }
            if (const auto value = plan_.values_name_column ? free_.take("value") : std::nullopt) {
                plan_.values = {*value};
            }
            of_places_ = has_places_across();
            return;
        }
        for (std::size_t column = 0; column < header_.size(); ++column) {
            if (is_date_heading(header_[column])) {
                plan_.values.push_back(free_.take(column));
            }
        }
        plan_.shape = plan_.values.empty() ? Shape::row_a_place : Shape::column_a_day;
        if (plan_.shape == Shape::column_a_day) {
            plan_.values_name_column = free_.take(series_headers);
            if (plan_.place.empty() && free_.has(0)) {
                plan_.place = {free_.take(std::size_t{0})};
            }
        } else if (plan_.place.empty()) {
            refuse_no_dates(records_);
        }
    }

    void name_series() {
        std::set<std::string> renamed;
        for (const ColumnPlan::Named& named : plan_.series) {
            renamed.insert(fold_header(named.name));
        }
        for (const auto& [name, headers] : plan_.layout->series) {
            if (const auto column = free_.take(headers);
                column && !renamed.contains(fold_header(name))) {
                plan_.series.push_back({std::string(name), *column});
            }
        }
        std::set<std::string> names;
        for (std::size_t column = 0; column < header_.size(); ++column) {
            const std::string name = standard_name(header_[column]);
            if (!free_.has(column) || name.empty() || is_key_column(name) ||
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

    /// Applies `series` to a file with a column of dates. It renames the only other column, or, if
    /// there are several, says that each is a place and that all hold this series.
    void apply_series_setting(const std::string& title) {
        const std::string name = standard_name(spec_.series);
        const auto is_named = [&](const auto& named) {
            return fold_header(named.name) == fold_header(name);
        };
        const auto is_standard = [](const auto& named) { return is_standard_series(named.name); };
        if (name.empty() ? !of_places_ || !plan_.place.empty() || series_in_title(title).empty()
                         : std::ranges::any_of(plan_.series, is_named)) {
            return;
        }
        if (plan_.series.size() == 1 && !of_places_) {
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
        if (spec_.series.empty() && default_series.empty() && plan_.layout->is_plain()) {
            notes_.note(fmt::format("{}: its cells were taken for {}, by the name of the file. If "
                                    "they are something else, say what with \"series\".",
                                    records_.file(), plan_.values_name));
        }
    }

    const Records& records_;
    const std::vector<std::string>& header_;
    const SourceSpec& spec_;
    Notes& notes_;
    FreeColumns free_;
    bool of_places_ = false;
    const Node* renaming_ = nullptr; ///< An entry of `plan_.renamed_values`.
    ColumnPlan plan_;
};

} // namespace

std::string ColumnPlan::name_of_values(std::string_view cell) const {
    const std::string name = values_name_column ? standard_name(cell) : values_name;
    const auto renamed =
        std::ranges::find(renamed_values, name, &std::pair<std::string, std::string>::first);
    return renamed != renamed_values.end() ? renamed->second : name;
}

ColumnPlan plan_columns(const Records& records, const SourceSpec& spec, const std::string& title,
                        const std::string& default_series, Notes& notes) {
    return ColumnPlanner(records, spec, notes).plan(title, default_series);
}

bool is_kept(const SourceSpec& spec, std::string_view series) {
    const auto wanted = spec.list("keep");
    const auto family = [&](std::string_view name) {
        const bool is_derived =
            is_daily_count(name) && is_listed(spec, "cumulative", name.substr(4));
        return fold_header(is_derived ? name.substr(4) : family_of(name));
    };
    return wanted.empty() || std::ranges::any_of(wanted, [&](const Node& name) {
               return family(standard_name(name.as_text())) == family(series);
           });
}

} // namespace cordon::data
