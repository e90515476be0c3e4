#include "models/compartments/rows.hpp"

#include <utility>

namespace cordon::compartments {
namespace {

class RowWriter {
public:
    RowWriter(const Setup& setup, const Description& model, Terms& terms, Equations& equations,
              Layout& layout)
        : setup_(setup), model_(model), terms_(terms), equations_(equations), layout_(layout),
          detail_(setup["trace_groups"].boolean() ? 0 : untraced),
          unit_(setup["unit"].given() ? brief(setup["unit"].text(), setup["unit"]) : "") {}

    std::vector<Term> write() {
        std::vector<Variable> peaks;
        for (const Compartment& compartment : model_.compartments) {
            const Variable whole = add_compartment(compartment);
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
            add_definition({item.key(), item.path(), {{item.path(), std::nullopt, item.key()}}},
                           false);
        }
        for (Variable& control : layout_.controls) {
            control.title = title_of(setup_, control.name, control.title);
        }
        for (const Value& item : setup_["titles"].items()) {
            if (!model_.symbols.contains(item.key())) {
                item.refuse("the model has nothing named " + quote(item.key()),
                            "Titles are for its compartments, parameters, outputs and controls.");
            }
        }
        return outputs_;
    }

private:
    /// Returns the row with the bare name: the state itself, or else the total of its parts.
    Variable add_compartment(const Compartment& compartment) {
        const std::string& name = compartment.name;
        Variable whole{name, title_of(setup_, name), unit_, compartment.roles};
        const auto add_state = [&](Variable state) {
            state.flags |= equations_.drives_flows(name) ? 0 : tally;
            layout_.states.push_back(std::move(state));
        };
        if (!model_.groups.given() && compartment.stages == 1) {
            add_state(whole);
            return whole;
        }
        Term total = terms_.constant(0);
        for (std::size_t group = 0; group < model_.groups.size(); ++group) {
            const Variable part{model_.groups.name(name, group),
                                model_.groups.title(whole.title, group), unit_, detail_};
            const Term size = equations_.size(compartment, group);
            total = terms_.combine(total, '+', size);
            if (compartment.stages == 1) {
                add_state(part);
                continue;
            }
            for (std::size_t stage = 1; stage <= compartment.stages; ++stage) {
                layout_.states.push_back(
                    {part.name + ".stage" + std::to_string(stage), "", unit_, untraced});
            }
            if (model_.groups.given()) {
                add_output(part, size);
            }
        }
        add_output(whole, total);
        return whole;
    }

    /// A value that differs by group has no bare name: a total of rates or shares would mislead.
    void add_definition(const Definition& definition, bool traced) {
        const bool by_group = equations_.value(definition, {0, true}).by_group;
        const std::string whole = title_of(setup_, definition.name);
        for (std::size_t group = 0; group < (by_group ? model_.groups.size() : 1); ++group) {
            const std::string name =
                by_group ? model_.groups.name(definition.name, group) : definition.name;
            // The host knows a parameter by its path already.
            const Entry& entry = definition.in(group);
            if (!traced && entry.parameter && entry.path == "parameters." + name) {
                continue;
            }
            const Reading reading = equations_.value(definition, {group, false});
            const std::uint32_t shown = by_group ? detail_ : 0;
            const std::string title = by_group ? model_.groups.title(whole, group) : whole;
            add_output({name, title, "", traced ? shown : untraced}, reading.term);
            // A hidden metric lets an objective or a metric use a fixed value by its bare name.
            if (!reading.changes && !name.starts_with("final_") && !name.starts_with("peak_")) {
                layout_.metrics.push_back({name, title, "", untraced, "final(`" + name + "`)"});
            }
        }
    }

    void add_output(Variable output, Term term) {
        layout_.outputs.push_back(std::move(output));
        outputs_.push_back(term);
    }

    const Setup& setup_;
    const Description& model_;
    Terms& terms_;
    Equations& equations_;
    Layout& layout_;
    std::uint32_t detail_;
    std::string unit_;
    std::vector<Term> outputs_;
};

} // namespace

std::vector<Term> declare_rows(const Setup& setup, const Description& model, Terms& terms,
                               Equations& equations, Layout& layout) {
    return RowWriter(setup, model, terms, equations, layout).write();
}

} // namespace cordon::compartments
