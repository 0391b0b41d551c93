#include "app/review/triplet_facts.h"

#include <fmt/format.h>

#include "app/files/json.h"
#include "app/results/verdict.h"

namespace triptych::app {
namespace {

Json jsonOf(const TripletPreview& preview) {
  const nav::TripletRating& rating = preview.rating;
  const auto figure = [&](double value) { return rating.range_m > 0 ? Json(value) : Json(); };
  const auto& move = preview.correction_ned;
  return {{"frames", preview.frames},
          {"verdict", nameOf(rating.verdict)},
          {"remarks", rating.remarks},
          {"common_points", rating.common_points},
          {"stored_baseline_m", figure(rating.stored_baseline_m)},
          {"loop_baseline_m", figure(rating.loop_baseline_m)},
          {"range_m", figure(rating.range_m)},
          {"stored_parallax_deg", figure(degrees(rating.stored_parallax))},
          {"loop_parallax_deg", figure(degrees(rating.loop_parallax))},
          {"fix_sigma_m", figure(rating.fix_sigma_m)},
          {"conditioning", figure(rating.conditioning)},
          {"sigma_before_m", figure(rating.sigma_before_m)},
          {"sigma_after_m", figure(rating.sigma_after_m)},
          {"correction_ned_m", move ? Json{move->x(), move->y(), move->z()} : Json()}};
}

Json jsonOf(const SharedPreview& preview) {
  Json json = jsonOf(preview.trial);
  for (std::size_t i = 0; i < preview.frames.size(); ++i) {
    json["frames"][i] = preview.frames[i].frame;
    json["vehicles"].push_back(preview.frames[i].vehicle);
  }
  return json;
}

template <typename Preview>
std::string listAsJson(const std::vector<Preview>& partners) {
  Json list = Json::array();
  for (const Preview& partner : partners) list.push_back(jsonOf(partner));
  return toText(list);
}

}  // namespace

std::vector<Fact> factsOf(const TripletPreview& preview) {
  const nav::TripletRating& rating = preview.rating;
  std::vector<Fact> facts{{"Verdict", nameOf(rating.verdict)}, {"Common points", std::to_string(rating.common_points)}};
  if (const auto& move = preview.correction_ned) {
    const int decimals = move->norm() < 0.1 ? 3 : move->norm() < 10 ? 2 : 1;
    facts.emplace_back("Correction", fmt::format("{1:.{0}f} m: {2:+.{0}f} north, {3:+.{0}f} east, {4:+.{0}f} down",
                                                 decimals, move->norm(), move->x(), move->y(), move->z()));
  }
  if (rating.range_m > 0) {
    facts.emplace_back("Its sigma", fmt::format("{} before, about {} after", lengthText(rating.sigma_before_m),
                                                lengthText(rating.sigma_after_m)));
    facts.emplace_back("Baselines", fmt::format("{:.1f} m and {:.1f} m, at a range of {:.1f} m",
                                                rating.stored_baseline_m, rating.loop_baseline_m, rating.range_m));
    facts.emplace_back(
        "Parallax", fmt::format("{:.1f}° and {:.1f}°", degrees(rating.stored_parallax), degrees(rating.loop_parallax)));
    facts.emplace_back("Conditioning", fmt::format("{:.2f}; the points place the third frame to {:.2g} m at worst",
                                                   rating.conditioning, rating.fix_sigma_m));
  }
  for (const std::string& remark : rating.remarks) facts.emplace_back("Note", remark);
  return facts;
}

std::string describeAsJson(const TripletPreview& preview) {
  return toText(jsonOf(preview));
}

std::string describeAsJson(const std::vector<TripletPreview>& partners) {
  return listAsJson(partners);
}

std::vector<Fact> factsOf(const SharedPreview& preview) {
  std::vector<Fact> facts = factsOf(preview.trial);
  if (preview.trial.correction_ned) facts.insert(facts.begin() + 1, {"Corrects", preview.frames[2].vehicle});
  return facts;
}

std::string describeAsJson(const SharedPreview& preview) {
  return toText(jsonOf(preview));
}

std::string describeAsJson(const std::vector<SharedPreview>& partners) {
  return listAsJson(partners);
}

}  // namespace triptych::app
