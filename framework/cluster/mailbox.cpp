#include "cluster/mailbox.hpp"

#include "core/cancel.hpp"
#include "core/output_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

namespace cordon {
namespace {

struct RelayedError {
    enum class Kind : std::uint8_t { input, write, other };

    Kind kind = Kind::other;
    std::string cause{};
    std::string remedy{};
    std::vector<Source> source{}; ///< One or none.
    std::size_t line = 0;
    std::size_t column = 0;
    std::size_t length = 0;
};

RelayedError relayed(const std::exception_ptr& thrown, int rank) {
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        const Location& where = error.where();
        return {RelayedError::Kind::input,
                error.cause(),
                error.remedy(),
                where.source ? std::vector{*where.source} : std::vector<Source>(),
                where.line,
                where.column,
                where.length};
    } catch (const WriteError& error) {
        return {RelayedError::Kind::write, error.what()};
    } catch (const std::bad_alloc&) {
        return {.cause = fmt::format("rank {} is out of memory", rank)};
    } catch (const std::exception& error) {
        return {.cause = error.what()};
    }
}

[[noreturn]] void raise_relayed(const RelayedError& error) {
    if (error.kind == RelayedError::Kind::input) {
        const auto source =
            error.source.empty() ? nullptr : std::make_shared<const Source>(error.source.front());
        throw InputError({source, error.line, error.column, error.length}, error.cause,
                         error.remedy);
    }
    if (error.kind == RelayedError::Kind::write) {
        throw WriteError(error.cause);
    }
    throw std::runtime_error(error.cause);
}

} // namespace

Mailbox::Mailbox(std::unique_ptr<Transport> transport)
    : transport_(std::move(transport)),
      swap_([this](std::size_t to, std::string bytes, std::size_t from) {
          send({static_cast<int>(to), Tag::team, std::move(bytes)});
          std::deque<std::string>& arrived = from_members_[static_cast<int>(from)];
          // This rank is about to compute, and a message that it left half sent would wait for
          // that.
          wait_until([&] { return !arrived.empty() && !transport_->is_busy(); });
          std::string first = std::move(arrived.front());
          arrived.pop_front();
          return first;
      }) {}

Team Mailbox::team() {
    return {swap_, {0, static_cast<std::size_t>(size())}, static_cast<std::size_t>(rank())};
}

void Mailbox::send_to_others(Tag tag, const std::string& bytes) {
    for (int other = 1; other < size(); ++other) {
        send({other, tag, bytes});
    }
    wait_until([&] { return !transport_->is_busy(); });
}

std::optional<Message> Mailbox::receive() {
    while (inbox_.empty()) {
        if (!collect()) {
            return std::nullopt;
        }
    }
    Message message = std::move(inbox_.front());
    inbox_.pop_front();
    return message;
}

Message Mailbox::await(Tag tag) {
    for (;;) {
        wait_until([&] { return !inbox_.empty(); });
        if (Message message = receive().value(); message.tag == tag) {
            return message;
        }
    }
}

void Mailbox::report(const std::exception_ptr& error) {
    send({0, Tag::failure, archive::to_bytes(relayed(error, rank()))});
}

/// Files the next message, if one has come.
bool Mailbox::collect() {
    std::optional<Message> message = transport_->receive();
    if (!message) {
        return false;
    }
    if (message->tag == Tag::stop) {
        throw Cancelled{};
    }
    if (message->tag == Tag::failure) {
        raise_relayed(from_member<RelayedError>(message->bytes));
    }
    if (message->tag == Tag::team) {
        from_members_[message->rank].push_back(std::move(message->bytes));
    } else {
        inbox_.push_back(std::move(*message));
    }
    return true;
}

/// Members that are in step answer within microseconds, which is less than the shortest sleep. A
/// longer wait sleeps for a small part of its length at a time.
void Mailbox::wait_until(const std::function<bool()>& is_over) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
    while (!is_over()) {
        throw_if_cancelled(stop_);
        if (collect()) {
            continue;
        }
        if (const Clock::duration waited = Clock::now() - start; waited < 2 * polling_period) {
            std::this_thread::yield();
        } else {
            const int part = transport_->is_busy() ? 1024 : 32;
            std::this_thread::sleep_for(std::min<Clock::duration>(waited / part, polling_period));
        }
    }
}

} // namespace cordon
