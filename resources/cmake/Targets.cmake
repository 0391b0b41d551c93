# With CMAKE_UNITY_BUILD, a folder's sources compile as one, and so share the work of Eigen's and Qt's templates.
function(triptych_group_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    cmake_path(GET path PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  # GCC takes a source that is included for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# Gives a target the project's include root and warnings.
function(triptych_configure target)
  triptych_group_by_folder(${target})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  # Options structs are filled by designated initialisers that leave the other members at their defaults.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         $<$<BOOL:${TRIPTYCH_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# One static library from every source under the current folder, bar a program's main.cpp and the installed library.
function(triptych_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/nav/library/")
  add_library(triptych_${name} STATIC ${sources})
  triptych_configure(triptych_${name})
endfunction()
