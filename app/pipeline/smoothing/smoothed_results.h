#pragma once

#include "app/pipeline/smoothing/voyage.h"
#include "nav/smoother/smoother.h"

namespace triptych::app {

/// Puts one chain's part of a solved survey in its flight's results, in that flight's world.
void takeSmoothed(const Voyage& voyage, std::size_t chain, const nav::Survey& survey, const nav::Smoothed& smoothed);

}  // namespace triptych::app
