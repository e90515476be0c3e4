// One entry of `analyses`: a plugin, with the keys that choose, filter and group its input.
#pragma once

#include "plugin/instance.hpp"
#include "study/inputs/context.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace cordon {

/// The input of an analysis. Where the entry names none, a plugin may: by the default of a setting
/// `from` that is a table.
const Node& input_of(const AnalysisRequest& request, const Block& block);

class Analysis {
public:
    /// The study's own table that a setting names. Null leaves the setting to be read as usual.
    using OwnTables = std::function<const Table*(const Node& setting)>;

    Analysis(Context& context, const Settings& scenario, const AnalysisRequest& request);

    const std::string& name() const { return request_.name; }
    /// The input's name, as written or by default; or a map that names an outside table.
    const Node& from() const { return from_; }
    /// The input, if `from` is a file or another scenario's table; else null.
    std::shared_ptr<const Table> outside_input() const;
    /// The entry with the plugin's defaults.
    Node resolved() const;

    /// Creates the plugin's instance, which may read other tables.
    void start(OwnTables own_tables);
    /// The main table under this analysis's name, and any others under names that start with it.
    std::vector<Table> run(const Table& input);
    /// Sets `keep` for the rows that can matter, whatever others there are. Throws InputError if
    /// the analysis cannot tell.
    void shortlist(const Table& input, std::vector<bool>& keep);

    /// Whether notes and warnings reach the user. A trial run's do not.
    void silence() { environment_.notes = nullptr; }

private:
    using Rows = std::vector<std::size_t>;

    /// The rows that pass `where`, in the groups of `by`, whose columns go to `keys`.
    std::vector<Rows> groups(const Table& input, std::vector<Column>& keys, bool row_by_row) const;

    AnalysisRequest request_;
    Block block_;
    Node from_;
    Environment environment_;
    std::unique_ptr<Instance> instance_;
};

} // namespace cordon
