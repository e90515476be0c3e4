// Transport over MPI.
#include "cluster/transport.hpp"

#include <mpi.h>

#include <climits>
#include <cstdlib>
#include <list>
#include <stdexcept>
#include <string_view>
#include <thread>
#include <utility>

namespace {

/// Open MPI takes a third of a second or more to look for networks, which ranks that are all on one
/// machine do not need. The user's own settings stand.
void skip_networks_if_alone() {
#ifdef OPEN_MPI
    const char* const all = std::getenv("OMPI_COMM_WORLD_SIZE");
    const char* const here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (all != nullptr && here != nullptr && std::string_view(all) == here &&
        std::getenv("OMPI_MCA_mtl") == nullptr) {
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", OMPI_MAJOR_VERSION < 5 ? "self,vader" : "self,sm", 0);
    }
#endif
}

class MpiTransport final : public cordon::Transport {
public:
    MpiTransport() {
        skip_networks_if_alone();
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
        Transfer& sending = sending_.emplace_back(Transfer{std::move(message)});
        std::string& bytes = sending.message.bytes;
        MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, sending.message.rank,
                  static_cast<int>(sending.message.tag), MPI_COMM_WORLD, &sending.request);
        if (sending.is_done()) {
            sending_.pop_back();
        }
    }

    /// A long message comes in parts, as its sender finds the time, so it is not waited for.
    std::optional<cordon::Message> receive() override {
        forget_sent();
        int arrived = 0;
        MPI_Status status;
        // A probe that finds nothing takes in what has come, for the next one to find.
        for (int probe = 0; probe < 2 && arrived == 0; ++probe) {
            MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
        }
        if (arrived != 0) {
            int length = 0;
            MPI_Get_count(&status, MPI_BYTE, &length);
            Transfer& coming = receiving_.emplace_back(
                Transfer{{status.MPI_SOURCE, static_cast<cordon::Tag>(status.MPI_TAG),
                          std::string(static_cast<std::size_t>(length), '\0')}});
            MPI_Irecv(coming.message.bytes.data(), length, MPI_BYTE, status.MPI_SOURCE,
                      status.MPI_TAG, MPI_COMM_WORLD, &coming.request);
        }
        if (receiving_.empty() || !receiving_.front().is_done()) {
            return std::nullopt;
        }
        cordon::Message message = std::move(receiving_.front().message);
        receiving_.pop_front();
        return message;
    }

    bool is_busy() const override { return !sending_.empty() || !receiving_.empty(); }

    void close() override {
        for (forget_sent(); !sending_.empty(); forget_sent()) {
            std::this_thread::sleep_for(cordon::polling_period);
        }
        MPI_Finalize();
    }

private:
    struct Transfer {
        cordon::Message message;
        MPI_Request request = MPI_REQUEST_NULL;

        bool is_done() {
            int done = 0;
            MPI_Test(&request, &done, MPI_STATUS_IGNORE);
            return done != 0;
        }
    };

    /// Only the oldest are asked, since rank 0 may have thousands under way.
    void forget_sent() {
        while (!sending_.empty() && sending_.front().is_done()) {
            sending_.pop_front();
        }
    }

    int rank_ = 0;
    int size_ = 1;
    std::list<Transfer> sending_;
    std::list<Transfer> receiving_; ///< In the order in which they began.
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
