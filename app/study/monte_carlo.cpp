#include "app/study/monte_carlo.h"

#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

#include "nav/geometry/rotation.h"
#include "nav/job/input_error.h"
#include "nav/navigator/image_aids.h"
#include "nav/simulation/point_scene.h"

namespace triptych::app {
namespace {

constexpr double kSameInstant = 1e-6;

/// The filter's world has its origin at the believed start, and the truth's at the true one.
nav::Pose inWorld(const nav::WorldFrame& to, const nav::WorldFrame& from, const nav::Pose& pose) {
  const Vector3d position = to.toWorld(from.toGeodetic(pose.position));
  return {to.worldFromNed(position) * from.worldFromNed(pose.position).conjugate() * pose.rotation, position};
}

/// One flight's sensors, and the truth to judge it by.
class SimulatedRun {
 public:
  SimulatedRun(const Scenario& scenario, nav::TrueMotion motion, std::uint64_t seed);

  /// With no method, nothing aids the IMU.
  void navigate(const StudyMethod* method, const std::vector<double>& times, MethodErrors& errors,
                const Progress& progress) const;

 private:
  [[nodiscard]] nav::ImageAidOptions optionsOf(const StudyMethod& method) const;

  const Scenario& scenario_;
  nav::TrueMotion motion_;
  std::uint64_t seed_;
  std::vector<nav::PanTilt> gimbal_;  ///< As recorded. The true attitudes differ by the gimbal's noise.
  std::vector<nav::ImuSample> samples_;
  nav::InitialState initial_;
  std::vector<nav::GnssFix> fixes_;
  std::vector<nav::Pose> cameras_;
  terrain::FractalGround hills_;
  std::optional<terrain::SurveyedGround> model_;
};

SimulatedRun::SimulatedRun(const Scenario& scenario, nav::TrueMotion motion, std::uint64_t seed)
    : scenario_(scenario),
      motion_(std::move(motion)),
      seed_(seed),
      hills_({scenario.plan.start.lat_deg, scenario.plan.start.lon_deg, scenario.ground.height_m},
             scenario.ground.relief_m, seed) {
  if (scenario.study.terrain) model_.emplace(hills_, *scenario.study.terrain, seed);
  nav::Noise noise(seed);
  initial_ = nav::simulateInitialState(motion_, *scenario.initial, noise);
  samples_ = nav::simulateImu(motion_, scenario.imu, noise);
  if (scenario.gnss) fixes_ = nav::simulateGnss(motion_, *scenario.gnss, noise);
  std::vector<double> times;
  for (int frame = 0; frame / scenario.frame_rate_hz <= scenario.plan.duration() + kSameInstant; ++frame)
    times.push_back(frame / scenario.frame_rate_hz);
  gimbal_ = scenario.steer(motion_, times);
  for (std::size_t frame = 0; frame < times.size(); ++frame) {
    nav::Pose camera = motion_.at(times[frame]).world_from_body * scenario.bodyFromCamera(gimbal_[frame]);
    camera.rotation = nav::expRotation(noise.normal3(scenario.camera.gimbal_sigma)) * camera.rotation;
    cameras_.push_back(camera);
  }
}

nav::ImageAidOptions SimulatedRun::optionsOf(const StudyMethod& method) const {
  const StudyPlan& plan = scenario_.study;
  const Aids& aids = plan.aidsOf(method);
  nav::ImageAidOptions options{aids.contains(Aid::kSequential), aids.contains(Aid::kLoop), plan.triplets, method.update,
                               plan.window};
  if (aids.contains(Aid::kTerrain)) {
    options.maps = {nav::TerrainMap{&model_.value(), plan.terrain->sigma_m, plan.terrain->shift_sigma_m},
                    method.terrain, plan.pairs};
    options.sequential |= method.terrain == nav::TerrainMethod::kTracks;
  }
  if (!aids.contains(Aid::kMosaic)) return options;
  const auto scan = nav::recogniseScan(gimbal_, 0, 2 * std::atan(scenario_.camera.camera.halfWidth()));
  if (!scan)
    throw InputError(scenario_.name, "the flight has too few sweeps for the mosaic aid",
                     "Lengthen it, or lower scan_limit_deg");
  nav::useScan(options, *scan, method.scan);
  return options;
}

void SimulatedRun::navigate(const StudyMethod* method, const std::vector<double>& times, MethodErrors& errors,
                            const Progress& progress) const {
  constexpr double kNoRows = 1e-9;  // Errors are read from the filter, at times of the study's own.
  const StudyPlan& plan = scenario_.study;
  nav::Navigator navigator(
      nav::startFromState(initial_, scenario_.imu), samples_, scenario_.imu,
      method != nullptr && plan.aidsOf(*method).contains(Aid::kGnss) ? fixes_ : std::span<const nav::GnssFix>(),
      kNoRows);
  nav::PointScene scene(
      {scenario_.camera.camera, scenario_.plan.start.height_m - scenario_.ground.height_m, scenario_.ground.relief_m,
       plan.points, plan.noise_px, plan.triplets, model_ ? &hills_ : nullptr, motion_.world},
      cameras_, seed_);
  std::optional<nav::ImageAids> aids;
  if (method != nullptr) aids.emplace(optionsOf(*method), scene);

  int frame = static_cast<int>(std::ceil(std::max(plan.aided.from, 0.0) * scenario_.frame_rate_hz - kSameInstant));
  for (std::size_t row = 0; row < times.size(); ++row) {
    for (; aids && frame / scenario_.frame_rate_hz <= std::min(times[row], plan.aided.to) + kSameInstant; ++frame) {
      progress.throwIfCancelled();
      navigator.advanceTo(frame / scenario_.frame_rate_hz);
      aids->addFrame(navigator, frame, scenario_.bodyFromCamera(gimbal_[frame]), scenario_.camera.gimbal_sigma);
    }
    navigator.advanceTo(times[row]);
    const nav::Filter& filter = navigator.filter();
    errors.by_time[row].add(
        nav::report(filter.world(), filter.state().inertial, filter.covariance({nav::BlockId::inertial()})),
        nav::report(motion_.world, motion_.at(filter.state().inertial.t), nav::InertialMatrix::Zero()));
  }
  for (const nav::UpdateRecord& record : navigator.records()) ++errors.updates[record.kind][record.accepted ? 0 : 1];
  if (!aids) return;
  const auto truthOf = [&](int number) { return inWorld(navigator.filter().world(), motion_.world, cameras_[number]); };
  for (const auto& [frames, solution, passed] : aids->maps().twoFrameSolutions())
    errors.fixes.add(solution, nav::TwoFramePoses::of(truthOf(frames[0]), truthOf(frames[1])), passed);
}

std::vector<MethodErrors> summed(std::vector<MethodErrors> sum, const std::vector<MethodErrors>& other) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    for (std::size_t row = 0; row < sum[i].by_time.size(); ++row) sum[i].by_time[row] += other[i].by_time[row];
    sum[i].fixes += other[i].fixes;
    for (const auto& [kind, counts] : other[i].updates) {
      sum[i].updates[kind][0] += counts[0];
      sum[i].updates[kind][1] += counts[1];
    }
  }
  return sum;
}

}  // namespace

