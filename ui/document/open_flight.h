#pragma once

#include <QColor>
#include <QString>

#include "app/project/project.h"
#include "app/results/results.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::ui {

/// A path to draw.
struct Track {
  QString name;
  QColor colour;
  bool is_dotted = false;  ///< Single fixes, not a line.
  nav::Trajectory trajectory;
};

/// Where the aircraft may be: three sigma, in the world frame.
struct Uncertainty {
  Vector3d centre;
  Matrix3d covariance;
};

/// All that the views show of one flight. A worker builds it, and nothing changes it afterwards.
struct OpenFlight {
  app::Project project;
  std::vector<app::Fact> facts;  ///< Of the recording.
  app::Aids available_aids;
  Findings findings;
  std::shared_ptr<const terrain::TerrainModel> terrain;
  nav::Trajectory truth;

  bool has_results = false;
  app::Results results;  ///< Before a run, this holds only the world frame and frames with no pose.

  std::vector<Track> tracks;  ///< The most trusted last.
  double start_t = 0;
  double end_t = 0;

  [[nodiscard]] const app::Solution& solution() const { return results.solution; }
  /// The box around the best track and the footprints, in the world frame.
  [[nodiscard]] Eigen::AlignedBox3d bounds() const;
  /// The best track's point nearest in time, if there is a track.
  [[nodiscard]] const nav::TrajectoryPoint* pointAt(double t) const;
  [[nodiscard]] Uncertainty uncertaintyAt(const nav::TrajectoryPoint& point) const;
  /// At a score of times along the flight.
  [[nodiscard]] std::vector<Uncertainty> sampleUncertainties() const;
  /// The round factor, one or more, that makes the usual three sigma about `size_m`.
  [[nodiscard]] double magnificationFor(double size_m) const;
};

/// Reads a project's flight, and its results if there are any. Throws if there is nothing to show.
OpenFlight openProject(const app::Project& project);

/// The project that a path stands for. A flight's results go to `folder`, or if that is empty to a folder of its name
/// among the user's documents. A project of that flight which is there already is taken up again.
app::Project projectFor(const std::filesystem::path& path, const std::filesystem::path& folder);
std::filesystem::path projectsFolder();

}  // namespace triptych::ui
