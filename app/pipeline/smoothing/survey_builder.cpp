#include "app/pipeline/smoothing/survey_builder.h"

#include "app/pipeline/block_results.h"
#include "app/pipeline/smoothing/survey_tracks.h"
#include "app/pipeline/triplets/triplet_tracks.h"
#include "nav/cooperation/shared_update.h"
#include "nav/fixes/map_tie.h"

namespace triptych::app {
namespace {

using Part = nav::CalibrationPart;

/// An accepted triplet, with the flight of each frame.
struct Link {
  const nav::UpdateRecord* record = nullptr;
  std::array<Voyage*, 3> owners{};
};

std::vector<Link> linksAmong(std::span<Voyage> voyages) {
  std::vector<Link> links;
  for (Voyage& voyage : voyages) {
    for (const nav::UpdateRecord& record : voyage.solution().updates) {
      if (!record.accepted || (record.kind != nav::UpdateKind::kLoop && record.vehicles.empty())) continue;
      Link link{&record, {&voyage, &voyage, &voyage}};
      for (std::size_t i = 0; i < record.vehicles.size(); ++i)
        link.owners.at(i) = &*std::ranges::find(voyages, record.vehicles[i],
                                                [](const Voyage& other) { return other.run->results().name; });
      if (link.owners[2] == &voyage) links.push_back(link);
    }
  }
  return links;
}

std::set<int> framesWanted(const Voyage& voyage, const std::vector<Link>& links) {
  std::set<int> frames;
  for (const Link& link : links) {
    for (std::size_t i = 0; i < link.owners.size(); ++i) {
      if (link.owners[i] == &voyage) frames.insert(link.record->frames[i]);
    }
  }
  const auto addAll = [&](const mosaic::MarkedPoint& point) {
    for (const auto& mark : point) frames.insert(mark.first);
  };
  for (const SurveyedPoint& point : voyage.job().plan.ground_points) addAll(point.marks);
  std::ranges::for_each(voyage.job().plan.edits.points.added, addAll);
  for (const nav::BasemapTie& tie : voyage.handover().basemap_ties) {
    for (const nav::MapMatch& match : tie.found.matches) frames.insert(match.seen.frame);
  }
  return frames;
}

nav::Start startIn(const nav::WorldFrame& world, const Voyage& voyage) {
  const nav::Pose from_own = voyage.from(world).inverse();
  nav::Start start = voyage.handover().start;
  nav::InertialMatrix turn = nav::InertialMatrix::Identity();
  turn.topLeftCorner<9, 9>() = nav::turnOfErrors(from_own, 2).topLeftCorner<9, 9>();
  start.world = world;
  start.state.world_from_body = from_own * start.state.world_from_body;
  start.state.velocity = from_own.rotation * start.state.velocity;
  start.covariance = turn * start.covariance * turn.transpose();
  return start;
}

void addChain(Voyage& voyage, const std::set<int>& keyframes, nav::Survey& survey) {
  const Flight& flight = voyage.job().flight;
  nav::Chain& chain = survey.chains.emplace_back(nav::Chain{flight.imu_samples,
                                                            flight.imu,
                                                            startIn(survey.world, voyage),
                                                            voyage.handover().fixes,
                                                            {},
                                                            flight.lever_arm,
                                                            flight.gimbal_sigma,
                                                            flight.hasFixedGimbal()});
  chain.noise = voyage.handover().noise;
  if (voyage.job().plan.calibrates && !keyframes.empty()) chain.freedom.tested = {Part::kBoresight, Part::kTimeOffset};
  for (const nav::TrajectoryPoint& point : voyage.solution().filtered)
    chain.nodes.push_back(nav::stateOf(survey.world, point));
  voyage.first_lens = static_cast<int>(survey.block.lenses.size());
  for (const nav::Lens& lens : flight.lenses)
    survey.block.lenses.emplace_back(lens).freedom = lensFreedomOf(voyage.job());
  const nav::Pose from_own = voyage.from(survey.world).inverse();
  for (int frame = 0; frame < std::ssize(flight.frames); ++frame) {
    const std::optional<nav::Pose>& pose = voyage.solution().frames[frame].world_from_camera;
    if (!pose) continue;
    if (keyframes.contains(frame)) {
      voyage.views[frame] = static_cast<int>(survey.block.views.size());
      survey.block.views.push_back({.lens = voyage.first_lens + flight.frames[frame].lens,
                                    .world_from_camera = from_own * *pose,
                                    .position_prior = {Vector3d::Zero()},
                                    .attitude_prior = {Quaterniond::Identity()},
                                    .has_telemetry = false});
    }
    voyage.frames.push_back(frame);
    chain.exposures.push_back({flight.frames[frame].t, flight.frames[frame].body_from_camera, voyage.viewOf(frame)});
  }
}

void addClosure(const Link& link, nav::Survey& survey) {
  const std::vector<int>& frames = link.record->frames;
  Voyage& asker = *link.owners[2];
  const bool is_shared = !link.record->vehicles.empty();
  const auto indexOf = [&](int number) {
    return is_shared ? number : static_cast<int>(std::ranges::find(frames, number) - frames.begin());
  };
  const CameraOfFrame camera_of = [&](int number) -> const nav::Camera& {
    return link.owners[indexOf(number)]->job().flight.cameraOf(frames[indexOf(number)]);
  };
  const auto keyed = [&](int i) { return link.owners[i]->job().library.keyedFeatures(frames[i]); };
  const TripletPairs pairs = is_shared
                                 ? matchForeignTriplet(asker.job().library, camera_of, {keyed(0), keyed(1), keyed(2)})
                                 : matchTriplet(asker.job().library, camera_of, {frames[0], frames[1], frames[2]});
  const std::array views{link.owners[0]->views.at(frames[0]), link.owners[1]->views.at(frames[1]),
                         static_cast<int>(survey.block.views.size())};
  asker.closure_names[survey.closures.size()] = tripletNameOf(*link.record);
  survey.closures.push_back({asker.views.at(frames[2]), views[2]});
  survey.block.views.push_back(survey.block.views[survey.closures.back().view]);
  for (const nav::Track& track : tracksOf(pairs, camera_of)) {
    // In formation, the last frame may have no baseline to another. Points of those two alone then fit any.
    if (track.size() < 3 && (is_shared || (indexOf(track.back().frame) < 2 && asker.job().plan.followsFrames())))
      continue;
    nav::TiePoint& point = survey.tracks.emplace_back(nav::TiePoint{Vector3d::Zero()});
    for (const nav::Observation& seen : track) {
      if (const auto pixel = camera_of(seen.frame).project(seen.point.homogeneous()))
        point.seen.push_back({views[indexOf(seen.frame)], *pixel, seen.sigma_px});
    }
    if (point.seen.size() < 2) survey.tracks.pop_back();
  }
}

/// A map that the filter found misplaced is allowed that much.
int addMapShift(const Voyage& voyage, nav::MapNumber map, const Vector3d& sigma, nav::Block& block) {
  const auto found = voyage.handover().map_shifts.find(map);
  const Vector3d shift = found != voyage.handover().map_shifts.end() ? found->second : Vector3d::Zero();
  const bool is_misplaced = (shift.cwiseAbs().array() > 4 * sigma.array()).any();
  return block.addShift(is_misplaced ? sigma.cwiseMax(shift.norm()) : sigma, shift);
}

/// A frame's ground is compared with the model where the filter's next fix was accepted, or its last if none follows.
void addTerrain(const Voyage& voyage, BuiltSurvey& built) {
  std::map<int, bool> fixes;
  for (const nav::UpdateRecord& update : voyage.solution().updates) {
    const bool is_first = fixes.empty();  // Tries before the first fix only gathered ground for it.
    if (update.kind == nav::UpdateKind::kTerrain && !update.frames.empty() &&
        (update.accepted || !is_first || update.is_switched_off))
      fixes[update.frames.back()] = update.accepted;
  }
  if (std::ranges::none_of(fixes, [](const auto& fix) { return fix.second; })) return;
  const nav::TerrainMap& map = built.maps.emplace_back(voyage.job().plan.terrainMap().value());
  if (built.maps.size() == 1)
    built.survey.terrain_shift = addMapShift(voyage, nav::kTerrainMap, map.shiftSigma(), built.survey.block);
  for (const auto& [frame, view] : voyage.views) {
    const auto next = fixes.lower_bound(frame);
    if ((next != fixes.end() ? next : std::prev(next))->second) built.survey.terrain_of_view[view] = &map;
  }
}

/// The shifts of a basemap, and of the terrain model that gives it heights, which all flights share.
using BasemapShifts = std::optional<std::pair<int, int>>;

void addBasemap(const Voyage& voyage, BasemapShifts& shifts, nav::Survey& survey) {
  constexpr double kNone = 1e-3;  // m
  constexpr double kUnknownGround = 1000;
  const nav::Pose from_own = voyage.from(survey.world).inverse();
  for (const auto& [found, shares, has_heights] : voyage.handover().basemap_ties) {
    const double sigma = voyage.handover().basemap_sigma_m;
    if (!shifts)
      shifts = {addMapShift(voyage, nav::kBasemap, {sigma, sigma, kNone}, survey.block),
                survey.block.addShift({kNone, kNone, std::max(voyage.job().plan.terrain_sigma_m / 2, kNone)})};
    const int ground = has_heights ? shifts->second : survey.block.addShift({kNone, kNone, kUnknownGround});
    for (std::size_t i = 0; i < found.matches.size(); ++i) {
      const auto& [seen, on_map] = found.matches[i];
      const nav::Camera& camera = voyage.job().flight.cameraOf(seen.frame);
      const auto pixel = camera.project(seen.point.homogeneous());
      const double share = shares.empty() ? 1 : shares[i];
      if (!pixel || !voyage.viewOf(seen.frame) || share < 0.02) continue;
      const Vector3d sigmas =
          Vector3d(found.sigma_m, found.sigma_m, std::max(found.height_sigma_m, kNone)) / std::sqrt(share);
      survey.tracks.push_back(
          {.position = from_own * on_map,
           .seen = {{voyage.views.at(seen.frame), *pixel, 1}},
           .control = {{from_own * on_map, sigmas.cwiseInverse().asDiagonal(), {shifts->first, ground}}}});
    }
  }
}

}  // namespace

nav::CalibrationFreedom lensFreedomOf(const Job& job) {
  if (!job.plan.calibrates || !job.plan.doubts_lenses || job.flight.zooms()) return {};
  return {{Part::kFocalLength, Part::kDistortion, Part::kReadout}};
}

void buildSurvey(std::span<Voyage> voyages, BuiltSurvey& built) {
  nav::Survey& survey = built.survey;
  survey.world = voyages.front().solution().world;
  const std::vector<Link> links = linksAmong(voyages);
  for (Voyage& voyage : voyages) {
    const std::set<int> wanted = framesWanted(voyage, links);
    addChain(voyage, voyage.job().plan.usesImages() ? chooseKeyframes(voyage, wanted) : std::set<int>(), survey);
  }
  for (const Link& link : links) addClosure(link, survey);
  survey.terrain_of_view.resize(survey.block.views.size());
  BasemapShifts shifts;
  for (Voyage& voyage : voyages) {
    std::ranges::move(tracksOf(voyage, survey.block), std::back_inserter(survey.tracks));
    addTerrain(voyage, built);
    addBasemap(voyage, shifts, survey);
    voyage.first_ground_point = survey.ground_points.size();
    std::ranges::move(groundPointsOf(voyage.job(), survey.world, [&](int frame) { return voyage.viewOf(frame); }),
                      std::back_inserter(survey.ground_points));
  }
}

}  // namespace triptych::app
