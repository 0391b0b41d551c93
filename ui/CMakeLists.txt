triptych_layer(ui HEADERS triptych_qt_headers UNITS "map graph log marks matches plots scan scene style video"
               "window batch compare control document export import panels studies triplets")
triptych_optimise_less(triptych_ui -O1)
set_target_properties(triptych_ui PROPERTIES AUTOMOC ON)
target_compile_definitions(triptych_ui PUBLIC QT_NO_EMIT)
target_link_libraries(triptych_ui PUBLIC triptych_app Qt6::Widgets Qt6::Concurrent
                      PRIVATE Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6 ${VTK_LIBRARIES})
vtk_module_autoinit(TARGETS triptych_ui MODULES ${VTK_LIBRARIES})

file(GLOB icons CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/icons/*.svg)
qt_add_resources(triptych_ui icons PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${icons})

add_executable(triptych-gui main.cpp)
triptych_configure(triptych-gui HEADERS triptych_qt_headers)
triptych_link_kernels_first(triptych-gui)
target_link_libraries(triptych-gui PRIVATE triptych_ui)
