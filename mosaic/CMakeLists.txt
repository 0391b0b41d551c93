triptych_layer(mosaic)
target_link_libraries(triptych_mosaic PUBLIC triptych_terrain OpenCV::Modules PRIVATE GDAL::GDAL JPEG::JPEG)
