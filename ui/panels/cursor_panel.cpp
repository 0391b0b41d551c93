#include "ui/panels/cursor_panel.h"

#include "app/geolocation/cursor_facts.h"
#include "ui/document/unless_unreadable.h"

namespace triptych::ui {

CursorPanel::CursorPanel(const Document& document, const Selection& selection, QWidget* parent)
    : FactsText("At the cursor", parent), document_(document), selection_(selection) {
  pace_.setSingleShot(true);
  connect(&pace_, &QTimer::timeout, this, [this] {
    refresh_.request();
    pending_.set(false);
  });
  for (const auto signal : {&Selection::timeChanged, &Selection::placeStyleChanged})
    connect(&selection, signal, this, [this] {
      pending_.set(true);
      if (!pace_.isActive()) pace_.start(selection_.isPlaying() ? 200 : 0);
    });
}

void CursorPanel::refresh() {
  const app::Geolocator* locator = document_.flight().locator.get();
  if (locator == nullptr) return setSections({});
  const std::optional<app::Moment> moment = selection_.moment();
  const bool is_at_picture = moment && std::abs(moment->t - selection_.time()) < 0.5;
  setSections({{"", unlessUnreadable([&] {
                  return is_at_picture
                             ? app::factsAt(*locator, moment->t, locator->viewAt(*moment), selection_.placeStyle())
                             : app::factsAt(*locator, selection_.time(), {}, selection_.placeStyle());
                })}});
}

}  // namespace triptych::ui
