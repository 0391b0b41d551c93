// Every setting of a run, one per row: its type, its key, its default, and then the members of a `SettingRow`.
//
// This table generates the struct `Settings`, the command's options and help, the project file, the window's form, the
// checkpoint keys, the test for stale results and the list of protected inputs. A setting of a path type names an input
// file. Saved projects hold the keys and scripts hold the options, so neither may change.
//
// This file is included once for each use, with TRIPTYCH_SETTING defined for it.
// clang-format off

// Which aids are used.
TRIPTYCH_SETTING(std::string, aid, {},
    .option = "--aid", .value = "LIST", .label = "Aids",
    .help = "Of " + nav::nameOf(nav::choosableAids()) + ", or none",
    .unset = "all that the flight allows", .group = kNavigationGroup, .scope = kVehicle, .is_typed = false)
TRIPTYCH_SETTING(std::vector<std::string>, deny_gnss, {},
    .option = "--deny-gnss", .value = "FROM:TO", .label = "GNSS outage",
    .help = "Withhold fixes, in seconds from the start. Either end may be left out", .unset = "none",
    .example = "60:120", .group = kNavigationGroup, .scope = kVehicle)

// The link between several vehicles.
TRIPTYCH_SETTING(std::optional<double>, link_range_m, {},
    .option = "--link-range", .value = "METRES", .label = "Range", .help = "How far vehicles' messages carry",
    .unset = "any distance", .group = kLinkGroup, .range = {0, 1e8})
TRIPTYCH_SETTING(std::optional<double>, link_delay_s, {},
    .option = "--link-delay", .value = "SECONDS", .label = "Delay", .help = "How long a message takes", .unset = "0",
    .group = kLinkGroup, .range = {0, 600})
TRIPTYCH_SETTING(std::optional<double>, link_loss, {},
    .option = "--link-loss", .value = "SHARE", .label = "Loss", .help = "The share of messages that are lost",
    .unset = "0", .group = kLinkGroup, .range = {0, 1})
TRIPTYCH_SETTING(std::optional<double>, query_every_s, {},
    .option = "--query-every", .value = "SECONDS", .label = "Ask every", .help = "How often a vehicle asks the others",
    .unset = "3", .group = kLinkGroup, .range = {0, 1e5})
TRIPTYCH_SETTING(std::string, correct, {},
    .option = "--correct", .value = "WHO", .label = "Correct",
    .help = "Whom an update corrects: the vehicle that asked, or also those that gave their latest frames",
    .unset = "querier", .group = kLinkGroup, .choices = {"querier", "participants"})

// The camera, and where it was.
TRIPTYCH_SETTING(std::filesystem::path, camera, {},
    .option = "--camera", .value = "FILE", .label = "Calibration",
    .help = "A calibration: as flight.yaml's camera section, or Kalibr's, OpenCV's, COLMAP's or Orthority's",
    .unset = "the flight's own", .group = kCameraGroup, .stage = kImport, .scope = kVehicle,
    .filter = "Calibrations (*.yaml *.yml *.xml *.json cameras.*)")
TRIPTYCH_SETTING(std::optional<double>, focal_px, {},
    .option = "--focal", .value = "PIXELS", .label = "Focal length", .help = "The focal length",
    .unset = "the flight's own", .group = kCameraGroup, .stage = kImport, .scope = kVehicle, .range = {20, 1e8},
    .remedy = "Multiply its millimetres by the image's width, and divide by the sensor's")
TRIPTYCH_SETTING(std::filesystem::path, poses, {},
    .option = "--poses", .value = "FILE", .label = "Poses",
    .help = "A table of positions and attitudes, or a geo.txt, for a folder of images", .unset = "the photos' own tags",
    .group = kCameraGroup, .stage = kImport, .scope = kVehicle, .filter = "Tables (*.csv *.tsv *.txt)")
