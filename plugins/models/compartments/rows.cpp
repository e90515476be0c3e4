#include "models/compartments/rows.hpp"

#include "methods/model_hints.hpp"
#include "models/compartments/algebra.hpp"
#include "models/compartments/warnings.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace cordon::compartments {
namespace {

class RowWriter {
public:
    RowWriter(const Setup& setup, const Description& model, Terms& terms, Equations& equations,
              Layout& layout)
        : setup_(setup), model_(model), dimensions_(model.dimensions), terms_(terms),
          equations_(equations), layout_(layout),
          detail_(setup["trace_groups"].boolean() ? 0 : untraced),
          unit_(setup["unit"].given() ? brief(setup["unit"].text(), setup["unit"]) : "") {}

    std::vector<Term> write() {
        for (std::size_t index = 0; index < dimensions_.size(); ++index) {
            layout_.shapes.dimensions.push_back(
                {dimensions_[index].name, dimensions_[index].labels});
        }
        layout_.shapes.takes_one_lane = true;
        layout_.states.reserve(model_.state_count);
        std::vector<Variable> peaks;
        for (std::size_t index = 0; index < model_.compartments.size(); ++index) {
            const Variable whole = add_compartment(index);
            const std::string& name = whole.name;
            const std::string& title = whole.title.empty() ? name : whole.title;
            layout_.metrics.push_back(
                {"final_" + name, title + " at the end", whole.unit, 0, "final(" + name + ')'});
            if ((whole.flags & counts_infected) != 0) {
                peaks.push_back(
                    {"peak_" + name, title + " at the peak", whole.unit, 0, "max(" + name + ')'});
            }
        }
        layout_.metrics.insert(layout_.metrics.end(), peaks.begin(), peaks.end());
        for (const Definition& output : model_.outputs) {
            add_definition(output, true);
        }
        for (const Definition& parameter : model_.parameters) {
            add_definition(parameter, false);
        }
        for (const Value& item : setup_["series"].items()) {
            add_definition({item.key(), {item.path(), std::nullopt, item.key()}}, false);
        }
        for (const Value& item : setup_["titles"].items()) {
            if (!model_.symbols.contains(item.key())) {
                item.refuse("the model has nothing named " + quote(item.key()),
                            "Titles are for its compartments, parameters, outputs and controls.");
            }
        }
        add_hints();
        return outputs_;
    }

private:
    using List = RowShapes::List;

    /// Adds a row like `whole` for each cell of `shape`.
    void add_cells(std::vector<Variable>& rows, const Variable& whole, Axes shape,
                   const std::string& suffix = {}) {
        for (std::size_t cell = 0, count = dimensions_.cells(shape); cell < count; ++cell) {
            const Slice slice = dimensions_.slice_of(shape, cell);
            rows.push_back({dimensions_.name(whole.name, slice) + suffix,
                            dimensions_.title(whole.title, slice), whole.unit, whole.flags});
        }
    }

    void add_output(const Variable& whole, Term term, Axes shape) {
        budget_.spend("", dimensions_.cells(shape));
        add_cells(layout_.outputs, whole, shape);
        outputs_.push_back(terms_.spread(term, shape));
    }

    /// Returns the row with the bare name: the state itself, or else the total of its parts.
    Variable add_compartment(std::size_t index) {
        const Compartment& compartment = model_.compartments[index];
        const std::string& name = compartment.name;
        const Axes all = dimensions_.all();
        Variable whole{name, title_of(setup_, name), unit_, compartment.roles};
        const std::uint32_t unread = equations_.drives_flows(name) ? 0 : tally;
        if (all == 0 && compartment.stages == 1) {
            layout_.states.emplace_back(whole).flags |= unread;
            return whole;
        }
        for (std::size_t stage = 0; stage < compartment.stages; ++stage) {
            if (all != 0) {
                layout_.shapes.arrays.push_back(
                    {name, List::states, all, compartment.row(stage), true});
            }
            if (compartment.stages == 1) {
                add_cells(layout_.states, {name, whole.title, unit_, detail_ | unread}, all);
            } else {
                add_cells(layout_.states, {name, "", unit_, untraced}, all,
                          ".stage" + std::to_string(stage + 1));
            }
        }
        const Term size = equations_.transport().size({index});
        if (all != 0 && compartment.stages > 1 && detail_ == 0) {
            add_output({name, whole.title, unit_}, size, all);
        }
        add_output(whole, terms_.total(size, all), 0);
        return whole;
    }

