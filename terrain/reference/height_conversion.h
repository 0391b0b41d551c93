#pragma once

#include <filesystem>
#include <memory>

#include "nav/job/findings.h"
#include "terrain/reference/heights.h"

namespace triptych::terrain {

/// Converts between heights above a datum and above the ellipsoid. Cheap to copy, and safe to use from several threads.
class HeightConversion {
 public:
  /// A geoid's grid is PROJ's own for `near`, or else `given_geoid`, which may be empty. Failing both, EGM96 stands in
  /// for EGM2008. `place` names the heights, and `option` is the one that declares their datum. Throws `InputError`.
  HeightConversion(const HeightDatum& datum, const std::filesystem::path& given_geoid, const nav::Geodetic& near,
                   const std::string& place, const std::string& option, Findings& findings);

  [[nodiscard]] const HeightDatum& datum() const { return datum_; }
  /// The error that all converted heights share, because another geoid stands in (m).
  [[nodiscard]] double sigma() const { return sigma_m_; }
  /// The datum's height above the ellipsoid (m). Nothing outside its grid.
  [[nodiscard]] std::optional<double> findSeparation(const nav::Geodetic& at) const;
  /// The same, but throws `InputError` there.
  [[nodiscard]] double separationAt(const nav::Geodetic& at) const;

 private:
  class Lattice;

  HeightDatum datum_;
  std::string place_;
  std::shared_ptr<Lattice> lattice_;  ///< Null for the ellipsoid and for EGM96.
  double sigma_m_ = 0;
};

}  // namespace triptych::terrain
