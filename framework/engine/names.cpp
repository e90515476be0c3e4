#include "engine/names.hpp"

#include "core/text.hpp"
#include "plugin/model_extensions.hpp"

#include <algorithm>
#include <bit>

namespace cordon {
namespace {

Bank bank_of(RowShapes::List list) {
    constexpr std::array banks{Bank::parameters, Bank::states, Bank::controls, Bank::outputs};
    return banks.at(static_cast<std::size_t>(list));
}

/// Calls `visit(row)` for each row of a list but those in arrays over several dimensions.
template <class Visit>
void for_named_rows(const Layout& model, RowShapes::List list, Visit visit) {
    std::vector<bool> skipped(rows_of(model, list).size());
    for (const RowShapes::Array& array : model.shapes.arrays) {
        if (array.rows == list && std::popcount(array.dimensions) > 1) {
            std::fill_n(skipped.begin() + static_cast<std::ptrdiff_t>(array.first),
                        model.shapes.cells(array.dimensions), true);
        }
    }
    for (std::size_t row = 0; row < skipped.size(); ++row) {
        if (!skipped[row]) {
            visit(row);
        }
    }
}

} // namespace

Names::Names(const System& system) : system_(system) {
    add_model();
    exact_.try_emplace("t", Address{Bank::time, 0});
    for (std::size_t row = system.model().inputs.size(); row < system.inputs().size(); ++row) {
        exact_.try_emplace(system.inputs()[row].name, Address{Bank::parameters, row});
    }
    for (std::size_t row = system.parameter_row(); row < system.horizon_row(); ++row) {
        scenario_.emplace(system.inputs()[row].name, row);
    }
    for (std::span<const Part> rest = system.policies(); !rest.empty();) {
        const std::size_t copies = system.dimensions().cells(rest.front().group.axes);
        add_policy(rest.first(copies));
        rest = rest.subspan(copies);
    }
}

void Names::add_short(const std::string& name, Address address) {
    if (const auto [entry, added] = short_.try_emplace(name, address); !added) {
        entry->second.reset();
    }
}

void Names::add_model() {
    using enum RowShapes::List;
    const Layout& model = system_.model().layout();
    for (const RowShapes::List list : {states, controls, outputs, parameters}) {
        for_named_rows(model, list, [&](std::size_t row) {
            exact_.try_emplace(rows_of(model, list)[row].name, Address{bank_of(list), row});
        });
    }
    for_named_rows(model, parameters, [&](std::size_t row) {
        exact_.try_emplace(system_.inputs()[row].name, Address{Bank::parameters, row});
        // A parameter inside a map, as "parameters.beta", answers to "beta" and "model.beta".
        const std::string& name = model.parameters[row].name;
        if (const std::size_t dot = name.find('.');
            dot != std::string::npos && name.front() != ScenarioValues::borrowed_mark) {
            add_short(name.substr(dot + 1), {Bank::parameters, row});
            add_short("model." + name.substr(dot + 1), {Bank::parameters, row});
        }
    });
    for (const RowShapes::Array& array : model.shapes.arrays) {
        const auto [entry, added] = array_names_.try_emplace(array.name, arrays_.size());
        if (added) {
            arrays_.push_back({array.name, bank_of(array.rows), array.dimensions, array.counts,
                               rows_of(model, array.rows)[array.first]});
        }
        arrays_[entry->second.value_or(0)].rows.push_back(array.first);
    }
}

/// `copies` are the parts of one policy: one, or one for each label.
void Names::add_policy(std::span<const Part> copies) {
    const Part& first = copies.front();
    const std::string path = first.block().path() + '.';
    const std::vector<Variable>& outputs = first.layout().outputs;
    if (first.group.axes == 0) {
        for (std::size_t row = 0; row < outputs.size(); ++row) {
            const Address address{Bank::outputs, first.first.outputs + row};
            exact_.try_emplace(path + outputs[row].name, address);
            add_short(outputs[row].name, address);
        }
        return;
    }
    // Only what the copies have in common makes an array.
    const auto add = [&](std::vector<Variable> Layout::* list, std::size_t row, Bank bank) {
        const Variable& like = (first.layout().*list)[row];
        NamedArray array{path + like.name, bank, first.group.axes, false, like, {}, true};
        for (const Part& copy : copies) {
            const std::vector<Variable>& own = copy.layout().*list;
            if (row >= own.size() || own[row].name != like.name) {
                return false;
            }
            array.rows.push_back(bank == Bank::outputs ? copy.first.outputs + row
                                                       : copy.inputs[row]);
        }
        array_names_.try_emplace(array.name, arrays_.size());
        arrays_.push_back(std::move(array));
        return true;
    };
    for (std::size_t row = 0; row < outputs.size(); ++row) {
        if (add(&Layout::outputs, row, Bank::outputs) && !exact_.contains(outputs[row].name)) {
            const auto [entry, added] =
                array_names_.try_emplace(outputs[row].name, arrays_.size() - 1);
            if (!added && entry->second && arrays_[*entry->second].is_scattered) {
                entry->second.reset();
            }
        }
    }
    for (std::size_t row = 0; row < first.inputs.size(); ++row) {
        if (!exact_.contains(path + first.layout().parameters[row].name)) {
            add(&Layout::parameters, row, Bank::parameters);
        }
    }
}

std::optional<Meaning> Names::find_scenarios(const std::string& path) const {
    const auto row = scenario_.find(path);
    if (row == scenario_.end()) {
        return std::nullopt;
    }
    found_.insert(row->second);
    return Meaning{{Bank::parameters, row->second}};
}

std::optional<Meaning> Names::find_array(const Expression& expression, const Syntax& name,
                                         const Group& around, bool of_parameters) const {
    const std::string_view text = name.name;
    std::size_t end = text.size();
    while (end != std::string_view::npos && end > 0 &&
           !array_names_.contains(text.substr(0, end))) {
        end = text.rfind('.', end - 1);
    }
    const auto entry = array_names_.find(text.substr(0, end));
    if (entry == array_names_.end() || !entry->second) {
        return std::nullopt;
    }
    const NamedArray& array = arrays_[*entry->second];
    // A row of the very name comes first, but for a total that the viewpoint narrows, or that the
    // host adds up for less than a call for all the outputs.
    const bool is_bare = end == text.size();
    const bool overrides =
        is_bare && ((around.axes & array.axes) != 0 || array.bank == Bank::states);
    const bool is_short = !overrides && short_.contains(name.name);
    if ((array.bank == Bank::parameters) != of_parameters ||
        (!overrides && exact_.contains(name.name)) || (is_short && (of_parameters || is_bare))) {
        return std::nullopt;
    }
    try {
        const Group named = system_.dimensions().read_labels(
            is_bare ? "" : text.substr(end + 1), array.axes, {},
            [&](const std::string& cause, const std::string& remedy) {
                expression.refuse(name, cause, remedy);
            });
        return Meaning{
            {array.bank, array.rows.front()}, &array, named.and_also(around).within(array.axes)};
    } catch (const InputError&) {
        // I.old is the state, though "initial.I.old" answers to that too. I.others is the
        // parameter.
        if (!is_short) {
            throw;
        }
        return std::nullopt;
    }
}

std::optional<Meaning> Names::find(const Expression& expression, const Syntax& written,
                                   const Viewpoint& viewpoint) const {
    const std::string& name = written.name;
    if (const auto meaning = find_scenarios(name)) {
        return meaning;
    }
    for (const std::string_view word : split(name, '.')) {
        if (!read_.contains(word)) {
            read_.emplace(word);
        }
    }
    if (const auto meaning = find_array(expression, written, viewpoint.group, false)) {
        return meaning;
    }
    const auto own = exact_.find(viewpoint.owner.block().path_of(name));
    const bool is_models = &viewpoint.owner == &system_.model();
    if (const auto meaning = own == exact_.end() || is_models
                                 ? find_array(expression, written, viewpoint.group, true)
                                 : std::nullopt) {
        return meaning;
    }
    const auto exact = exact_.find(name);
    if (exact != exact_.end() && (exact->second.bank != Bank::parameters || own == exact_.end())) {
        return Meaning{exact->second};
    }
    if (own != exact_.end()) {
        return Meaning{own->second};
    }
    if (const auto abridged = short_.find(name); abridged != short_.end()) {
        return abridged->second ? std::optional(Meaning{*abridged->second}) : std::nullopt;
    }
    const std::vector<Input>& inputs = system_.inputs();
    const auto cell =
        name.starts_with("model.") ? std::ranges::find(inputs, name, &Input::name) : inputs.end();
    return cell != inputs.end()
               ? Meaning{{Bank::parameters, static_cast<std::size_t>(cell - inputs.begin())}}
               : find_scenarios("parameters." + name);
}

Graph Names::new_graph() const {
    Graph graph;
    for (std::size_t dimension = 0; dimension < system_.dimensions().size(); ++dimension) {
        graph.add_dimension(system_.dimensions()[dimension].labels.size());
    }
    return graph;
}

Term Names::read(Graph& graph, const Meaning& meaning, std::size_t bank) const {
    if (meaning.array == nullptr) {
        return graph.input(bank, meaning.address.row);
    }
    const NamedArray& array = *meaning.array;
    const Dimensions& dimensions = system_.dimensions();
    const Group& group = meaning.group;
    std::optional<Term> total;
    const auto add = [&](Term term) {
        total = total ? graph.apply(Operation::add, *total, term) : term;
    };
    if (array.is_scattered) {
        for (const Group& one : dimensions.groups(meaning.open(), group)) {
            add(graph.input(bank, array.rows[dimensions.cell(one, array.axes)]));
        }
        return total.value_or(0);
    }
    const std::size_t cell = dimensions.cell(group, group.axes);
    for (const std::size_t first : array.rows) {
        add(meaning.open() == 0 ? graph.input(bank, first + cell)
                                : graph.sum(graph.input(bank, first, array.axes), meaning.open()));
    }
    return meaning.open() == 0 || group.axes == 0 ? total.value_or(0)
                                                  : graph.pick(total.value_or(0), group.axes, cell);
}

std::vector<std::string> Names::all() const {
    std::vector<std::string> changing;
    std::vector<std::string> fixed;
    for (const auto& [name, address] : exact_) {
        if (name.find(ScenarioValues::borrowed_mark) == std::string::npos) {
            (address.bank == Bank::parameters ? fixed : changing).push_back(name);
        }
    }
    for (const NamedArray& array : arrays_) {
        if (!exact_.contains(array.name)) {
            (array.bank == Bank::parameters ? fixed : changing).push_back(array.name);
        }
    }
    for (const auto& [path, row] : scenario_) {
        fixed.push_back(path.substr(path.find('.') + 1));
    }
    changing.insert(changing.end(), fixed.begin(), fixed.end());
    return changing;
}

} // namespace cordon
