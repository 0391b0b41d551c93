# Two programs hold every test, since linking is slow. Each *_test.cpp is one Qt Test class and one ctest test.
file(GLOB support CONFIGURE_DEPENDS support/*.cpp support/*.h)
add_library(triptych_test_support STATIC ${support})
triptych_configure(triptych_test_support)
target_link_libraries(triptych_test_support PUBLIC triptych_app Qt6::Test PRIVATE PkgConfig::Exiv2)
target_compile_definitions(triptych_test_support PUBLIC QT_NO_EMIT TRIPTYCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

function(triptych_tests program)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "MAIN" "SOURCES;LIBRARIES;LAUNCHER")
  add_executable(${program} ${arg_MAIN} ${arg_SOURCES})
  triptych_configure(${program})
  set_target_properties(${program} PROPERTIES AUTOMOC ON)
  # Tests are long and run once, so compiling them quickly matters more than running them quickly.
  target_compile_options(${program} PRIVATE -O1)
  target_link_libraries(${program} PRIVATE triptych_test_support ${arg_LIBRARIES})
  foreach(source ${arg_SOURCES})
    string(REPLACE "_test.cpp" "" name ${source})
    add_test(NAME ${name} COMMAND ${arg_LAUNCHER} $<TARGET_FILE:${program}> ${source})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
set(window_sources ${sources})
list(FILTER window_sources INCLUDE REGEX "^ui/")
list(FILTER sources EXCLUDE REGEX "^ui/")
triptych_tests(triptych-tests MAIN main.cpp SOURCES ${sources} LIBRARIES GDAL::GDAL)
triptych_tests(triptych-gui-tests MAIN ui/main.cpp SOURCES ${window_sources} LIBRARIES triptych_ui
               LAUNCHER xvfb-run --auto-servernum "--server-args=-screen 0 1600x1000x24")

# The window's own program must start, draw and exit.
add_test(NAME ui/screenshot COMMAND xvfb-run --auto-servernum $<TARGET_FILE:triptych-gui> --screenshot welcome.png)
set_tests_properties(ui/screenshot ui/window PROPERTIES RESOURCE_LOCK xvfb)
