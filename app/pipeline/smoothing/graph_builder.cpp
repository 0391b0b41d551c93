#include "app/pipeline/smoothing/graph_builder.h"

#include "app/pipeline/graph/ground_points.h"
#include "app/pipeline/matching/triplet_tracks.h"
#include "app/pipeline/smoothing/keyframe_tracks.h"
#include "nav/aids/basemap/basemap_factors.h"
#include "nav/aids/basemap/pin_fixes.h"
#include "nav/aids/cooperative/shared_update.h"
#include "nav/aids/gnss/gnss_factors.h"
#include "nav/aids/loop/loop_factors.h"
#include "nav/aids/terrain/terrain_factors.h"
#include "nav/maps/map_tie.h"
#include "nav/navigator/image_aids.h"

namespace triptych::app {
namespace {

using Part = nav::CalibrationPart;

/// An accepted triplet, with the flight of each frame.
struct Link {
  const nav::UpdateRecord* record = nullptr;
  std::array<GraphPart*, 3> owners{};
};

std::vector<Link> linksAmong(std::span<GraphPart> parts) {
  std::vector<Link> links;
  for (GraphPart& part : parts) {
    for (const nav::UpdateRecord& record : part.solution().updates) {
      if (!record.accepted || (record.kind != nav::Aid::kLoop && record.vehicles.empty())) continue;
      Link link{&record, {&part, &part, &part}};
      for (std::size_t i = 0; i < record.vehicles.size(); ++i)
        link.owners.at(i) = &*std::ranges::find(parts, record.vehicles[i],
                                                [](const GraphPart& other) { return other.run->results().name; });
      if (link.owners[2] == &part) links.push_back(link);
    }
  }
  return links;
}

std::vector<nav::MapPin> acceptedPins(const GraphPart& part) {
  std::vector<nav::MapPin> pins = part.job().plan.edits.pins;
  std::erase_if(pins, [&](const nav::MapPin& pin) {
    return std::ranges::none_of(part.solution().updates, [&](const nav::UpdateRecord& update) {
      return update.accepted && nav::isRecordOf(pin, update);
    });
  });
  return pins;
}

std::set<int> framesWanted(const GraphPart& part, const std::vector<Link>& links) {
  std::set<int> frames;
  for (const Link& link : links) {
    for (std::size_t i = 0; i < link.owners.size(); ++i) {
      if (link.owners[i] == &part) frames.insert(link.record->frames[i]);
    }
  }
  const auto addAll = [&](const mosaic::MarkedPoint& point) {
    for (const auto& mark : point) frames.insert(mark.first);
  };
  for (const SurveyedPoint& point : part.job().plan.ground_points) addAll(point.marks);
  std::ranges::for_each(part.job().plan.edits.points.added, addAll);
  for (const nav::BasemapTie& tie : part.handover().basemap_ties) {
    for (const nav::MapMatch& match : tie.found.matches) frames.insert(match.seen.frame);
  }
  for (const nav::MapPin& pin : acceptedPins(part)) frames.insert(pin.frame);
  return frames;
}

nav::Start startIn(const nav::WorldFrame& world, const GraphPart& part) {
  const nav::Pose from_own = part.from(world).inverse();
  nav::Start start = part.handover().start;
  nav::InertialMatrix turn = nav::InertialMatrix::Identity();
  turn.topLeftCorner<9, 9>() = nav::turnOfErrors(from_own, 2).topLeftCorner<9, 9>();
  start.world = world;
  start.state.world_from_body = from_own * start.state.world_from_body;
  start.state.velocity = from_own.rotation * start.state.velocity;
  start.covariance = turn * start.covariance * turn.transpose();
  return start;
}

Vector3d foundShiftOf(const GraphPart& part, int number) {
  const auto found = part.handover().map_shifts.find(number);
  return found != part.handover().map_shifts.end() ? found->second : Vector3d::Zero();
}

void addChain(GraphPart& part, const std::set<int>& keyframes, nav::FactorGraph& graph) {
  const Flight& flight = part.job().flight;
  part.chain = graph.chains.size();
  nav::InertialChain& chain =
      graph.chains.emplace_back(nav::InertialChain{flight.imu_samples, flight.imu, startIn(graph.world, part)});
  chain.noise = part.handover().noise;
  nav::addSensorFactors(graph, part.handover().readings, *part.chain);
  part.first_mount = static_cast<int>(graph.mounts.size());
  for (int i = 0; i < std::ssize(flight.mounts); ++i) {
    graph.mounts.push_back({flight.mounts[i].lever_arm, flight.mounts[i].gimbal_sigma, flight.hasFixedGimbal(i)});
    if (part.job().plan.calibrates && !keyframes.empty())
      graph.mounts.back().freedom.tested = {Part::kBoresight, Part::kTimeOffset};
  }
  const std::vector<Matrix3d> by_encoders = encoderJacobiansOf(part.job());
  if (!by_encoders.empty()) graph.mounts.back().encoder_errors = foundShiftOf(part, nav::kEncoderErrors.index);
  for (const nav::TrajectoryPoint& point : part.solution().filtered)
    chain.nodes.push_back(nav::stateOf(graph.world, point));
  part.first_lens = static_cast<int>(graph.block.lenses.size());
  for (const nav::Lens& lens : flight.lenses)
    graph.block.lenses.emplace_back(lens).freedom = part.job().plan.freedomOf(lens, flight.zooms());
  const nav::Pose from_own = part.from(graph.world).inverse();
  for (int frame = 0; frame < std::ssize(flight.frames); ++frame) {
    const std::optional<nav::Pose>& pose = part.solution().frames[frame].world_from_camera;
    if (!pose) continue;
    if (keyframes.contains(frame)) {
      part.views[frame] = static_cast<int>(graph.block.views.size());
      graph.block.views.push_back({.lens = part.first_lens + flight.frames[frame].lens,
                                   .world_from_camera = from_own * *pose,
                                   .position_prior = {Vector3d::Zero()},
                                   .attitude_prior = {Quaterniond::Identity()},
                                   .has_telemetry = false});
    }
    part.frames.push_back(frame);
    chain.exposures.push_back({flight.frames[frame].t, flight.frames[frame].body_from_camera, part.viewOf(frame),
                               part.first_mount + flight.mountOf(frame)});
    if (!by_encoders.empty()) chain.exposures.back().by_encoders = by_encoders[frame];
  }
}

void addClosure(const Link& link, nav::LoopFactors& loops, nav::FactorGraph& graph) {
  const std::vector<int>& frames = link.record->frames;
  GraphPart& asker = *link.owners[2];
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
  asker.closure_names[loops.closures().size()] = tripletNameOf(*link.record);
  const std::array views{link.owners[0]->views.at(frames[0]), link.owners[1]->views.at(frames[1]),
                         loops.close(graph.block, asker.views.at(frames[2]))};
  for (const nav::Track& track : tracksOf(pairs, camera_of)) {
    // In formation, the last frame may have no baseline to another. Points of those two alone then fit any.
    if (track.size() < 3 && (is_shared || (indexOf(track.back().frame) < 2 && asker.job().plan.followsFrames())))
      continue;
    nav::TiePoint& point = graph.tracks.emplace_back(nav::TiePoint{Vector3d::Zero()});
    for (const nav::Observation& seen : track) {
      if (const auto pixel = camera_of(seen.frame).project(seen.point.homogeneous()))
        point.seen.push_back({views[indexOf(seen.frame)], *pixel, seen.sigma_px});
    }
    if (point.seen.size() < 2) graph.tracks.pop_back();
  }
}

/// A frame's ground is compared with the model where the filter's next fix was accepted, or its last if none follows.
void addTerrain(const GraphPart& part, nav::FactorGraph& graph) {
  std::map<int, bool> fixes;
  for (const nav::UpdateRecord& update : part.solution().updates) {
    const bool is_first = fixes.empty();  // Tries before the first fix only gathered ground for it.
    if (update.kind == nav::Aid::kTerrain && !update.frames.empty() &&
        (update.accepted || !is_first || update.is_switched_off))
      fixes[update.frames.back()] = update.accepted;
  }
  if (std::ranges::none_of(fixes, [](const auto& fix) { return fix.second; })) return;
  const nav::TerrainMap map = part.job().plan.terrainMap().value();
  if (graph.aidsOf<nav::TerrainFactors>().empty())
    graph.addAid<nav::TerrainFactors>(
        graph.block.addFoundShift(map.shiftSigma(), foundShiftOf(part, nav::kTerrainMap)));
  nav::TerrainFactors& factors = *graph.aidsOf<nav::TerrainFactors>().front();
  for (const auto& [frame, view] : part.views) {
    const auto next = fixes.lower_bound(frame);
    if ((next != fixes.end() ? next : std::prev(next))->second) factors.compare(view, map);
  }
}

/// All flights share the `shifts`.
void addBasemap(const GraphPart& part, std::optional<nav::BasemapShifts>& shifts, nav::FactorGraph& graph) {
  const Handover& handover = part.handover();
  const Plan& plan = part.job().plan;
  const std::vector<nav::MapPin> pins = acceptedPins(part);
  if (handover.basemap_ties.empty() && pins.empty()) return;
  if (!shifts)
    shifts = nav::addBasemapShifts(graph.block, plan.basemap.sigma_m, foundShiftOf(part, nav::kBasemap),
                                   plan.terrain_sigma_m);
  nav::addBasemapFactors(graph, handover.basemap_ties, *shifts, part.from(graph.world).inverse(), part.viewFinder());
  auto& factors = graph.addAid<nav::PinFactors>(shifts->map);
  for (const nav::MapPin& pin : pins) {
    const std::optional<int> view = part.viewOf(pin.frame);
    if (!view) continue;
    const double height_m = graph.world.toGeodetic(graph.block.views[*view].world_from_camera.position).height_m;
    factors.add(*view, pin, height_m - plan.roughGroundAt(part.job().flight, pin.place));
  }
}

void takeOver(const nav::FactorGraph& earlier, nav::FactorGraph& graph) {
  graph.block.lenses = earlier.block.lenses;
  graph.mounts = earlier.mounts;
  const auto before = earlier.aidsOf<nav::PositionFactors>();
  for (std::size_t i = 0; nav::PositionFactors * positions : graph.aidsOf<nav::PositionFactors>())
    positions->faults = before.at(i++)->faults;
}

}  // namespace

nav::FactorGraph buildGraph(std::span<GraphPart> parts, const nav::FactorGraph* earlier) {
  nav::FactorGraph graph{parts.front().solution().world};
  const std::vector<Link> links = linksAmong(parts);
  for (GraphPart& part : parts) {
    const Plan& plan = part.job().plan;
    const bool has_views = plan.usesImages() || plan.uses(Aid::kBasemap) || !plan.edits.pins.empty();
    addChain(part, has_views ? chooseKeyframes(part, framesWanted(part, links)) : std::set<int>(), graph);
  }
  if (earlier != nullptr) takeOver(*earlier, graph);
  auto& loops = graph.addAid<nav::LoopFactors>();
  for (const Link& link : links) addClosure(link, loops, graph);
  std::optional<nav::BasemapShifts> shifts;
  for (GraphPart& part : parts) {
    std::ranges::move(tracksOf(part, graph.block), std::back_inserter(graph.tracks));
    addTerrain(part, graph);
    addBasemap(part, shifts, graph);
    part.first_ground_point = graph.ground_points.size();
    std::ranges::move(groundPointsOf(part.job(), graph.world, part.viewFinder()),
                      std::back_inserter(graph.ground_points));
  }
  graph.block.points.clear();  // They are placed afresh from the tracks.
  return graph;
}

}  // namespace triptych::app
