#include "ui/map/map_view.h"

#include <QActionGroup>
#include <QMouseEvent>
#include <utility>

#include "app/geolocation/relief_surface.h"
#include "nav/job/input_error.h"
#include "ui/document/analyst_edits.h"
#include "ui/document/open_group.h"
#include "ui/map/fixable_tiles.h"
#include "ui/map/layer_tiles.h"
#include "ui/map/layers_panel.h"
#include "ui/map/own_overlay.h"
#include "ui/map/tile_sources.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

MapView::MapView(Document& document, Selection& selection, const LayersPanel& layers, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      layers_(layers),
      overlay_(document, selection, layers) {
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setMinimumSize(240, 150);
  setAccessibleName("Map");
  makeActions();
  const auto repaint = [this] { invalidate(); };
  for (const Layer layer : {Layer::kTerrain, Layer::kBasemap, Layer::kOwnRasters, Layer::kMosaic, Layer::kMosaicBefore,
                            Layer::kCompared, Layer::kChange, Layer::kFixable})
    rasters_.try_emplace(layer, repaint);
  for (const Layer layer : kMosaicLayers) rasters_.try_emplace(layer, repaint);
  connect(&document, &Document::flightChanged, this, &MapView::showFlight);
  connect(&document, &Document::liveChanged, this, &MapView::showLive);
  connect(&document, &Document::previewChanged, this, &MapView::showLive);
  connect(&document, &Document::checked, this, &MapView::showGround);
  connect(&document, &Document::projectChanged, this, repaint);
  connect(&document, &Document::checked, this, repaint);
  connect(&document, &Document::comparisonChanged, this, &MapView::showComparison);
  connect(&document, &Document::marksPlaced, this, qOverload<>(&QWidget::update));
  connect(&selection, &Selection::toolChanged, this, &MapView::showTool);
  connect(&selection, &Selection::placeWanted, this, &MapView::centreOn);
  connect(&selection, &Selection::timeChanged, this, &MapView::follow);
  connect(&layers, &LayersPanel::changed, this, repaint);
  connect(&layers, &LayersPanel::sensorChanged, this, [this] {
    rasters_.at(Layer::kMosaic).setSource(imageTiles(layers_.shownMosaic(), document_.flight().solution().world));
    invalidate();
  });
  for (const auto signal : {&Selection::timeChanged, &Selection::groundPointChanged, &Selection::tripletChanged,
                            &Selection::controlPointChanged, &Selection::markChanged})
    connect(&selection, signal, this, qOverload<>(&QWidget::update));
}

void MapView::makeActions() {
  auto* tools = new QActionGroup(this);
  const auto addTool = [&](Tool tool, const QString& name, const char* keys, const char* help) {
    QAction* action = explain(tools->addAction(addAction(icon(name.toLower()), name, QKeySequence(keys))), help);
    action->setCheckable(true);
    connect(action, &QAction::triggered, this, [this, tool] { selection_.setTool(tool); });
    connect(&selection_, &Selection::toolChanged, action, [this, tool, action] {
      if (tool == (selection_.tool() == Tool::kMarkAgain ? Tool::kMark : selection_.tool())) action->setChecked(true);
    });
    return action;
  };
  addTool(Tool::kPick, "Pick", "Ctrl+P", "Click the track for a time, or the ground for its place and frames")
      ->setChecked(true);
  addTool(Tool::kMeasure, "Measure", "Ctrl+M", "Measure a distance or an area");
  addTool(Tool::kMark, "Mark", "Ctrl+K", "Mark and name a point, a line or an area, on the map or in a frame");
  addTool(Tool::kBoundary, "Boundary", "Ctrl+B", "Draw the polygon that limits the mosaic");
  addTool(Tool::kFillFrom, "Fill", "Ctrl+Shift+B", "Draw an area of the mosaic that is to come from the cursor's frame")
      ->setText("Fill from this frame");
  addTool(Tool::kStart, "Start", "Ctrl+Shift+P", "Click roughly where the flight starts, for want of GNSS")
      ->setText("Start here");
  explain(addAction(icon("fit"), "Fit", QKeySequence("Ctrl+0"), this, &MapView::fitNext),
          "Show the whole flight. With a distant camera, show it and its mosaic by turns");
}

void MapView::showTool() {
  if (std::exchange(was_alone_, showsBasemapAlone()) != showsBasemapAlone()) fit();
  invalidate();
  tools_.clear();
  setCursor(selection_.tool() == Tool::kPick ? Qt::ArrowCursor : Qt::CrossCursor);
}

void MapView::showComparison() {
  const std::optional<OpenComparison>& comparison = document_.comparison();
  const nav::WorldFrame& world = document_.flight().solution().world;
  rasters_.at(Layer::kCompared).setSource(imageTiles(comparison ? comparison->registered : nullptr, world));
  rasters_.at(Layer::kChange).setSource(changeTiles(comparison ? comparison->change : nullptr, world));
  invalidate();
}

void MapView::setSwipe(double share) {
  swipe_ = share;
  invalidate();
}

void MapView::centreOn(const nav::Geodetic& place) {
  view_.centre = planPoint(document_.flight().solution().world, place);
  is_fitted_ = false;
  update();
}

void MapView::setFollows(bool follows) {
  follows_ = follows;
  follow();
}

// It moves by steps, as every move draws the whole map again.
void MapView::follow() {
  const auto aircraft = follows_ ? aircraftAtCursor(document_.flight(), selection_) : std::nullopt;
  if (aircraft && QLineF(planPoint(world_, aircraft->position), view_.centre).length() >
                      std::min(width(), height()) * view_.metres_per_pixel / 6)
    centreOn(aircraft->position);
}

void MapView::showFlight(bool is_another_project) {
  const OpenFlight& flight = document_.flight();
  const nav::WorldFrame before = std::exchange(world_, flight.solution().world);
  const Vector3d shift = world_.toWorld(before.origin());  // Each vehicle has its own origin.
  if (!shift.isZero(1e-6)) view_.centre = planPoint(world_, placeAt(before, view_.centre));
  is_fitted_ |=
      flight.group != nullptr && flight.companions().size() + 1 < flight.group->flights.size() && !shift.isZero(1e-6);
  overlay_.rebuild();
  rasters_.at(Layer::kMosaic).setSource(imageTiles(layers_.shownMosaic(), flight.solution().world));
  rasters_.at(Layer::kMosaicBefore).setSource(imageTiles(flight.mosaic_before, flight.solution().world));
  for (const Layer layer : kMosaicLayers) rasters_.at(layer).setSource(layerTiles(flight, layer));
  tools_.clear();
  ground_key_.clear();
  showGround();
  fits_all_ &= !is_another_project;
  if (is_another_project || is_fitted_) fit();
}

void MapView::showGround() {
  const Checkup& checkup = document_.checkup();
  const app::Project& project = document_.project();
  const app::Settings& settings = project.settings;
  QString key = toQt(settings.dtm_crs + settings.dtm_unit);
  for (const auto& file : checkup.basemap ? checkup.basemap->files() : std::vector<std::filesystem::path>())
    key += toQt(file);
  for (const auto& file : checkup.own_rasters ? checkup.own_rasters->files() : std::vector<std::filesystem::path>())
    key += "+" + toQt(file);
  for (const auto& model : settings.dtm) key += toQt(model);
  key += QString("%1%2%3").arg(bool(checkup.terrain)).arg(bool(checkup.basemap)).arg(checkup.terrain_sigma_m);
  if (std::exchange(ground_key_, key) == key) return;
  const app::Solution& solution = document_.flight().solution();
  const auto ground =
      checkup.terrain && !solution.relief.dense ? checkup.terrain : std::make_shared<app::ReliefSurface>(solution);
  rasters_.at(Layer::kTerrain).setSource(shadedTiles(ground, solution.world));
  rasters_.at(Layer::kFixable).setSource(fixableTiles(checkup.terrain, checkup.terrain_sigma_m, solution.world));
  rasters_.at(Layer::kBasemap).setSource(mapTiles(checkup.basemap, basemapWorld()));
  rasters_.at(Layer::kOwnRasters)
      .setSource(mapTiles(solution.world.isOnEarth() ? checkup.own_rasters : nullptr, solution.world));
  was_alone_ = showsBasemapAlone();
  if (was_alone_) fit();
  invalidate();
}

bool MapView::showsBasemapAlone() const {
  const OpenFlight& flight = document_.flight();
  return document_.checkup().basemap && !flight.solution().world.isOnEarth() &&
         (!flight.has_results || selection_.tool() == Tool::kStart);
}

nav::WorldFrame MapView::basemapWorld() const {
  const nav::WorldFrame& world = document_.flight().solution().world;
  return world.isOnEarth() || !document_.checkup().basemap ? world
                                                           : nav::WorldFrame(document_.checkup().basemap->middle());
}

/// During a run, the live mosaic replaces the last run's, or replaces the telemetry preview frame by frame.
void MapView::showLive() {
  const OpenFlight& flight = document_.flight();
  const nav::WorldFrame& world = flight.solution().world;
  TileLayer& mosaic = rasters_.at(Layer::kMosaic);
  const auto& live = document_.live();
  const auto shown = std::make_shared<app::LiveView>(live ? *live : app::LiveView());
  if (const auto& preview = document_.preview()) shown->frames.insert(preview->frames.begin(), preview->frames.end());
  live || document_.preview() ? mosaic.updateSource(liveTiles(shown, world))
                              : mosaic.setSource(imageTiles(flight.mosaic, world));
  QPolygonF corners;
  for (const auto& [number, frame] : shown->frames) {
    for (const nav::Geodetic& corner : frame->corners) corners << planPoint(world, corner);
  }
  if (is_fitted_ && !corners.empty() && !view_.plan().contains(corners.boundingRect()))
    view_.fit(view_.plan() | corners.boundingRect());
  invalidate();
}

void MapView::setShowsTriplet(bool shows) {
  shows_triplet_ = shows;
  update();
}

void MapView::fit() {
  const Eigen::AlignedBox3d box = fits_all_ ? document_.flight().bounds() : document_.flight().boundsOfInterest();
  view_.fit(planRect(showsBasemapAlone() ? document_.checkup().basemap->extentOn(basemapWorld())
                                         : Eigen::AlignedBox2d(box.min().head<2>(), box.max().head<2>())));
  is_fitted_ = true;
  update();
}

void MapView::fitNext() {
  fits_all_ = is_fitted_ && !fits_all_;
  fit();
}

void MapView::zoom(double factor, const QPointF& screen) {
  view_.zoom(factor, screen);
  is_fitted_ = false;
  update();
}

std::vector<nav::Geodetic> MapView::region() const {
  const nav::WorldFrame& world = document_.flight().solution().world;
  return {placeAt(world, view_.plan().bottomLeft()), placeAt(world, view_.plan().topRight())};
}

void MapView::invalidate() {
  still_view_.reset();
  update();
}

void MapView::paintStill() {
  still_ = QImage(size() * devicePixelRatioF(), QImage::Format_RGB32);
  still_.setDevicePixelRatio(devicePixelRatioF());
  still_.fill(colours::kBackdrop);
  QPainter painter(&still_);
  painter.setRenderHint(QPainter::Antialiasing);
  for (auto& [layer, raster] : rasters_) {
    painter.setOpacity(layers_.opacityOf(layer));
    const bool is_basemap = layer == Layer::kBasemap;
    const bool belongs = document_.flight().solution().world.isOnEarth() || is_basemap == showsBasemapAlone();
    painter.setClipRect(rect().adjusted(layer == Layer::kCompared ? qRound(swipe_ * width()) : 0, 0, 0, 0));
    if (painter.opacity() > 0 && belongs) raster.paint(painter, view_);
  }
  painter.setClipping(false);
  painter.setOpacity(1);
  const nav::WorldFrame world = basemapWorld();
  if (const auto& start = document_.options().start;
      start && (showsBasemapAlone() || document_.flight().solution().world.isOnEarth())) {
    const QPointF at = view_.screenFromPlan().map(planPoint(world, *start));
    drawRingAndCross(painter, at, at, colours::kFix);
  }
  still_legend_ = showsBasemapAlone() ? Legend() : overlay_.paintFlight(painter, view_);
  if (document_.checkup().terrain && layers_.opacityOf(Layer::kFixable) > 0)
    std::ranges::copy(fixableLegend(), std::back_inserter(still_legend_));
  for (const Layer layer : kMosaicLayers) {
    if (layers_.opacityOf(layer) > 0)
      std::ranges::copy(layerLegend(document_.flight(), layer), std::back_inserter(still_legend_));
  }
  still_view_ = view_;
}

void MapView::paintSwipe(QPainter& painter) const {
  if (!document_.comparison() || layers_.opacityOf(Layer::kCompared) == 0 || swipe_ >= 1) return;
  const double x = swipe_ * width();
  painter.setPen(QPen(colours::kLabel, 1.5));
  painter.drawLine(QLineF(x, 0, x, height()));
  drawTag(painter, {x + 4, height() - 64.0}, toQt(document_.comparison()->name));
}

void MapView::paintEvent(QPaintEvent* /*event*/) {
  if (still_view_ != view_ || still_.devicePixelRatio() != devicePixelRatioF()) paintStill();
  QPainter painter(this);
  painter.drawImage(0, 0, still_);
  painter.setRenderHint(QPainter::Antialiasing);
  Legend legend = showsBasemapAlone() ? Legend() : overlay_.paintSelection(painter, view_, shows_triplet_);
  legend.insert(legend.begin(), still_legend_.begin(), still_legend_.end());
  paintSwipe(painter);
  tools_.paint(painter, pointer_);
  painter.setOpacity(
      height() < 340 && width() < 520 ? 0 : layers_.opacityOf(Layer::kLegend));  // It would fill a small map.

  paintLegend(painter, legend);
  painter.setOpacity(1);
  paintScaleAndNorth(painter, view_.size, view_.metres_per_pixel);
  paintNotice(painter, notice());
}

QString MapView::notice() const {
  if (selection_.tool() == Tool::kStart)
    return basemapWorld().isOnEarth() ? "Click roughly where the first frame was taken."
                                      : "Give a basemap to click on, or type the start in the settings.";
  if (!has_stage_ || selection_.tool() == Tool::kMarkAgain) return {};
  if (tools_.isDrawing() && !tools_.sketch().is_finished) return sketchHint(selection_.tool() == Tool::kMark);
  for (const auto& [layer, raster] : rasters_) {
    if (!raster.fault().isEmpty()) return raster.fault();
  }
  if (document_.flight().has_results || document_.live()) return {};
  return document_.preview() ? "The frames lie where their telemetry puts them. A run corrects them."
                             : "The corrected track and the mosaic appear here after a run.";
}

void MapView::resizeEvent(QResizeEvent* /*event*/) {
  view_.size = size();
  if (is_fitted_) fit();
}

void MapView::wheelEvent(QWheelEvent* event) {
  zoom(std::pow(1.3, event->angleDelta().y() / 120.0), event->position());
}

void MapView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const QPointF step(int{key == Qt::Key_Right} - int{key == Qt::Key_Left},
                     int{key == Qt::Key_Down} - int{key == Qt::Key_Up});
  if (!step.isNull()) {
    view_.centre += 60 * view_.metres_per_pixel * step;
    is_fitted_ = false;
  } else if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
    zoom(key == Qt::Key_Minus ? 0.5 : 2, QRectF(rect()).center());
  } else if (key == Qt::Key_Return || key == Qt::Key_Enter) {
    tools_.finish();
  } else if (key == Qt::Key_Backspace) {
    tools_.goBack();
  } else if (key == Qt::Key_Escape) {
    selection_.setGroundPoint({});
    selection_.setTool(Tool::kPick);
  } else {
    QWidget::keyPressEvent(event);
  }
  update();
}

