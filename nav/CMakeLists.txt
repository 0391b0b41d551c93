triptych_layer(nav HEADERS triptych_headers UNITS "graph init solver" "maps navigator papers aids/basemap aids/terrain"
               "filter correlation geometry inertial job simulation sensors tracks")
target_link_libraries(triptych_nav PUBLIC Eigen3::Eigen fmt::fmt TBB::tbb PRIVATE ${CHOLMOD_LIBRARY} ${BLAS_LIBRARY} PkgConfig::GeographicLib)

# For other programs. It shows one function, so the rest is free to change. Raise SOVERSION when a struct gains a member.
add_library(triptych-navigation SHARED library/navigation.cpp library/flight_checks.cpp)
add_library(Triptych::navigation ALIAS triptych-navigation)
triptych_configure(triptych-navigation)
set_target_properties(triptych-navigation PROPERTIES EXPORT_NAME navigation SOVERSION 0 INTERFACE_INCLUDE_DIRECTORIES
                      "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/library>")
target_compile_features(triptych-navigation INTERFACE cxx_std_17)
target_link_libraries(triptych-navigation PRIVATE triptych_nav)
target_link_options(triptych-navigation PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/library/exports.map)
