# Tests are long and run once, so compiling them quickly matters more than running them quickly.
add_compile_options($<$<CONFIG:Release>:-O0>)
triptych_precompile(triptych_test_headers QT HEADERS ${everywhere} <opencv2/core.hpp> <QTest>
                    LIBRARIES Eigen3::Eigen fmt::fmt TBB::tbb OpenCV::Modules Qt6::Test)
triptych_precompile(triptych_qt_test_headers QT HEADERS ${for_windows} <QTest> LIBRARIES ${of_windows} Qt6::Test)

# Two programs hold every test, since linking is slow. Each *_test.cpp is one Qt Test class and one ctest test.
file(GLOB support CONFIGURE_DEPENDS support/*.cpp support/*.h fuzz/*.cpp fuzz/*.h)  # scripts/fuzz links the last.
add_library(triptych_test_support STATIC ${support})
triptych_configure(triptych_test_support HEADERS triptych_test_headers UNITS "support fuzz")
target_link_libraries(triptych_test_support PUBLIC triptych_app Qt6::Test 
                      PRIVATE PkgConfig::Exiv2 PkgConfig::Photos PkgConfig::Compression BZip2::BZip2)
target_compile_definitions(triptych_test_support PUBLIC QT_NO_EMIT TRIPTYCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

set(flights ${CMAKE_CURRENT_BINARY_DIR}/flights)

function(triptych_tests program)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "MAIN;HEADERS" "SOURCES;LIBRARIES;LAUNCHER")
  add_executable(${program} ${arg_MAIN} ${arg_SOURCES})
  triptych_configure(${program} HEADERS ${arg_HEADERS} UNITS "app recordings" "nav mosaic terrain")
  set(mocs ${CMAKE_CURRENT_BINARY_DIR}/${program}-moc)
  file(MAKE_DIRECTORY ${mocs})
  target_include_directories(${program} PRIVATE ${mocs})
  triptych_link_kernels_first(${program})
  target_link_libraries(${program} PRIVATE triptych_test_support ${arg_LIBRARIES})
  foreach(source ${arg_SOURCES})
    # AUTOMOC would read every header, and hides what it writes from Ninja, which then compiles the tests twice.
    cmake_path(GET source STEM stem)
    add_custom_command(OUTPUT ${mocs}/${stem}.moc DEPENDS ${source}
                       COMMAND Qt6::moc -i ${CMAKE_CURRENT_SOURCE_DIR}/${source} -o ${mocs}/${stem}.moc)
    target_sources(${program} PRIVATE ${mocs}/${stem}.moc)
    string(REPLACE "_test.cpp" "" name ${source})
    add_test(NAME ${name} COMMAND ${arg_LAUNCHER} $<TARGET_FILE:${program}> ${source})
    # Qt 6.4's watchdog may count its five minutes across several functions. ctest has its own limit.
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT_MODIFICATION
                         "QTEST_FUNCTION_TIMEOUT=set:3600000;TRIPTYCH_TEST_FLIGHTS=set:${flights}")
    if(name MATCHES "^(app|ui)/")
      set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED flights)
    endif()
  endforeach()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
set(window_sources ${sources})
list(FILTER window_sources INCLUDE REGEX "^ui/")
list(FILTER sources EXCLUDE REGEX "^ui/")
triptych_tests(triptych-tests MAIN main.cpp HEADERS triptych_test_headers SOURCES ${sources}
               LIBRARIES GDAL::GDAL Triptych::navigation)
add_test(NAME flights COMMAND triptych-tests --render-flights ${flights})
set_tests_properties(flights PROPERTIES FIXTURES_SETUP flights)

# The tests of batches and faults start these.
add_library(triptych-killer MODULE faults/killer.cpp)
set_target_properties(triptych-killer PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
target_compile_options(triptych-killer PRIVATE -fno-sanitize=all)  # It runs before a sanitizer has started.
add_executable(triptych-save faults/save.cpp)
target_link_libraries(triptych-save PRIVATE triptych_app)
add_dependencies(triptych-tests triptych triptych-killer triptych-save)

# Built here for the compiler's and the linter's checks. The test builds it against the installed package.
add_executable(navigation-example ${PROJECT_SOURCE_DIR}/resources/example/example.cpp)
target_link_libraries(navigation-example PRIVATE Triptych::navigation)
foreach(target triptych-killer triptych-save navigation-example)
  triptych_configure(${target})
endforeach()
add_test(NAME figures/runner COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/figures_test.py)
add_test(NAME figures/manual COMMAND ${PROJECT_SOURCE_DIR}/scripts/figures --check)
add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${PROJECT_BINARY_DIR})

add_library(triptych_test_driver STATIC ui/driver.cpp)
triptych_configure(triptych_test_driver HEADERS triptych_qt_test_headers)
target_link_libraries(triptych_test_driver PUBLIC triptych_test_support triptych_ui)
triptych_tests(triptych-gui-tests MAIN ui/main.cpp HEADERS triptych_qt_test_headers SOURCES ${window_sources}
               LIBRARIES triptych_test_driver LAUNCHER xvfb-run --auto-servernum "--server-args=-screen 0 2240x1440x24")
set_tests_properties(ui/no_opengl PROPERTIES ENVIRONMENT "QT_XCB_GL_INTEGRATION=none;QT_SCALE_FACTOR=2")

add_library(triptych_tsan_support OBJECT sanitizers/child_memory.cpp sanitizers/qt_order.cpp)
triptych_configure(triptych_tsan_support)
target_link_libraries(triptych_tsan_support PRIVATE Qt6::Core)
if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-fsanitize=thread")
  target_link_libraries(triptych-tests PRIVATE triptych_tsan_support)
  target_link_libraries(triptych-gui-tests PRIVATE triptych_tsan_support)
endif()

# The window's own program must start, draw and exit.
add_test(NAME ui/screenshot COMMAND xvfb-run --auto-servernum $<TARGET_FILE:triptych-gui> --screenshot welcome.png)
# Two that start at once may choose the same display.
list(TRANSFORM window_sources REPLACE "_test.cpp" "")
set_tests_properties(ui/screenshot ${window_sources} PROPERTIES RESOURCE_LOCK xvfb)

# A first run has no times to go by. The long tests must start early, and so must those that wait for each other.
set_tests_properties(flights PROPERTIES COST 1000)
set_tests_properties(${window_sources} PROPERTIES COST 100)
set_tests_properties(recordings/recordings recordings/smoothed recordings/fixes recordings/imports app/manual app/faults
                     app/fix_run PROPERTIES COST 50)

add_custom_target(tested DEPENDS triptych-tests triptych-gui-tests triptych-gui)

# For scripts/figures and scripts/pictures.
add_executable(triptych-desk-bench bench/desk_bench.cpp)
add_executable(triptych-map-bench bench/map_bench.cpp)
add_executable(triptych-motion-bench bench/motion_bench.cpp)
add_executable(triptych-window-bench bench/window_bench.cpp)
add_executable(triptych-pictures bench/pictures.cpp)
foreach(program triptych-desk-bench triptych-map-bench triptych-motion-bench triptych-window-bench triptych-pictures)
  triptych_configure(${program} HEADERS triptych_qt_test_headers)
  triptych_link_kernels_first(${program})
  target_link_libraries(${program} PRIVATE triptych_test_driver)
endforeach()
add_executable(triptych-tile-bench bench/tile_bench.cpp)
triptych_configure(triptych-tile-bench HEADERS triptych_headers)
target_compile_options(triptych-tile-bench PRIVATE -O2)  # It times code of its own.
target_link_libraries(triptych-tile-bench PRIVATE triptych_mosaic GDAL::GDAL)
add_executable(triptych-outage-bench bench/outage_bench.cpp)
add_executable(triptych-rewrite bench/rewrite.cpp)
foreach(program triptych-outage-bench triptych-rewrite)
  triptych_configure(${program} HEADERS triptych_test_headers)
  triptych_link_kernels_first(${program})
  target_link_libraries(${program} PRIVATE triptych_test_support)
endforeach()