TRIPTYCH_SETTING(std::string, poses_crs, {},
    .option = "--poses-crs", .value = "CODE", .label = "Poses' CRS",
    .help = "The poses' coordinate system, such as EPSG:32633", .unset = "the .prj beside the table",
    .group = kCameraGroup, .stage = kImport, .scope = kVehicle, .check = checkCrs)
TRIPTYCH_SETTING(std::optional<double>, position_sigma_m, {},
    .option = "--position-sigma", .value = "METRES", .label = "Position error",
    .help = "The error of --start, or with no IMU the error that all recorded positions share",
    .unset = "100 for a start, or as recorded", .group = kCameraGroup, .stage = kImport, .scope = kVehicle,
    .range = {0.001, 1e5})
TRIPTYCH_SETTING(std::string, start, {},
    .option = "--start", .value = "LAT,LON", .label = "Start",
    .help = "A rough place of the first frame, in place of a recorded one. The window takes a click on the map",
    .unset = "as recorded, or found on the basemap", .example = "46.6,14.2", .group = kCameraGroup, .scope = kVehicle)

// Maps.
TRIPTYCH_SETTING(std::vector<std::filesystem::path>, dtm, {},
    .option = "--dtm", .value = "FILE", .label = "Terrain", .help = "A terrain file or folder",
    .unset = "the flight's own, if any", .group = kGroundGroup, .filter = "Terrain models (*)")
TRIPTYCH_SETTING(std::string, dtm_heights, {},
    .option = "--dtm-heights", .value = "DATUM", .label = "Height datum",
    .help = "What the terrain's heights are above. Sea level is egm96. An EPSG code will do too", .unset = "as the file says",
    .group = kGroundGroup, .choices = {"ellipsoid", "egm96", "egm2008", "geoid"}, .check = checkDatum)
TRIPTYCH_SETTING(std::filesystem::path, geoid, {}, .option = "--geoid", .value = "FILE", .label = "Geoid grid",
    .help = "A geoid's grid, for the datum geoid and for any that PROJ has no grid for", .unset = "PROJ's own",
    .group = kGroundGroup, .stage = kImport, .filter = "Geoid grids (*.tif *.gtx)")
TRIPTYCH_SETTING(std::string, dtm_unit, {},
    .option = "--dtm-unit", .value = "UNIT", .label = "Height unit", .help = "The unit of the terrain's heights",
    .unset = "as the file says", .group = kGroundGroup, .choices = {"m", "ft", "us-ft"}, .check = checkUnit)
TRIPTYCH_SETTING(std::string, dtm_crs, {},
    .option = "--dtm-crs", .value = "CODE", .label = "Terrain CRS",
    .help = "The terrain's coordinate system, such as EPSG:32613", .unset = "as the file says", .group = kGroundGroup)
TRIPTYCH_SETTING(std::optional<double>, dtm_sigma_m, {},
    .option = "--dtm-sigma", .value = "METRES", .label = "Terrain error",
    .help = "The terrain model's error, as one sigma", .unset = "an eighth of a cell", .group = kGroundGroup,
    .range = {0.001, 1e4})
TRIPTYCH_SETTING(std::optional<double>, ground_height_m, {},
    .option = "--ground-height", .value = "METRES", .label = "Ground height",
    .help = "A rough level of the ground above the ellipsoid, for want of a terrain model",
    .unset = "the flight's own, if any", .group = kGroundGroup, .stage = kImport, .range = {-500, 9000})
TRIPTYCH_SETTING(std::vector<std::filesystem::path>, basemap, {},
    .option = "--basemap", .value = "FILE", .label = "Basemap",
    .help = "A georeferenced image of any date or sensor, a folder of tiles or another project, to fix the position on",
    .unset = "none", .group = kGroundGroup, .filter = "Images and projects (*)", .is_stored_singly = true)
TRIPTYCH_SETTING(std::optional<double>, basemap_sigma_m, {},
    .option = "--basemap-sigma", .value = "METRES", .label = "Basemap error",
    .help = "How far off the basemap may lie as a whole, as one sigma", .unset = "a project's own, or half a pixel, or 2",
    .group = kGroundGroup, .range = {0.001, 1e4})
