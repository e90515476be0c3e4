# cmake -S . -B build -DCMAKE_PREFIX_PATH="$(cordon --prefix)" && cmake --build build
cmake_minimum_required(VERSION 3.22)
project(run LANGUAGES C)

find_package(cordon REQUIRED)
add_executable(run run.c)
target_link_libraries(run PRIVATE cordon::libcordon)
