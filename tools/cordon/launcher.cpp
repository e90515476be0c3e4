#include "launcher.hpp"

#include "core/error.hpp"
#include "core/scalar.hpp"
#include "environment.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace cordon {
namespace {

constexpr const char* open_mpi_launcher = "Open MPI's mpirun";

bool is_set(const char* name) { return !variable(name).empty(); }

/// 0 if the variable is not set.
std::size_t count_in(const char* name) {
    return static_cast<std::size_t>(
        std::clamp(parse_decimal(variable(name)).value_or(0), 0.0, 1e9));
}

/// A batch script has SLURM_NTASKS too, but belongs to no step and is one process. A shell from
/// `srun --pty` or salloc belongs to a step, and the commands typed into it still run once.
std::size_t srun_tasks() {
    if (is_set("SLURM_PTY_PORT")) {
        return 1;
    }
    if (is_set("SLURM_STEP_NUM_TASKS")) {
        return count_in("SLURM_STEP_NUM_TASKS");
    }
    // Slurm numbers its own steps, the batch script among them, from 2^32 downwards.
    const bool in_step = is_set("SLURM_STEP_ID") && count_in("SLURM_STEP_ID") < 1'000'000'000;
    return in_step || count_in("SLURM_PROCID") > 0 ? count_in("SLURM_NTASKS") : 1;
}

/// mpirun and mpiexec come first, since inside a Slurm job they start their own helpers with srun.
Launch read_launch() {
    if (is_set("OMPI_COMM_WORLD_SIZE")) {
        return {open_mpi_launcher, "pmix", count_in("OMPI_COMM_WORLD_SIZE"),
                count_in("OMPI_COMM_WORLD_RANK"), count_in("OMPI_COMM_WORLD_LOCAL_SIZE")};
    }
    if (is_set("PMI_SIZE") && (is_set("MPI_LOCALNRANKS") || srun_tasks() < 2)) {
        return {"MPICH's mpiexec", "pmi", count_in("PMI_SIZE"), count_in("PMI_RANK"),
                count_in("MPI_LOCALNRANKS")};
    }
    const char* const protocol = is_set("PMIX_RANK") ? "pmix" : (is_set("PMI_FD") ? "pmi" : "");
    return {"srun", protocol, srun_tasks(), count_in("SLURM_PROCID")};
}

} // namespace

bool Launch::is_open_mpi() const { return launcher == open_mpi_launcher; }

std::optional<Launch> detect_launch() {
    Launch launch = read_launch();
    launch.tasks_on_machine = std::max<std::size_t>(launch.tasks_on_machine, 1);
    return launch.tasks > 1 ? std::optional(launch) : std::nullopt;
}

std::unique_ptr<Transport> join(const Launch& launch) {
    const auto refuse = [&](const std::string& reason, const std::string& remedy) {
        throw InputError(
            {},
            fmt::format("{} started {} tasks, which cannot share a study: {}", launch.launcher,
                        launch.tasks, reason),
            remedy + "\nOr start one task, or give each task its own --shard I/N. If each task "
                     "has a study and a folder of its own, add --alone.");
    };
    // Open MPI's own components need its symbols to be global. It stays loaded to the end.
    const std::filesystem::path module = installation_prefix() / "lib/cordon/cordon_mpi.so";
    void* const library = dlopen(module.c_str(), RTLD_NOW | RTLD_GLOBAL);
    const auto find = [&]<class Function>(Function* /*type*/, const char* name) {
        return reinterpret_cast<Function*>(library != nullptr ? dlsym(library, name) : nullptr);
    };
    const auto protocol = find(decltype(&cordon_transport_protocol){}, "cordon_transport_protocol");
    const auto open = find(decltype(&cordon_open_transport){}, "cordon_open_transport");
    if (protocol == nullptr || open == nullptr) {
        refuse("this Cordon was built without MPI",
               "Install Open MPI (libopenmpi-dev), run tools/build again, and use its mpirun.");
    }
    const bool on_open_mpi = protocol() == std::string_view("pmix");
    std::unique_ptr<Transport> transport(protocol() == launch.protocol ? open() : nullptr);
    // An MPI that does not know its launcher may start each task as a world of its own.
    if (!transport || std::cmp_not_equal(transport->size(), launch.tasks)) {
        refuse(on_open_mpi ? "this Cordon was built with Open MPI"
                           : "this Cordon was built with MPICH",
               on_open_mpi ? "Use Open MPI's mpirun, which works inside a Slurm job too."
                           : "Use MPICH's mpiexec, which works inside a Slurm job too.");
    }
    return transport;
}

} // namespace cordon
