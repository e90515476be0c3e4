#include "cluster/ranks.hpp"

#include "cluster/dispatcher.hpp"
#include "folder/journal.hpp"
#include "table/csv_writer.hpp"

#include <fmt/format.h>

#include <set>

namespace cordon {
namespace {

/// What rank 0 tells the others once it has found the scenario sound.
struct Briefing {
    std::string fingerprint;
    std::size_t rows_per_piece = 0; ///< A checkpoint may have been cut differently.
    PieceRange pieces;
    std::size_t threads = 0; ///< Rank 0's.
    std::string drafts;
    std::string lease; ///< By which a rank knows that it sees the same folder.

    std::size_t left() const { return pieces.count - pieces.done; }
    /// With no more pieces than threads, dealing would leave some idle for good.
    bool is_for_teams(const Team& all) const { return left() <= all.size() * threads; }
    /// A piece that waits behind another saves a pause, but few pieces must not wait at all.
    bool has_plenty(const Team& all) const { return left() >= 8 * all.size() * threads; }
};

std::string fingerprint(const Origin& origin) {
    std::string text = origin.cordon + origin.instruction_set + origin.scenario_sha256;
    for (const auto* files : {&origin.plugins, &origin.data}) {
        for (const Origin::File& file : *files) {
            text += file.sha256;
        }
    }
    return text;
}

/// Ends a team's work: each member gets the notes of all, and checks that they found the same.
void confer(Notes& notes, const Table& found) {
    if (Team::current() == nullptr) {
        return;
    }
    const std::size_t checksum = crc_of(csv_body(found));
    for (auto& [theirs, their_notes] : gather(std::pair(checksum, notes.all()))) {
        if (theirs != checksum) {
            fail_out_of_step();
        }
        for (Note& note : their_notes) {
            notes.add(std::move(note));
        }
    }
}

/// Else each rank would make the whole fit for its first row.
void fit_together(const Sweep& sweep, const Team& all, const Briefing& briefing) {
    if (briefing.left() > 1 && sweep.shares_one_fit()) {
        const TeamScope scope(&all);
        const Plans::Batch first = sweep.plans().batches(0, 1).front();
        first.plan->stage().fitted_law(first.points);
        confer(sweep.context().notes, {});
    }
}

/// The packets of this rank's team, if it is the leader.
std::vector<Packet> compute_in_team(const Sweep& sweep, Packer& packer, const Team& all,
                                    const Briefing& briefing) {
    const std::size_t teams = std::min(briefing.left(), all.size());
    if (teams == 0) {
        return {};
    }
    const Team own = all.split(teams);
    const Portion turns =
        Portion{briefing.pieces.done, briefing.left()}.part(all.part_of(teams), teams);
    const TeamScope scope(&own);
    std::vector<Packet> packets(own.is_leader() ? turns.count : 0);
    sweep.context().workers.for_each(turns.count, [&](std::size_t turn) {
        Piece piece = sweep.run(briefing.pieces.index(turns.first + turn));
        confer(sweep.context().notes, piece.results);
        if (own.is_leader()) {
            packets[turn] = packer.pack(std::move(piece));
        }
    });
    return packets;
}

Reruns rerun_together(const Sweep& sweep, const Team& all, const RerunRequest& request) {
    const TeamScope scope(&all);
    Reruns reruns = rerun(sweep, request);
    confer(sweep.context().notes, reruns.unmitigated.row);
    return reruns;
}

void check_briefing(const Briefing& briefing, const Sweep& sweep, const Origin& origin, int rank) {
    if (briefing.fingerprint != fingerprint(origin)) {
        throw InputError(
            {},
            fmt::format("rank {} ({}) differs from rank 0 in its scenario, data, plugins "
                        "or instruction set",
                        rank, origin.instruction_set),
            "Give every machine the same files. On unlike processors, set solver.instruction_set.");
    }
    if (sweep.output().partitioned && !FolderLock::is_leased(briefing.drafts, briefing.lease)) {
        throw InputError(
            Location::in_file(std::filesystem::path(briefing.drafts).parent_path().string()),
            fmt::format("rank {} cannot see this folder, to which it would write its parts", rank),
            "Choose with --out a folder that all machines share, or remove output.partitioned.");
    }
}

} // namespace

Ranks::Ranks(std::unique_ptr<Transport> transport, const std::filesystem::path& folder,
             const std::string& task)
    : mail_(std::make_unique<Mailbox>(std::move(transport))) {
    std::error_code ignored;
    const std::string place =
        std::filesystem::weakly_canonical(std::filesystem::absolute(folder) / "x", ignored);
    const std::string command = place + '\0' + task;
    if (mail_->rank() != 0) {
        mail_->send({0, Tag::command, command});
        shared_ = mail_->await(Tag::agreement).bytes == "shared";
        return;
    }
    std::set<std::string> commands{command};
    std::set<std::string> places{place};
    for (int heard = 1; heard < mail_->size(); ++heard) {
        const std::string other = mail_->await(Tag::command).bytes;
        commands.insert(other);
        places.insert(other.substr(0, other.find('\0')));
    }
    shared_ = commands.size() == 1;
    if (!shared_ && std::ssize(places) < mail_->size()) {
        throw InputError({}, "the ranks have different commands, and some would write one folder",
                         "To share one study, give every rank the same scenario, --set, --shard "
                         "and --out. To run several, give each rank its own --out.");
    }
    mail_->send_to_others(Tag::agreement, shared_ ? "shared" : "alone");
}

void Ranks::lead(const Sweep& sweep, const Origin& origin, Recorder& recorder,
                 const Progress& progress) {
    Workers& workers = sweep.context().workers;
    const Briefing briefing{fingerprint(origin),
                            sweep.rows_per_piece(),
                            recorder.remaining(),
                            workers.count(),
                            std::filesystem::absolute(recorder.folder().drafts()).string(),
                            recorder.folder().lease()};
    mail_->obey(workers.stop());
    mail_->send_to_others(Tag::start, archive::to_bytes(briefing));
    phase_ = Phase::started;
    const Team all = mail_->team();
    fit_together(sweep, all, briefing);

    Packer packer(sweep, recorder.parts());
    std::optional<WorkQueue> queue;
    if (!briefing.is_for_teams(all)) {
        queue.emplace(workers, std::ref(packer), briefing.has_plenty(all));
    }
    Dispatcher dispatcher(*mail_, queue ? &*queue : nullptr, briefing.pieces);
    if (!queue) {
        for (Packet& packet : compute_in_team(sweep, packer, all, briefing)) {
            dispatcher.store(std::move(packet));
        }
    }
    Workers this_thread(1, workers.stop());
    recorder.record(
        this_thread, [&](std::size_t /*index*/) { return dispatcher.next(); }, progress);
}

Reruns Ranks::share_reruns(const Sweep& sweep, const RerunRequest& request) {
    // Without draws or replicates they are two runs.
    const bool is_large = sweep.plans()
                              .batches(request.pick.grid_row, 1)
                              .front()
                              .plan->scenario()
                              .uncertainty.has_value();
    mail_->send_to_others(Tag::finish, is_large ? archive::to_bytes(request) : "");
    phase_ = Phase::finishing;
    return is_large ? rerun_together(sweep, mail_->team(), request) : rerun(sweep, request);
}

void Ranks::await_others() {
    if (std::exchange(phase_, Phase::finishing) == Phase::started) {
        mail_->send_to_others(Tag::finish);
    }
    for (int heard = 1; heard < mail_->size(); ++heard) {
        mail_->await(Tag::done);
    }
    phase_ = Phase::done;
}

void Ranks::follow(const std::function<void()>& work) {
    try {
        try {
            work();
        } catch (const std::exception&) {
            // Rank 0 reports a fault in the scenario by itself, and then starts nothing.
            if (phase_ == Phase::waiting) {
                mail_->await(Tag::start);
            }
            mail_->report(std::current_exception());
        }
        if (phase_ != Phase::done) {
            mail_->await(Tag::stop);
        }
    } catch (const Cancelled&) {
        phase_ = Phase::done;
    }
}

void Ranks::serve(Sweep& sweep, const Origin& origin) {
    const auto briefing = from_member<Briefing>(mail_->await(Tag::start).bytes);
    phase_ = Phase::started;
    check_briefing(briefing, sweep, origin, mail_->rank());
    sweep.set_rows_per_piece(briefing.rows_per_piece);
    const Team all = mail_->team();
    fit_together(sweep, all, briefing);

    PartWriter parts(briefing.drafts, sweep.pieces());
    Packer packer(sweep, sweep.output().partitioned ? &parts : nullptr);
    std::string reruns;
    if (briefing.is_for_teams(all)) {
        for (Packet& packet : compute_in_team(sweep, packer, all, briefing)) {
            send_packet(*mail_, std::move(packet));
        }
        reruns = mail_->await(Tag::finish).bytes;
    } else {
        WorkQueue queue(sweep.context().workers, std::ref(packer), briefing.has_plenty(all));
        reruns = compute_for_dispatcher(*mail_, queue).bytes;
    }
    if (!reruns.empty()) {
        rerun_together(sweep, all, from_member<RerunRequest>(reruns));
    }
    parts.flush();
    mail_->send({0, Tag::done});
    phase_ = Phase::done;
}

void Ranks::close() {
    if (shared_ && leads() && phase_ != Phase::done) {
        for (int rank = 1; rank < mail_->size(); ++rank) {
            mail_->send({rank, Tag::stop});
        }
    }
    if (mail_) {
        mail_->close();
    }
}

} // namespace cordon
