cordon_layer(cordon_core)
cordon_vectorize(cordon_chance)
# With no fused multiply-add, every instruction set rounds alike and so draws the same numbers.
target_compile_options(cordon_chance PRIVATE -ffp-contract=off
                       "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-pre;-fno-thread-jumps>")
set_source_files_properties(vector/portable.cpp vector/avx2.cpp vector/avx512.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
  set_source_files_properties(vector/avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(vector/avx512.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq")
endif()
