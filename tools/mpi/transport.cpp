// Transport over MPI.
#include "cluster/transport.hpp"

#include <mpi.h>

#include <climits>
#include <list>
#include <stdexcept>
#include <thread>
#include <utility>

namespace {

class MpiTransport final : public cordon::Transport {
public:
    MpiTransport() {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &size_);
    }

    int rank() const override { return rank_; }
    int size() const override { return size_; }

    void send(cordon::Message message) override {
        if (message.bytes.size() > INT_MAX) {
            throw std::length_error("a piece of the results is over 2 GB; keep fewer trajectories");
        }
        Sending& sending =
            sending_.emplace_back(Sending{std::move(message.bytes), MPI_REQUEST_NULL});
        MPI_Isend(sending.bytes.data(), static_cast<int>(sending.bytes.size()), MPI_BYTE,
                  message.rank, static_cast<int>(message.tag), MPI_COMM_WORLD, &sending.request);
    }

    std::optional<cordon::Message> receive() override {
        forget_sent();
        int arrived = 0;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
        if (arrived == 0) {
            return std::nullopt;
        }
        int length = 0;
        MPI_Get_count(&status, MPI_BYTE, &length);
        std::string bytes(static_cast<std::size_t>(length), '\0');
        MPI_Recv(bytes.data(), length, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
        return cordon::Message{status.MPI_SOURCE, static_cast<cordon::Tag>(status.MPI_TAG),
                               std::move(bytes)};
    }

    void close() override {
        for (forget_sent(); !sending_.empty(); forget_sent()) {
            std::this_thread::sleep_for(cordon::polling_period);
        }
        MPI_Finalize();
    }

private:
    struct Sending {
        std::string bytes;
        MPI_Request request;
    };

    void forget_sent() {
        sending_.remove_if([](Sending& sending) {
            int done = 0;
            MPI_Test(&sending.request, &done, MPI_STATUS_IGNORE);
            return done != 0;
        });
    }

    int rank_ = 0;
    int size_ = 1;
    std::list<Sending> sending_;
};

} // namespace

const char* cordon_transport_protocol() {
#ifdef OPEN_MPI
    return "pmix";
#else
    return "pmi";
#endif
}

cordon::Transport* cordon_open_transport() { return new MpiTransport(); }