TRIPTYCH_SETTING(std::filesystem::path, backdrop, {},
    .option = "--backdrop", .value = "FILE", .label = "Backdrop",
    .help = "A georeferenced image that the window shows under the map. No estimate reads it", .unset = "the basemap",
    .group = kGroundGroup, .stage = kNone, .filter = "Images (*)")
TRIPTYCH_SETTING(std::vector<std::filesystem::path>, context, {}, .option = "--context", .value = "FILE", .label = "Own layers",
    .help = "A vector file, a raster or MBTiles that the window shows on the map. No estimate reads it", .unset = "none",
    .group = kGroundGroup, .stage = kNone, .filter = "Layers (*)")

// Ground control. Its lists are separated by semicolons, because marks contain commas and names may too.
TRIPTYCH_SETTING(std::filesystem::path, gcp, {},
    .option = "--gcp", .value = "FILE", .label = "Control file",
    .help = "Surveyed points, as OpenDroneMap's gcp_list.txt", .unset = "none", .group = kControlGroup,
    .scope = kVehicle, .filter = "Control files (*.txt)")
TRIPTYCH_SETTING(std::string, gcp_heights, {},
    .option = "--gcp-heights", .value = "DATUM", .label = "Control datum",
    .help = "What their heights are above. Sea level is egm96. An EPSG code will do too", .unset = "as the file says", .group = kControlGroup,
    .choices = {"ellipsoid", "egm96", "egm2008", "geoid"}, .check = checkDatum)
TRIPTYCH_SETTING(std::optional<double>, gcp_sigma_m, {},
    .option = "--gcp-sigma", .value = "METRES", .label = "Control error",
    .help = "Their error across the ground, as one sigma", .unset = "0.03", .group = kControlGroup,
    .range = {0.001, 1e4})
TRIPTYCH_SETTING(std::vector<std::string>, check_points, {},
    .option = "--check", .value = "NAME", .label = "Check points",
    .help = "Keep a ground point out of the solution, to test it", .unset = "none", .group = kControlGroup,
    .scope = kVehicle, .separator = "; ")
TRIPTYCH_SETTING(std::vector<std::string>, marks, {},
    .option = "--mark", .value = "NAME@N:X,Y", .label = "Marks",
    .help = "Mark a ground point in a frame, or with no pixel unmark it", .unset = "none",
    .example = "P4@12:120.5,300", .group = kControlGroup,
    .scope = kVehicle, .separator = "; ", .is_edit = true)

// The mosaic.
TRIPTYCH_SETTING(bool, mosaic, true,
    .option = "--mosaic", .opposite = "--no-mosaic", .label = "Make the mosaic", .help = "Whether to make the mosaic",
    .group = kMosaicGroup, .stage = kMosaic)
TRIPTYCH_SETTING(bool, layers, false,
    .option = "--layers", .opposite = "--no-layers", .label = "Add its layers",
    .help = "Whether to add each pixel's source frame, overlap and sigma", .group = kMosaicGroup, .stage = kMosaic)
TRIPTYCH_SETTING(std::string, surface, {},
    .option = "--surface", .value = "NAME", .label = "Surface", .help = "What the frames are laid on",
    .unset = "the best that the flight supports", .group = kMosaicGroup, .stage = kMosaic,
    .choices = {"dense", "smooth", "terrain"})
TRIPTYCH_SETTING(std::optional<double>, gsd_m, {},
    .option = "--gsd", .value = "METRES", .label = "Pixel size", .help = "The size of the mosaic's pixel on the ground",
    .unset = "the frames' own", .group = kMosaicGroup, .stage = kMosaic, .range = {1e-4, 1e4})
TRIPTYCH_SETTING(std::string, crs, {},
    .option = "--crs", .value = "CODE", .label = "Mosaic CRS",
    .help = "The mosaic's coordinate system, such as EPSG:32633", .unset = "the local UTM zone", .group = kMosaicGroup,
    .stage = kMosaic)
