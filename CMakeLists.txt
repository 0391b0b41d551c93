cmake_minimum_required(VERSION 3.25)
# VTK's package needs C as well.
project(Triptych VERSION 0.1.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

option(TRIPTYCH_WARNINGS_AS_ERRORS "Fail the build on any compiler warning" OFF)
include(CTest)
include(resources/cmake/Dependencies.cmake)
include(resources/cmake/Targets.cmake)

# Each layer may use only those above it.
add_subdirectory(nav)
add_subdirectory(terrain)
add_subdirectory(mosaic)
add_subdirectory(app)
add_subdirectory(ui)

include(resources/cmake/Install.cmake)

if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
