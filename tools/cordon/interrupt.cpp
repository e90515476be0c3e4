#include "interrupt.hpp"

#include <semaphore.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>

namespace cordon {
namespace {

// A signal handler may do little more than post a semaphore, so a thread does the rest.
sem_t wake_watcher;
std::atomic<int> received_signal = 0;
std::atomic<bool> watch_over = false;

extern "C" void on_interrupt(int signal) {
    received_signal = signal;
    sem_post(&wake_watcher);
}

/// A signal that is ignored, as in a background job, stays so.
void handle_interrupts(void (*handler)(int)) {
    for (const int signal : {SIGINT, SIGTERM}) {
        if (std::signal(signal, handler) == SIG_IGN) {
            std::signal(signal, SIG_IGN);
        }
    }
}

} // namespace

InterruptWatch::InterruptWatch(std::stop_source stop, const char* farewell) : farewell_(farewell) {
    sem_init(&wake_watcher, 0, 0);
    watch_over = false;
    watcher_ = std::thread([this, stop = std::move(stop)]() mutable {
        while (sem_wait(&wake_watcher) != 0) {
        }
        stop.request_stop();
        timespec deadline{};
        clock_gettime(CLOCK_REALTIME, &deadline);
        ++deadline.tv_sec;
        while (!watch_over) {
            if (sem_timedwait(&wake_watcher, &deadline) != 0 && errno == ETIMEDOUT) {
                end_program();
            }
        }
    });
    handle_interrupts(on_interrupt);
}

InterruptWatch::~InterruptWatch() {
    handle_interrupts(SIG_DFL);
    watch_over = true;
    sem_post(&wake_watcher);
    watcher_.join();
    // The work ended before it saw the request. A shell's loop must stop all the same.
    if (received_signal != 0) {
        std::raise(received_signal);
    }
}

void InterruptWatch::end_program() const {
    std::fprintf(stderr, "\n%s\n", farewell_);
    handle_interrupts(SIG_DFL);
    std::raise(received_signal);
    std::_Exit(128 + received_signal);
}

} // namespace cordon
