// The processes that a launcher such as mpirun has started together. If all were given one command
// they share its study, and rank 0 keeps the folder.
//
// Many pieces are dealt out one by one. If there are too few for that, the ranks divide into teams,
// each of which computes its pieces in step (see core/team.hpp).
#pragma once

#include "cluster/mailbox.hpp"
#include "folder/recorder.hpp"

#include <filesystem>
#include <functional>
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
    bool leads() const { return !shared_ || mail_->rank() == 0; }

    // Rank 0 makes these calls in order. Each throws what another rank's work has thrown.
    /// Has the recorder's remaining pieces computed by every rank.
    void lead(const Sweep& sweep, const Origin& origin, Recorder& recorder,
              const Progress& progress);
    /// May be left out.
    Reruns share_reruns(const Sweep& sweep, const RerunRequest& request);
    /// Waits until every rank has its files on the disk.
    void await_others();

    /// The others: does `work`, which loads the study and calls `serve`. Its errors go to rank 0.
    void follow(const std::function<void()>& work);
    void serve(Sweep& sweep, const Origin& origin);

    /// Every rank, at the end.
    void close();

private:
    enum class Phase : std::uint8_t { waiting, started, finishing, done };

    std::unique_ptr<Mailbox> mail_;
    bool shared_ = false;
    Phase phase_ = Phase::waiting;
};

} // namespace cordon
