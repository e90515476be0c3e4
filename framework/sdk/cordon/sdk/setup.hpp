// What a plugin's constructor is given: its settings and the host's services.
#pragma once

#include <cordon/abi/calendar.h>
#include <cordon/abi/host.h>
#include <cordon/abi/tables.h>
#include <cordon/abi/value.h>
#include <cordon/abi/values.h>
#include <cordon/sdk/error.hpp>
#include <cordon/sdk/table.hpp>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cordon {
namespace detail {

/// Null if the host does not offer it here.
template <class Extension>
const Extension* host_extension(const cordon_host* host, const char* id) {
    return host != nullptr && host->extension != nullptr
               ? static_cast<const Extension*>(host->extension(host->self, id))
               : nullptr;
}

} // namespace detail

/// A setting, or a part of one. Asking for what it is not refuses the input at its place.
/// It stays valid as long as the plugin's instance.
class Value {
public:
    explicit Value(const cordon_value& value, const cordon_host* host = nullptr)
        : value_(&value), host_(host) {}

    bool given() const { return value_->kind != CORDON_VALUE_NONE; }
    bool is_number() const { return value_->kind == CORDON_VALUE_NUMBER; }
    bool is_date() const { return value_->kind == CORDON_VALUE_DATE; }
    bool is_list() const { return value_->kind == CORDON_VALUE_LIST; }
    bool is_map() const { return value_->kind == CORDON_VALUE_MAP; }

    std::string key() const { return detail::text_of(value_->key); }
    std::string path() const { return detail::text_of(value_->path); }

    /// The host computes text as an expression of the scenario's values.
    double number() const {
        const auto* const values =
            value_->kind == CORDON_VALUE_TEXT
                ? detail::host_extension<cordon_values>(host_, CORDON_EXTENSION_VALUES)
                : nullptr;
        if (values != nullptr) {
            double computed = missing;
            if (values->evaluate(values->self, value_->path, &computed) != CORDON_OK) {
                throw detail::AlreadyLogged();
            }
            return computed;
        }
        expect(is_number(), "a number");
        return value_->number;
    }
    /// Days from 1970-01-01, or the number itself where a day was written as a number.
    double date() const {
        expect(is_date() || is_number(), "a date, such as 2020-03-17");
        return value_->number;
    }
    bool boolean() const {
        expect(value_->kind == CORDON_VALUE_BOOLEAN, "true or false");
        return value_->number != 0;
    }
    /// Any scalar, as it was written.
    std::string text() const {
        expect(given() && !is_list() && !is_map(), "a single value");
        return detail::text_of(value_->text);
    }

    /// The items of a list or a map. A setting that was left out has none.
    std::vector<Value> items() const {
        expect(!given() || is_list() || is_map(), "a list or a map");
        std::vector<Value> items;
        for (const cordon_value* item : std::span(value_->items, value_->item_count)) {
            items.emplace_back(*item, host_);
        }
        return items;
    }

    /// The item of a map under `key`; one that is not `given` if there is none.
    Value operator[](std::string_view key) const {
        expect(!given() || is_map(), "a map");
        for (const cordon_value* item : std::span(value_->items, value_->item_count)) {
            if (item->key == key) {
                return Value(*item, host_);
            }
        }
        static constexpr cordon_value none{};
        return Value(none);
    }

    [[noreturn]] void refuse(const std::string& cause, const std::string& remedy = {}) const {
        throw Refusal(path(), cause, remedy);
    }

private:
    void expect(bool holds, const char* what) const {
        if (!holds) {
            refuse((given() ? '"' + path() + '"' : "a missing value") + " must be " + what);
        }
    }

    const cordon_value* value_;
    const cordon_host* host_;
};

/// Cheap to copy, and valid as long as the plugin's instance.
class Setup {
public:
    Setup(const cordon_host& host, const cordon_value& settings)
        : host_(&host), settings_(settings, &host) {}

    Value operator[](std::string_view setting) const { return settings_[setting]; }

    /// The table that a setting names or writes out. `own_keys` are the plugin's, as `over` in
    /// `{file: commuting.csv, over: region}`; any other unknown key is refused.
    Table table(const Value& setting, std::span<const char* const> own_keys = {}) const {
        const auto* const tables =
            detail::host_extension<cordon_tables>(host_, CORDON_EXTENSION_TABLES);
        const std::string path = setting.path();
        const cordon_table* const view =
            tables != nullptr
                ? tables->read(tables->self, path.c_str(), own_keys.data(), own_keys.size())
                : host_->read_table(host_->self, path.c_str());
        if (view == nullptr) {
            throw detail::AlreadyLogged();
        }
        return detail::copy_table(*view);
    }

    /// The date of day 0 in days from 1970-01-01, or NaN if the scenario has none, or if its
    /// unit of time is not the day.
    double start_date() const { return host_->start_date; }
    /// The unit of a run's rates and times: "day", "week", "month" or "year".
    std::string time_unit() const { return calendar() != nullptr ? calendar()->unit : "day"; }
    /// How many of those units a year of 365.25 days has.
    double units_per_year() const { return calendar() != nullptr ? calendar()->per_year : 365.25; }
    /// The time of the run at which a date falls, or NaN if the scenario has no start date.
    double time_of(double date) const {
        const cordon_calendar* const own = calendar();
        return own != nullptr ? own->time_of(own->self, date) : date - start_date();
    }

    void note(const std::string& message) const { log(CORDON_LOG_NOTE, message); }
    void warn(const std::string& message) const { log(CORDON_LOG_WARNING, message); }

    const cordon_host& host() const { return *host_; }

private:
    const cordon_calendar* calendar() const {
        return detail::host_extension<cordon_calendar>(host_, CORDON_EXTENSION_CALENDAR);
    }
    void log(std::uint32_t level, const std::string& message) const {
        host_->log(host_->self, level, nullptr, message.c_str());
    }

    const cordon_host* host_;
    Value settings_;
};

} // namespace cordon
