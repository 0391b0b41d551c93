#include "ui/matches/frame_layout.h"

#include <complex>

namespace triptych::ui {
namespace {

using Complex = std::complex<double>;
using Links = std::vector<std::pair<Vector2d, Vector2d>>;

/// The least-squares 2D similarity transform from the matches' first pixels to their second.
struct Similarity {
  explicit Similarity(const Links& links) {
    const auto complex = [](const Vector2d& pixel) { return Complex(pixel.x(), pixel.y()); };
    for (const auto& [first, second] : links) {
      from += complex(first) / static_cast<double>(links.size());
      to += complex(second) / static_cast<double>(links.size());
    }
    double spread = 1e-9;
    for (const auto& [first, second] : links) {
      factor += (complex(second) - to) * std::conj(complex(first) - from);
      spread += std::norm(complex(first) - from);
    }
    factor /= spread;
  }

  Vector2d operator()(const Vector2d& pixel) const {
    const Complex moved = to + factor * (Complex(pixel.x(), pixel.y()) - from);
    return {moved.real(), moved.imag()};
  }

  Complex from;
  Complex to;
  Complex factor;
};

/// A frame's rotation relative to the first (rad, from x towards y), from the matches or else from the poses.
double turnAgainstFirst(const MatchPicture& picture, std::size_t frame) {
  if (const Links links = picture.links(frame, 0); links.size() >= mosaic::kFewestInliers)
    return std::arg(Similarity(links).factor);
  const auto& first = picture.frames[0].world_from_camera;
  const auto& own = picture.frames[frame].world_from_camera;
  if (!first || !own) return 0;
  const Vector3d right = first->rotation.conjugate() * own->rotation * Vector3d::UnitX();
  return std::atan2(right.y(), right.x());
}

}  // namespace

void FrameLayout::reset() {
  zoom_ = 1;
  views_.clear();
  for (std::size_t i = 0; i < picture_.frames.size(); ++i)
    views_.push_back({picture_.frames[i].camera.centre(),
                      static_cast<int>(std::lround(turnAgainstFirst(picture_, i) / (kPi / 2)) + 4) % 4});
}

QRectF FrameLayout::cellOf(std::size_t frame) const {
  constexpr double kGap = 2;
  const double share = room_.width() / static_cast<double>(views_.size());
  return QRectF(room_.left() + share * static_cast<double>(frame), room_.top(), share, room_.height())
      .adjusted(kGap, kGap, -kGap, -kGap);
}

QSizeF FrameLayout::turnedSize(std::size_t frame) const {
  const QSizeF size(picture_.frames[frame].camera.width, picture_.frames[frame].camera.height);
  return views_[frame].quarter_turns % 2 == 0 ? size : size.transposed();
}

double FrameLayout::scaleOf(std::size_t frame) const {
  const QSizeF size = turnedSize(frame);
  return zoom_ * std::max(std::min(cellOf(frame).width() / size.width(), cellOf(frame).height() / size.height()), 1e-6);
}

QTransform FrameLayout::screenFromImage(std::size_t frame) const {
  const View& view = views_[frame];
  const QPointF middle = cellOf(frame).center();
  return QTransform()
      .translate(middle.x(), middle.y())
      .rotate(90 * view.quarter_turns)
      .scale(scaleOf(frame), scaleOf(frame))
      .translate(-view.centre.x(), -view.centre.y());
}

QPointF FrameLayout::toScreen(std::size_t frame, const Vector2d& pixel) const {
  return screenFromImage(frame).map(QPointF(pixel.x(), pixel.y()));
}

Vector2d FrameLayout::toPixel(std::size_t frame, const QPointF& screen) const {
  const QPointF pixel = screenFromImage(frame).inverted().map(screen);
  return {pixel.x(), pixel.y()};
}

std::optional<std::size_t> FrameLayout::frameAt(const QPointF& screen) const {
  for (std::size_t frame = 0; frame < views_.size(); ++frame) {
    if (cellOf(frame).contains(screen)) return frame;
  }
  return std::nullopt;
}

void FrameLayout::zoomBy(double factor, std::size_t frame, const QPointF& screen) {
  constexpr double kMostZoom = 64;
  const Vector2d anchor = toPixel(frame, screen);
  zoom_ = std::clamp(zoom_ * factor, 1.0, kMostZoom);
  lead(frame, views_[frame].centre + anchor - toPixel(frame, screen));
}

void FrameLayout::pan(std::size_t frame, const QPointF& step) {
  lead(frame, toPixel(frame, cellOf(frame).center() - step));
}

/// The centre is clamped so that the image fills as much of its cell as it can.
void FrameLayout::centreOn(std::size_t frame, const Vector2d& pixel) {
  const nav::Camera& camera = picture_.frames[frame].camera;
  const QSizeF seen =
      (views_[frame].quarter_turns % 2 == 0 ? cellOf(frame).size() : cellOf(frame).size().transposed()) /
      scaleOf(frame);
  const Vector2d slack = (Vector2d(camera.width - seen.width(), camera.height - seen.height()) / 2).cwiseMax(0);
  views_[frame].centre = pixel.cwiseMax(camera.centre() - slack).cwiseMin(camera.centre() + slack);
}

void FrameLayout::lead(std::size_t frame, const Vector2d& pixel) {
  constexpr std::ptrdiff_t kNearest = 20;  // Matches. With relief and tilt, a similarity fits only locally.
  centreOn(frame, pixel);
  const Vector2d centre = views_[frame].centre;
  for (std::size_t other = 0; other < views_.size(); ++other) {
    if (other == frame) continue;
    Links links = picture_.links(frame, other);
    const auto end = links.begin() + std::min(kNearest, std::ssize(links));
    std::ranges::partial_sort(links, end, {}, [&](const auto& link) { return (link.first - centre).squaredNorm(); });
    links.erase(end, links.end());
    centreOn(other, links.size() >= 3 ? Similarity(links)(centre) : views_[other].centre);
  }
}

}  // namespace triptych::ui
