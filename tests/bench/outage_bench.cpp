// How well a log agrees with its fixes, and bridges each 10 s for which they are withheld: triptych-outage-bench LOG
#include <fmt/core.h>

#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "tests/support/test.h"

namespace {

using namespace triptych;

struct Tally {
  double count = 0;
  double squares = 0;
  double nees = 0;
  double within = 0;
  double worst_m = 0;

  /// A withheld fix is judged by both sigmas, and one that was used by its own.
  void add(const app::Solution& solution, const nav::Trajectory& track, const nav::GnssFix& fix, bool is_withheld) {
    const auto position = nav::positionAt(solution.world, track, fix.t);
    if (!position) return;
    const Vector3d residual = solution.world.toWorld(fix.position) - *position;
    Vector3d variance = Vector3d(fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m).cwiseAbs2();
    if (is_withheld)
      variance += std::ranges::lower_bound(track, fix.t, {}, &nav::TrajectoryPoint::t)->positionSigma().cwiseAbs2();
    const Vector3d shares = residual.cwiseAbs2().cwiseQuotient(variance);
    ++count;
    squares += residual.squaredNorm();
    nees += shares.mean();
    within += shares.maxCoeff() < 9 ? 1 : 0;
    worst_m = std::max(worst_m, residual.norm());
  }

  void print(const char* name) const {
    fmt::print("{:<20} {:.2f} m RMS, {:.2f} at worst, NEES {:.2f}, {:.1f}% of {} fixes within three sigma\n", name,
               std::sqrt(squares / count), worst_m, nees / count, 100 * within / count, count);
  }
};

/// The RMS error of the height against fixes that are withheld for 30 s, from every tenth second.
template <typename Solve>
void printHeights(const char* name, const char* aids, const app::Flight& flight, const Solve& solved) {
  constexpr double kOutage = 30;
  const nav::Trajectory whole = solved({.aid = aids}).best;
  Vector2d squares = Vector2d::Zero();
  double count = 0;
  for (int step = 2; whole.front().t + 10 * step + kOutage + 5 < whole.back().t; ++step) {
    const double from = whole.front().t + 10 * step - flight.startTime();
    const app::Solution bridged = solved({.aid = aids, .deny_gnss = {fmt::format("{}:{}", from, from + kOutage)}});
    for (const nav::GnssFix& fix : flight.fixes) {
      if (const double since = fix.t - flight.startTime() - from; since <= 0 || since >= kOutage) continue;
      const auto errorOf = [&](const nav::Trajectory& track) {
        return (nav::positionAt(bridged.world, track, fix.t).value() - bridged.world.toWorld(fix.position)).z();
      };
      squares += Vector2d(errorOf(bridged.filtered), errorOf(bridged.best)).cwiseAbs2();
      ++count;
    }
  }
  fmt::print("Height, {}: {:.2f} m filtered, {:.2f} m smoothed\n", name, std::sqrt(squares[0] / count),
             std::sqrt(squares[1] / count));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const test::Scratch scratch;
  const app::Flight flight = app::importFlight(argv[1]);
  const auto solved = [&](const app::Settings& settings) {
    Progress progress;
    return app::runProject({scratch.path(), argv[1], settings}, progress).solution;
  };
  std::array<Tally, 4> tallies;
  const app::Solution whole = solved({});
  for (const nav::GnssFix& fix : flight.fixes) {
    tallies[0].add(whole, whole.filtered, fix, false);
    tallies[1].add(whole, whole.best, fix, false);
  }
  for (int step = 2; whole.best.front().t + 10 * step + 15 < whole.best.back().t; ++step) {
    const double from = whole.best.front().t + 10 * step;
    const app::Solution bridged =
        solved({.deny_gnss = {fmt::format("{}:{}", from - flight.startTime(), from - flight.startTime() + 10)}});
    for (const nav::GnssFix& fix : flight.fixes) {
      if (fix.t <= from || fix.t >= from + 10) continue;
      tallies[2].add(bridged, bridged.filtered, fix, true);
      tallies[3].add(bridged, bridged.best, fix, true);
    }
  }
  for (std::size_t i = 0; const char* name : {"Filtered", "Smoothed", "Withheld, filtered", "Withheld, smoothed"})
    tallies[i++].print(name);
  if (flight.pressure_altitudes.empty()) return 0;
  printHeights("without", "gnss", flight, solved);
  printHeights("barometer", "gnss,barometer", flight, solved);
}
