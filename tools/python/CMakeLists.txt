# Cordon loads libarchive and libcurl only when it needs them, so auditwheel would not see them and
# a repaired wheel would lack them. These empty modules link to them; see system_library.cpp.
find_package(LibArchive REQUIRED)
find_package(CURL REQUIRED)

function(cordon_link_to library soname)
  file(CONFIGURE OUTPUT ${soname}.c CONTENT "const int cordon_link = 1;\n")
  add_library(cordon-${soname} MODULE ${CMAKE_CURRENT_BINARY_DIR}/${soname}.c)
  target_link_options(cordon-${soname} PRIVATE "LINKER:--no-as-needed")
  target_link_libraries(cordon-${soname} PRIVATE ${library})
  set_target_properties(cordon-${soname} PROPERTIES PREFIX "" SUFFIX "")
  add_dependencies(cordon cordon-${soname})
  install(TARGETS cordon-${soname} LIBRARY DESTINATION lib)
endfunction()

cordon_link_to(LibArchive::LibArchive libarchive.so.13)
cordon_link_to(CURL::libcurl libcurl.so.4)
set_property(TARGET cordon APPEND PROPERTY INSTALL_RPATH "$ORIGIN/../lib")
set_property(TARGET libcordon APPEND PROPERTY INSTALL_RPATH "$ORIGIN")
