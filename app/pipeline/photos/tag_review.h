#pragma once

#include "app/pipeline/job.h"

namespace triptych::app {

/// If most tied views differ from their tagged heading by one angle, the camera is mounted so: this turns every view's
/// prior by it, and says so if headings were recorded.
void allowForMounting(const Job& job, nav::Block& block);

/// Names the photos whose tagged heading, tilt or position the images contradict.
void reportWrongTags(const Job& job, const nav::Block& block);

}  // namespace triptych::app
