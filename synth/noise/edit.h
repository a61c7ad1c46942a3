// Frequency-based editing and morphing: section 6 of Lagae et al., 2010.
#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "synth/noise/model.h"

namespace untile {

// Multiplies the weights of each band, finest first, by a gain. Later bands are left as they are.
// An ellipse or a wave belongs to the band that holds its frequency.
absl::StatusOr<NoiseModel> ScaleBands(NoiseModel model, std::span<const double> gains);

// The texture that is `amount` (0 to 1) of the way between two of one kind.
absl::StatusOr<NoiseModel> MorphModels(const NoiseModel& from, const NoiseModel& to, double amount);

}  // namespace untile
