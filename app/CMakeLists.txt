triptych_layer(app HEADERS triptych_headers UNITS "import flight formats video" "command batch log"
               "project files output results settings solution" "study export review simulate geolocation compare")
triptych_optimise_less(triptych_app -O1)
target_link_libraries(triptych_app PUBLIC triptych_mosaic nlohmann_json::nlohmann_json
                      PRIVATE GDAL::GDAL SQLite::SQLite3 yaml-cpp PkgConfig::Exiv2 CLI11::CLI11
                      PkgConfig::FFmpeg PkgConfig::Compression BZip2::BZip2 PkgConfig::xxHash spdlog::spdlog
                      PkgConfig::ICU PkgConfig::ERFA date::date Boost::headers)
target_compile_definitions(triptych_app PUBLIC TRIPTYCH_VERSION="${PROJECT_VERSION}")

# The built-in scenarios are compiled in, so the programs need no files beside them.
file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/scenarios/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scenarios})
foreach(scenario ${scenarios})
  cmake_path(GET scenario STEM name)
  file(READ ${scenario} text)
  string(APPEND entries "{\"${name}\", R\"yaml(${text})yaml\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/built_in_scenarios.inc CONTENT "@entries@" @ONLY)
target_include_directories(triptych_app PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

add_executable(triptych command/main.cpp)
triptych_configure(triptych HEADERS triptych_headers)
triptych_link_kernels_first(triptych)
target_link_libraries(triptych PRIVATE triptych_app)
