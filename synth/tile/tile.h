// Plain repetition: the oracle against which the paged path is tested.
#pragma once

#include "synth/backend.h"

namespace untile {

// Its size is the exemplar's times a power of two, and no less than Params::size.
BackendOr CreateTile(const Exemplar& exemplar, const Params& params, const Resources& resources);

}  // namespace untile
