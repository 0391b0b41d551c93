#pragma once

#include <QWidget>

#include "ui/document/selection.h"
#include "ui/graph/update_graph.h"

namespace triptych::ui {

/// Draws the graph of updates against time. Everything that the shown vehicle's error at the cursor depends on is bold.
/// A click moves the cursor to that time and vehicle.
class GraphView : public QWidget {
 public:
  GraphView(Document& document, Selection& selection, QWidget* parent = nullptr);

  [[nodiscard]] const UpdateGraph& graph() const { return graph_; }
  [[nodiscard]] QPointF pointOf(const UpdateGraph::Node& node) const;

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] QRectF area() const;
  [[nodiscard]] double laneHeight() const;
  [[nodiscard]] UpdateGraph::Node nodeAt(const QPointF& point) const;
  [[nodiscard]] const UpdateGraph::Update* updateAt(const QPointF& point) const;
  void paintAxis(QPainter& painter) const;
  void paintThread(QPainter& painter, int thread, const std::map<int, double>& ancestry) const;
  void paintUpdate(QPainter& painter, const UpdateGraph::Update& update, bool is_ancestor) const;

  Document& document_;
  Selection& selection_;
  UpdateGraph graph_;
};

}  // namespace triptych::ui
