# Sets `variable` to the flags with which `portable` rounds a * b + c twice on every processor.
# Plain x86-64 has no fused multiply-add; on aarch64 the compiler would use one, and so would Eigen,
# which goes by the macro.
function(cordon_portable_flags variable)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
    set(${variable} "" PARENT_SCOPE)
  else()
    set(${variable} -ffp-contract=off -U__ARM_FEATURE_FMA PARENT_SCOPE)
  endif()
endfunction()

# Lets the compiler vectorise a target's loops over lanes. No flag here changes a result.
function(cordon_vectorize target)
  if(CORDON_SANITIZE)
    return() # A loop that checks each access does not vectorise.
  endif()
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3> -fno-math-errno
                                           -fno-trapping-math)
  # Clang would leave a longer model's equations out of line, and their loop would not vectorise.
  target_compile_options(${target} PRIVATE
                         "$<$<COMPILE_LANG_AND_ID:CXX,Clang>:SHELL:-mllvm -inline-threshold=5000>")
endfunction()

# cordon_add_plugin(NAME SOURCE...) builds NAME.so, which exports the entry point and nothing else.
function(cordon_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE cordon::sdk m)
  set_target_properties(${name} PROPERTIES PREFIX "" C_VISIBILITY_PRESET hidden
                                           CXX_VISIBILITY_PRESET hidden)
  # CMake applies each of these only if the project uses that language.
  target_compile_features(${name} PRIVATE c_std_99 cxx_std_20)
  target_link_options(${name} PRIVATE
                      "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/plugin.map")
  cordon_portable_flags(flags)
  target_compile_options(${name} PRIVATE ${flags})
  cordon_vectorize(${name})
endfunction()
