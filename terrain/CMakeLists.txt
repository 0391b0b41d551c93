triptych_layer(terrain HEADERS triptych_headers UNITS "raster reference surface")
target_link_libraries(triptych_terrain PUBLIC triptych_nav PRIVATE GDAL::GDAL TIFF::TIFF)