TRIPTYCH_SETTING(std::string, boundary, {},
    .option = "--boundary", .value = "LAT,LON/...", .label = "Boundary",
    .help = "Limit the mosaic to a polygon, or to that of a vector file. The window can draw it on the map", .unset = "none", .group = kMosaicGroup,
    .stage = kMosaic, .is_edit = true)

// Video, logs and bags.
TRIPTYCH_SETTING(bool, imu, true,
    .option = "--imu", .opposite = "--no-imu", .label = "Use the log's IMU",
    .help = "Whether to use a log's IMU. Otherwise the log only places the frames", .group = kRecordingGroup,
    .stage = kImport)
TRIPTYCH_SETTING(bool, mask, true,
    .option = "--mask", .opposite = "--no-mask", .label = "Mask what never moves",
    .help = "Whether to hide black borders, burnt-in text or a landing leg", .group = kRecordingGroup)
TRIPTYCH_SETTING(bool, checksums, true,
    .option = "--checksums", .opposite = "--ignore-checksums", .label = "Check KLV's sums",
    .help = "Whether to drop KLV packets whose checksum is wrong", .group = kRecordingGroup, .stage = kImport)
TRIPTYCH_SETTING(std::filesystem::path, log, {},
    .option = "--log", .value = "FILE", .label = "Log",
    .help = "An autopilot's or a receiver's log that goes with a video or photos", .unset = "none",
    .group = kRecordingGroup, .stage = kImport, .scope = kVehicle, .filter = "Logs (*)")
TRIPTYCH_SETTING(std::optional<double>, log_offset_s, {},
    .option = "--log-offset", .value = "SECONDS", .label = "Log offset", .help = "The log's time at the first frame",
    .unset = "found", .group = kRecordingGroup, .stage = kImport, .scope = kVehicle, .range = {-1e10, 1e10})
TRIPTYCH_SETTING(std::optional<int>, stretch, {}, .option = "--stretch", .value = "N", .label = "Stretch",
    .help = "Of a log that breaks off and goes on, the stretch to use, counted from 1",
    .unset = "that with most frames, or the longest", .group = kRecordingGroup, .stage = kImport, .scope = kVehicle,
    .range = {1, 1e6})
TRIPTYCH_SETTING(std::vector<std::string>, topics, {},
    .option = "--topic", .value = "NAME", .label = "Topics",
    .help = "Of a bag's several cameras, IMUs or receivers, the one to use", .unset = "the fullest",
    .group = kRecordingGroup, .stage = kImport, .scope = kVehicle)
TRIPTYCH_SETTING(std::optional<double>, overlap, {},
    .option = "--overlap", .value = "SHARE", .label = "Keyframe overlap",
    .help = "How much the keyframes of a video or a bag overlap", .unset = "0.8", .group = kRecordingGroup,
    .stage = kImport, .range = {0.3, 0.99})

// The method.
TRIPTYCH_SETTING(bool, smooth, true,
    .option = "--smooth", .opposite = "--no-smooth", .label = "Smooth",
    .help = "Whether to solve the flight as a whole after the filter", .group = kMethodGroup)
TRIPTYCH_SETTING(bool, calibrate, true,
    .option = "--calibrate", .opposite = "--no-calibrate", .label = "Test the calibration",
    .help = "Whether to test the declared calibration, and mend it", .group = kMethodGroup)
TRIPTYCH_SETTING(std::string, constraint, {},
    .option = "--constraint", .value = "NAME", .label = "Constraint", .help = "The form of the image updates",
    .unset = "reprojection", .group = kMethodGroup, .choices = {"reprojection", "three-view", "trifocal"})
