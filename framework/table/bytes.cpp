#include "table/bytes.hpp"

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"
#include "table/system_library.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <clocale>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

namespace cordon {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

constexpr std::size_t read_size = 1U << 16U;

[[noreturn]] void refuse_damaged(const fs::path& file, const char* reason) {
    throw InputError(Location::in_file(file.string()),
                     std::string("cannot unpack this file: ") +
                         (reason != nullptr ? reason : "it is damaged"),
                     "It may have been cut short. Download or save it again.");
}

std::string first_bytes(const fs::path& file) {
    const Location where = Location::in_file(file.string());
    std::error_code ignored;
    const fs::file_status status = fs::status(file, ignored);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
        throw InputError(where,
                         fs::is_directory(status) ? "this is a folder" : "this is not a file",
                         "Name a CSV file or a workbook on disk.");
    }
    std::FILE* stream = std::fopen(file.c_str(), "rb");
    if (stream == nullptr) {
        throw InputError(where, "cannot open this file: " + std::generic_category().message(errno));
    }
    std::array<char, 8> head{};
    const std::size_t count = std::fread(head.data(), 1, head.size(), stream);
    std::fclose(stream);
    return {head.data(), count};
}

struct LibArchive {
    SystemLibrary library{"libarchive.so.13", "read zip, xlsx, bzip2, xz and zstd files"};
    CORDON_IMPORT(archive_read_new);
    CORDON_IMPORT(archive_read_free);
    CORDON_IMPORT(archive_read_support_format_zip_seekable);
    CORDON_IMPORT(archive_read_support_format_raw);
    CORDON_IMPORT(archive_read_support_filter_bzip2);
    CORDON_IMPORT(archive_read_support_filter_xz);
    CORDON_IMPORT(archive_read_support_filter_zstd);
    CORDON_IMPORT(archive_read_open_filename);
    CORDON_IMPORT(archive_read_next_header);
    CORDON_IMPORT(archive_read_data);
    CORDON_IMPORT(archive_error_string);
    CORDON_IMPORT(archive_entry_pathname);
};

using Filter = decltype(&LibArchive::archive_read_support_filter_xz);

/// Null for a file that is plain, or packed in another way.
Filter filter_for(std::string_view head) {
    if (head.starts_with("BZh") && head.find("1AY&") == 4) {
        return &LibArchive::archive_read_support_filter_bzip2;
    }
    if (head.starts_with("\3757zXZ\0"sv)) {
        return &LibArchive::archive_read_support_filter_xz;
    }
    return head.starts_with("\x28\xB5\x2F\xFD") ? &LibArchive::archive_read_support_filter_zstd
                                                : nullptr;
}

/// libarchive gives no name for an entry that this thread's locale cannot spell.
class Utf8Locale {
public:
    Utf8Locale() = default;
    Utf8Locale(const Utf8Locale&) = delete;
    Utf8Locale& operator=(const Utf8Locale&) = delete;
    ~Utf8Locale() {
        uselocale(before_);
        if (locale_ != nullptr) {
            freelocale(locale_);
        }
    }

private:
    locale_t locale_ = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    locale_t before_ = uselocale(locale_);
};

/// A zip archive, or a packed file seen as an archive of one entry.
class Archive {
public:
    /// A zip archive needs no `filter`.
    explicit Archive(const fs::path& file, Filter filter = nullptr)
        : file_(file), handle_(api_.archive_read_new(), api_.archive_read_free) {
        if (filter == nullptr) {
            api_.archive_read_support_format_zip_seekable(handle_.get());
        } else {
            // Where libarchive was built without a filter, it warns and would run a program
            // instead.
            if ((api_.*filter)(handle_.get()) != ARCHIVE_OK) {
                throw InputError(Location::in_file(file.string()),
                                 "this system's libarchive cannot unpack this file",
                                 "Unpack it first.");
            }
            api_.archive_read_support_format_raw(handle_.get());
        }
        if (api_.archive_read_open_filename(handle_.get(), file.c_str(), read_size) != 0) {
            fail();
        }
    }

    /// Moves to the next entry and gives its path.
    std::optional<std::string> next() {
        const Utf8Locale locale;
        archive_entry* entry = nullptr;
        const int status = api_.archive_read_next_header(handle_.get(), &entry);
        if (status == ARCHIVE_EOF) {
            return std::nullopt;
        }
        if (status < ARCHIVE_WARN) {
            fail();
        }
        const char* path = api_.archive_entry_pathname(entry);
        return path != nullptr ? path : "unnamed";
    }

    std::size_t read(std::span<char> buffer) {
        const auto count = api_.archive_read_data(handle_.get(), buffer.data(), buffer.size());
        if (count < 0) {
            fail();
        }
        return static_cast<std::size_t>(count);
    }

private:
    [[noreturn]] void fail() { refuse_damaged(file_, api_.archive_error_string(handle_.get())); }

    LibArchive api_;
    fs::path file_;
    std::shared_ptr<archive> handle_;
};

/// zlib checks gzip's checksum, which libarchive does not, and passes a plain file through.
ByteStream open_with_zlib(const fs::path& file) {
    const std::shared_ptr<gzFile_s> stream(gzopen(file.c_str(), "rb"), gzclose);
    return [stream, file](std::span<char> buffer) {
        const std::size_t count = gzfread(buffer.data(), 1, buffer.size(), stream.get());
        int status = Z_OK;
        gzerror(stream.get(), &status);
        if (status != Z_OK || !stream) {
            refuse_damaged(file, status == Z_BUF_ERROR ? "it ends too soon" : nullptr);
        }
        return count;
    };
}

ByteStream limited(ByteStream stream, const fs::path& file) {
    const std::size_t size = std::max<std::size_t>(fs::file_size(file), 1U << 20U);
    return [stream = std::move(stream), file, total = std::size_t{0},
            limit = limits::unpacking.value() * size](std::span<char> buffer) mutable {
        const std::size_t count = stream(buffer);
        total += count;
        if (total > limit) {
            throw over_limit(limits::unpacking, Location::in_file(file.string()),
                             "unpacked, this file is");
        }
        return count;
    };
}

ByteStream entry_stream(const std::shared_ptr<Archive>& archive, const fs::path& file) {
    return limited([archive](std::span<char> buffer) { return archive->read(buffer); }, file);
}

} // namespace

bool is_zip(const fs::path& file) { return first_bytes(file).starts_with("PK\3\4"); }

ByteStream open_bytes(const fs::path& file) {
    const std::string head = first_bytes(file);
    if (head.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError(Location::in_file(file.string()),
                         "this is an Excel 97-2003 workbook, or one with a password",
                         "Save it as .xlsx with no password, or as CSV.");
    }
    const Filter filter = filter_for(head);
    if (filter == nullptr) {
        return limited(open_with_zlib(file), file);
    }
    const auto archive = std::make_shared<Archive>(file, filter);
    archive->next();
    return entry_stream(archive, file);
}

std::vector<std::string> zip_members(const fs::path& file) {
    std::vector<std::string> members;
    Archive archive(file);
    while (auto path = archive.next()) {
        if (!path->ends_with('/')) {
            members.push_back(std::move(*path));
        }
    }
    return members;
}

ByteStream open_zip_member(const fs::path& file, const std::string& member) {
    const auto archive = std::make_shared<Archive>(file);
    while (const auto path = archive->next()) {
        if (*path == member) {
            return entry_stream(archive, file);
        }
    }
    refuse_damaged(file, ("it lacks " + in_quotes(member)).c_str());
}

} // namespace cordon
