// Keeps two runs from writing to one folder.
//
// flock is not enough: a cluster's file system may have no locks, or locks that hold on one machine
// only. So the holder also keeps a lease. That is a file, created exclusively, which names its
// machine and process, and in which it raises a counter twice a second. Another run takes the lease
// over at once if it can tell that the holder is gone, and else once the counter has stood still.
#pragma once

#include <chrono>
#include <filesystem>
#include <stop_token>
#include <string>
#include <thread>

namespace cordon {

class FolderLock {
public:
    /// Twenty renewals, so that a slow file server does not cost a live run its lease.
    static constexpr std::chrono::milliseconds usual_patience{10'000};
    static constexpr const char* lock_name = "lock";

    /// Makes `folder` if need be. Throws InputError if another run has it. `patience` is how long a
    /// lease must go unrenewed before it is taken over.
    FolderLock(std::filesystem::path folder, const std::stop_token& stop,
               std::chrono::milliseconds patience = usual_patience);
    /// Removes the folder if nothing else is in it.
    ~FolderLock();
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

    /// False if another run has taken over, as it may while this process is suspended.
    bool held() const;
    const std::string& signature() const { return signature_; }
    /// Whether this machine sees `folder` held by the lock that has this signature.
    static bool is_leased(const std::filesystem::path& folder, const std::string& signature);

private:
    bool lock_file();
    void take_lease(bool has_flock, const std::stop_token& stop,
                    std::chrono::milliseconds patience);
    void renew_lease(const std::stop_token& stop) const;
    [[noreturn]] void refuse(const std::string& lease) const;

    std::filesystem::path folder_;
    std::filesystem::path lease_;
    std::string signature_; ///< The lease's first line: machine, process and a random number.
    int descriptor_ = -1;
    std::jthread renewer_;
};

} // namespace cordon
