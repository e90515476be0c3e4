#include "scenario/formulas.hpp"

#include "core/scalar.hpp"
#include "core/text.hpp"
#include "scenario/keys.hpp"

#include <algorithm>

namespace cordon {

Node read_parameters(Node block) {
    block.as_map();
    std::erase_if(block.items,
                  [](const Node& entry) { return entry.is_empty() && !entry.text.empty(); });
    for (const Node& entry : block.items) {
        if (!is_plain_name(entry.key) || entry.key.find('.') != std::string::npos) {
            entry.refuse_key(in_quotes(entry.key) + " cannot name a parameter",
                             "Use letters, digits and underscores, and start with a letter. A "
                             "plugin's setting is written in the plugin's own block.");
        }
        for (const char* word : {"t", "horizon", "true", "false", "model", "policy", "policies",
                                 "objective", "objectives", "parameters"}) {
            if (entry.key == word) {
                entry.refuse_key(in_quotes(word) + " already has a meaning in expressions",
                                 "Choose another name.");
            }
        }
        for (const char* key : {"min", "prior", "file", "normal", "uniform", "value"}) {
            if (entry.find(key) != nullptr) {
                entry.refuse("a parameter is a number, a date or an expression",
                             "Write " + entry.key + ": 1, and name parameters." + entry.key +
                                 " under \"vary\" or \"draw\" to fit, search or draw it.");
            }
        }
    }
    return block.items.empty() ? Node{} : block;
}

StudyFormulas::StudyFormulas(const Variant& variant) : values_(variant.calendar()) {
    values_.add_block("parameters", variant.parameters);
    values_.add_block("horizon", variant.horizon);
    values_.add_block("model", variant.model);
    for (const auto* entries : {&variant.policies, &variant.objectives}) {
        for (const PluginEntry& entry : *entries) {
            values_.add_block(entry.path, entry.block);
        }
    }
}

Node StudyFormulas::computed(Node block, const KeyTable& table) {
    compute_keys(block, std::string(table.owner), table);
    return block;
}

void StudyFormulas::compute_keys(Node& block, const std::string& path, const KeyTable& table) {
    for (const Key& key : table.keys) {
        Node* const node = block.find(key.name);
        if (node == nullptr) {
            continue;
        }
        const std::string inner = path + '.' + std::string(key.name);
        if (key.type == "vary") {
            for (Node& entry : node->items) {
                compute_keys(entry, inner + '.' + entry.key, keys::bounds);
            }
        } else if (key.name == "draw") {
            for (Node& entry : node->items) {
                Node* const choice = entry.find("choice");
                // A word that names nothing is left for the reader, which knows what was meant.
                if (choice != nullptr && std::ranges::none_of(choice->items, [&](const Node& item) {
                        return is_plain_name(item.text) && !try_to_compute(item);
                    })) {
                    compute_all(*choice, inner + '.' + entry.key, true);
                }
            }
        } else if (key.type == "formula" || key.name == "targets") {
            compute_all(*node, inner, key.name == "min" || key.name == "max");
        }
    }
}

std::optional<double> StudyFormulas::try_to_compute(const Node& text) const {
    try {
        return ScenarioValues(values_).evaluate("", text, parse_iso_date(text.text).has_value());
    } catch (const InputError&) {
        return std::nullopt;
    }
}

void StudyFormulas::find_typical(Distribution& law) const {
    if (!law.following()) {
        return;
    }
    // The law may be centred on the very value that it replaces, which must then stay as written.
    if (const auto own = try_to_compute(Node::scalar('`' + law.path() + '`'))) {
        return law.set_typical(*own);
    }
    std::vector<double> numbers;
    for (const Node& number : law.following()->numbers()) {
        numbers.push_back(try_to_compute(number).value_or(missing));
    }
    law.set_typical(law.at(0.5, numbers).value);
}

void StudyFormulas::compute_all(Node& node, const std::string& path, bool may_be_day) {
    for_each_value(node, path, [&](const std::string& inner, Node& value) {
        if (!is_formula(value, may_be_day)) {
            return;
        }
        value.text = to_text(values_.evaluate(inner, value));
        for (const std::string& source : values_.sources(inner)) {
            pinned_.emplace(source, inner);
        }
    });
}

} // namespace cordon
