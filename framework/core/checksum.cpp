#include "core/checksum.hpp"

#include "core/error.hpp"

#include <fmt/format.h>

// The newer EVP interface first reads OpenSSL's configuration and loads its providers, which
// takes longer than hashing a plugin.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

#include <array>
#include <fstream>
#include <vector>

namespace cordon {
namespace {

std::string finish(SHA256_CTX& state) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    SHA256_Final(digest.data(), &state);
    std::string text;
    for (const unsigned char byte : digest) {
        text += fmt::format("{:02x}", byte);
    }
    return text;
}

} // namespace

std::string file_sha256(const std::filesystem::path& file) {
    std::ifstream stream(file, std::ios::binary);
    SHA256_CTX state;
    SHA256_Init(&state);
    std::vector<char> block(1U << 16U);
    while (stream) {
        stream.read(block.data(), std::ssize(block));
        SHA256_Update(&state, block.data(), static_cast<std::size_t>(stream.gcount()));
    }
    if (!stream.eof()) {
        throw InputError(Location::in_file(file.string()), "cannot read this file");
    }
    return finish(state);
}

std::string sha256(std::string_view bytes) {
    SHA256_CTX state;
    SHA256_Init(&state);
    SHA256_Update(&state, bytes.data(), bytes.size());
    return finish(state);
}

} // namespace cordon
