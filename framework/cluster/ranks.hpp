// The processes that a launcher such as mpirun has started together. If all were given one command
// they share its study, and rank 0 writes the results.
#pragma once

#include "cluster/transport.hpp"
#include "folder/recorder.hpp"

#include <filesystem>
#include <memory>

namespace cordon {

class Ranks {
public:
    /// A process that works alone.
    Ranks() = default;
    /// Compares the ranks' commands; `task` stands for all in one but its folder. Ranks that each
    /// have a folder of their own work alone. Rank 0 throws InputError if some write different
    /// things to one folder.
    Ranks(std::unique_ptr<Transport> transport, const std::filesystem::path& folder,
          const std::string& task);

    bool shared() const { return shared_; }
    bool leads() const { return !shared_ || transport_->rank() == 0; }

    /// Rank 0: has the recorder's remaining pieces computed by every rank.
    void lead(const Sweep& sweep, const Origin& origin, Recorder& recorder,
              const Progress& progress);
    /// The others: wait until rank 0 has found the scenario sound. False if there is nothing to do.
    bool await_start();
    void serve(Sweep& sweep, const Origin& origin);
    /// Every rank, at the end of a run that went well.
    void close();

private:
    Message await_message();
    void send_to_all(Tag tag, const std::string& bytes);

    std::unique_ptr<Transport> transport_;
    bool shared_ = false;
    std::string start_; ///< What rank 0 sent with Tag::start.
};

} // namespace cordon
