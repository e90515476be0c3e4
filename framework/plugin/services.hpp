// The host's side of the services that one instance may call.
#pragma once

#include "core/error.hpp"
#include "core/notes.hpp"
#include "expression/program_pool.hpp"
#include "plugin/block.hpp"

#include <cordon/abi/calendar.h>
#include <cordon/abi/host.h>
#include <cordon/abi/tables.h>
#include <cordon/abi/values.h>
#include <cordon/sdk/table.hpp>

#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <set>
#include <string>

namespace cordon {

/// What the host's services need from the study in which a plugin runs.
struct Environment {
    std::uint32_t instruction_set = CORDON_ISA_PORTABLE;
    double start_date = missing;
    /// The table that a setting names or writes out. Any thread may call it. Throws InputError.
    std::function<std::shared_ptr<const Table>(const Node& setting)> read_table{};
    Notes* notes = nullptr;
    /// For the parts of a simulation. It must outlive their instances.
    ScenarioValues* values = nullptr;
    TimeUnit time_unit = TimeUnit::day;
    /// Instances whose environments are copies of one another share their compiled programs.
    std::shared_ptr<ProgramPool> programs = std::make_shared<ProgramPool>();

    Calendar calendar() const { return {start_date, time_unit}; }
};

class FormulaService;
class ProgramService;

class Services {
public:
    Services(Block block, Environment environment);
    ~Services();
    Services(const Services&) = delete;
    Services& operator=(const Services&) = delete;

    const cordon_host* host() const { return &host_; }
    const Block& block() const { return block_; }
    const Environment& environment() const { return environment_; }

    /// Throws why the call that has just failed did so: an InputError, of the very type that a
    /// service threw if one did.
    [[noreturn]] void throw_error();
    /// Returns that error, for a caller that rewords it.
    InputError take_error();
    bool has_error() const { return error_ != nullptr; }

    /// Runs `work` for a plugin. An exception is kept for `throw_error`, and gives `failed`.
    template <class Result, class Work>
    Result guarded(Result failed, Work work) noexcept {
        try {
            return work();
        } catch (const InputError& error) {
            keep(error);
        } catch (const std::exception& error) {
            log(CORDON_LOG_ERROR, nullptr, error.what());
        }
        return failed;
    }

private:
    /// Stores `error`, which must be the exception that is being handled.
    void keep(const InputError& error);
    void log(std::uint32_t severity, const char* path, const char* message);
    const cordon_table* read_table(const char* path, std::span<const char* const> own_keys = {});
    const void* extension(const std::string& id);
    double evaluate(const std::string& setting);
    const char* borrow(const std::string& name, const std::string& setting, double& value);

    Block block_;
    Environment environment_;
    std::unique_ptr<FormulaService> formulas_;
    cordon_host host_;
    cordon_values values_;
    cordon_tables table_reader_;
    std::string unit_name_;
    cordon_calendar calendar_;
    std::set<std::string> borrowed_;
    std::exception_ptr error_;
    std::deque<std::shared_ptr<const Table>> tables_;
    std::deque<detail::TableView> views_;
    std::deque<std::unique_ptr<ProgramService>> programs_;
};

} // namespace cordon
