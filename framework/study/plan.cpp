#include "study/plan.hpp"

#include "core/text.hpp"
#include "study/calibrate.hpp"
#include "study/optimize/optimize.hpp"
#include "study/uncertainty/uncertainty.hpp"

#include <map>

namespace cordon {

Plan::Plan(Context& context, const Node& scenario, const std::vector<Assignment>& varied) {
    Needs needs;
    declare_calibrate(scenario, needs);
    declare_optimize(scenario, needs);
    searched_ = needs.varied.size();
    declare_uncertainty(scenario, needs);
    staged_ = needs.varied;
    needs.staged = staged_.size();
    needs.varied.insert(needs.varied.end(), varied.begin(), varied.end());
    simulation_ = std::make_unique<Simulation>(context, scenario, needs);

    const Site site{context, scenario, *simulation_};
    stage_ = add_calibrate(site, add_optimize(site, add_uncertainty(site, simulate(*simulation_))));
    simulation_->note_unread();

    std::map<std::size_t, const Assignment*> owners;
    for (const Assignment& path : staged_) {
        const auto [owner, first] =
            owners.try_emplace(simulation_->input(path.path, path.where), &path);
        if (!first) {
            throw InputError(path.where,
                             in_quotes(path.path) + " is already varied at " +
                                 owner->second->where.describe(),
                             "Let only one of calibrate, optimize and uncertainty set it.");
        }
    }
}

} // namespace cordon
