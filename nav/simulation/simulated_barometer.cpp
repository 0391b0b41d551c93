#include "nav/simulation/simulated_barometer.h"

namespace triptych::nav {

std::vector<PressureAltitude> simulateBarometer(const TrueMotion& motion, const BarometerModel& model, Noise& noise) {
  constexpr double kPeriod = 0.5;       // s
  constexpr double kWeatherSigma = 80;  // m, which is 10 hPa.
  constexpr double kScaleSigma = 0.03;
  const auto heightAt = [&](double t) {
    return motion.world.toGeodetic(motion.at(t).world_from_body.position).height_m;
  };
  const double start = motion.states.front().t;
  const double scale = 1 + noise.normal(kScaleSigma);
  double base_m = heightAt(start) + noise.normal(kWeatherSigma);
  std::vector<PressureAltitude> readings;
  for (int i = 0; start + i * kPeriod <= motion.states.back().t; ++i) {
    const double t = start + i * kPeriod;
    base_m += noise.normal(model.bias_walk * std::sqrt(kPeriod));
    readings.push_back({t, base_m + scale * (heightAt(t) - heightAt(start)) + noise.normal(model.sigma_m)});
  }
  return readings;
}

}  // namespace triptych::nav
