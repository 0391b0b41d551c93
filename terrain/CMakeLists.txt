triptych_layer(terrain)
target_link_libraries(triptych_terrain PUBLIC triptych_nav PRIVATE GDAL::GDAL TIFF::TIFF)
