// One command's flags and operands.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cordon {

/// Thrown once `--help` has been answered.
struct HelpShown {};

class CommandLine {
public:
    /// `usage` is what follows "cordon", as "run SCENARIO".
    CommandLine(std::string usage, std::string summary, std::vector<std::string> arguments);

    // Declare, then parse, then ask.
    void flag(const char* name, const char* help);
    void option(const char* name, const char* value, const char* help);
    void repeatable(const char* name, const char* value, const char* help);

    /// Throws InputError for an unknown flag, or a count of operands outside these bounds.
    void parse(std::size_t least_operands, std::size_t most_operands);

    const std::vector<std::string>& operands() const { return operands_; }
    bool has(const std::string& name) const { return given_.contains(name); }
    std::optional<std::string> value(const std::string& name) const;
    std::vector<std::string> values(const std::string& name) const;

    [[noreturn]] void refuse(const std::string& cause, const std::string& remedy = {}) const;

private:
    struct Declared {
        std::string name;
        std::string value; ///< Empty for a flag.
        std::string help;
        bool repeatable;
    };

    std::string usage_;
    std::string summary_;
    std::vector<std::string> arguments_;
    std::vector<Declared> declared_;
    std::vector<std::string> operands_;
    std::map<std::string, std::vector<std::string>> given_;
};

} // namespace cordon
