#include "ui/map/layers_panel.h"

#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QSlider>

#include "ui/document/open_group.h"
#include "ui/style/style.h"

namespace triptych::ui {

LayersPanel::LayersPanel(const Document& document, QWidget* parent)
    : QWidget(parent), document_(document), sensors_(new QComboBox) {
  constexpr std::array kOffAtFirst{Layer::kMosaicBefore, Layer::kFixable, Layer::kResiduals,
                                   Layer::kSource,       Layer::kOverlap, Layer::kSigma};
  auto* layout = new QGridLayout(this);
  layout->setVerticalSpacing(4);
  for (int i = 0; i < kLayerCount; ++i) {
    const auto [box, slider] = rows_[i] = {new QCheckBox, new QSlider(Qt::Horizontal)};
    box->setChecked(std::ranges::count(kOffAtFirst, static_cast<Layer>(i)) == 0);
    slider->setRange(0, 100);
    slider->setValue(100);
    slider->setMinimumWidth(50);
    slider->setToolTip("Opacity");
    layout->addWidget(box, kLayerCount - i, 0);
    layout->addWidget(slider, kLayerCount - i, 1);
    connect(box, &QCheckBox::toggled, this, &LayersPanel::changed);
    connect(slider, &QSlider::valueChanged, this, &LayersPanel::changed);
  }
  sensors_->setObjectName("Sensor");
  sensors_->setAccessibleName("Sensor");
  sensors_->setToolTip("The sensor whose mosaic is shown");
  sensors_->hide();
  layout->addWidget(sensors_, 0, 0, 1, 2);
  layout->setRowStretch(kLayerCount + 1, 1);
  connect(sensors_, &QComboBox::currentIndexChanged, this, &LayersPanel::sensorChanged);
  connect(&document, &Document::flightChanged, this, &LayersPanel::listSensors);
  connect(&document, &Document::projectChanged, this, &LayersPanel::listLayers);
  connect(&document, &Document::comparisonChanged, this, &LayersPanel::listLayers);
  connect(&document, &Document::checked, this, &LayersPanel::listLayers);
}

double LayersPanel::opacityOf(Layer layer) const {
  const Row& row = rows_[static_cast<int>(layer)];
  return row.box->isChecked() ? row.slider->value() / 100.0 : 0;
}

std::shared_ptr<const mosaic::MapImage> LayersPanel::shownMosaic() const {
  const OpenFlight& flight = document_.flight();
  const auto chosen = static_cast<std::size_t>(sensors_->currentIndex());
  return chosen < flight.mosaics_by_kind.size() ? flight.mosaics_by_kind[chosen] : flight.mosaic;
}

void LayersPanel::listSensors() {
  const QString chosen = sensors_->currentText();
  sensors_->clear();
  for (const std::string& kind : document_.flight().results.kinds) sensors_->addItem("Mosaic of " + toQt(kind));
  sensors_->setCurrentText(chosen);
  sensors_->setVisible(sensors_->count() > 0);
}

QString LayersPanel::nameOf(Layer layer) const {
  const OpenFlight& flight = document_.flight();
  const bool has_ground = !flight.solution().relief.points.empty();
  const auto is_loop = [](const nav::UpdateRecord& update) { return update.kind == nav::Aid::kLoop; };
  switch (layer) {
    case Layer::kTerrain:
      return document_.checkup().terrain || has_ground ? "Shaded terrain" : "";
    case Layer::kBasemap:
      return document_.checkup().basemap ? "Basemap" : "";
    case Layer::kMosaic:
      return flight.mosaic ? "Mosaic" : "";
    case Layer::kMosaicBefore:
      return flight.mosaic_before ? "Mosaic before" : "";
    case Layer::kSource:
    case Layer::kOverlap:
    case Layer::kSigma:
      return flight.mosaic_layers.contains(layer) ? std::array{"Source frames", "Overlap", "The mosaic's sigma"}.at(
                                                        std::ranges::find(kMosaicLayers, layer) - kMosaicLayers.begin())
                                                  : "";
    case Layer::kControl:
      return document_.checkup().ground_points.empty() ? "" : "Ground points";
    case Layer::kFixable:
      return document_.checkup().terrain ? "Where terrain can fix" : "";
    case Layer::kResiduals:
      return flight.fixes.empty() ? "" : "The fix's residuals";
    case Layer::kFixes:
      return flight.fixes.empty() ? "" : "Fixes";
    case Layer::kFootprints:
      return has_ground ? "Footprints" : "";
    case Layer::kEllipses:
      return flight.has_results ? "3σ ellipses" : "";
    case Layer::kLoops:
      return std::ranges::any_of(flight.solution().updates, is_loop) ? "Loops" : "";
    case Layer::kVehicles:
      return flight.track(layer) != nullptr ? "Other vehicles" : "";
    case Layer::kLinks:
      return flight.group != nullptr && !flight.group->links.empty() ? "Links" : "";
    case Layer::kBoundary:
      return !document_.project().settings.boundary.empty()      ? "Boundary"
             : document_.project().settings.chosen_areas.empty() ? ""
                                                                 : "Filled areas";
    case Layer::kOwnRasters:
      return document_.checkup().own_rasters ? "Own rasters" : "";
    case Layer::kOwnVectors:
      return document_.checkup().own_shapes.empty() ? "" : "Own vectors";
    case Layer::kCompared:
      return document_.comparison() ? "The other mosaic" : "";
    case Layer::kChange:
      return document_.comparison() ? "Change" : "";
    case Layer::kMarks:
      return document_.options().annotations.empty() ? "" : "Marks";
    case Layer::kLegend:
      return "Legend";
    default:
      return flight.track(layer) != nullptr ? flight.track(layer)->name : "";
  }
}

void LayersPanel::listLayers() {
  for (int i = 0; i < kLayerCount; ++i) {
    const QString name = nameOf(static_cast<Layer>(i));
    rows_[i].box->setText(QString(name).replace('&', "&&"));
    rows_[i].box->setObjectName(name);
    rows_[i].slider->setAccessibleName("Opacity of " + name);
    rows_[i].box->setVisible(!name.isEmpty());
    rows_[i].slider->setVisible(!name.isEmpty());
  }
}

}  // namespace triptych::ui
