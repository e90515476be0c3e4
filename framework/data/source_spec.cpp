#include "data/source_spec.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "data/gazetteer.hpp"
#include "data/series_names.hpp"

#include <algorithm>
#include <set>

namespace cordon::data {
namespace {

using Use = SourceKey::Use;

std::vector<SourceKey> declare_keys() {
    const std::vector<std::string> fills{"missing", "zero", "interpolate", "previous"};
    std::vector<std::string> layout_ids;
    for (const Layout& layout : layouts()) {
        layout_ids.emplace_back(layout.id);
    }
    return {
        {"file", Use::any_table, "A CSV file, packed or not, an xlsx workbook, or a pattern."},
        {"scenario", Use::any_table, "Another scenario, which is run for one of its tables."},
        {"table", Use::any_table, "Which table of that scenario; by default, results."},
        {"set", Use::any_table, "Paths in that scenario, and the values to give them."},
        {"sheet", Use::any_table, "The sheet of a workbook, or the file in a zip archive."},
        {"encoding", Use::any_table, "A code page other than Windows-1252."},
        {"delimiter", Use::any_table, "The character between cells, or tab or space."},
        {"decimal", Use::any_table, "The mark before decimals.", {"point", "comma"}},
        {"date_order", Use::any_table, "How to read 03/04/20.", {"dmy", "mdy", "ymd"}},
        {"header_row", Use::any_table, "The line that holds the columns' names, or 0 for none."},
        {"weeks", Use::any_table, "How weeks are numbered.", {"iso", "mmwr"}},
        {"missing", Use::any_table, "Further spellings of an empty cell."},
        {"fill_down", Use::any_table, "The columns in which an empty cell repeats the one above."},
        {"columns", Use::any_table, "New names for columns, as {NAME: HEADER}."},
        {"where", Use::any_table, "The rows to keep, as {COLUMN: VALUE or a list}."},
        {"keep", Use::any_table, "The only series or columns to take."},
        {"layout", Use::data_only, "The layout, if it is not to be recognised.", layout_ids},
        {"series", Use::data_only, "What the cells are, where the header does not say."},
        {"suffix", Use::data_only, "Text to put after the name of each series."},
        {"region", Use::data_only, "The region of a file that has no column for it."},
        {"within", Use::data_only,
         "The country of the file's regions; world if they are countries."},
        {"total", Use::data_only, "Adds up the file's regions, as one region of this name."},
        {"period", Use::data_only, "The days to take from this source, as {from, to}."},
        {"empty", Use::data_only, "What an empty cell becomes.", fills},
        {"absent", Use::data_only, "What a day with no row becomes.", fills},
        {"negative",
         Use::data_only,
         "What a negative daily count becomes.",
         {"keep", "zero", "missing", "refuse"}},
        {"weekly",
         Use::data_only,
         "Whether a date ends or starts its week, or is a mere reading.",
         {"ending", "starting", "keep"}},
        {"covers",
         Use::data_only,
         "The days that a row's count covers.",
         {"since_previous", "month", "day"}},
        {"readings", Use::data_only, "The columns that are levels or rates, and never divided."},
        {"cumulative", Use::data_only,
         "The columns that are running totals; each gives new_COLUMN."},
        {"duplicates",
         Use::data_only,
         "What to do with several rows on one day. In a line list, count them.",
         {"refuse", "sum", "last", "count"}},
        {"corrections", Use::data_only, "Cells to replace, each as {region, date, SERIES: VALUE}."},
    };
}

/// The choices of a key are declared in the order of its enumeration.
template <class Choice>
std::optional<Choice> choice(const Node& source, const char* key) {
    const Node* node = source.find(key);
    if (node == nullptr) {
        return std::nullopt;
    }
    return static_cast<Choice>(
        node->as_choice(std::ranges::find(source_keys(), key, &SourceKey::name)->choices));
}

std::string text(const Node& source, const char* key) {
    const Node* node = source.find(key);
    return node != nullptr ? node->as_text() : "";
}

ReadOptions read_options(const SourceSpec& spec) {
    const Node& node = spec.node;
    ReadOptions options{.sheet = text(node, "sheet"), .encoding = text(node, "encoding")};
    if (const Node* given = node.find("delimiter")) {
        const std::string word = lower(given->as_text());
        const std::string delimiter = word == "tab" ? "\t" : word == "space" ? " " : given->text;
        if (delimiter.size() != 1 || delimiter.find_first_of("\"\r\n") == 0 || delimiter[0] == 0) {
            given->refuse("this cannot be a delimiter",
                          "Write one sign in quotes, such as \";\", or tab or space.");
        }
        options.delimiter = delimiter[0];
    }
    if (const auto index = choice<std::size_t>(node, "decimal")) {
        options.decimal = *index == 0 ? '.' : ',';
    }
    if (const auto index = choice<std::size_t>(node, "date_order")) {
        options.date_order = static_cast<DateOrder>(*index + 1);
    }
    if (const Node* row = node.find("header_row")) {
        options.header_row = static_cast<std::size_t>(row->as_integer(0, 1'000'000));
        options.has_header = options.header_row > 0;
    }
    if (const auto index = choice<std::size_t>(node, "weeks")) {
        options.weeks = static_cast<WeekSystem>(*index + 1);
    }
    for (const Node& spelling : spec.list("missing")) {
        options.missing.push_back(spelling.as_text());
    }
    for (const Node& column : spec.list("fill_down")) {
        if (std::ranges::count(options.fill_down, column.as_text()) == 0) {
            options.fill_down.push_back(column.text);
        }
    }
    return options;
}

std::string read_within(const Node& source) {
    const std::string name = text(source, "within");
    if (name.empty() || lower(name) == "world") {
        return lower(name);
    }
    const KnownPlace* country = look_up_country(name);
    if (country == nullptr) {
        source.find("within")->refuse(
            in_quotes(name) + " is not a country that Cordon knows",
            "Write its English name or ISO code, or \"world\" if the regions are countries.");
    }
    return std::string(country->code);
}

void check_origin(const Node& node) {
    if ((node.find("file") == nullptr) == (node.find("scenario") == nullptr)) {
        node.refuse("a source needs either \"file\" or \"scenario\"",
                    "Write {file: cases.csv}, or {scenario: other.yaml, table: results}.");
    }
    for (const char* key : {"table", "set"}) {
        if (const Node* item = node.find(key); item != nullptr && node.find("file") != nullptr) {
            item->refuse_key(in_quotes(key) + " goes with \"scenario\", not with \"file\"",
                             "To choose a sheet of a workbook, write \"sheet\".");
        }
    }
    for (const char* key : {"sheet", "encoding", "delimiter", "decimal", "date_order", "header_row",
                            "missing", "fill_down"}) {
        if (const Node* item = node.find(key); item != nullptr && node.find("file") == nullptr) {
            item->refuse_key(in_quotes(key) + " goes with \"file\", not with \"scenario\"",
                             "Take it out. To choose a table of the scenario, write \"table\".");
        }
    }
}

} // namespace

std::span<const SourceKey> source_keys() {
    static const std::vector<SourceKey> keys = declare_keys();
    return keys;
}

SourceSpec SourceSpec::parse(const Node& node, Use use, std::span<const std::string> own_keys) {
    SourceSpec spec{node.is_scalar() ? Node::map(node.where) : node};
    if (node.is_scalar()) {
        spec.node.put("file", node);
    }
    std::vector<std::string> allowed(own_keys.begin(), own_keys.end());
    for (const SourceKey& key : source_keys()) {
        if (key.use <= use) {
            allowed.push_back(key.name);
        }
    }
    const Node& map = spec.node;
    map.allow_keys("a source", allowed);
    check_origin(map);
    spec.read = read_options(spec);
    if (use == Use::any_table) {
        return spec;
    }
    if (const auto index = choice<std::size_t>(map, "layout")) {
        spec.layout = &layouts()[*index];
    }
    spec.series = text(map, "series");
    if (is_key_column(spec.series)) {
        map.find("series")->refuse("a series cannot be called " + in_quotes(spec.series),
                                   "Say what the cells count, such as deaths.");
    }
    spec.suffix = text(map, "suffix");
    spec.region = text(map, "region");
    spec.within = read_within(map);
    spec.total = text(map, "total");
    if (const Node* period = map.find("period")) {
        spec.period = Period::parse(*period);
    }
    spec.empty = choice<Fill>(map, "empty").value_or(spec.empty);
    spec.absent = choice<Fill>(map, "absent").value_or(spec.absent);
    spec.negative = choice<NegativeRule>(map, "negative").value_or(spec.negative);
    spec.weekly = choice<WeeklyRule>(map, "weekly");
    spec.covers = choice<CoversRule>(map, "covers");
    const bool agree =
        spec.weekly == WeeklyRule::ending && spec.covers == CoversRule::since_previous;
    if (spec.covers && spec.weekly.value_or(WeeklyRule::keep) != WeeklyRule::keep && !agree) {
        map.find("covers")->refuse_key(R"("weekly" and "covers" give a count different days)",
                                       "Take one of them out.");
    }
    spec.duplicates = choice<DuplicateRule>(map, "duplicates").value_or(spec.duplicates);
    return spec;
}

std::span<const Node> SourceSpec::list(std::string_view key) const {
    const Node* item = node.find(key);
    return item != nullptr ? item->as_list() : std::span<const Node>{};
}

std::span<const Node> SourceSpec::map(std::string_view key) const {
    const Node* item = node.find(key);
    return item != nullptr ? item->as_map() : std::span<const Node>{};
}

Period Period::parse(const Node& node) {
    Period period{.where = node.where};
    node.allow_keys("a period", {"from", "to"});
    for (const auto& [key, end] : {std::pair{"from", &period.from}, {"to", &period.to}}) {
        const Node* item = node.find(key);
        if (item == nullptr || item->is_empty()) {
            continue;
        }
        const bool is_dated = !parse_decimal(item->as_text());
        if (period.is_dated.value_or(is_dated) != is_dated) {
            item->refuse("one end of this period is a date and the other a number");
        }
        *end = is_dated ? item->as_date() : item->as_number();
        period.is_dated = is_dated;
        period.where = item->where;
    }
    if (period.from > period.to) {
        throw InputError(period.where, "this period ends before it starts",
                         "\"from\" is its first day and \"to\" its last.");
    }
    return period;
}

void Period::check_against(bool data_is_dated) const {
    if (is_dated.value_or(data_is_dated) != data_is_dated) {
        throw InputError(where,
                         data_is_dated ? "the data have dates, but this period is in numbered days"
                                       : "the data have numbered days, but this period is in dates",
                         data_is_dated ? "Write a date, such as 2020-03-17."
                                       : "Write a number from the column \"day\".");
    }
}

std::vector<Region> parse_regions(const Node& node) {
    std::vector<Region> regions;
    std::set<std::string> labels;
    for (const Node& item : node.as_list()) {
        for (const Node& entry : item.is_map() ? item.as_map() : std::span(&item, 1)) {
            const std::string& label = item.is_map() ? entry.key : entry.as_text();
            if (!labels.insert(label).second) {
                entry.refuse("region " + in_quotes(label) + " is listed twice", "Take one out.");
            }
            regions.emplace_back(label, entry.as_text(), entry.where);
        }
    }
    return regions;
}

} // namespace cordon::data