TRIPTYCH_SETTING(std::string, scan_method, {},
    .option = "--scan-method", .value = "NAME", .label = "Scan method",
    .help = "How a scan aids the filter. All but the default are the paper's, for flat ground", .unset = "tracks",
    .group = kMethodGroup, .scope = kVehicle, .choices = {"tracks", "mosaic", "two-view"})
TRIPTYCH_SETTING(std::string, terrain_method, {},
    .option = "--terrain-method", .value = "NAME", .label = "Terrain method",
    .help = "How the terrain fixes the position. The paper's method is two-frame", .unset = "tracks",
    .group = kMethodGroup, .choices = {"tracks", "two-frame"})
TRIPTYCH_SETTING(std::optional<int>, iterations, {},
    .option = "--iterations", .value = "N", .label = "Iterations",
    .help = "At most, for each image update. One is the papers' single pass", .unset = "until each fit converges",
    .group = kMethodGroup, .range = {1, kMostIterations})
TRIPTYCH_SETTING(std::optional<int>, threads, {},
    .option = "--threads", .value = "N", .label = "Threads",
    .help = "How many threads work at once. No result depends on it", .unset = "one for each core",
    .group = kMethodGroup, .stage = kNone, .range = {1, 1024})

// Thresholds, for a flight on which the defaults fail.
TRIPTYCH_SETTING(int, working_size_px, 2000,
    .option = "--working-size", .value = "PIXELS", .label = "Working size",
    .help = "Frames are reduced to this longer side to find features. Raise it for fine detail, lower it for blur",
    .group = kThresholdGroup, .range = {200, 16000})
TRIPTYCH_SETTING(std::optional<int>, features, {},
    .option = "--features", .value = "N", .label = "Features",
    .help = "The most features in a frame. Raise it for little overlap", .unset = "500 to 6,000, by its size",
    .group = kThresholdGroup, .range = {50, 50000})
TRIPTYCH_SETTING(double, feature_contrast, 1,
    .option = "--feature-contrast", .value = "FACTOR", .label = "Feature contrast",
    .help = "Scales the least contrast of a feature. Lower it for haze, snow or water", .group = kThresholdGroup,
    .range = {0.05, 20})
TRIPTYCH_SETTING(double, match_ratio, 0.8,
    .option = "--match-ratio", .value = "SHARE", .label = "Match ratio",
    .help = "How much nearer a match must be than its rival. Raise it for crops and other repeated patterns",
    .group = kThresholdGroup, .range = {0.3, 1})
TRIPTYCH_SETTING(double, match_tolerance, 3,
    .option = "--match-tolerance", .value = "SIGMAS", .label = "Match tolerance",
    .help = "RANSAC's threshold for an inlier. Raise it for an uncalibrated wide lens", .group = kThresholdGroup,
    .range = {0.5, 100})
TRIPTYCH_SETTING(int, pair_inliers, 15,
    .option = "--pair-inliers", .value = "N", .label = "Pair inliers",
    .help = "With no IMU, the fewest inliers that tie two frames. Raise it against false ties",
    .group = kThresholdGroup, .range = {8, 10000})
TRIPTYCH_SETTING(int, neighbours, 6,
    .option = "--neighbours", .value = "N", .label = "Neighbours",
    .help = "With no IMU, how many of the nearest frames each is first matched with. Raise it for poor positions",
    .group = kThresholdGroup, .range = {1, 200})
TRIPTYCH_SETTING(int, overlaps, 14,
    .option = "--overlaps", .value = "N", .label = "Overlaps",
    .help = "With no IMU, how many of the frames that overlap it each is then matched with", .group = kThresholdGroup,
    .range = {1, 60})
TRIPTYCH_SETTING(double, flying_height_m, 100,
    .option = "--flying-height", .value = "METRES", .label = "Flying height",
    .help = "With no IMU, the height above the ground where nothing tells it", .group = kThresholdGroup,
    .range = {1, 1e5})
TRIPTYCH_SETTING(std::optional<double>, attitude_sigma_deg, {},
    .option = "--attitude-sigma", .value = "DEGREES", .label = "Attitude error",
    .help = "With no IMU, the error of each recorded attitude", .unset = "as recorded", .group = kThresholdGroup,
    .scope = kVehicle, .range = {0.001, 90})
