#pragma once

#include "mosaic/checkpoints/packing.h"
#include "nav/aids/cooperative/cooperation.h"

namespace cereal {

TRIPTYCH_PACK(triptych::nav::SentCount, messages, bytes)
TRIPTYCH_PACK(triptych::nav::Traffic, sent, received, lost, out_of_range)

}  // namespace cereal
