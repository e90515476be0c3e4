// Whether a launcher such as mpirun has started this process as one of several.
#pragma once

#include "cluster/transport.hpp"

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

namespace cordon {

struct Launch {
    std::string launcher; ///< As "srun".
    std::string protocol; ///< By which it tells MPI of the other tasks; empty if it does not.
    std::size_t tasks = 1;
    std::size_t task = 0; ///< From 0.
    std::size_t tasks_on_machine = 1;

    bool is_open_mpi() const;
};

/// From the launchers' environment variables. Nothing for a process that was started alone.
std::optional<Launch> detect_launch();

/// Loads the MPI module. Throws InputError if there is none, or if it cannot work under this
/// launcher.
std::unique_ptr<Transport> join(const Launch& launch);

} // namespace cordon
