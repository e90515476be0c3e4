#include "study/stages/calibrate/fit_checkpoint.hpp"

#include "core/checksum.hpp"
#include "core/output_file.hpp"
#include "core/team.hpp"

#include <fstream>
#include <sstream>

namespace cordon {
namespace {

/// A fit that is done sooner leaves no file.
constexpr std::chrono::milliseconds least_interval{500};

} // namespace

FitCheckpoint::FitCheckpoint(const std::filesystem::path& folder, const std::string& key)
    : file_(folder.empty() ? folder : folder / sha256(key)), due_(Clock::now() + least_interval) {}

std::optional<search::SamplerState> FitCheckpoint::load() const {
    std::string bytes;
    if (std::error_code ignored; std::filesystem::is_regular_file(file_, ignored)) {
        std::ifstream file(file_, std::ios::binary);
        std::string checksum;
        std::getline(file, checksum);
        std::ostringstream rest;
        rest << file.rdbuf();
        bytes = sha256(rest.view()) == checksum ? rest.str() : "";
    }
    // In a team only the leader has the folder.
    return search::SamplerState::from_bytes(gather(std::move(bytes)).front());
}

void FitCheckpoint::offer(const search::SamplerState& state) {
    const Clock::time_point started = Clock::now();
    const bool is_last = has_stored_ && state.phase == search::SamplerState::Phase::finished;
    if (file_.empty() || (started < due_ && !is_last)) {
        return;
    }
    const std::string bytes = state.to_bytes();
    const std::filesystem::path draft = std::filesystem::path(file_).concat(".next");
    std::error_code error;
    std::filesystem::create_directory(file_.parent_path(), error);
    write_file(draft, sha256(bytes) + '\n' + bytes);
    std::filesystem::rename(draft, file_, error);
    if (error) {
        throw WriteError("cannot write " + file_.string() + ": " + error.message());
    }
    has_stored_ = true;
    // Storing takes at most a hundredth of the time.
    const Clock::time_point now = Clock::now();
    due_ = now + std::max<Clock::duration>(least_interval, 100 * (now - started));
}

} // namespace cordon
