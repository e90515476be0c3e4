// One study shared among the processes that mpirun starts. Rank 0 writes the results. It hands out
// a piece whenever a rank returns one, so that costly rows do not leave the others idle.
#pragma once

#include "cluster/transport.hpp"
#include "folder/manifest.hpp"
#include "folder/recorder.hpp"

#include <filesystem>
#include <memory>

namespace cordon {

class Ranks {
public:
    /// Loads `module` if this is one of several processes under mpirun. Throws InputError if the
    /// module is then missing.
    explicit Ranks(const std::filesystem::path& module);

    bool shared() const { return transport_ != nullptr; }
    bool leads() const { return !shared() || transport_->rank() == 0; }
    /// This process's part of its machine's cores; 0 for all of them.
    std::size_t threads() const;

    /// Rank 0: has the recorder's remaining pieces computed by every rank.
    void lead(const Sweep& sweep, const Manifest& manifest, Recorder& recorder);
    /// The others: wait until rank 0 has found the scenario sound. False if there is nothing to do.
    bool await_start();
    void serve(const Sweep& sweep, const Manifest& manifest);
    /// Every rank, at the end of a run that went well.
    void close();

private:
    std::unique_ptr<Transport> transport_;
    std::string leaders_origin_;
};

} // namespace cordon
