#include "app/pipeline/block/block_placing.h"

#include "app/pipeline/matching/frame_basemap.h"

namespace triptych::app {

nav::BlockPlacing placeOnMaps(const Job& job, const nav::TelemetryBlock& scene, std::span<const int> usable,
                              nav::FactorGraph& graph) {
  constexpr double kNoPrior = 1000;  // m
  const Plan& plan = job.plan;
  std::optional<FrameBasemap> basemap;
  if (plan.uses(Aid::kBasemap))
    basemap.emplace(
        job, [&graph](int view) -> const nav::Camera& { return graph.block.cameraOf(view); }, job.progress);
  const bool is_anywhere = !scene.world.isOnEarth();
  if (is_anywhere && !basemap && plan.edits.pins.empty()) return {.is_on_earth = false};

  nav::Geodetic origin = !is_anywhere ? scene.world.origin()
                         : basemap    ? plan.basemap.map->middle()
                                      : plan.edits.pins[0].place;
  const terrain::LevelGround ground(plan.roughGroundAt(job.flight, origin));
  origin.height_m = ground.heightAt(origin).value() + scene.heights.front();
  if (is_anywhere) graph.world = nav::WorldFrame(origin);
  const bool has_positions = std::ranges::count_if(scene.block.views, [](const nav::View& view) {
                               return view.position_prior.is_measured;
                             }) >= 2;
  const nav::BlockSetting setting{
      is_anywhere ? Vector3d(kNoPrior, kNoPrior, plan.roughGroundSigma(job.flight)) : scene.shared_sigma,
      job.flight.heights_are_surveyed && scene.has_recorded_heights,
      scene.heights_are_known ? std::optional(scene.heights.front()) : std::nullopt,
      has_positions ? std::nullopt : scene.scale_height,
      !has_positions && scene.is_scale_guessed,
      is_anywhere,
      scene.has_recorded_heights ? nullptr : &ground};
  nav::BlockPlacing placing = nav::placeOnMaps(graph, setting, plan.mapAids(basemap ? &*basemap : nullptr), usable,
                                               plan.edits.image_updates_off, job.progress);
  if (!placing.is_on_earth) graph.world = scene.world;
  return placing;
}

}  // namespace triptych::app
