// The outermost stage of a simulation with results by group. Inside it they are columns like any
// other, so that every stage works on them. It moves them to long tables, with a row a group.
#pragma once

#include "study/stages/stage.hpp"

namespace cordon {

/// `inner` itself if there is nothing by group.
StagePtr add_group_tables(const Simulation& simulation, StagePtr inner);

} // namespace cordon
