cordon_layer(cordon_study)

# The page's style sheet and script are compiled in.
file(READ page/page.css style)
file(READ page/page.js script)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/page.css page/page.js)
configure_file(page/assets.hpp.in assets.hpp @ONLY)
target_include_directories(cordon_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
