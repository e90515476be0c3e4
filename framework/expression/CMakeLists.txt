find_package(PkgConfig REQUIRED)
pkg_check_modules(sleef REQUIRED IMPORTED_TARGET GLOBAL sleef)

cordon_layer(cordon_core)
cordon_vectorize(cordon_expression)
target_link_libraries(cordon_expression PRIVATE PkgConfig::sleef)

# A sanitizer cannot see into machine code that is written at run time, so its builds only interpret.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$" AND NOT CORDON_SANITIZE)
  find_path(XBYAK_INCLUDE_DIR xbyak/xbyak.h)
  if(XBYAK_INCLUDE_DIR)
    target_include_directories(cordon_expression SYSTEM PRIVATE ${XBYAK_INCLUDE_DIR})
    target_compile_definitions(cordon_expression PRIVATE CORDON_NATIVE_CODE)
  else()
    message(WARNING "Xbyak was not found, so models in YAML will be slower, with the same results.")
  endif()
endif()
