triptych_layer(mosaic HEADERS triptych_headers UNITS "global dense basemap checkpoints registration"
               "features image keyframes library matching places rig simulation temporary")
target_link_libraries(triptych_mosaic PUBLIC triptych_terrain OpenCV::Modules cereal::cereal
                      PRIVATE GDAL::GDAL JPEG::JPEG PkgConfig::Photos PkgConfig::Deflate PkgConfig::xxHash)
# Vectors pass only between inlined functions, and a loop may stay plain in the version without AVX2.
target_compile_options(triptych_mosaic PRIVATE -Wno-psabi $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
