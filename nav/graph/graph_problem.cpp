#include "nav/graph/graph_problem.h"

#include "nav/geometry/rotation.h"
#include "nav/graph/attitude_terms.h"

namespace triptych::nav {
namespace {

constexpr Loss kLossOfPriors{3};

LinearTerm priorOn(Unknown unknown, const VectorXd& mean, const VectorXd& sigma) {
  return {{unknown}, sigma.cwiseInverse().asDiagonal(), -mean.cwiseQuotient(sigma)};
}

/// How many times over the tie points overstate their information. A frame's points share one lens model, one shutter
/// and one scene, so they tell of what all frames have in common only what a few would.
double redundancyOf(const Block& block) {
  constexpr double kIndependentPoints = 30;
  double seen = 0;
  for (const TiePoint& point : block.points) seen += static_cast<double>(point.seen.size());
  return std::max(seen / (kIndependentPoints * static_cast<double>(block.views.size() + 1)), 1.0);
}

/// Where the recorded poses that are aimed at known ground put a point, on average.
std::optional<Vector3d> namedPlaceOf(const Block& block, const TiePoint& point) {
  constexpr double kLeastDepression = radians(2);
  Vector3d sum = Vector3d::Zero();
  double count = 0;
  for (const ImagePoint& seen : point.seen) {
    const View& view = block.views[seen.view];
    if (!view.height_prior || !view.height_prior->names_place) continue;
    const Ray ray = block.cameraOf(seen.view).ray({view.attitude_prior.world_from_camera, view.position_prior.position},
                                                  seen.pixel);
    if (ray.direction.z() < kLeastDepression) continue;
    sum += ray.at(view.height_prior->height_m / ray.direction.z());
    ++count;
  }
  return count > 0 ? std::optional<Vector3d>(sum / count) : std::nullopt;
}

}  // namespace

GraphProblem::GraphProblem(const Block& block, const AdjustmentOptions& options, std::size_t more)
    : options_(options),
      telemetry_shift_(block.telemetry_shift),
      problem_(kLensSize * block.lenses.size() + 2 * kPoseSize * block.views.size() + more +
                   3 * (1 + block.shifts.size() + std::ranges::count(block.points, true, &TiePoint::is_marked)),
               block.points.size()),
      image_terms_(block, problem_, options.image_scale, {options.loss_sigmas}) {
  constexpr double kReadoutTurnSigma = radians(2);
  for (const View& view : block.fits_readout_turns ? block.views : std::span<const View>())
    add(priorOn(readout_turns_.emplace_back(allot(view.readout_turn)), Vector6d::Zero(),
                Vector6d::Constant(kReadoutTurnSigma)));
  const double redundancy = redundancyOf(block);
  for (const Lens& lens : block.lenses) addLens(lens, redundancy);
  for (const Shift& shift : block.shifts) {
    const Vector3d fresh = shift.sigma * std::sqrt(1 - square(shift.kept));
    LinearTerm prior = priorOn(allot(shift.value), Vector3d::Zero(), fresh);
    if (shift.kept > 0) prior.append(shifts_.back(), (-shift.kept * fresh.cwiseInverse()).asDiagonal());
    shifts_.push_back(prior.unknowns[0]);
    add(std::move(prior));
  }
  for (const View& view : block.views) addView(view);
  for (const TiePoint& point : block.points)
    points_at_height_ += block.views[point.seen.front().view].height_prior ? 1 : 0;
  for (const TiePoint& point : block.points) addPoint(block, point);
}

TermId GraphProblem::add(LinearTerm term, bool is_robust) {
  return problem_.add(std::move(term), is_robust ? kLossOfPriors : Loss());
}

Unknown GraphProblem::addCalibration(const VectorXd& values, std::vector<Calibration> parts,
                                     const CalibrationFreedom& freedom) {
  constexpr double kExactShare = 1e-7;
  const double held_share = options_.considers_calibration ? kHeldShare : kExactShare;
  const Unknown unknown = allot(values);
  const std::size_t free_before = calibrations_.size();
  VectorXd declared(values.size());
  VectorXd sigma(values.size());
  for (Calibration& part : parts) {
    const bool is_refined = part.is_required || freedom.refined.contains(part.part);
    const bool is_free = is_refined || (options_.tests_calibration && freedom.tested.contains(part.part));
    declared.segment(part.first, part.sigma.size()) = part.declared;
    sigma.segment(part.first, part.sigma.size()) = (is_free ? 1 : held_share) * part.sigma;
    if (!is_refined) std::ranges::copy(part.declared, unknown.begin() + part.first);
    part.unknown = unknown;
    if (is_free && options_.refine_lenses) calibrations_.push_back(std::move(part));
  }
  if (calibrations_.size() == free_before && !options_.considers_calibration) {
    problem_.hold(unknown);
  } else {
    add(priorOn(unknown, declared, sigma));
  }
  return unknown;
}

void GraphProblem::addLens(const Lens& lens, double redundancy) {
  using Part = CalibrationPart;
  const LensVector declared = lensVectorOf(lens.prior, lens.prior_readout_s);
  const bool is_rough = !lens.isCalibrated();
  const double focal = lens.prior.fx;
  LensVector sigma;
  sigma << (is_rough ? lens.focal_sigma_share : kDeclaredFocalShare) * focal, 0.01 * focal, 0.01 * focal,
      lens.prior.lensModel().coefficientSigmas(), 0.05;
  // Tangential distortion and a turn about the axis during the readout together pass exactly for a tilt.
  constexpr double kBarelyFree = 1e-3;
  if (!readout_turns_.empty() && !lens.prior.isFisheye()) sigma.segment<2>(5) *= kBarelyFree;
  // A fisheye's curvature shows its focal length even over flat ground, but only while its distortion is held.
  const auto isRequired = [&](Part part) {
    return is_rough && part != Part::kReadout && !(part == Part::kDistortion && lens.prior.isFisheye());
  };
  std::vector<Calibration> parts;
  for (const auto& [part, first, size] : {std::tuple(Part::kFocalLength, 0, 1),
                                          {Part::kCentre, 1, 2},
                                          {Part::kDistortion, 3, 4},
                                          {Part::kReadout, 7, 1}}) {
    // Over level ground, the slightest error that the points share passes for a focal length. Weighting its prior up
    // does the same as weighting the points down for this part alone.
    const double overstated = is_rough && part <= Part::kCentre ? redundancy : 1;
    parts.push_back({part,
                     static_cast<int>(lenses_.size()),
                     {},
                     first,
                     declared.segment(first, size),
                     sigma.segment(first, size) / std::sqrt(overstated),
                     overstated,
                     isRequired(part)});
  }
  lenses_.push_back(addCalibration(lensVectorOf(lens.camera, lens.readout_s), std::move(parts), lens.freedom));
}

LinearTerm GraphProblem::positionResidual(const View& view, int index) const {
  LinearTerm term{{poses_[index]}, MatrixXd::Identity(3, kPoseSize), -view.position_prior.position};
  for (const std::optional<int> shift : {telemetry_shift_, view.shift, view.wander}) {
    if (shift) term.append(shifts_.at(*shift), -Matrix3d::Identity());
  }
  return term;
}

void GraphProblem::addView(const View& view) {
  const Unknown pose =
      poses_.emplace_back(allot((Vector6d() << view.world_from_camera.position, Vector3d::Zero()).finished()));
  image_terms_.addView(
      {pose, lenses_[view.lens], readout_turns_.empty() ? Unknown() : readout_turns_[poses_.size() - 1]});
  if (!view.has_telemetry) return;
  add(positionResidual(view, static_cast<int>(poses_.size()) - 1)
          .weighted(view.position_prior.sigmas().cwiseInverse().asDiagonal()),
      !view.wander);  // A smooth series has no outliers, so none of its frames may leave it.
  addAttitudePrior(view, pose);
}

void GraphProblem::addAttitudePrior(const View& view, Unknown pose) {
  const AttitudePrior& prior = view.attitude_prior;
  const Quaterniond reference_from_prior = view.world_from_camera.rotation * prior.world_from_camera.conjugate();
  if (view.attitude_wander) {
    LinearTerm term{{pose}, Matrix6d::Identity().bottomRows<3>(), logRotation(reference_from_prior)};
    term.append(shifts_.at(*view.attitude_wander), -Matrix3d::Identity());
    add(term.weighted(Vector3d(prior.sigma_tilt, prior.sigma_tilt, prior.sigma_heading).cwiseInverse().asDiagonal()),
        true);
    return;
  }
  problem_.add([=] { return tiltTerm(pose, reference_from_prior).weighted(Matrix2d::Identity() / prior.sigma_tilt); },
               kLossOfPriors);
  problem_.add(
      [=] {
        return headingTerm(pose, reference_from_prior).weighted(MatrixXd::Constant(1, 1, 1 / prior.sigma_heading));
      },
      kLossOfPriors);
}

void GraphProblem::addControl(const Block& block, const TiePoint& point, Unknown position) {
  const Control& control = *point.control;
  LinearTerm term{{position}, -Matrix3d::Identity().replicate(1, 1 + std::ssize(control.shifts)), -control.position};
  term.jacobian.leftCols<3>().setIdentity();
  for (const int shift : control.shifts) term.unknowns.push_back(shifts_.at(shift));
  term = term.weighted(control.whitening);
  if (control.own_error != 0) {
    const int view = point.seen.back().view;
    const Vector3d sight = point.position - block.views[view].world_from_camera.position;
    const Vector3d by_sight = -control.own_error * sight / sight.squaredNorm();
    term.unknowns.push_back(poses_[view]);
    term.jacobian.conservativeResizeLike(MatrixXd::Zero(3, term.jacobian.cols() + kPoseSize));
    term.jacobian.topLeftCorner<1, 3>() += by_sight;
    term.jacobian.rightCols<kPoseSize>().topLeftCorner<1, 3>() = -by_sight;
    term.at_zero[0] += control.own_error;
  }
  std::vector<Eigen::Index> rows;
  for (Eigen::Index row = 0; row < 3; ++row) {
    if (!term.jacobian.row(row).isZero(0)) rows.push_back(row);
  }
  add(term.weighted(Matrix3d::Identity()(rows, Eigen::all)), !point.is_marked);
}

void GraphProblem::addPoint(const Block& block, const TiePoint& point) {
  const Unknown position = points_.emplace_back(image_terms_.addPoint(point));
  if (point.control && (options_.uses_terrain || !point.control->is_terrain)) addControl(block, point, position);
  addRangePriors(block, point, position);
}

void GraphProblem::addRangePriors(const Block& block, const TiePoint& point, Unknown position) {
  const int first = point.seen.front().view;
  if (const std::optional<HeightPrior>& prior = block.views[first].height_prior; prior && !point.is_marked) {
    // The prior's weight is divided among the points, so it constrains only their mean.
    const double weight = 1 / (prior->sigma_m * std::sqrt(static_cast<double>(points_at_height_)));
    if (const std::optional<Vector3d> named = namedPlaceOf(block, point))
      add(priorOn(position, *named, Vector3d::Constant(1 / weight)).weighted(Matrix3d::Identity().topRows<2>()));
    MatrixXd below = MatrixXd::Zero(1, 3 + kPoseSize);
    below(2) = weight;
    below(3 + 2) = -weight;
    add({{position, poses_[first]}, below, VectorXd::Constant(1, -weight * prior->height_m)});
  }
  if (point.guessed_range == 0) return;
  const Vector3d along = (point.position - block.views[first].world_from_camera.position).normalized();
  MatrixXd row(1, 3 + kPoseSize);
  row << along.transpose(), -along.transpose(), 0, 0, 0;
  add({{position, poses_[first]}, row / point.guessed_range, -VectorXd::Ones(1)});
}

SolverOutcome GraphProblem::solve(const Progress& progress) {
  return minimise(problem_, {options_.iterations, options_.tolerance, options_.trust}, progress);
}

void GraphProblem::copyTo(Block& block) const {
  for (std::size_t i = 0; i < lenses_.size(); ++i) {
    block.lenses[i].camera = cameraOf(LensVector(lenses_[i].data()), block.lenses[i].prior);
    block.lenses[i].readout_s = lenses_[i].back();
  }
  for (std::size_t i = 0; i < shifts_.size(); ++i) block.shifts[i].value = Vector3d(shifts_[i].data());
  for (std::size_t i = 0; i < points_.size(); ++i) block.points[i].position = Vector3d(points_[i].data());
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    const Vector6d values(poses_[i].data());
    Pose& pose = block.views[i].world_from_camera;
    pose = {(expRotation(values.tail<3>()) * pose.rotation).normalized(), values.head<3>()};
    if (!readout_turns_.empty()) block.views[i].readout_turn = Vector6d(readout_turns_[i].data());
  }
}

}  // namespace triptych::nav
