#include "study/analyses/analysis.hpp"

#include "core/text.hpp"
#include "plugin/abi_reading.hpp"
#include "scenario/blueprint.hpp"
#include "study/inputs/cell_limit.hpp"
#include "table/formula.hpp"
#include "table/stack.hpp"

#include <cordon/abi/shortlist.h>
#include <cordon/sdk/rows.hpp>

namespace cordon {
namespace {

/// Gives `table` the columns of its group, whose values are in `row` of `keys`.
void label(Table& table, const std::vector<Column>& keys, std::size_t row) {
    const std::vector<std::size_t> repeated(table.rows(), row);
    std::ptrdiff_t place = 0;
    for (const Column& key : keys) {
        const auto own = std::ranges::find(table.columns, key.name, &Column::name);
        if (own == table.columns.end()) {
            Column cells = key.select(repeated);
            cells.role = Role::none;
            table.columns.insert(table.columns.begin() + place++, std::move(cells));
            continue;
        }
        // A row that the plugin made up, such as a cell with no feasible choice, lacks them.
        for (std::size_t at = 0; own->type == key.type && at < own->size(); ++at) {
            if (own->is_empty(at) && key.is_text()) {
                own->texts[at] = key.texts[row];
            } else if (own->is_empty(at)) {
                own->numbers[at] = key.numbers[row];
            }
        }
    }
}

} // namespace

const Node& input_of(const AnalysisRequest& request, const Block& block) {
    const bool has_own =
        std::ranges::any_of(block.plugin().settings, [](const SettingInfo& setting) {
            return setting.name == "from" && setting.type == Type::table && setting.fallback;
        });
    return has_own && request.host_keys.find("from") == nullptr ? *block.resolved().find("from")
                                                                : request.from;
}

Analysis::Analysis(Context& context, const Settings& scenario, const AnalysisRequest& request)
    : request_(request), block_(block_of(request, context.registry, scenario.calendar())),
      from_(input_of(request, block_)), environment_(context.environment(scenario)) {
    context.provenance.add_plugin(block_.plugin());
}

Node Analysis::resolved() const {
    Node node = block_.resolved();
    if (request_.host_keys.find("from") != nullptr) {
        node.erase("from");
    }
    node.items.insert(node.items.end(), request_.host_keys.items.begin(),
                      request_.host_keys.items.end());
    return node;
}

std::shared_ptr<const Table> Analysis::outside_input() const {
    return from().is_map() ? environment_.read_table(from()) : nullptr;
}

void Analysis::start(OwnTables own_tables) {
    Environment environment = environment_;
    environment.read_table = [own = std::move(own_tables),
                              usual = environment_.read_table](const Node& setting) {
        const Table* table = own(setting);
        return table != nullptr ? std::make_shared<const Table>(*table) : usual(setting);
    };
    instance_ = std::make_unique<Instance>(block_, environment);
}

std::vector<Analysis::Rows> Analysis::groups(const Table& input, std::vector<Column>& keys,
                                             bool row_by_row) const {
    const auto cells = [&](const Node& formula) {
        const FormulaResult result = evaluate_formula(formula.text, formula.where, input);
        if (row_by_row && result.reads_other_rows) {
            formula.refuse(in_quotes(formula.text) + " needs every row at once");
        }
        return result.cells(input.rows());
    };
    Rows rows(input.rows());
    std::iota(rows.begin(), rows.end(), std::size_t{0});
    for (const Node& condition : request_.conditions) {
        const Column holds = cells(condition);
        if (holds.type != ColumnType::boolean) {
            condition.refuse(in_quotes(condition.text) + " is not a condition",
                             "Compare it with something, as in: deaths > 0");
        }
        std::erase_if(rows, [&](std::size_t row) { return holds.numbers[row] != 1; });
    }
    if (request_.by.empty()) {
        return {std::move(rows)};
    }
    check_cells(cells_in(input.rows(), request_.by.size()), request_.by.front().where,
                "the groups' keys are", "Group by fewer columns.");
    std::vector<Column> kept_keys;
    kept_keys.reserve(request_.by.size());
    keys.reserve(request_.by.size());
    for (const Node& key : request_.by) {
        kept_keys.push_back(keys.emplace_back(cells(key)).select(rows));
    }
    std::vector<Rows> groups = group_rows(kept_keys, rows.size());
    for (Rows& group : groups) {
        std::ranges::transform(group, group.begin(), [&](std::size_t at) { return rows[at]; });
    }
    return groups;
}

std::vector<Table> Analysis::run(const Table& input) {
    std::vector<Column> keys;
    std::vector<Rows> parts = groups(input, keys, false);
    const bool no_groups = parts.empty();
    if (no_groups) {
        parts.emplace_back(); // The plugin still has to say which columns its table has.
    }
    if (parts.front().empty() && input.rows() > 0 && environment_.notes != nullptr) {
        environment_.notes->warn(block_.path() + ": no row of " +
                                 (from().is_map() ? "the input" : in_quotes(from().text)) +
                                 " meets the condition under \"where\".");
    }
    std::vector<Table> tables;
    for (const Rows& rows : parts) {
        std::vector<Table> made = rows.size() == input.rows()
                                      ? instance_->analyze(input)
                                      : instance_->analyze(input.select(rows));
        for (Table& table : made) {
            table.name = &table == &made.front() ? name() : name() + '_' + table.name;
            if (no_groups) {
                table = table.select({});
            }
            label(table, keys, rows.empty() ? 0 : rows.front());
            const auto same = std::ranges::find(tables, table.name, &Table::name);
            if (same == tables.end()) {
                tables.push_back(std::move(table));
            } else {
                stack(*same, table);
                // A table that is no longer than its input is bounded by that.
                if (same->rows() > input.rows()) {
                    check_cells(cells_in(*same), request_.where,
                                "table " + in_quotes(same->name) + " is", "Make fewer groups.");
                }
            }
        }
    }
    return tables;
}

void Analysis::shortlist(const Table& input, std::vector<bool>& keep) {
    const cordon_instance& functions = instance_->functions();
    const auto* offer = static_cast<const cordon_shortlist*>(
        functions.extension != nullptr
            ? functions.extension(functions.self, CORDON_EXTENSION_SHORTLIST)
            : nullptr);
    const auto mark = offer != nullptr ? read_struct(offer, offer->size).shortlist : nullptr;
    if (mark == nullptr) {
        throw InputError(block_.where(), block_.plugin().label() + " needs every row at once");
    }
    std::vector<Column> keys;
    std::vector<Rows> parts = groups(input, keys, true);
    parts.resize(std::max<std::size_t>(parts.size(), 1));
    for (const Rows& rows : parts) {
        std::vector<std::uint8_t> marks(rows.size());
        const cordon_status status =
            mark(functions.self, detail::TableView(input.select(rows)).get(), marks.data());
        if (status == CORDON_REFUSED) {
            instance_->throw_error();
        }
        if (status != CORDON_OK) {
            throw PluginFailure(instance_->take_failure());
        }
        for (std::size_t at = 0; at < rows.size(); ++at) {
            // A group's first row holds its place among the groups.
            keep[rows[at]] = keep[rows[at]] || marks[at] != 0 || at == 0;
        }
    }
}

} // namespace cordon