TRIPTYCH_SETTING(int, tracks, 150,
    .option = "--tracks", .value = "N", .label = "Tracks",
    .help = "With an IMU, the most points that the filter follows in a frame", .group = kThresholdGroup,
    .range = {10, 5000})
TRIPTYCH_SETTING(double, gnss_gate, 4.5,
    .option = "--gnss-gate", .value = "SIGMAS", .label = "GNSS gate",
    .help = "How far from its prediction the filter still takes a fix. Raise it if sound fixes are refused",
    .group = kThresholdGroup, .range = {1, 1000})

// The analyst's edits. In the window they are made with the mouse, and have no fields.
TRIPTYCH_SETTING(std::vector<std::string>, triplets, {},
    .option = "--triplet", .value = "A,B,C", .label = "Triplet",
    .help = "Close a loop on these frames, counted from 0. Across vehicles, write each as NAME:N", .group = kEditGroup,
    .scope = kVehicle, .is_edit = true, .is_typed = false, .accepts = isWithinFlight)
TRIPTYCH_SETTING(std::vector<std::string>, shared_triplets, {},
    .option = "--triplet", .value = "A,B,C", .label = "Triplet", .help = "An update on frames of several vehicles",
    .group = kEditGroup, .is_edit = true, .is_typed = false, .accepts = isAcrossVehicles)
TRIPTYCH_SETTING(std::vector<int>, skip_frames, {},
    .option = "--skip-frame", .value = "N", .label = "Frame off", .help = "Leave a frame out", .group = kEditGroup,
    .scope = kVehicle, .is_edit = true, .is_typed = false)
TRIPTYCH_SETTING(std::vector<std::string>, skip_updates, {},
    .option = "--skip-update", .value = "KIND:WHICH", .label = "Update off",
    .help = "Leave out sequential:FRAME, terrain:FRAME, basemap:FRAME, cooperative:FRAME, loop:A,B,C, gnss:SECONDS or "
            "rest:SECONDS", .group = kEditGroup, .scope = kVehicle, .is_edit = true, .is_typed = false)
TRIPTYCH_SETTING(std::vector<std::string>, tie_points, {},
    .option = "--tie-point", .value = "A:X,Y/B:X,Y", .label = "Added point",
    .help = "Add a point that two or more frames show", .group = kEditGroup, .scope = kVehicle, .is_edit = true,
    .is_typed = false)
TRIPTYCH_SETTING(std::vector<std::string>, drop_points, {},
    .option = "--drop-point", .value = "A:X,Y", .label = "Deleted point",
    .help = "Delete the matches at a frame's pixel", .group = kEditGroup, .scope = kVehicle, .is_edit = true,
    .is_typed = false)
TRIPTYCH_SETTING(std::vector<std::string>, map_points, {},
    .option = "--map-point", .value = "A:X,Y@LAT,LON", .label = "Fix by hand",
    .help = "Fix the position by hand: a frame's pixel shows this place on the map", .group = kEditGroup,
    .scope = kVehicle, .is_edit = true, .is_typed = false)
TRIPTYCH_SETTING(std::vector<std::string>, chosen_areas, {},
    .option = "--fill-from", .value = "A@LAT,LON/...", .label = "Area from one frame",
    .help = "Draw a polygon of the mosaic from frame A", .group = kEditGroup, .stage = kMosaic, .scope = kVehicle,
    .is_edit = true, .is_typed = false)
TRIPTYCH_SETTING(std::vector<std::string>, annotations, {}, .option = "--annotate", .value = "JSON", .label = "Mark",
    .help = "Mark and name a point, a line or an area, on the map or in frames. No estimate reads it",
    .group = kEditGroup, .stage = kNone, .scope = kVehicle, .is_edit = true, .is_typed = false)

// clang-format on
