// From a library's file to a checked descriptor.
#include "core/error.hpp"
#include "core/text.hpp"
#include "plugin/abi_reading.hpp"
#include "plugin/plugin.hpp"

#include <cordon/sdk/table.hpp>

#include <boost/core/demangle.hpp>
#include <boost/dll/shared_library.hpp>
#include <dlfcn.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <cstddef>
#include <set>

namespace cordon {
namespace {

using detail::text_of;

[[noreturn]] void refuse(const std::filesystem::path& file, const std::string& cause,
                         const std::string& remedy = "Correct the plugin and rebuild it.") {
    throw InputError(Location::in_file(file.string()), cause, remedy);
}

/// The loader knows a library by its name. In a long-lived process, such as a notebook, a plugin
/// that has been rebuilt would thus run its old code for as long as an earlier result holds that.
/// So a name that is taken gets the file's inode spelt into it, with "/." and "//." for its bits.
std::filesystem::path name_for_loader(const std::filesystem::path& file) {
    std::filesystem::path name = std::filesystem::absolute(file);
    void* const loaded = dlopen(name.c_str(), RTLD_LAZY | RTLD_NOLOAD);
    struct stat facts{};
    if (loaded == nullptr || dlclose(loaded) != 0 || stat(name.c_str(), &facts) != 0) {
        return name;
    }
    std::string folder = name.parent_path().string();
    for (ino_t bits = facts.st_ino; bits != 0; bits /= 2) {
        folder += bits % 2 != 0 ? "//." : "/.";
    }
    return folder + '/' + name.filename().string();
}

std::shared_ptr<boost::dll::shared_library> open_library(const std::filesystem::path& file) {
    auto library = std::make_shared<boost::dll::shared_library>();
    std::error_code error;
    // Binding now finds an undefined symbol here, and not in the middle of a study.
    library->load(name_for_loader(file),
                  boost::dll::load_mode::rtld_now | boost::dll::load_mode::rtld_local, error);
    if (error) {
        // Boost's code is always "Bad file descriptor"; the loader's own words say more.
        std::string reason = text_of(dlerror());
        if (const std::size_t named = reason.find(file.filename().string() + ": ");
            named != std::string::npos) {
            reason.erase(0, named + file.filename().string().size() + 2);
        }
        if (constexpr std::string_view undefined = "undefined symbol: ";
            reason.starts_with(undefined)) {
            refuse(file,
                   fmt::format("the library cannot be loaded: {}{}", undefined,
                               boost::core::demangle(reason.c_str() + undefined.size())),
                   "Define it, or link the library that does, and rebuild the plugin.");
        }
        refuse(file, "the library cannot be loaded: " + reason,
               "Rebuild it for this machine, linking everything that it uses.");
    }
    return library;
}

bool is_identifier(std::string_view text, std::string_view letters) {
    return !text.empty() && text.find_first_not_of(letters) == std::string_view::npos;
}

SettingInfo read_setting(const std::filesystem::path& file, const cordon_setting& setting) {
    const auto has = [&](std::uint32_t flag) { return (setting.flags & flag) != 0; };
    const Shape several = has(CORDON_SETTING_MAP) ? Shape::map : Shape::one;
    SettingInfo info{
        text_of(setting.name),
        static_cast<Type>(std::min<std::uint32_t>(setting.type, CORDON_TYPE_ANY)),
        has(CORDON_SETTING_LIST) ? Shape::list : several,
        text_of(setting.help),
        text_of(setting.unit),
        has(CORDON_SETTING_REQUIRED),
        {},
        read_range(setting.minimum, setting.maximum, has(CORDON_SETTING_ABOVE_MINIMUM)),
        {}};
    if (info.name.empty() || info.name == "plugin" || info.name.find('.') != std::string::npos) {
        refuse(file, in_quotes(info.name) + " cannot be the name of a setting");
    }
    if (!(info.range.minimum <= info.range.maximum)) {
        refuse(file, "the range of " + in_quotes(info.name) + " is empty");
    }
    if (!info.required && !has(CORDON_SETTING_OPTIONAL)) {
        const char* const truth = setting.default_number != 0 ? "true" : "false";
        const std::string number =
            info.type == Type::boolean ? truth : to_text(setting.default_number);
        info.fallback = setting.default_text != nullptr ? setting.default_text : number;
    }
    if (setting.choices != nullptr && *setting.choices != '\0') {
        for (const std::string_view choice : split(setting.choices, '|')) {
            info.choices.emplace_back(choice);
        }
    }
    return info;
}

cordon_plugin read_descriptor(const std::filesystem::path& file,
                              const boost::dll::shared_library& library) {
    if (!library.has("cordon_entry")) {
        refuse(file, "the library is not a plugin: it has no entry symbol \"cordon_entry\"",
               "End its source with CORDON_PLUGIN(Name), or define cordon_entry in C.");
    }
    const cordon_plugin* own = nullptr;
    try {
        own = library.get<const cordon_plugin*()>("cordon_entry")();
    } catch (const std::exception& error) {
        refuse(file, "cordon_entry threw an exception: " + printable(error.what()));
    } catch (...) {
        refuse(file, "cordon_entry threw an exception");
    }
    if (own == nullptr) {
        refuse(file, "cordon_entry returned no descriptor");
    }
    if (own->abi_version != CORDON_ABI_VERSION) {
        refuse(
            file,
            fmt::format("the plugin was built for ABI version {}, but this Cordon has version {}",
                        own->abi_version, CORDON_ABI_VERSION),
            "Rebuild it against this Cordon, or use the Cordon that it was built for.");
    }
    return read_struct(own, own->size);
}

} // namespace

Plugin load_plugin(const std::filesystem::path& file) {
    const auto library = open_library(file);
    const cordon_plugin own = read_descriptor(file, *library);
    if (own.create == nullptr) {
        refuse(file, "the descriptor has no create function, or its size is too small");
    }
    if (!is_identifier(text_of(own.id), "abcdefghijklmnopqrstuvwxyz0123456789_")) {
        refuse(file, "the id " + in_quotes(text_of(own.id)) +
                         " is not made of lower-case letters, digits and underscores");
    }
    if (own.kind < CORDON_KIND_DYNAMIC_MODEL || own.kind > CORDON_KIND_ANALYSIS) {
        refuse(file, fmt::format("this Cordon knows no plugins of kind {}", own.kind),
               "Use the Cordon that it was built for.");
    }
    if (own.setting_count > 0 && (own.settings == nullptr || own.settings->size == 0)) {
        refuse(file, "the descriptor's settings are missing, or have no size");
    }
    Plugin plugin{own.id,
                  static_cast<PluginKind>(own.kind),
                  text_of(own.version),
                  text_of(own.summary),
                  text_of(own.citation),
                  {},
                  file,
                  own,
                  library};
    std::set<std::string> names;
    for (const cordon_setting& setting : read_array(own.settings, own.setting_count)) {
        plugin.settings.push_back(read_setting(file, setting));
        if (!names.insert(plugin.settings.back().name).second) {
            refuse(file, "the setting " + in_quotes(setting.name) + " is declared twice");
        }
    }
    return plugin;
}

} // namespace cordon
