triptych_layer(mosaic HEADERS triptych_headers UNITS "global basemap pieces"
               "features image keyframes library matching places simulation temporary")
target_link_libraries(triptych_mosaic PUBLIC triptych_terrain OpenCV::Modules cereal::cereal
                      PRIVATE GDAL::GDAL JPEG::JPEG PkgConfig::Deflate PkgConfig::xxHash)
# Loops marked `omp simd` are vectorised, with no OpenMP library. Vectors pass only between inlined functions.
target_compile_options(triptych_mosaic PRIVATE -fopenmp-simd -Wno-psabi)
