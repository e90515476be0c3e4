// The C functions: each task on a thread of its own, and its outcome in C structs.
#include "folder/manifest.hpp"
#include "plugin/abi_reading.hpp"
#include "tasks.hpp"
#include "wording.hpp"

#include <cordon/cordon.h>

#include <unistd.h>

#include <cfenv>
#include <condition_variable>
#include <deque>
#include <thread>

namespace cordon::api {

/// A table that the caller has taken. It is handed out as its base.
struct TakenTable : cordon_table {
    explicit TakenTable(Table table) : cordon_table{}, table_(std::move(table)), view_(table_) {
        static_cast<cordon_table&>(*this) = *view_.get();
    }

private:
    Table table_;
    detail::TableView view_;
};

/// How a task ended, with all that the caller's pointers lead to.
struct Outcome {
    cordon_job_state state = CORDON_JOB_DONE;
    std::string message, place, cause, remedy;
    cordon_job_failure failure{};
    Table notes{"notes", {{"severity", ColumnType::text}, {"text", ColumnType::text}}};
    std::optional<detail::TableView> notes_view;
    std::deque<std::optional<detail::TableView>> tables;

    void take_exception() {
        Location where;
        try {
            state = CORDON_JOB_FAILED;
            throw;
        } catch (const Cancelled&) {
            state = CORDON_JOB_CANCELLED;
        } catch (const InputError& error) {
            state = CORDON_JOB_REFUSED;
            where = error.where();
            place = where.source ? where.source->name : "";
            cause = error.cause();
            remedy = without_flags(error.remedy());
            message = InputError(where, cause, remedy).what();
        } catch (const std::bad_alloc&) {
            message = cause = "out of memory";
        } catch (const std::exception& error) {
            message = cause = error.what();
        } catch (...) {
            message = cause = "an unknown fault";
        }
        failure = {sizeof failure,  0,
                   message.c_str(), place.c_str(),
                   where.line,      where.column,
                   cause.c_str(),   remedy.c_str()};
    }

    void take_notes(std::span<const Note> all) {
        for (const Note& note : all) {
            notes.columns[0].texts.emplace_back(note.severity == Severity::warning ? "warning"
                                                                                   : "note");
            notes.columns[1].texts.push_back(without_flags(note.text));
        }
        notes_view.emplace(notes);
    }
};

} // namespace cordon::api

struct cordon_job {
public:
    explicit cordon_job(const cordon_request* request) {
        try {
            tasks_.emplace(request != nullptr ? cordon::read_struct(request, request->size)
                                              : cordon_request{});
        } catch (...) {
            bad_request_ = std::current_exception();
        }
        outcome_.emplace().take_notes({});
    }
    ~cordon_job() { finish(); }
    cordon_job(const cordon_job&) = delete;
    cordon_job& operator=(const cordon_job&) = delete;

    /// `prepare` copies the caller's arguments, and returns the work for the task's thread.
    template <class Prepare>
    void start(Prepare prepare) noexcept {
        finish();
        try {
            outcome_.emplace();
            if (!tasks_) {
                std::rethrow_exception(bad_request_);
            }
            const cordon::LimitScope scope(tasks_->limits());
            const std::scoped_lock lock(mutex_);
            stop_ = {};
            process_ = getpid();
            thread_ = std::thread([this, work = prepare(), stop = stop_.get_token()] {
                perform(work, stop);
                const std::scoped_lock own_lock(mutex_);
                busy_ = false;
                ended_.notify_all();
            });
            busy_ = true;
        } catch (...) {
            outcome_->take_exception();
            outcome_->take_notes({});
        }
    }

    cordon_job_state poll(double seconds, double* progress) {
        constexpr double longest = 1e9; // Longer would overflow the clock's nanoseconds.
        std::unique_lock lock(mutex_);
        const bool ended = ended_.wait_for(
            lock, std::chrono::duration<double>(seconds > 0 ? std::min(seconds, longest) : 0),
            [&] { return !busy_; });
        lock.unlock();
        if (progress != nullptr) {
            *progress = tasks_ ? tasks_->progress() : 0;
        }
        if (ended && thread_.joinable()) {
            thread_.join();
        }
        return ended ? outcome_->state : CORDON_JOB_BUSY;
    }

    void cancel() {
        const std::scoped_lock lock(mutex_);
        stop_.request_stop();
    }

    /// Whether a fork has left the task's threads behind, so that its end cannot be waited for.
    bool is_orphan() const { return thread_.joinable() && process_ != getpid(); }

    /// Null until `poll` has seen the task's end.
    const cordon::api::Outcome* outcome() const {
        return thread_.joinable() ? nullptr : &*outcome_;
    }
    const char* text(const std::string& (cordon::api::Tasks::*part)() const) const {
        return outcome() == nullptr ? nullptr : (tasks_ ? ((*tasks_).*part)().c_str() : "");
    }

