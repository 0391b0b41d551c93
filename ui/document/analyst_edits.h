#pragma once

#include "ui/document/document.h"

/// The edits that an analyst makes in the views. Each is one step of the undo history.
namespace triptych::ui {

void addTriplet(Document& document, const nav::Triplet& frames);
void removeTriplet(Document& document, const nav::Triplet& frames);
bool hasTriplet(const Document& document, const nav::Triplet& frames);
/// Whether the results on display were computed with this triplet.
bool hasRun(const Document& document, const nav::Triplet& frames);

/// The same across vehicles.
void addTriplet(Document& document, const app::NamedTriplet& frames);
void removeTriplet(Document& document, const app::NamedTriplet& frames);
bool hasTriplet(const Document& document, const app::NamedTriplet& frames);
bool hasRun(const Document& document, const app::NamedTriplet& frames);

void switchFrame(Document& document, int frame, bool is_on);

/// Switching off one of the analyst's own triplets removes it from the project, rather than listing it as skipped.
void switchUpdate(Document& document, const nav::UpdateRecord& update, bool is_on);
bool isSwitchedOn(const Document& document, const nav::UpdateRecord& update);

void addTiePoint(Document& document, const mosaic::MarkedPoint& point);
/// Deletes a point that was added by hand, or else every match of that keypoint in the frame.
void deleteTiePoint(Document& document, int frame, const mosaic::Keypoint& keypoint);

/// Replaces any earlier edit of that point in that frame.
void setMark(Document& document, const app::ControlMark& mark);
void setCheckPoint(Document& document, const std::string& name, bool is_check);

/// Adds a fix by hand, or removes it.
void switchPin(Document& document, const nav::MapPin& pin, bool is_on);
/// It gets the first free name, such as "Point 3". Returns its index.
int addAnnotation(Document& document, app::Annotation mark);
/// Consecutive changes with one `merge_key` are undone as one.
void changeAnnotation(Document& document, int index, const std::function<void(app::Annotation&)>& change,
                      const QString& merge_key = {});
void deleteAnnotation(Document& document, int index);

/// Has a polygon of the mosaic drawn from one frame.
void fillFrom(Document& document, int frame, const std::vector<nav::Geodetic>& corners);
void setStart(Document& document, const nav::Geodetic& place);

/// With no corners, the mosaic has no limit.
void setBoundary(Document& document, const std::vector<nav::Geodetic>& corners);

}  // namespace triptych::ui
