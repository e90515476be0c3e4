// The fuzzers' seeds, and every input with which one has found a fault.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "targets/targets.hpp"

namespace cordon::test {

TEST_CASE("no input in the fuzzers' corpus breaks its target") {
    namespace fs = std::filesystem;
    for (const fs::path& folder : fs::directory_iterator(source_dir() / "tests/fuzz/corpus")) {
        CHECK_FALSE(fs::is_empty(folder));
        for (const fs::path& file : fs::directory_iterator(folder)) {
            CAPTURE(file);
            CHECK_NOTHROW(fuzz::run(folder.filename().string(), read_file(file)));
        }
    }
}

} // namespace cordon::test
