# Gives a target the project's include root and warnings.
function(triptych_configure target)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  # Options structs are filled by designated initialisers that leave the other members at their defaults.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         $<$<BOOL:${TRIPTYCH_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# One static library from every source under the current folder, bar a program's main.cpp.
function(triptych_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(triptych_${name} STATIC ${sources})
  triptych_configure(triptych_${name})
endfunction()
