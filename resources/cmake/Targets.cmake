# With CMAKE_UNITY_BUILD, sources compile together, and so instantiate and optimise the libraries' templates once. Each of
# UNITS is some folders under the current one, with spaces between. A source goes to the first that names its folder or
# that folder's top one. Any other top folder is a unit alone.
function(triptych_group_into_units target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "UNITS")
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    cmake_path(RELATIVE_PATH path)
    cmake_path(GET path PARENT_PATH folder)
    string(REGEX REPLACE "/.*" "" group "${folder}")
    foreach(unit ${arg_UNITS})
      if(" ${unit} " MATCHES " (${folder}|${group}) ")
        string(REGEX REPLACE " .*" "" group "${unit}")
        break()
      endif()
    endforeach()
    string(MAKE_C_IDENTIFIER "of_${group}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  # GCC takes a source that is included for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# A precompiled header serves only code of its own kind. So all is position independent, as the installed library must
# be, and at no cost in speed.
add_compile_options(-fPIC -fno-semantic-interposition)
add_compile_options(-fopenmp-simd)  # Loops marked `omp simd` are vectorised, with no OpenMP library.
# Without this, ccache could not use a precompiled header again.
add_compile_options("$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")

# Libraries' headers alone, so that no edit of ours compiles them again.
function(triptych_precompile name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "QT" "" "HEADERS;LIBRARIES")
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES})
  target_precompile_headers(${name} PRIVATE ${arg_HEADERS})
  target_compile_options(${name} PRIVATE -Wpedantic)  # It changes a macro, and so must be as in the code that uses them.
  target_compile_definitions(${name} PRIVATE $<$<BOOL:${arg_QT}>:QT_NO_EMIT>)  # oneTBB has a function named emit.
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
endfunction()

set(everywhere <algorithm> <deque> <filesystem> <fstream> <functional> <map> <mutex> <optional> <random> <set> <span>
               <sstream> <stop_token> <variant> <Eigen/Dense> <fmt/format.h> <tbb/parallel_for.h>)
triptych_precompile(triptych_headers HEADERS ${everywhere} LIBRARIES Eigen3::Eigen fmt::fmt TBB::tbb)
set(for_windows ${everywhere} <opencv2/core.hpp> <QFutureWatcher> <QMainWindow> <QPainter> <QtConcurrentRun>)
set(of_windows Eigen3::Eigen fmt::fmt TBB::tbb OpenCV::Modules Qt6::Widgets Qt6::Concurrent)
triptych_precompile(triptych_qt_headers QT HEADERS ${for_windows} LIBRARIES ${of_windows})


# Gives a target the project's include root and warnings. HEADERS names the precompiled ones that it begins with.
function(triptych_configure target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "HEADERS" "")
  triptych_group_into_units(${target} ${arg_UNPARSED_ARGUMENTS})
  if(arg_HEADERS)
    target_precompile_headers(${target} REUSE_FROM ${arg_HEADERS})
  endif()
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  # Options structs are filled by designated initialisers that leave the other members at their defaults.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         $<$<BOOL:${TRIPTYCH_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# For code that only directs the work: it compiles in less time, and runs no slower to speak of.
function(triptych_optimise_less target level)
  # Below -O2, GCC cannot follow which values are set, and warns of sound code in the libraries.
  target_compile_options(${target} PRIVATE "$<$<CONFIG:Release>:${level};$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>>")
endfunction()

# Of a template's copies the linker keeps the first. Those of the optimised layers must come before the others.
function(triptych_link_kernels_first program)
  target_link_options(${program} PRIVATE
    LINKER:--whole-archive,$<TARGET_FILE:triptych_nav>,$<TARGET_FILE:triptych_mosaic>,$<TARGET_FILE:triptych_app>,--no-whole-archive)
endfunction()

# One static library from every source under the current folder, bar a program's main.cpp and the installed library.
function(triptych_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/nav/library/")
  add_library(triptych_${name} STATIC ${sources})
  triptych_configure(triptych_${name} ${ARGN})
endfunction()
