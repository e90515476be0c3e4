// Finds in a user's file one series to fit, and the settings under which it is read.
#pragma once

#include "data/file_stack.hpp"
#include "data/reporting.hpp"
#include "document/node.hpp"

#include <string>
#include <vector>

namespace cordon {

/// What the user has said. Empty text and NaN leave the choice to the survey.
struct SurveyRequest {
    Node source; ///< As it will stand under `data`.
    std::string region;
    std::string column;
    double population;
};

struct Survey : SurveyRequest {
    bool is_dated = true;
    bool is_level = false; ///< The column holds the people ill at a time, and not new events.
    std::vector<data::Report> reports{};
    /// Sentences on all that neither the user nor the file has settled.
    std::vector<std::string> assumptions{};
    /// The keys of `source` whose values are guesses that nothing in the file supports.
    std::vector<std::string> guessed_keys{};
};

/// Fills in the request. `region` stays empty if the file has only one, and `population` NaN if
/// the file does not give it. Throws InputError, with the flag that would settle the doubt.
Survey survey_file(const data::SourceFiles& files, SurveyRequest request);

} // namespace cordon
