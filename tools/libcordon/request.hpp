// A caller's request, copied out of its C structs.
#pragma once

#include "job/job.hpp"
#include "job/variables.hpp"

#include <cordon/cordon.h>

namespace cordon::api {

std::vector<std::string> strings_of(const char* const* list);
/// `place` names it in errors. Throws InputError.
Table table_of(const cordon_table* view, const std::string& place);

class Request {
public:
    /// Throws InputError, as do the others.
    explicit Request(const cordon_request& given);

    const Limits& limits() const { return limits_; }
    Registry registry() const;
    std::unique_ptr<Job> load(JobSettings settings, bool only_points) const;
    /// Refuses a job whose inputs are not those that the caller's checksum is of.
    void require_unchanged(const Job& job) const;

private:
    std::vector<std::filesystem::path> plugin_path() const;

    Variables variables_;
    Limits limits_;
    std::uint32_t format_;
    std::string scenario_;
    std::string changes_;
    GivenTables tables_;
    std::filesystem::path folder_;
    std::filesystem::path data_dir_;
    std::vector<std::string> plugin_path_;
    std::string checksum_;
    std::size_t threads_;
};

} // namespace cordon::api
