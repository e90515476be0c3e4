#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"
#include "support/files.hpp"

#include <cstdio>
#include <cstdlib>
#include <string_view>

int main(int argc, char** argv) {
    if (argc > 1 && std::string_view(argv[1]) == "[data]" && cordon::test::data_dir().empty()) {
        constexpr int skipped = 77;
        std::puts("These tests need the publishers' files: set CORDON_DATA_DIR.");
        return std::getenv("CORDON_REQUIRE_DATA") != nullptr ? EXIT_FAILURE : skipped;
    }
    return Catch::Session().run(argc, argv);
}