    const cordon_table* take_table(std::size_t index) {
        if (cordon_job_table(this, index) == nullptr) {
            return nullptr;
        }
        cordon::Table table = tasks_->take_table(index);
        if (tasks_->tables()[index].columns.empty()) {
            outcome_->tables[index].emplace(tasks_->tables()[index]);
        }
        return new cordon::api::TakenTable(std::move(table));
    }

private:
    void finish() {
        if (thread_.joinable()) {
            cancel();
            thread_.join();
        }
    }

    template <class Work>
    void perform(const Work& work, const std::stop_token& stop) {
        // A thread inherits its rounding, and some libraries make theirs flush small numbers to 0.
        std::fesetenv(FE_DFL_ENV);
        const cordon::LimitScope scope(tasks_->limits());
        const auto attempt = [&](const auto& step) {
            try {
                step();
            } catch (...) {
                outcome_->take_exception();
            }
        };
        attempt([&] {
            tasks_->begin(stop);
            work(*tasks_);
        });
        attempt([&] {
            outcome_->take_notes(tasks_->end());
            for (const cordon::Table& table : tasks_->tables()) {
                outcome_->tables.emplace_back(table);
            }
        });
    }

    std::exception_ptr bad_request_;
    std::optional<cordon::api::Tasks> tasks_;
    std::optional<cordon::api::Outcome> outcome_;
    std::mutex mutex_;
    std::condition_variable ended_;
    bool busy_ = false;
    std::stop_source stop_;
    pid_t process_ = 0;
    std::thread thread_;
};

using cordon::api::Tasks;

const char* cordon_version() { return cordon::cordon_version(); }

cordon_job* cordon_job_open(const cordon_request* request) {
    try {
        return new cordon_job(request);
    } catch (...) {
        return nullptr;
    }
}

void cordon_job_close(cordon_job* job) {
    if (job != nullptr && !job->is_orphan()) {
        delete job;
    }
}

void cordon_job_start_check(cordon_job* job) {
    job->start([] { return std::mem_fn(&Tasks::check); });
}

void cordon_job_start_run(cordon_job* job) {
    job->start([] { return std::mem_fn(&Tasks::run); });
}

void cordon_job_start_save(cordon_job* job, const char* folder, uint32_t flags) {
    job->start([&] {
        if (folder == nullptr || *folder == '\0') {
            throw cordon::InputError({}, "the folder has no name", "Give one, such as results.");
        }
        const cordon::Destination to{folder, (flags & CORDON_SAVE_NO_REPORT) == 0};
        return [to](Tasks& tasks) { tasks.save(to); };
    });
}

void cordon_job_start_report(cordon_job* job) {
    job->start([] { return std::mem_fn(&Tasks::report); });
}

void cordon_job_start_simulator(cordon_job* job, const char* const* paths) {
    job->start([&] {
        return [own = cordon::api::strings_of(paths)](Tasks& tasks) { tasks.load_simulator(own); };
    });
}

void cordon_job_start_points(cordon_job* job, const cordon_table* points, uint32_t flags) {
    job->start([&] {
        return [own = cordon::api::table_of(points, "points"), flags](Tasks& tasks) {
            tasks.simulate(own, (flags & CORDON_POINTS_TRAJECTORIES) != 0);
        };
    });
}

void cordon_job_start_plugins(cordon_job* job, const char* id) {
    job->start([&] {
        const auto own = id != nullptr ? std::optional<std::string>(id) : std::nullopt;
        return [own](Tasks& tasks) { tasks.list_plugins(own); };
    });
}

cordon_job_state cordon_job_poll(cordon_job* job, double seconds, double* progress) {
    return job->poll(seconds, progress);
}

void cordon_job_cancel(cordon_job* job) { job->cancel(); }

const cordon_job_failure* cordon_job_error(const cordon_job* job) {
    const auto* const outcome = job->outcome();
    const bool failed = outcome != nullptr && (outcome->state == CORDON_JOB_REFUSED ||
                                               outcome->state == CORDON_JOB_FAILED);
    return failed ? &outcome->failure : nullptr;
}

const cordon_table* cordon_job_table(const cordon_job* job, size_t index) {
    const auto* const outcome = job->outcome();
    return outcome != nullptr && index < outcome->tables.size() ? outcome->tables[index]->get()
                                                                : nullptr;
}

const cordon_table* cordon_job_take_table(cordon_job* job, size_t index) {
    try {
        return job->take_table(index);
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void cordon_table_free(const cordon_table* table) {
    delete static_cast<const cordon::api::TakenTable*>(table);
}

const cordon_table* cordon_job_notes(const cordon_job* job) {
    const auto* const outcome = job->outcome();
    return outcome != nullptr && outcome->notes_view ? outcome->notes_view->get() : nullptr;
}

const char* cordon_job_text(const cordon_job* job) { return job->text(&Tasks::text); }

const char* cordon_job_checksum(const cordon_job* job) { return job->text(&Tasks::checksum); }
