#include "app/pipeline/plan/plan.h"

#include <fmt/core.h>

#include "nav/navigator/map_aids.h"

namespace triptych::app {
namespace {

/// In a group, one list of aids serves vehicles with different sensors, so a missing aid is only a warning.
Aids aidsWithin(const Aids& available, Aids wanted, Findings& findings) {
  std::erase_if(wanted, [&](Aid aid) {
    if (!available.contains(aid))
      findings.warn("aid-unavailable", phrase("It lacks what the {} aid needs, and goes without.", nameOf(aid)));
    return !available.contains(aid);
  });
  return wanted;
}

Aids chooseAids(const Flight& flight, const Project& project, const Options& options, Findings& findings) {
  Aids available = availableAids(flight, project);
  // The paper's scan methods keep no feature tracks, which the default terrain method needs.
  const bool has_tracks =
      options.scan_method == nav::ScanMethod::kTracks || options.terrain_method != nav::TerrainMethod::kTracks;
  if (!has_tracks) available.erase(Aid::kTerrain);
  if (!options.aids) return available;
  if (project.isGroup()) return aidsWithin(available, *options.aids, findings);
  for (const Aid aid : *options.aids) {
    if (available.contains(aid == Aid::kMosaic ? Aid::kSequential : aid)) continue;
    if (aid == Aid::kCooperative)
      throw InputError("aid-unavailable", "--aid", "the cooperative aid needs several flights",
                       "Give them all, or leave that aid out");
    if (aid == Aid::kTerrain && !has_tracks)
      throw InputError("aid-unavailable", "--aid", "the terrain aid needs the tracks of the default scan method",
                       "Leave --scan-method out");
    if (aid == Aid::kTerrain && flight.frames.size() >= 2)
      throw InputError("aid-unavailable", "--aid", "the terrain aid needs a terrain model", "Give one with --dtm");
    if (aid == Aid::kBasemap && !flight.frames.empty())
      throw InputError("aid-unavailable", "--aid", "the basemap aid needs a georeferenced image",
                       "Give one with --basemap");

    throw InputError(
        "aid-unavailable", "--aid",
        phrase("the {} aid needs {}, which {} lacks", nameOf(aid), nav::entryOf(aid).needs, flight.source.string()),
        "Leave that aid out, or restore the flight's files");
  }
  return *options.aids;
}

std::shared_ptr<const terrain::TerrainModel> openTerrain(const Flight& flight, const Settings& settings,
                                                         terrain::Declared declared, Findings& findings) {
  if (!settings.dtm.empty()) return std::make_shared<terrain::TerrainModel>(settings.dtm, declared, findings);
  if (!flight.terrain) {
    if (declared.datum || declared.metres_per_unit || declared.crs)
      throw InputError("option-needs-another", "--dtm", "a terrain model is described, but none is given",
                       "Give its file");
    return nullptr;
  }
  if (declared.datum && flight.terrain->datum && declared.datum != flight.terrain->datum) {
    findings.warn("datum-overridden",
                  phrase("--dtm-heights {} overrides flight.yaml's {}.", terrain::nameOf(*declared.datum),
                         terrain::nameOf(*flight.terrain->datum)));
  }
  if (!declared.datum) declared.datum = flight.terrain->datum;
  if (!fs::exists(flight.terrain->file)) {
    throw InputError("no-such-file", flight.terrain->declared_at,
                     phrase("the terrain model {} is missing", flight.terrain->file.string()),
                     "Restore it, give another with --dtm, or delete the terrain section");
  }
  return std::make_shared<terrain::TerrainModel>(std::vector{flight.terrain->file}, declared, findings);
}

void checkTerrainMeetsFlight(const terrain::TerrainModel& model, const Flight& flight) {
  std::vector<nav::Geodetic> places;
  for (const nav::TrajectoryPoint& point : flight.recordedTrack()) places.push_back(point.position);
  // With no recorded track, the flight may still pass over the model. That is checked later, against the solution.
  if (places.empty() ||
      std::ranges::any_of(places, [&](const auto& place) { return model.heightAt(place).has_value(); }))
    return;
  throw missesFlight(model, places);
}

void planFixes(const Flight& flight, const Settings& settings, const Options& options, Plan& plan, Findings& findings) {
  constexpr double kLeastSigma = 0.05;  // m. The images cannot locate the ground more precisely.
  if (plan.uses(Aid::kTerrain)) {
    plan.terrain_method = options.terrain_method;
  } else if (options.terrain_method != nav::TerrainMethod::kTracks) {
    throw InputError("option-needs-another", "--terrain-method", "it needs the terrain aid and a terrain model",
                     "Leave it out, or give --dtm");
  }
  if (plan.terrain) {
    const auto declared =
        settings.dtm_sigma_m || !settings.dtm.empty() ? settings.dtm_sigma_m : flight.terrain->sigma_m;
    plan.terrain_sigma_m = std::max(declared.value_or(std::max(plan.terrain->spacing() / 8, 0.5)), kLeastSigma);
    if (!declared && plan.terrain_method)
      findings.assume("terrain-sigma-assumed", phrase("The terrain model's error is taken as {:.1f} m, from the size "
                                                      "of its cells. If it is known, set --dtm-sigma.",
                                                      plan.terrain_sigma_m));
  }
  plan.basemap = planBasemap(settings.basemap, settings.basemap_sigma_m);
  if (plan.basemap.map && !plan.uses(Aid::kBasemap))
    findings.assume("basemap-unused", "The basemap fixes nothing, as --aid leaves it out.");
  constexpr double kClickPixels = 2;
  for (nav::MapPin& pin : plan.edits.pins)
    pin.sigma_m = std::max(plan.basemap.map ? kClickPixels * plan.basemap.map->pixelSize() : 0, 1.0);
  plan.position_sigma_m = settings.position_sigma_m;
  if (plan.position_sigma_m && flight.hasImu() && !options.start)
    throw InputError("option-not-allowed", "--position-sigma", "it is for --start, or for a flight with no IMU",
                     "Give the sigmas in gnss.csv or flight.yaml");
}

/// A triplet whose frames all belong to one vehicle is an ordinary loop closure.
void planCooperation(const Project& project, const Options& options, Plan& plan, Findings& findings) {
  const Settings& settings = project.settings;
  if (!project.isGroup() && (settings.link_range_m || settings.link_delay_s || settings.link_loss ||
                             settings.query_every_s || !settings.correct.empty()))
    findings.warn("option-has-no-effect", "The link's settings have no effect on a single flight.");
  plan.link = options.link;
  for (const NamedTriplet& frames : options.shared_triplets) {
    std::set<int> vehicles;
    for (const NamedFrame& frame : frames)
      vehicles.insert(vehicleNamed(frame.vehicle, project.vehicleNames(), "--triplet"));
    if (vehicles.size() > 1) {
      plan.shared_triplets.push_back(frames);
      plan.is_in_shared_triplet |= vehicles.contains(project.focus);
    } else if (vehicles.contains(project.focus)) {
      std::ranges::sort(plan.triplets.emplace_back(nav::Triplet{frames[0].frame, frames[1].frame, frames[2].frame}));
    }
  }
}

void planStart(const Flight& flight, const Options& options, Plan& plan, Findings& findings) {
  if (!options.start) return;
  if (!plan.hasPositions(flight)) {
    plan.start = options.start;
    return;
  }
  findings.warn("option-has-no-effect",
                "--start has no effect, as the recorded positions place the flight. If they are wrong, withhold them "
                "with --deny-gnss 0:.");
}

void planRefinement(const Flight& flight, const Settings& settings, Plan& plan, Findings& findings) {
  constexpr double kSurveyedSigma = 0.03;  // m
  plan.smooths = settings.smooth;
  plan.calibrates = settings.calibrate;
  plan.tests_lenses = settings.camera.empty();
  plan.control_sigma_m = settings.gcp_sigma_m.value_or(kSurveyedSigma);
  const auto refuseIf = [&](bool is_so, const char* problem, const char* remedy) {
    if (is_so && !settings.gcp.empty()) throw InputError("control-unusable", "--gcp", problem, remedy);
  };
  refuseIf(flight.frames.empty(), "the flight has no frames", "Leave it out");
  refuseIf(flight.hasImu() && !plan.smooths, "only the smoother takes ground control",
           "Turn it on again: see --no-smooth");
  refuseIf(!flight.hasImu() && !plan.followsFrames(), "ground control needs the frames to be matched",
           "Add sequential to --aid");
  refuseIf(flight.hasImu() && !flight.initial && flight.fixes.size() < 2,
           "a flight with an IMU needs a rough start on Earth to take ground control",
           "Add an initial section to flight.yaml");
  plan.ground_points = readGroundPoints(settings, flight, findings);
}

}  // namespace

std::optional<nav::TerrainMap> Plan::terrainMap() const {
  return terrain ? std::optional(
                       nav::TerrainMap{terrain.get(), terrain_sigma_m, terrain_sigma_m, terrain->heights().sigma()})
                 : std::nullopt;
}

nav::MapAidOptions Plan::mapAids(const nav::Basemap* frames_on_basemap) const {
  return {terrainMap(), terrain_method, {}, frames_on_basemap, edits.pins, basemap.sigma_m};
}

double Plan::roughGroundAt(const Flight& flight, const nav::Geodetic& place) const {
  const std::optional<double> height = terrain ? terrain->heightAt(place) : std::nullopt;
  return height ? *height : flight.ground_height_m ? *flight.ground_height_m : terrain::geoidHeight(place);
}

bool Plan::hasPositions(const Flight& flight) const {
  return (uses(Aid::kGnss) || (!has_imu && !followsFrames())) &&
         std::ranges::count_if(flight.recordedTrack(),
                               [&](const nav::TrajectoryPoint& point) { return !isDenied(point.t); }) >= 2;
}

InputError missesFlight(const terrain::TerrainModel& model, const std::vector<nav::Geodetic>& track) {
  return {"terrain-misses-flight", model.name(),
          phrase("it has no heights under the flight: it covers {}, and the flight {}",
                 terrain::describeExtent(model.corners()), terrain::describeExtent(track)),
          "Give a model of the flight's area with --dtm, or its true system with --dtm-crs"};
}

// With no IMU the focal length is not tested: over flat ground it is indistinguishable from the flying height.
nav::CalibrationFreedom Plan::freedomOf(const nav::Lens& lens, bool zooms) const {
  using enum nav::CalibrationPart;
  if (!calibrates || !tests_lenses || (has_imu && zooms)) return {};
  if (has_imu) return {{kFocalLength, kDistortion, kReadout}};
  if (!zooms && (lens.isCalibrated() || lens.prior.isFisheye())) return {{kDistortion, kReadout}};
  return {{kReadout}};
}

bool Plan::restsOnNamedGround(const Flight& flight, int frame) const {
  constexpr double kNarrowHalfWidth = 0.18;
  const Telemetry& telemetry = flight.frames[frame].telemetry;
  return !has_imu && !terrain && ground_points.empty() && telemetry.height_above_target_m && !telemetry.is_ranged &&
         flight.cameraOf(frame).halfWidth() < kNarrowHalfWidth;
}

bool Plan::isDenied(double t) const {
  return std::ranges::any_of(denied, [&](const TimeSpan& span) { return t >= span.from && t <= span.to; });
}

Aids availableAids(const Flight& flight, const Project& project) {
  const Settings& settings = project.settings;
  return nav::availableAids({.readings = flight,
                             .has_imu = flight.hasImu(),
                             .has_positions = !flight.recordedTrack().empty(),
                             .frames = flight.frames.size(),
                             .scans = flight.scan.has_value(),
                             .has_terrain = flight.terrain || !settings.dtm.empty(),
                             .has_basemap = !settings.basemap.empty(),
                             .is_in_group = project.isGroup()});
}

Plan makePlan(const Flight& flight, const Project& project, Findings& findings) {
  const Settings& settings = project.settings;
  const Options options = parseSettings(settings);
  Plan plan{.aids = chooseAids(flight, project, options, findings),
            .has_imu = flight.hasImu(),
            .terrain = openTerrain(flight, settings, options.terrain, findings),
            .method = options.method,
            .triplets = options.triplets,
            .edits = planEdits(flight, options),
            .library = options.library,
            .settings = settings};
  plan.library.is_video = flight.recorded_frames > 0;
  for (int i = 0; i < std::ssize(flight.frames); ++i) {
    if (flight.frames[i].is_follower) plan.library.followers.insert(i);
  }
  if (!flight.hasImu() && plan.method != nav::UpdateMethod())
    findings.warn(
        "option-has-no-effect",
        "--constraint and --iterations are the filter's. With no IMU, frames are adjusted on reprojection errors.");
  if (plan.uses(Aid::kMosaic) && availableAids(flight, project).contains(Aid::kMosaic)) {
    plan.scan_method = options.scan_method;
  } else if (options.scan_method != nav::ScanMethod::kTracks) {
    throw InputError("option-needs-another", "--scan-method", "it needs the mosaic aid, an IMU and a gimbal that scans",
                     "Leave it out");
  } else if (plan.uses(Aid::kMosaic)) {
    findings.warn(
        "no-scan",
        "The mosaic aid needs an IMU and a gimbal that scans. The frames are matched as for the sequential aid.");
  }
  if (plan.terrain && !options.start) checkTerrainMeetsFlight(*plan.terrain, flight);
  planFixes(flight, settings, options, plan, findings);
  planCooperation(project, options, plan, findings);
  planRefinement(flight, settings, plan, findings);
  if (settings.mosaic) plan.mosaic = options.mosaic;
  if (settings.surface == "terrain" && !plan.terrain)
    throw InputError("option-needs-another", "--surface", "there is no terrain model",
                     "Give one with --dtm, or choose another surface");
  const double duration = flight.endTime() - flight.startTime();
  for (const TimeSpan& span : options.denied) {
    if (span.from > duration || span.to < 0) {
      throw InputError("span-outside-flight", "--deny-gnss",
                       phrase("the span lies outside the flight's {:.1f} s", duration),
                       "Give seconds from the flight's start");
    }
    plan.denied.push_back({flight.startTime() + span.from, flight.startTime() + span.to});
  }
  planStart(flight, options, plan, findings);
  return plan;
}

}  // namespace triptych::app