    /// A value that differs by label has no row of its bare name: a total of rates would mislead.
    void add_definition(const Definition& definition, bool traced) {
        const std::string& name = definition.name;
        const Entry& entry = definition.entry;
        const bool is_population = find_label(name, population_names_).has_value();
        // The host knows a parameter by its path already, and its cells by the array.
        if (!traced && entry.parameter) {
            if (entry.shape != 0) {
                layout_.shapes.arrays.push_back(
                    {name, List::parameters, entry.shape, *entry.parameter, is_population});
            }
            return;
        }
        const Reading reading = equations_.value(entry, {});
        const std::size_t first = layout_.outputs.size();
        const std::uint32_t shown = reading.shape != 0 ? detail_ : 0;
        const std::uint32_t flags =
            (traced ? shown : untraced) | (reading.changes ? 0 : unchanging);
        add_output({name, title_of(setup_, name), "", flags}, reading.term, reading.shape);
        if (reading.shape != 0) {
            layout_.shapes.arrays.push_back({name, List::outputs, reading.shape, first,
                                             is_population || counts_people(reading.term)});
        }
    }

    void add_hints() {
        const auto add = [&](std::string_view hint, const std::string& name, Term term) {
            add_output({std::string(hint) + name, "", "", untraced | unchanging},
                       terms_.pick(term, dimensions_.slice_of(dimensions_.all(), 0)), 0);
        };
        for (const Event& event : model_.events) {
            if (event.day) {
                add(model_hints::event_time, event.name, equations_.value(*event.day, {}).term);
            }
        }
        for (std::size_t index = 0; index < model_.compartments.size(); ++index) {
            if (model_.compartments[index].stages == 1) {
                continue;
            }
            Factors rate = staged_exit_factors(model_, terms_, equations_, index);
            const auto changing = std::erase_if(
                rate, [&](const Factor& factor) { return terms_[factor.first].traits.changes; });
            if (changing == 1 && !rate.empty()) {
                add(model_hints::exit_rate, model_.compartments[index].name,
                    product_of(rate, terms_));
            }
        }
    }

    /// Whether it is made of compartments and flows, by sums and by factors that all cells share.
    bool counts_people(Term term) {
        using enum Terms::Kind;
        if (const auto known = counting_.find(term); known != counting_.end()) {
            return known->second;
        }
        const Terms::Node& node = terms_[term];
        const auto scales = [&](std::size_t side) {
            return terms_.shape(node[side]) == 0 && !terms_[node[side]].traits.reads_state &&
                   counts_people(node[1 - side]);
        };
        const bool adds = node.kind == sum || node.kind == difference || node.kind == total ||
                          node.kind == pick || node.kind == place;
        const bool result = node.is_input(state_bank) || term == terms_.constant(0) ||
                            std::ranges::count(equations_.amounts(), term) > 0 ||
                            (node.kind == product && (scales(0) || scales(1))) ||
                            (adds && std::ranges::all_of(node.operands, [&](Term part) {
                                 return counts_people(part);
                             }));
        return counting_[term] = result;
    }

    const Setup& setup_;
    const Description& model_;
    const Dimensions& dimensions_;
    Terms& terms_;
    Equations& equations_;
    Layout& layout_;
    std::uint32_t detail_;
    std::string unit_;
    std::vector<std::string> population_names_{"N", "pop", "population", "people", "size"};
    Budget budget_;
    std::map<Term, bool> counting_;
    std::vector<Term> outputs_;
};

} // namespace

std::vector<Term> declare_rows(const Setup& setup, const Description& model, Terms& terms,
                               Equations& equations, Layout& layout) {
    return RowWriter(setup, model, terms, equations, layout).write();
}

} // namespace cordon::compartments
