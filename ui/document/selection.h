#pragma once

#include "app/geolocation/ground_point.h"
#include "app/review/shared_bench.h"
#include "ui/document/document.h"

namespace triptych::ui {

/// What a click on the map or in a frame does. `kMarkAgain` marks the chosen mark's corners in another frame.
enum class Tool { kPick, kMeasure, kMark, kMarkAgain, kBoundary, kFillFrom, kStart };

/// The time cursor and what is picked, which every view shares.
class Selection : public QObject {
  Q_OBJECT

 public:
  /// Construct it before any view, so that it is the first to receive `flightChanged`.
  explicit Selection(const Document& document);

  [[nodiscard]] double time() const { return time_; }
  /// The frame nearest to the cursor, or -1 if there are none.
  [[nodiscard]] int frameNumber() const { return frame_; }
  [[nodiscard]] const app::FrameResult* frame() const;
  /// The picture at the cursor, which in a video is any of its frames.
  [[nodiscard]] std::optional<app::Moment> moment() const;
  [[nodiscard]] bool isPlaying() const { return is_playing_; }
  void setPlaying(bool is_playing);
  /// Moves the cursor by so many pictures.
  void step(int steps);
  void setMoment(const app::Moment& moment) { moment.frame < 0 ? setTime(moment.t) : setFrame(moment.frame); }

  [[nodiscard]] Tool tool() const { return tool_; }
  void setTool(Tool tool);
  [[nodiscard]] const app::PlaceStyle& placeStyle() const { return place_style_; }
  void setPlaceStyle(const app::PlaceStyle& style);
  /// An index into the project's marks, or -1.
  [[nodiscard]] int mark() const { return mark_ < std::ssize(document_.options().annotations) ? mark_ : -1; }
  void setMark(int index);
  /// Chooses a mark that has just been made, for the user to name.
  void setNewMark(int index);

  /// The frame chosen for comparison with that one, or -1.
  [[nodiscard]] int partner() const { return partner_; }
  /// The selected terrain or basemap fix, or else that nearest to the cursor. Null if there are none.
  [[nodiscard]] const nav::UpdateRecord* fix() const;
  [[nodiscard]] const std::optional<app::GroundPoint>& groundPoint() const { return ground_point_; }
  [[nodiscard]] const std::optional<app::TripletPreview>& triplet() const { return triplet_; }

  /// A triplet across vehicles. At most one of the two triplets is set.
  [[nodiscard]] const std::optional<app::SharedPreview>& sharedTriplet() const { return shared_triplet_; }

  /// The name of the surveyed point that is being marked.
  [[nodiscard]] const std::string& controlPoint() const { return control_point_; }

  void setControlPoint(const std::string& name) {
    if (std::exchange(control_point_, name) != name) controlPointChanged();
  }
  void setTime(double t);
  /// Frames may share a time, so they can be chosen by number too.
  void setFrame(int number, int partner = -1);
  /// Likewise for one of the flight's fixes.
  void setFix(const nav::UpdateRecord& fix);
  void setGroundPoint(std::optional<app::GroundPoint> point);
  void setTriplet(std::optional<app::TripletPreview> preview, std::optional<app::SharedPreview> shared = {});

 signals:
  void timeChanged();
  void frameChanged();
  void groundPointChanged();
  void tripletChanged();
  void controlPointChanged();
  void toolChanged();
  void placeStyleChanged();
  void markChanged();
  void markMade();
  /// Asks the map to show a place.
  void placeWanted(const triptych::nav::Geodetic& place);

 private:
  void followFlight(bool is_another_project);
  void moveCursor(double t, int frame, int partner);

  const Document& document_;
  std::string control_point_;
  double time_ = 0;
  int frame_ = -1;
  int partner_ = -1;
  int mark_ = -1;
  bool is_playing_ = false;
  Tool tool_ = Tool::kPick;
  app::PlaceStyle place_style_;
  const nav::UpdateRecord* fix_ = nullptr;
  std::optional<app::GroundPoint> ground_point_;
  std::optional<app::TripletPreview> triplet_;
  std::optional<app::SharedPreview> shared_triplet_;
};

}  // namespace triptych::ui