void MapView::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->position();
}

void MapView::mouseMoveEvent(QMouseEvent* event) {
  constexpr double kClickPixels = 4;
  if (event->buttons() == Qt::NoButton) {
    pointer_ = event->position();
    if (selection_.tool() != Tool::kPick) update();
    return pointed(describe(pointer_));
  }
  if (pressed_at_ && (event->position() - *pressed_at_).manhattanLength() <= kClickPixels) return;
  pressed_at_.reset();
  view_.centre -= (event->position() - std::exchange(pointer_, event->position())) * view_.metres_per_pixel;
  is_fitted_ = false;
  update();
}

void MapView::mouseReleaseEvent(QMouseEvent* event) {
  if (!std::exchange(pressed_at_, std::nullopt)) return;
  update();
  if (event->button() != Qt::LeftButton) return tools_.finish();
  if (tools_.isDrawing()) return tools_.click(pointer_);
  if (selection_.tool() == Tool::kStart) {
    if (basemapWorld().isOnEarth()) setStart(document_, placeAt(basemapWorld(), view_.toPlan(pointer_)));
    return selection_.setTool(Tool::kPick);
  }
  const std::optional<double> t = overlay_.timeAt(pointer_, view_);
  t ? selection_.setTime(*t) : tools_.pick(pointer_);
}

void MapView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  pressed_at_.reset();
  tools_.isDrawing() ? tools_.finish() : fitNext();
  update();
}

QString MapView::describe(const QPointF& screen) const {
  const nav::WorldFrame world = showsBasemapAlone() ? basemapWorld() : document_.flight().solution().world;
  nav::Geodetic place = placeAt(world, view_.toPlan(screen));
  QString text = toQt(selection_.placeStyle().placeText(world, place));
  if (!world.isOnEarth()) return text;
  try {
    const auto& terrain = document_.checkup().terrain;
    if (const auto height = terrain ? terrain->heightAt(place) : std::nullopt) {
      place.height_m = *height;
      text += ", terrain " + toQt(selection_.placeStyle().heightText(world, place));
      if (const auto rise = terrain->slopeAt(place))
        text += QString::asprintf(", slope %.0f°", degrees(std::atan(rise->norm())));
    }
  } catch (const InputError& error) {
    text += ", terrain unreadable: " + toQt(error.problem());
  }
  return text;
}

}  // namespace triptych::ui
