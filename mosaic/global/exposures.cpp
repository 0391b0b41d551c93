#include "mosaic/global/exposures.h"

#include <Eigen/SparseCholesky>
#include <tbb/parallel_for.h>

#include "mosaic/checkpoints/packing.h"

namespace triptych::mosaic {

struct Exposures::Sample {
  std::pair<int, int> node;  ///< Of a lattice over the whole map.
  int frame = 0;
  Shading shading;
  Eigen::RowVector4d logs;
};

Exposures::Exposures(const MosaicScene& scene, const CheckpointStore& store, Progress& progress) : scene_(scene) {
  const int count = static_cast<int>(scene.frames().size());
  std::map<std::array<int, 3>, int> cameras;
  for (const PlacedFrame& frame : scene.frames()) {
    const auto camera =
        cameras.try_emplace({frame.vehicle, frame.camera.width, frame.camera.height}, static_cast<int>(cameras.size()));
    shading_rows_.push_back(count + kShadingTerms * camera.first->second);
  }
  logs_.setZero(count + kShadingTerms * std::ssize(cameras), 4);
  if (unpack(store.load("exposures"), logs_, sharpness_)) return;
  compareFrames(progress);
  store.save("exposures", pack(logs_, sharpness_));
}

void Exposures::compareFrames(Progress& progress) {
  const int count = static_cast<int>(scene_.frames().size());
  progress.begin("Evening out exposures", count);
  std::vector<std::vector<Sample>> samples(count);
  tbb::parallel_for(0, count, [&](int frame) {
    samples[frame] = samplesOf(frame);
    progress.advance();
  });
  std::map<std::pair<int, int>, std::vector<const Sample*>> by_node;
  for (const std::vector<Sample>& own : samples) {
    for (const Sample& sample : own) by_node[sample.node].push_back(&sample);
  }
  // Pairs each sample with the next frame's, and with one distant in time, which is often from another pass.
  std::vector<SamplePair> pairs;
  for (const auto& [node, all] : by_node) {
    for (std::size_t i = 0; i + 1 < all.size(); ++i) {
      pairs.emplace_back(all[i], all[i + 1]);
      if (const std::size_t far = i + (all.size() + 1) / 2; far > i + 1 && far < all.size())
        pairs.emplace_back(all[i], all[far]);
    }
  }
  fit(pairs);
  constexpr double kLikingForDetail = 3;
  for (int frame = 0; frame < count; ++frame)
    sharpness_.push_back(std::exp(kLikingForDetail * std::clamp(logs_(frame, 3) - logs_(frame, 1), -1.0, 0.5)));
  keepSlowChanges(pairs);
}

// Auto-exposure brightens forest and darkens sand to keep both in range. Undoing it fully would saturate the sand, so
// the part of a frame's exposure that it shares with the frames it overlaps is kept.
void Exposures::keepSlowChanges(const std::vector<SamplePair>& pairs) {
  constexpr int kPasses = 2;
  const Eigen::Index count = std::ssize(sharpness_);
  Eigen::MatrixX3d slow = logs_.topLeftCorner(count, 3);
  for (int pass = 0; pass < kPasses; ++pass) {
    Eigen::MatrixX3d sums = Eigen::MatrixX3d::Zero(count, 3);
    VectorXd weights = VectorXd::Constant(count, 1e-9);
    for (const auto& [first, second] : pairs) {
      for (const int frame : {first->frame, second->frame}) {
        sums.row(frame) += (slow.row(first->frame) + slow.row(second->frame)) / 2;
        ++weights[frame];
      }
    }
    slow = weights.cwiseInverse().asDiagonal() * sums;
  }
  logs_.topLeftCorner(count, 3) -= slow;
}

/// The radial terms are about zero on average over a frame, so that the mosaic keeps the frames' brightness.
Exposures::Shading Exposures::shadingOf(int frame, const Sight& sight) const {
  const nav::Camera& camera = scene_.frames()[frame].camera;
  const Vector2d offset = (2 * (sight.pixel - camera.centre()) / camera.diagonal()).cwiseMin(1).cwiseMax(-1);
  const double r2 = std::min(offset.squaredNorm(), 1.0);
  return (Shading() << r2 - 0.33, r2 * r2 - 0.16, offset, sight.lean).finished();
}

std::vector<Exposures::Sample> Exposures::samplesOf(int frame) const {
  constexpr int kNodesAcross = 16;
  constexpr int kMostNodesAcross = 100;
  constexpr float kDarkest = 8;
  constexpr float kBrightest = 245;
  const cv::Rect& box = scene_.boxOf(frame);
  const int step = std::max(scene_.frameSide() / kNodesAcross, 1);
  const int stride = 1 + std::max(box.width, box.height) / step / kMostNodesAcross;
  const MosaicScene::Viewer viewer = scene_.viewer(frame);
  const nav::Camera& camera = scene_.frames()[frame].camera;
  std::vector<Sample> samples;
  for (int row = box.y / step; row * step < box.br().y; row += stride) {
    for (int column = box.x / step; column * step < box.br().x; column += stride) {
      const auto point = scene_.groundAt(step * Vector2d(column, row));
      const auto sight = point ? viewer.sightOf(*point) : std::nullopt;
      if (!sight || sight->is_hidden || !camera.contains(sight->pixel, -0.025 * camera.diagonal())) continue;
      const Eigen::Array4f values = Thumbnail::at<4>(viewer.thumbnail->blur, sight->pixel);
      if (values.head<3>().minCoeff() < kDarkest || values.head<3>().maxCoeff() > kBrightest) continue;
      samples.push_back(
          {{column, row}, frame, shadingOf(frame, *sight), values.max(1).log().cast<double>().transpose()});
    }
  }
  return samples;
}

struct Exposures::Equations {
  Eigen::SparseMatrix<double> design;
  Eigen::MatrixX4d differences;
};

Exposures::Equations Exposures::equationsOf(std::span<const SamplePair> pairs) const {
  Equations equations{Eigen::SparseMatrix<double>(std::ssize(pairs), logs_.rows()), Eigen::MatrixX4d(pairs.size(), 4)};
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < std::ssize(pairs); ++row) {
    equations.differences.row(row) = pairs[row].first->logs - pairs[row].second->logs;
    for (const auto& [sample, sign] : {std::pair(pairs[row].first, 1.0), {pairs[row].second, -1.0}}) {
      entries.emplace_back(row, sample->frame, sign);
      for (int term = 0; term < kShadingTerms; ++term)
        entries.emplace_back(row, shading_rows_[sample->frame] + term, sign * sample->shading[term]);
    }
  }
  equations.design.setFromTriplets(entries.begin(), entries.end());
  return equations;
}

