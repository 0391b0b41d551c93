#pragma once

#include "mosaic/pieces/packing.h"
#include "nav/cooperation/cooperation.h"

namespace cereal {

TRIPTYCH_PACK(triptych::nav::SentCount, messages, bytes)
TRIPTYCH_PACK(triptych::nav::Traffic, sent, received, lost, out_of_range)

}  // namespace cereal
