cmake_minimum_required(VERSION 3.16)
project(NavigationExample CXX)

find_package(Triptych 0.1 REQUIRED)
add_executable(navigation-example example.cpp)
target_compile_features(navigation-example PRIVATE cxx_std_20)
target_link_libraries(navigation-example PRIVATE Triptych::navigation)
