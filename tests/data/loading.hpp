// Loads data as a scenario's `data`, `regions` and `period` would.
#pragma once

#include "core/text.hpp"
#include "data/dataset.hpp"
#include "data/source_reader.hpp"
#include "document/yaml.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace cordon::test {

class Loaded {
public:
    Loaded(const std::filesystem::path& folder, const std::string& sources,
           const std::string& regions = "[]", const std::string& period = "{}") {
        const Node root = parse_yaml(
            {"s.yaml", "data: [" + sources + "]\nregions: " + regions + "\nperiod: " + period});
        const std::vector<data::Region> wanted = data::parse_regions(*root.find("regions"));
        std::vector<std::shared_ptr<const data::SourceData>> read;
        for (const Node& node : root.find("data")->as_list()) {
            const auto spec = data::SourceSpec::parse(node, data::SourceKey::Use::data_only);
            for (data::SourceData& sheet :
                 data::read_source(folder / spec.node.find("file")->text, spec,
                                   {wanted, wanted.empty()}, notes_)) {
                read.push_back(std::make_shared<data::SourceData>(std::move(sheet)));
            }
        }
        const data::Dataset dataset(read, wanted, data::Period::parse(*root.find("period")), {},
                                    notes_);
        for (std::size_t region = 0; region < dataset.size(); ++region) {
            labels.push_back(dataset.label(region));
            tables.push_back(dataset.table(region));
        }
    }

    /// A column's cells, with a comma after each but the last.
    std::string cells(std::string_view name, std::size_t region = 0) const {
        const Column* column = tables.at(region).find(name);
        std::string text = column == nullptr ? "no such column" : "";
        for (std::size_t row = 0; column != nullptr && row < column->size(); ++row) {
            text += (row > 0 ? "," : "") + cell_text(*column, row);
        }
        return text;
    }

    std::string notes() const {
        std::string text;
        for (const Note& note : notes_.all()) {
            text += note.text + '\n';
        }
        return text;
    }

    std::string warnings() const {
        std::string text;
        for (const Note& note : notes_.all()) {
            text += note.severity == Severity::warning ? note.text + '\n' : "";
        }
        return text;
    }

    /// Of the cells that hold something.
    double sum(std::string_view name, std::size_t region = 0) const {
        const Column* column = tables.at(region).find(name);
        REQUIRE(column != nullptr);
        double total = 0;
        for (const double value : column->numbers) {
            total += std::isnan(value) ? 0 : value;
        }
        return total;
    }

    std::vector<std::string> labels;
    std::vector<Table> tables;

private:
    Notes notes_;
};

/// One file, with further settings beside it.
inline Loaded load(const std::string& bytes, const std::string& settings = "",
                   const std::string& regions = "[]", const std::string& period = "{}") {
    const TempDir folder;
    folder.write("t.csv", bytes);
    return {folder.path(), "{file: t.csv, " + settings + "}", regions, period};
}

inline std::string refusal(const std::string& bytes, const std::string& settings = "",
                           const std::string& regions = "[]", const std::string& period = "{}") {
    return error_of([&] { load(bytes, settings, regions, period); });
}

} // namespace cordon::test
