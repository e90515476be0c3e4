// A model's compiled routines, and the memory that they keep for each run.
#pragma once

#include "models/compartments/description.hpp"
#include "models/compartments/equations.hpp"
#include "models/compartments/events.hpp"
#include "models/compartments/guards.hpp"
#include "models/compartments/solved.hpp"
#include "models/compartments/transitions.hpp"

#include <cordon/sdk/flow_table.hpp>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cordon::compartments {

class Machine {
public:
    Machine(const Setup& setup, Layout& layout);
    Machine(const Machine&) = delete;
    Machine& operator=(const Machine&) = delete;

    void start(const Lane& lane) const;
    double update(const Lane& lane) const;
    void derivatives(const Batch& batch) const { run(advance_, batch); }
    void outputs(const Batch& batch) const { run(outputs_, batch); }
    void indicators(const Batch& batch) const {
        run(watch_, batch);
        latches_.indicate(batch);
    }
    std::string explain(const Lane& lane, std::uint32_t symptom, std::size_t row) const;
    const std::vector<std::string>& unread_names() const { return unread_; }
    bool has_events() const { return !events_.empty(); }
    const char* fire(const Lane& lane, EventSink sink) const;
    FlowTable flow_table() const;
    void rates(const Batch& batch) const {
        table_rows_.empty() ? run(table_rates_, batch) : gather_rates(batch);
    }

private:
    /// A routine of the program, and what must be solved for before it runs.
    struct Routine {
        int number = 0;
        std::size_t rows = 0;
        bool reads_guards = false;
        std::vector<std::size_t> solved{};
    };
    struct CompiledEvent {
        Occurrence occurrence;
        Routine condition{};
        Routine values{};
    };
    struct CompiledQueue {
        Allotter allotter;
        Routine inputs;
    };

    void run(const Routine& routine, const Batch& batch) const {
        Banks banks = banks_of(batch);
        if (routine.reads_guards || !routine.solved.empty()) [[unlikely]] {
            return solve_and_run(routine, banks, batch.lanes, batch.out);
        }
        program_.run(routine.number, batch.lanes, banks.data(), batch.out);
    }
    /// Out of line, so that other models pay nothing for them.
    [[gnu::noinline]] void solve_and_run(const Routine& routine, Banks& banks, std::size_t lanes,
                                         double* out) const;
    [[gnu::noinline]] void gather_rates(const Batch& batch) const;
    /// On what `one_lane_` has loaded.
    Rows<const double> run_one(const Routine& routine) const;
    void solve(const Routine& routine, Banks& banks, std::size_t lanes) const;

    Routine compile(std::span<const Term> terms) const;
    void compile_start();
    /// Puts the stored terms into memory, and returns the compartments' sizes on day 0.
    Rows<const double> run_start(const Lane& lane) const;
    double fingerprint(const Lane& lane) const;
    /// The states on day 0, with the parameters as they are written.
    std::vector<double> written_start() const;
    bool holds_shares(const std::vector<bool>& holds_people) const;
    void question_contacts() const;
    void load(const Lane& lane) const;
    void settle(const Lane& lane) const;

    Setup setup_;
    const Layout& layout_;
    Description model_;
    Program program_;
    mutable Terms terms_;
    mutable Equations equations_;
    std::vector<Transition> transitions_;
    Latches latches_;
    Routine advance_; ///< Writes the derivatives, or a daily model's next states.
    Routine outputs_;
    Routine watch_;
    Routine start_; ///< Writes the compartments, and then the stored terms.
    std::vector<std::size_t> stored_rows_;
    std::size_t fingerprint_row_ = 0; ///< Tells from which parameters those were computed.
    std::vector<double> neutral_controls_;
    std::vector<std::string> unread_;
    mutable std::vector<CompiledEvent> events_;
    mutable std::vector<CompiledQueue> queues_;
    mutable std::optional<Routine> rates_; ///< Of the transitions, compiled when first needed.
    mutable bool by_chance_ = false;       ///< Whether the host has asked for `flow_table`.
    mutable Routine table_rates_;
    /// For each item of that table, its row of `table_rates_`. Empty if they are in that order.
    mutable std::vector<std::size_t> table_rows_;
    mutable Guards guards_;
    mutable Solver solver_;
    mutable std::vector<double> guard_values_;
    mutable std::vector<double> solved_;
    mutable std::vector<double> gathered_;
    mutable OneLane one_lane_;
};

} // namespace cordon::compartments
