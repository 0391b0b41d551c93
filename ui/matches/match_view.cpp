#include "ui/matches/match_view.h"

#include <QGridLayout>

#include "app/project/frame_repository.h"
#include "mosaic/image/image_file.h"
#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

FramePicture pictureOf(const app::FrameResult& frame, int number) {
  constexpr int kLongestSide = 1400;
  FramePicture picture{
      {}, QSizeF(frame.camera.width, frame.camera.height), QString::number(number) + ": " + toQt(frame.name)};
  try {
    const cv::Mat rgb = mosaic::readImage(frame.file, mosaic::Colour::kRgb, kLongestSide).pixels;
    picture.image =
        QImage(rgb.data, rgb.cols, rgb.rows, static_cast<qsizetype>(rgb.step), QImage::Format_RGB888).copy();
  } catch (const InputError&) {
    picture.image = {};
  }
  return picture;
}

/// None, if the repository has lost them.
mosaic::Matches matchesOf(const std::filesystem::path& folder, const app::PairResult& pair, int from_frame) {
  mosaic::Matches matches;
  try {
    matches = app::FrameRepository(folder).loadMatches(pair.key).value_or(matches);
  } catch (const std::runtime_error&) {
    return {};
  }
  if (pair.first == from_frame) return matches;
  for (mosaic::Match& match : matches) std::swap(match.first, match.second);
  return matches;
}

}  // namespace

MatchView::MatchView(const Document& document, QWidget* parent)
    : QWidget(parent),
      document_(document),
      partners_(new QComboBox),
      counts_(new QLabel),
      canvas_(new PairCanvas),
      loader_([this](PairPicture picture) { showPicture(std::move(picture)); }) {
  partners_->setAccessibleName("The frame to compare with");
  partners_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  counts_->setTextFormat(Qt::PlainText);
  counts_->setMargin(3);
  counts_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(2);
  layout->addWidget(canvas_, 0, 0, 1, 2);
  layout->addWidget(counts_, 1, 0);
  layout->addWidget(partners_, 1, 1);
  layout->setRowStretch(0, 1);
  layout->setColumnStretch(0, 1);
  connect(&document, &Document::flightChanged, this, [this] { loader_.abandon(); });
  connect(&document, &Document::frameChanged, this, &MatchView::listPartners);
  connect(partners_, &QComboBox::activated, this, &MatchView::loadPicture);
}

void MatchView::listPartners() {
  const int frame = document_.frameNumber();
  pairs_.clear();
  std::ranges::copy_if(document_.flight().solution().pairs, std::back_inserter(pairs_),
                       [&](const app::PairResult& pair) { return pair.first == frame || pair.second == frame; });
  std::ranges::stable_sort(pairs_, std::greater(), &app::PairResult::inliers);
  partners_->clear();
  for (const app::PairResult& pair : pairs_)
    partners_->addItem(QString("with frame %1 (%2)").arg(pair.first + pair.second - frame).arg(pair.inliers));
  partners_->setVisible(!pairs_.empty());
  loadPicture();
}

void MatchView::loadPicture() {
  if (document_.frame() == nullptr) return showPicture({});
  const int number = document_.frameNumber();
  const auto pair = pairs_.empty() ? std::nullopt : std::optional(pairs_[partners_->currentIndex()]);
  const int other_number = pair ? pair->first + pair->second - number : number;
  loader_.request([number, other_number, pair, frame = *document_.frame(),
                   other = document_.flight().solution().frames[other_number],
                   folder = document_.flight().project.folder] {
    if (!pair) return PairPicture{{pictureOf(frame, number)}};
    return PairPicture{{pictureOf(frame, number), pictureOf(other, other_number)}, matchesOf(folder, *pair, number)};
  });
}

void MatchView::showPicture(PairPicture picture) {
  QStringList parts;
  if (const app::FrameResult* frame = document_.frame(); frame != nullptr && document_.flight().has_results) {
    if (frame->status != app::FrameStatus::kMatched) parts << app::nameOf(frame->status);
    if (!frame->note.empty()) parts << toQt(frame->note);
  }
  const int inliers = mosaic::countInliers(picture.matches);
  if (picture.frames.size() == 2)
    parts << QString("%1 inliers, %2 outliers").arg(inliers).arg(std::ssize(picture.matches) - inliers);
  counts_->setText(parts.join(": "));
  canvas_->setPicture(std::move(picture));
}

}  // namespace triptych::ui
