#pragma once

#include "app/files/yaml_map.h"
#include "app/settings/options.h"
#include "nav/correlation/correlations.h"
#include "terrain/surface/invented_terrain.h"

namespace triptych::app {

/// One way to navigate each run of a study.
struct StudyMethod {
  std::string name;
  nav::UpdateMethod update;
  nav::ScanMethod scan = nav::ScanMethod::kTracks;
  std::optional<Aids> aids;  ///< In place of the study's.
  nav::TerrainMethod terrain = nav::TerrainMethod::kTracks;
  std::optional<nav::Correlations> correlations;
  bool is_centralised = false;  ///< One filter then takes all vehicles' fixes, and the first method's triplets.
  bool updates_participants = false;
};

struct Sweep {
  std::string parameter;  ///< A number of the scenario, such as "study.points", or several with + between.
  std::vector<double> values;
  double at_s = 0;           ///< When the errors are compared.
  std::string place;         ///< For messages.
  std::optional<int> state;  ///< Of the fifteen, to plot in place of the position.
  double from_s = 0;         ///< The errors from then to `at_s` are pooled.

  [[nodiscard]] std::vector<std::string> parameters() const;
};

/// A scenario's `study` section: what a Monte Carlo study needs beyond the flight.
struct StudyPlan {
  int runs = 100;
  int points = 60;
  double noise_px = 0.5;
  Aids aids{Aid::kSequential, Aid::kLoop};
  int window = 12;
  TimeSpan aided;  ///< When there are frames.
  std::vector<nav::Triplet> triplets;
  std::vector<double> moments;  ///< The times of the triplets that are named singly, and when the aid ends.
  std::vector<StudyMethod> methods{{"default"}};
  std::vector<Sweep> sweeps;
  /// With this the landmarks lie on fractal hills, of which the aids have such a model.
  std::optional<terrain::SampledGround::Options> terrain;
  nav::PairSchedule pairs;
  std::vector<nav::SharedTriplet> shared_triplets;  ///< With several vehicles, in place of `triplets`.
  nav::LinkOptions link;

  [[nodiscard]] const Aids& aidsOf(const StudyMethod& method) const { return method.aids ? *method.aids : aids; }
  [[nodiscard]] nav::LinkOptions linkOf(const StudyMethod& method) const;
};

constexpr Bounds kRunBounds{1, 100000};

/// Each vehicle takes frames from 0 s, at its own rate, for `duration` seconds.
struct StudyClock {
  std::vector<std::string> vehicles;
  std::vector<double> frame_rates_hz;
  double duration = 0;
};

StudyPlan readStudySection(const YamlMap& section, const StudyClock& clock);

}  // namespace triptych::app