std::vector<MethodErrors> runMonteCarlo(const Scenario& scenario, const std::vector<double>& times, bool with_inertial,
                                        int runs, std::uint64_t seed, Progress& progress) {
  const nav::TrueMotion motion = nav::fly(scenario.plan, scenario.imu_rate_hz);
  std::vector<const StudyMethod*> methods;
  if (with_inertial) methods.push_back(nullptr);
  for (const StudyMethod& method : scenario.study.methods) methods.push_back(&method);
  std::vector<MethodErrors> none;
  none.reserve(methods.size());
  for (const StudyMethod* method : methods)
    none.push_back({method != nullptr ? method->name : "inertial", std::vector<ErrorStatistics>(times.size())});

  return tbb::parallel_deterministic_reduce(
      tbb::blocked_range<int>(0, runs, 1), none,
      [&](const tbb::blocked_range<int>& range, std::vector<MethodErrors> errors) {
        for (int number = range.begin(); number < range.end(); ++number) {
          const SimulatedRun run(scenario, motion, seed * static_cast<std::uint64_t>(kRunBounds.most) + number);
          for (std::size_t i = 0; i < methods.size(); ++i) run.navigate(methods[i], times, errors[i], progress);
          progress.advance();
        }
        return errors;
      },
      summed);
}

}  // namespace triptych::app
