// The top keys of a scenario. Validation and the schema both come from this list.
#pragma once

#include <array>
#include <string_view>

namespace cordon {

inline constexpr int scenario_version = 1;

struct TopKey {
    std::string_view name;
    std::string_view help;
    bool varies = true; ///< Whether a case or a sweep may change it.
};

inline constexpr std::array top_keys{
    TopKey{"cordon", "The version of the scenario format.", false},
    TopKey{"title", "The study's name in the terminal and the report.", false},
    TopKey{"description", "A few sentences for the report's reader.", false},
    TopKey{"extends", "Another scenario to start from.", false},
    TopKey{"model", "A dynamic or statistical model."},
    TopKey{"policy", "The policy."},
    TopKey{"policies", "Several policies, by name."},
    TopKey{"objective", "What to minimise."},
    TopKey{"objectives", "Several objectives, by name, for a Pareto front."},
    TopKey{"horizon", "The length of a run in days, or its last date."},
    TopKey{"start_date", "The date of day 0."},
    TopKey{"metrics", "The columns of the results, in place of the model's own."},
    TopKey{"cases", "Variants of the scenario, as a list or a table.", false},
    TopKey{"sweep", "Paths and their values; every combination is run.", false},
    TopKey{"calibrate", "Values to adjust until targets hold, or to fit to data."},
    TopKey{"optimize", "Values to search for the least objective."},
    TopKey{"uncertainty", "Values to draw at random."},
    TopKey{"analyses", "Further tables, by name.", false},
    TopKey{"data", "Files, or other scenarios' results."},
    TopKey{"regions", "The regions of the data to use."},
    TopKey{"period", "The dates of the data to use."},
    TopKey{"solver", "How time advances."},
    TopKey{"seed", "The seed of searches and draws."},
    TopKey{"output", "Which tables are written.", false},
    TopKey{"plots", "Further figures, by name.", false},
};

} // namespace cordon
