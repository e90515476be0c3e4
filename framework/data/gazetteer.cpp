#include "data/gazetteer.hpp"

#include "core/text.hpp"
#include "data/place_names.hpp"

#include <deque>
#include <unordered_map>

namespace cordon::data {
namespace {

class Index {
public:
    Index() {
        for (const std::string_view entry : split(country_names, ';')) {
            if (const auto names = split(entry, '|'); names.size() > 2) {
                add({names[0], names[2], names[1]}, names);
            }
        }
        for (const std::string_view entry : split(subdivision_names, ';')) {
            if (const auto names = split(entry, '|'); names.size() > 1) {
                add({names[0], names[1], names[0].substr(0, 2)}, names);
            }
        }
    }

    std::vector<const KnownPlace*> find(std::string_view name) const {
        const auto found = by_name_.find(fold_name(name));
        return found != by_name_.end() ? found->second : std::vector<const KnownPlace*>{};
    }

private:
    void add(const KnownPlace& place, const std::vector<std::string_view>& names) {
        places_.push_back(place);
        for (const std::string_view name : names) {
            by_name_[fold_name(name)].push_back(&places_.back());
        }
    }

    std::deque<KnownPlace> places_;
    std::unordered_map<std::string, std::vector<const KnownPlace*>> by_name_;
};

} // namespace

bool KnownPlace::is_territory() const {
    constexpr std::string_view territories =
        "ABW AIA ALA ASM BES BLM BMU CCK COK CUW CXR CYM FLK FRO GGY GIB GLP GRL GUF GUM HKG IMN "
        "JEY "
        "MAC MAF MNP MSR MTQ MYT NCL NFK NIU PCN PRI PYF REU SHN SPM SXM TCA TKL VGB VIR WLF";
    return is_country() && territories.find(code) != std::string_view::npos;
}

std::string fold_name(std::string_view name) {
    // The plain letter under each of U+00C0 to U+00FF, which UTF-8 writes as C3 80 to C3 BF.
    constexpr std::string_view plain =
        "aaaaaaaceeeeiiiidnooooo*ouuuuytsaaaaaaaceeeeiiiidnooooo/ouuuuyty";
    const std::string text = lower(name);
    std::string folded;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::string_view rest = std::string_view(text).substr(at);
        if (rest.starts_with('\xC3') && rest.size() > 1) {
            folded += plain[static_cast<unsigned char>(text[++at]) & 0x3FU];
        } else if (rest.starts_with("\u2019")) {
            at += 2;
        } else if (rest.starts_with('\xCC') || rest.starts_with("\u00A0")) {
            ++at; // An accent written apart from its letter, as macOS does, or a no-break space.
        } else if (rest.starts_with('&')) {
            folded += "and";
        } else if (std::string_view(" .,'-_()*").find(rest[0]) == std::string_view::npos) {
            folded += rest[0];
        }
    }
    return folded;
}

std::vector<const KnownPlace*> look_up(std::string_view name_or_code) {
    static const Index index;
    return index.find(name_or_code);
}

const KnownPlace* look_up_country(std::string_view name_or_code) {
    const auto places = look_up(name_or_code);
    return !places.empty() && places.front()->is_country() ? places.front() : nullptr;
}

const KnownPlace* look_up_within(std::string_view country, std::string_view name_or_code) {
    for (const KnownPlace* place : look_up(name_or_code)) {
        if (!place->is_country() && place->short_code == country) {
            return place;
        }
    }
    // A spreadsheet drops the zero of département 01.
    const auto places = look_up(std::string(country) + (name_or_code.size() == 1 ? "-0" : "-") +
                                std::string(name_or_code));
    return places.empty() || name_or_code.size() > 2 ? nullptr : places.front();
}

} // namespace cordon::data
