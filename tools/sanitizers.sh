# shellcheck shell=bash
# Sourced by the scripts beside it, from the top of the checkout.
# shellcheck source=tools/packages.sh
source tools/packages.sh

# build_sanitized FOLDER SANITIZERS TARGET. Clang builds it, since only Clang has libFuzzer.
build_sanitized() {
    need_packages build test sanitize
    CC=clang-19 CXX=clang++-19 cmake -S . -B "$1" -G Ninja --log-level=WARNING \
        -DCORDON_TESTS=ON -DCORDON_SANITIZE="$2"
    cmake --build "$1" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$3"
}
