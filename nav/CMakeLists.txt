triptych_layer(nav)
target_link_libraries(triptych_nav PUBLIC Eigen3::Eigen fmt::fmt TBB::tbb PRIVATE Ceres::ceres PkgConfig::GeographicLib)
# So that it can go into a shared library, at no cost in speed.
set_target_properties(triptych_nav PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(triptych_nav PRIVATE -fno-semantic-interposition)
