#pragma once

#include <QColor>
#include <QString>

#include "app/geolocation/geolocator.h"
#include "app/project/autosave.h"
#include "app/results/results.h"
#include "app/review/triplet_bench.h"
#include "nav/filter/trajectory_error.h"
#include "ui/document/layer.h"

namespace triptych::mosaic {
class MapImage;
}
namespace triptych::terrain {
class HeightField;
}

namespace triptych::ui {

struct OpenGroup;

/// A path to draw.
struct Track {
  Layer layer;
  QString name;
  QColor colour;
  Qt::PenStyle style = Qt::SolidLine;  ///< `Qt::NoPen` draws it as separate fixes.
  nav::Trajectory trajectory;
};

/// The three-sigma ellipsoid of the aircraft's position, in the world frame. The covariance is scaled by nine.
struct Uncertainty {
  Vector3d centre;
  Matrix3d covariance;
};

/// All that the views show of one flight. A worker builds it, and nothing changes it afterwards.
struct OpenFlight {
  app::Project project;                          ///< As its file holds it, with this flight in focus.
  const OpenGroup* group = nullptr;              ///< If the project has several flights.
  std::shared_ptr<app::Autosave> autosave;       ///< Holds the file of `recovered`, for the document to take over.
  std::optional<app::Project> recovered;         ///< Edits that were never saved.
  std::shared_ptr<const app::Flight> recording;  ///< Nothing if it cannot be read.
  app::Settings read_with;                       ///< The import settings that `recording` was read with.
  std::vector<std::string> faults;               ///< Messages for the parts that could not be opened.
  std::shared_ptr<const terrain::HeightField> terrain;
  nav::Trajectory truth;

  bool has_results = false;
  app::Results results;  ///< Before a run, this holds only the world frame and frames with no pose.
  std::vector<nav::TrajectoryError> errors;
  std::shared_ptr<const mosaic::MapImage> mosaic;
  std::vector<std::shared_ptr<const mosaic::MapImage>> mosaics_by_kind;  ///< As `results.kinds`.
  std::shared_ptr<const mosaic::MapImage> mosaic_before;  ///< The previous mosaic, deleted but still open for reading.
  std::map<Layer, std::shared_ptr<const mosaic::MapImage>> mosaic_layers;
  std::unique_ptr<const app::TripletBench> bench;

  std::vector<Track> tracks;                          ///< The most trusted last.
  std::vector<const nav::UpdateRecord*> fixes;        ///< The results' updates that attempted a terrain or basemap fix.
  app::Solution rough;                                ///< Before a run, the poses that the telemetry gives.
  std::unique_ptr<const app::Geolocator> locator;     ///< Null if the recording cannot be read.
  std::vector<std::pair<double, double>> loop_spans;  ///< When the frames may show ground that an earlier pass did.
  std::map<nav::Triplet, double> moves_m;  ///< For each triplet that the last run added, how far its third frame moved.

  double start_t = 0;
  double end_t = 0;

  [[nodiscard]] const app::Solution& solution() const { return results.solution; }
  /// Empty for a single flight.
  [[nodiscard]] std::string vehicleName() const;
  [[nodiscard]] bool hasVideo() const { return recording && recording->video; }
  /// The colour of its best track.
  [[nodiscard]] QColor colour() const;
  /// The project's other flights that are near enough to be drawn with it.
  [[nodiscard]] std::vector<const OpenFlight*> companions() const;
  [[nodiscard]] const Track* track(Layer layer) const;
  /// The frame nearest in time, or -1 if there are none.
  [[nodiscard]] int frameAt(double t) const;
  /// The temporary mosaic that holds a frame, if any.
  [[nodiscard]] const mosaic::TemporaryMosaic* temporaryMosaicAt(int frame) const;
  /// The box around the best tracks and the footprints, its companions' too, in the world frame.
  [[nodiscard]] Eigen::AlignedBox3d bounds() const;
  /// Like `bounds`, but only around the footprints if they would be tiny in it, as with a distant camera.
  [[nodiscard]] Eigen::AlignedBox3d boundsOfInterest() const;
  /// The best track's point nearest in time, if there is a track.
  [[nodiscard]] const nav::TrajectoryPoint* pointAt(double t) const;
  [[nodiscard]] Uncertainty uncertaintyAt(const nav::TrajectoryPoint& point) const;
  /// At about twenty times along the flight.
  [[nodiscard]] std::vector<Uncertainty> sampleUncertainties() const;
  /// A round magnification, one or more, that makes the median three-sigma radius about `size_m`.
  [[nodiscard]] double magnificationFor(double size_m) const;
};

using SharedFlight = std::shared_ptr<const OpenFlight>;

}  // namespace triptych::ui
