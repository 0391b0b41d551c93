#pragma once

#include <QImage>

#include "ui/document/open_flight.h"

namespace triptych::ui {

struct ShownPicture {
  QImage image;  ///< Perhaps reduced.
  app::Moment moment;
  QString fault;
  std::optional<app::VideoFrame> decoded;
};

/// Reads a flight's pictures for the screen, with a decoder of its own. For one thread at a time.
class PictureSource {
 public:
  /// The flight must have a locator.
  explicit PictureSource(SharedFlight flight);

  [[nodiscard]] ShownPicture read(const app::Moment& moment, int longest_side);

 private:
  SharedFlight flight_;
  std::optional<app::VideoPlayer> player_;
};

}  // namespace triptych::ui
