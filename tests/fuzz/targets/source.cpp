// A scenario's `data`, `regions` and `period`, and the files that they name: layouts, dates from
// parts, line lists, patterns, and the days that counts cover.
#include "core/encoding.hpp"
#include "document/yaml.hpp"
#include "files.hpp"
#include "study/inputs/tables.hpp"
#include "study/study.hpp"
#include "targets.hpp"

namespace cordon::fuzz {

void source(std::string_view bytes) {
    const Parts parts = parts_of(bytes);
    const Settings settings(
        parse_yaml({"s.yaml", to_utf8(parts.head, "s.yaml"), folder_with(parts.files)}));
    Context context = make_context(registry(), 1, {});
    const auto dataset = context.tables->dataset(settings.data);
    for (std::size_t region = 0; region < std::min<std::size_t>(dataset->size(), 3); ++region) {
        const Table series = dataset->table_with_guesses(region);
        for (const Column& column : series.columns) {
            require(column.size() == series.rows(), "each series has a cell for each day");
        }
    }
}

} // namespace cordon::fuzz