// The priors are needed, or a slight brightness gradient in every frame would accumulate along a strip.
void Exposures::fit(const std::vector<SamplePair>& pairs) {
  constexpr double kSampleSigma = 0.04;
  constexpr double kFrameSigma = 0.15;
  constexpr double kRadialSigma = 0.3;
  constexpr double kSlopeSigma = 0.02;
  constexpr int kPasses = 4;
  constexpr std::size_t kPairsAtOnce = 20000;
  VectorXd sigmas = VectorXd::Constant(logs_.rows(), kFrameSigma);
  for (const int first : shading_rows_)
    sigmas.segment<kShadingTerms>(first) << Vector2d::Constant(kRadialSigma), Eigen::Vector4d::Constant(kSlopeSigma);
  const VectorXd firmness = (kSampleSigma / sigmas.array()).square();
  for (int pass = 0; pass < kPasses && !pairs.empty(); ++pass) {
    Eigen::SparseMatrix<double> normal(firmness.asDiagonal());
    Eigen::MatrixX4d information = Eigen::MatrixX4d::Zero(logs_.rows(), 4);
    for (std::size_t first = 0; first < pairs.size(); first += kPairsAtOnce) {
      const auto [design, differences] =
          equationsOf(std::span(pairs).subspan(first, std::min(kPairsAtOnce, pairs.size() - first)));
      const Eigen::MatrixX4d residuals = design * logs_ - differences;
      VectorXd weights =
          (1 + residuals.leftCols<3>().rowwise().squaredNorm().array() / (3 * square(kSampleSigma))).inverse();
      if (pass == 0) weights.setOnes();
      const Eigen::SparseMatrix<double> weighted = design.transpose() * weights.asDiagonal();
      normal += weighted * design;
      information += weighted * differences;
    }
    logs_ = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(normal).solve(information);
  }
}

Eigen::Array3f Exposures::gainOf(int frame, const Sight& sight) const {
  // The fall of light to one side is mostly plants' own shadows. A road has none, and would be tinted or burnt out by
  // it.
  constexpr double kMostOneSided = 0.1;
  const Shading shading = shadingOf(frame, sight);
  const double one_sided = (logs_.block<4, 3>(shading_rows_[frame] + 2, 0).transpose() * shading.tail<4>()).mean();
  const Vector3d logs = logs_.row(frame).head<3>().transpose() +
                        logs_.block<2, 3>(shading_rows_[frame], 0).transpose() * shading.head<2>() +
                        Vector3d::Constant(kMostOneSided * std::tanh(one_sided / kMostOneSided));
  return (-logs.array().cast<float>()).exp();
}

}  // namespace triptych::mosaic
