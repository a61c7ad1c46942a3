// The analysis phase of Lagae et al., 2010 (wavelet noise) and of Gilet et al., 2010 (Gabor noise).
#pragma once

#include "absl/status/statusor.h"
#include "synth/noise/model.h"

namespace untile {

// The exemplar need not tile. The number of threads does not change the result.
absl::StatusOr<NoiseModel> FitNoiseModel(const Map& exemplar, NoiseKind kind, int threads = 1);

}  // namespace untile
