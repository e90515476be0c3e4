// A model's compiled routines, and the memory that they keep for each run.
#pragma once

#include "models/compartments/description.hpp"
#include "models/compartments/equations.hpp"

#include <vector>

namespace cordon::compartments {

class Machine {
public:
    Machine(const Setup& setup, Layout& layout);

    void start(const Lane& lane) const;
    double update(const Lane& lane) const;
    void derivatives(const Batch& batch) const { run(advance_, batch); }
    void outputs(const Batch& batch) const { run(outputs_, batch); }
    void indicators(const Batch& batch) const {
        run(watch_, batch);
        latches_.indicate(batch);
    }
    std::string explain(const Lane& /*lane*/, std::uint32_t /*symptom*/,
                        std::size_t /*row*/) const {
        return {};
    }
    const std::vector<std::string>& unread_names() const { return unread_; }

private:
    /// Most studies leave the matrix alone, so the last answer is kept.
    struct RadiusStep {
        Radius radius;
        int routine;
        std::vector<double> matrix{};
        double answer = 0;
    };

    void run(int routine, const Batch& batch) const {
        program_.run(routine, batch.lanes, banks_of(batch).data(), batch.out);
    }
    void compile_start(Equations& equations);
    void note_doubts(const Setup& setup, const Equations& equations);
    void note_contacts(const Setup& setup) const;
    double radius(RadiusStep& step) const;
    void settle(const Lane& lane) const;

    const Layout& layout_;
    Description model_;
    Program program_;
    Latches latches_;
    int advance_ = 0;
    int outputs_ = 0;
    int watch_ = 0;
    int watch_one_ = 0; ///< The same again, since a routine is laid out for one width at a time.
    int start_ = 0;     ///< Writes the compartments, group by group, and then the stored terms.
    std::vector<std::size_t> stored_rows_;
    std::vector<double> neutral_controls_;
    std::vector<std::string> unread_;
    mutable std::vector<RadiusStep> radii_;
    mutable OneLane one_lane_;
};

} // namespace cordon::compartments
