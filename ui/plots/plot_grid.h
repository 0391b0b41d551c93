#pragma once

#include <QWidget>

#include "nav/geometry/algebra.h"

class QCPAxisRect;
class QCPItemStraightLine;
class QCPItemText;
class QCPMarginGroup;
class QCustomPlot;
class QLabel;

namespace triptych::ui {

struct Curve {
  /// A band is filled down to the curve after it, which has no name.
  enum class Style { kLine, kDashed, kBand, kDots, kCrosses };

  QString name;
  QColor colour;
  Style style = Style::kLine;
  std::vector<Vector2d> points;
  bool sets_range = true;  ///< Whether the axis must make room for it.
};

struct Plot {
  QString label;
  std::vector<Curve> curves;
  bool is_logarithmic = false;
  /// Bands set the range only from this x on, as their first peak, before the filter settles, would flatten the rest.
  double settled_x = -INFINITY;
  QString title;  ///< Shown above a plot that is too short for a label on its y axis.
};

/// Plots that share their x axis, under one legend. Scroll to zoom, drag with the right button to pan, double-click to
/// fit. The y axes follow what is in view, and the pointer shows the values under it.
class PlotGrid : public QWidget {
  Q_OBJECT

 public:
  /// The controls are placed before the legend.
  explicit PlotGrid(const QList<QWidget*>& controls, QWidget* parent = nullptr);

  /// With no plots, it shows `x_label` as a notice.
  void setPlots(std::vector<Plot> plots, const QString& x_label, int columns);
  [[nodiscard]] const std::vector<Plot>& plots() const { return plots_; }
  void setCursor(double x);
  /// The ends of a plot's y axis.
  [[nodiscard]] std::pair<double, double> shownRange(int plot) const;

 signals:
  /// Emitted on a click or drag with the left button.
  void pointedAt(double x);

 protected:
  void changeEvent(QEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  void rebuild();
  QCPAxisRect* addArea(int index);
  void addCurves(QCPAxisRect& area, const Plot& plot);
  void followMouse(const QMouseEvent* event);
  /// Fits each y axis to what is in view.
  void rescale();
  void showValuesAt(std::optional<double> x);

  QLabel* legend_;
  QCustomPlot* canvas_;
  QCPMarginGroup* margins_ = nullptr;  ///< Keeps the x axes of stacked plots in line.
  std::vector<Plot> plots_;
  QString x_label_;
  int columns_ = 1;
  std::optional<double> cursor_;
  std::vector<QCPItemStraightLine*> cursor_lines_;
  std::vector<QCPItemText*> readouts_;
  double pointer_x_ = 0;
};

}  // namespace triptych::ui
