#include "data/fetch.hpp"

#include "core/checksum.hpp"
#include "core/output_file.hpp"
#include "table/bytes.hpp"
#include "table/system_library.hpp"

#include <curl/curl.h>
#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <exception>
#include <memory>
#include <random>
#include <system_error>
#include <utility>

namespace cordon::data {
namespace {

namespace fs = std::filesystem;

struct LibCurl {
    SystemLibrary library{"libcurl.so.4", "download files"};
    CORDON_IMPORT(curl_easy_init);
    CORDON_IMPORT(curl_easy_setopt);
    CORDON_IMPORT(curl_easy_perform);
    CORDON_IMPORT(curl_easy_cleanup);
    CORDON_IMPORT(curl_easy_strerror);
};

/// A file beside its destination, which is removed unless it is put in place.
class PartFile {
public:
    explicit PartFile(const fs::path& destination)
        : path_(fmt::format("{}.{:08x}.part", destination.string(), std::random_device()())),
          file_(path_) {}
    PartFile(const PartFile&) = delete;
    PartFile& operator=(const PartFile&) = delete;
    ~PartFile() { std::remove(path_.c_str()); }

    const fs::path& path() const { return path_; }
    void write(std::string_view bytes) { file_.write(bytes); }
    void close() {
        file_.sync();
        file_.close();
    }

    /// Replaces nothing, be it a link to an unmounted disk or a file that came in the meantime.
    void move_to(const fs::path& destination) const {
        if (std::error_code ignored; !fs::exists(fs::symlink_status(destination, ignored))) {
            if (std::rename(path_.c_str(), destination.c_str()) != 0) {
                fail_to_write(destination);
            }
            sync_folder(destination.parent_path());
        } else if (!fs::is_regular_file(destination, ignored) ||
                   file_sha256(destination) != file_sha256(path_)) {
            throw FetchFailure(fmt::format(
                "{} is there already, as a broken link or another file, and was left as it is. "
                "Move it away, and try again.",
                destination.string()));
        }
    }

private:
    fs::path path_;
    OutputFile file_;
};

struct Transfer {
    PartFile& file;
    std::uint64_t expected;
    std::uint64_t received = 0;
    std::exception_ptr failure{}; ///< It must not unwind through libcurl.
};

std::size_t receive(char* bytes, std::size_t /*one*/, std::size_t count, void* context) {
    Transfer& transfer = *static_cast<Transfer*>(context);
    transfer.received += count;
    if (transfer.received > transfer.expected) {
        return 0; // Stops a server that would fill the disk.
    }
    try {
        transfer.file.write({bytes, count});
    } catch (...) {
        transfer.failure = std::current_exception();
        return 0;
    }
    return count;
}

void download_to(PartFile& file, const Download& download) {
    const LibCurl api;
    const std::shared_ptr<CURL> handle(api.curl_easy_init(), api.curl_easy_cleanup);
    const auto set = [&](CURLoption option, auto value) {
        if ((api.curl_easy_setopt)(handle.get(), option, value) != CURLE_OK) {
            throw FetchFailure("libcurl refused a setting; it may be too old.");
        }
    };
    Transfer transfer{file, download.bytes};
    std::array<char, CURL_ERROR_SIZE> reason{};
    set(CURLOPT_URL, download.url.c_str());
#if LIBCURL_VERSION_NUM >= 0x075500
    set(CURLOPT_PROTOCOLS_STR, "http,https");
#else
    set(CURLOPT_PROTOCOLS, static_cast<long>(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
    set(CURLOPT_FOLLOWLOCATION, 1L);
    set(CURLOPT_MAXREDIRS, 10L);
    set(CURLOPT_FAILONERROR, 1L);
    set(CURLOPT_CONNECTTIMEOUT, 30L);
    set(CURLOPT_LOW_SPEED_LIMIT, 100L);
    set(CURLOPT_LOW_SPEED_TIME, 60L);
    set(CURLOPT_USERAGENT, "cordon");
    set(CURLOPT_ERRORBUFFER, reason.data());
    set(CURLOPT_WRITEFUNCTION, &receive);
    set(CURLOPT_WRITEDATA, &transfer);
    const CURLcode status = api.curl_easy_perform(handle.get());
    if (transfer.failure) {
        std::rethrow_exception(transfer.failure);
    }
    if (transfer.received > download.bytes) {
        throw FetchFailure(fmt::format("{} sent more than the {} bytes expected. Nothing was kept.",
                                       download.url, download.bytes));
    }
    if (status != CURLE_OK) {
        throw FetchFailure(fmt::format(
            "cannot download {}: {}. Nothing was kept; check the connection, and try again.",
            download.url, reason[0] != 0 ? reason.data() : api.curl_easy_strerror(status)));
    }
    if (transfer.received < download.bytes) {
        throw FetchFailure(fmt::format("{} sent only {} of {} bytes. Nothing was kept; try again.",
                                       download.url, transfer.received, download.bytes));
    }
    file.close();
}

void fetch_to(const Download& download, const fs::path& destination) {
    std::error_code reported_on_opening;
    fs::create_directories(destination.parent_path(), reported_on_opening);
    PartFile file(destination);
    download_to(file, download);
    if (const std::string sum = file_sha256(file.path()); sum != download.sha256) {
        throw FetchFailure(fmt::format("{} has the wrong checksum: SHA-256 {}, not {}. It is not "
                                       "the file that was catalogued, and was not kept.",
                                       download.url, sum, download.sha256));
    }
    const fs::path ending = fs::path(download.url).extension();
    if (ending == destination.extension() || (ending != ".bz2" && ending != ".gz")) {
        file.move_to(destination);
        return;
    }
    PartFile unpacked(destination);
    const ByteStream bytes = open_bytes(file.path());
    std::string block(1U << 16U, '\0');
    while (const std::size_t count = bytes(block)) {
        unpacked.write({block.data(), count});
    }
    unpacked.close();
    unpacked.move_to(destination);
}

} // namespace

void fetch(const Download& download, const fs::path& folder) {
    try {
        fetch_to(download, folder / download.path);
    } catch (const WriteError& error) {
        throw FetchFailure(std::string(error.what()) + ". Choose a folder with --data-dir.");
    }
}

} // namespace cordon::data
