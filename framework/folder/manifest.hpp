// manifest.json: what a result folder holds, and all that it was made from.
#pragma once

#include "document/node.hpp"
#include "study/inputs/context.hpp"
#include "study/sweep/piece.hpp"

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace cordon {

inline constexpr int folder_version = 1;

const char* cordon_version();

/// One of several equal parts of a study. `index` counts from 1.
struct Shard {
    std::size_t index = 1;
    std::size_t count = 1;

    /// A shard takes every Nth piece, so that all get the same mix of cheap and costly rows.
    PieceRange pieces_of(std::size_t all) const {
        return {(all + count - index) / count, index - 1, count};
    }
    bool operator==(const Shard&) const = default;
};

/// What the results depend on.
struct Origin {
    struct File {
        std::string name; ///< A plugin's id, or a data file's path.
        std::string version;
        std::string sha256;
        bool shipped = false; ///< A plugin that came with Cordon.
    };

    std::string cordon;
    std::string instruction_set;
    std::uint64_t seed = 0;
    std::string scenario_sha256;
    std::vector<File> plugins;
    std::vector<File> data;

    /// From the plugins and the files that `context` has seen so far.
    static Origin of(const Context& context, const Scenario& scenario);
    /// What makes `other` another study, as "the scenario". A new release of Cordon does not, since
    /// shards and checkpoints must outlast one.
    std::optional<std::string> difference(const Origin& other) const;
    /// Whether one build of Cordon, with the plugins that it ships, is behind both.
    bool same_build(const Origin& other) const;
};

/// How the study was asked for, so that `cordon merge` can read it again.
struct Invocation {
    std::filesystem::path scenario_file;
    std::vector<std::string> changes; ///< The arguments of `--set`.
    std::filesystem::path working_dir;
    std::filesystem::path data_dir;
    std::vector<std::filesystem::path> plugin_path;
};

struct Manifest {
    Origin origin;
    Invocation invocation;
    std::optional<Shard> shard{};
    std::size_t rows_per_piece = 0;     ///< Of a sweep.
    std::optional<std::size_t> parts{}; ///< How many files partitioned results have. Written only.
    std::string title{};
    Node scenario{}; ///< Written only.
    std::size_t rows = 0;
    std::size_t failed_rows = 0;
    std::vector<Note> notes{};        ///< Written only.
    std::vector<std::string> files{}; ///< Relative to the folder.
    /// Files of an earlier result that a later run read. They may be written anew, never removed.
    std::vector<std::string> spared_files{};

    std::string to_json() const;
    /// Nothing if the file is absent or not Cordon's. Throws InputError for a newer format.
    static std::optional<Manifest> read(const std::filesystem::path& file);
};

} // namespace cordon
