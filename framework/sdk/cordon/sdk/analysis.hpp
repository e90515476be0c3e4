// Plugins that turn a table into tables.
//
//     struct Count {
//         static constexpr auto about = cordon::About{"count", "Counts the rows."};
//         cordon::Table analyze(const cordon::Table& input) const;
//     };
//     CORDON_PLUGIN(Count)
//
// An analysis has `analyze` and gets one group of rows. A statistical model has `estimate` and gets
// one region's series. Either returns its main table, or a vector with that one first and named
// ones after it. A constructor from `const cordon::Setup&` reads the `settings`.
//
// An analysis can run on a stream if it also has `shortlist`, which takes a table and returns the
// numbers of the rows that could matter; see <cordon/abi/shortlist.h>.
#pragma once

#include <cordon/abi/shortlist.h>
#include <cordon/sdk/entry.hpp>
#include <cordon/sdk/table.hpp>

#include <span>
#include <type_traits>
#include <vector>

namespace cordon::detail {

template <class Plugin>
concept Analysis = requires(Plugin plugin, const Table& input) { plugin.analyze(input); };

template <class Plugin>
concept StatisticalModel = requires(Plugin plugin, const Table& input) { plugin.estimate(input); };

template <class Plugin>
    requires Analysis<Plugin> || StatisticalModel<Plugin>
class Adapter<Plugin> {
public:
    static constexpr std::uint32_t kind =
        Analysis<Plugin> ? CORDON_KIND_ANALYSIS : CORDON_KIND_STATISTICAL_MODEL;

    static std::vector<cordon_setting> settings() {
        std::vector<cordon_setting> settings;
        append_own_settings<Plugin>(settings);
        return settings;
    }

    explicit Adapter(const Setup& setup) : host_(setup.host()), plugin_(construct(setup)) {}

    void expose(cordon_instance& instance) const {
        instance.analyze = &analyze;
        if constexpr (requires(Plugin plugin, const Table& input) { plugin.shortlist(input); }) {
            instance.extension = [](void*, const char* id) -> const void* {
                static constexpr cordon_shortlist service{sizeof(cordon_shortlist), 0, &shortlist};
                return std::string_view(id) == CORDON_EXTENSION_SHORTLIST ? &service : nullptr;
            };
        }
    }

private:
    static Plugin construct(const Setup& setup) {
        if constexpr (!std::is_aggregate_v<Plugin> && std::is_constructible_v<Plugin, Setup>) {
            return Plugin(setup);
        } else {
            return Plugin{};
        }
    }

    static std::span<const Table> all(const Table& table) { return {&table, 1}; }
    static std::span<const Table> all(const std::vector<Table>& tables) { return tables; }

    auto compute(const Table& input) {
        if constexpr (Analysis<Plugin>) {
            return plugin_.analyze(input);
        } else {
            return plugin_.estimate(input);
        }
    }

    static cordon_status analyze(void* self, const cordon_table* input, cordon_emit_fn emit,
                                 void* sink) noexcept {
        auto& adapter = *static_cast<Adapter*>(self);
        return guarded(adapter.host_, [&] {
            const auto result = adapter.compute(copy_table(*input));
            for (const Table& table : all(result)) {
                if (emit(sink, TableView(table).get()) != CORDON_OK) {
                    throw AlreadyLogged();
                }
            }
        });
    }

    static cordon_status shortlist(void* self, const cordon_table* input,
                                   std::uint8_t* keep) noexcept {
        auto& adapter = *static_cast<Adapter*>(self);
        return guarded(adapter.host_, [&] {
            for (const std::size_t row : adapter.plugin_.shortlist(copy_table(*input))) {
                if (row >= input->row_count) {
                    throw std::out_of_range("it shortlisted a row that the table does not have");
                }
                keep[row] = 1;
            }
        });
    }

    const cordon_host& host_;
    Plugin plugin_;
};

} // namespace cordon::detail
