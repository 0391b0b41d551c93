include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DOCDIR share/doc/triptych)
include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR})

add_custom_command(OUTPUT triptych.1 triptych.bash DEPENDS triptych
                   COMMAND triptych manual-page > triptych.1
                   COMMAND triptych completion > triptych.bash)
add_custom_target(installed ALL DEPENDS triptych.1 triptych.bash triptych-gui triptych-navigation)

install(TARGETS triptych triptych-gui)
install(FILES ${PROJECT_BINARY_DIR}/triptych.1 resources/desktop/triptych-gui.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/triptych.bash DESTINATION ${data}/bash-completion/completions RENAME triptych)
install(FILES resources/desktop/triptych.desktop DESTINATION ${data}/applications)
install(FILES resources/desktop/triptych.xml DESTINATION ${data}/mime/packages)
install(FILES resources/icons/triptych.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
# As they lie in the source, so that the manual's links hold.
install(FILES README.md CHANGELOG.md LICENSE resources/desktop/copyright TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY resources/example resources/scenarios DESTINATION ${CMAKE_INSTALL_DOCDIR}/resources)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Triptych)
install(TARGETS triptych-navigation EXPORT Triptych INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY nav/library/triptych TYPE INCLUDE)
install(EXPORT Triptych NAMESPACE Triptych:: FILE TriptychConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(TriptychConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/TriptychConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME triptych)
set(CPACK_PACKAGE_CONTACT "Triptych's contributors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "corrected trajectories and mosaics from recorded flights")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Triptych reads drone photos, video, autopilot logs and ROS bags. Where GNSS is
missing, it corrects the trajectory from the images and from maps. This package
has the window, the command and the navigation library.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# What is loaded while running, which no linker sees: the geoid, Qt's plugins, OpenGL's drivers and a font.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-pthread, proj-data, qt6-qpa-plugins, libqt6svg6, libgl1-mesa-dri, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, slurm-client")
include(CPack)

# The window finds the manual beside its program, in the build folder as when it is installed.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/doc/triptych)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/docs ${PROJECT_BINARY_DIR}/share/doc/triptych/docs SYMBOLIC)
