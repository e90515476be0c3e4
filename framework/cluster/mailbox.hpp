// One rank's messages: waiting for them, sorting them, and passing errors on to rank 0.
#pragma once

#include "cluster/transport.hpp"
#include "core/team.hpp"

#include <deque>
#include <exception>
#include <map>
#include <memory>
#include <stop_token>

namespace cordon {

/// A call that reads messages throws the error of another rank if one comes, and Cancelled if rank
/// 0 says to stop or a stop is requested.
class Mailbox {
public:
    explicit Mailbox(std::unique_ptr<Transport> transport);
    Mailbox(const Mailbox&) = delete;
    Mailbox& operator=(const Mailbox&) = delete;

    int rank() const { return transport_->rank(); }
    int size() const { return transport_->size(); }
    /// All ranks, as a team.
    Team team();
    void obey(std::stop_token stop) { stop_ = std::move(stop); }

    void send(Message message) { transport_->send(std::move(message)); }
    void send_to_others(Tag tag, const std::string& bytes = {});
    /// The next message that is not a team's, if one has come.
    std::optional<Message> receive();
    /// Passes over messages of other kinds.
    Message await(Tag tag);
    /// Has rank 0 throw the like of `error`, so that the user reads it once.
    void report(const std::exception_ptr& error);
    void close() { transport_->close(); }

private:
    bool collect();
    void wait_until(const std::function<bool()>& is_over);

    std::unique_ptr<Transport> transport_;
    Team::Swap swap_;
    std::stop_token stop_;
    std::deque<Message> inbox_;
    std::map<int, std::deque<std::string>> from_members_; ///< By rank.
};

} // namespace cordon
