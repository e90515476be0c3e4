#include "engine/written_start.hpp"

#include "core/lanes.hpp"

namespace cordon {

double WrittenStart::population() {
    if (!population_) {
        start(false);
    }
    return population_.value_or(missing);
}

double WrittenStart::output(std::size_t row) {
    if (outputs_.empty()) {
        start(true);
    }
    return outputs_.at(row);
}

void WrittenStart::start(bool with_outputs) {
    const Part& model = system_.model();
    const Layout& layout = model.layout();
    const std::size_t lanes = system_.runs_alone() ? 1 : CORDON_LANE_MULTIPLE;
    LaneArray parameters;
    for (const Input& input : system_.inputs()) {
        parameters.insert(parameters.end(), lanes, input.value);
    }
    LaneArray controls;
    for (const Variable& control : layout.controls) {
        controls.insert(controls.end(), lanes, control.value);
    }
    controls.push_back(0); // Never null.
    LaneArray memory((layout.memory_count + 1) * lanes);
    LaneArray states(system_.state_count() * lanes);
    LaneArray outputs(with_outputs ? layout.outputs.size() * lanes : 0);
    const LaneArray zeros(states.size() + lanes);
    cordon_batch batch{sizeof(cordon_batch),
                       0,
                       lanes,
                       zeros.data(),
                       parameters.data(),
                       zeros.data(),
                       controls.data(),
                       memory.data()};
    const cordon_instance& functions = model.functions();
    bool is_sound =
        model.instance->invoke(functions.start, &batch, std::size_t{0}, states.data()) == CORDON_OK;
    if (is_sound && with_outputs) {
        batch.states = states.data();
        is_sound = model.instance->invoke(functions.outputs, &batch, outputs.data()) == CORDON_OK;
    }
    if (!is_sound) {
        model.instance->take_failure();
    }
    population_ = is_sound ? 0 : missing;
    for (std::size_t cell = 0; cell < states.size(); cell += lanes) {
        *population_ += states[cell];
    }
    for (std::size_t cell = 0; cell < outputs.size(); cell += lanes) {
        outputs_.push_back(is_sound ? outputs[cell] : missing);
    }
}

} // namespace cordon
