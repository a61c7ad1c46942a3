#pragma once

#include <array>

#include "synth/noise/model.h"

namespace untile::noise {

// Gives waves a whole number of periods in a substitute, so that it wraps. A weave's harmonics are
// tied to its two strongest waves: the least error between them would dissolve it far from the
// origin.
class WaveTuning {
 public:
  WaveTuning(const NoiseModel& model, Size substitute);

  NoiseWave Tune(NoiseWave wave) const;

 private:
  Size exemplar_;
  Size substitute_;
  std::array<NoiseWave, 2> fundamentals_ = {};
};

}  // namespace untile::noise
