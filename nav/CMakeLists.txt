triptych_layer(nav)
target_link_libraries(triptych_nav PUBLIC Eigen3::Eigen fmt::fmt TBB::tbb PRIVATE Ceres::ceres PkgConfig::GeographicLib)
