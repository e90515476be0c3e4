#include "author/fixtures.hpp"

namespace cordon::test {

TEST_CASE("a plugin that is built for aarch64 does not fuse a multiplication with an addition") {
    const TempDir project;
    project.write("f.c", "double f(double a, double b, double c) { return a * b + c; }\n");
    project.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.22)\nproject(f C)\n"
                                    "find_package(cordon REQUIRED)\ncordon_add_plugin(f f.c)\n");
    // Only assembly is made, so no library for that processor is needed.
    succeed({"cmake", "-S", ".", "-B", "build", "-G", "Unix Makefiles", "-DCMAKE_SYSTEM_NAME=Linux",
             "-DCMAKE_SYSTEM_PROCESSOR=aarch64", "-DCMAKE_C_COMPILER=clang",
             "-DCMAKE_C_COMPILER_TARGET=aarch64-linux-gnu",
             "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY",
             "-Dcordon_DIR=" + (build_dir() / "lib/cmake/cordon").string()},
            project.path());
    succeed({"make", "-C", "build", "f.s"}, project.path());
    CHECK_THAT(read_file(project / "build/CMakeFiles/f.dir/f.c.s"),
               contains("fmul") && contains("fadd") && !contains("fmadd"));
}

} // namespace cordon::test
