// Whether noise can stand in for an exemplar. It keeps the histogram and the power spectrum, and
// loses the phases, which are what makes edges and shapes.
#pragma once

#include <string_view>

#include "synth/image.h"

namespace untile {

struct NoiseSuitability {
  // "gabor-noise" if the exemplar has a grain or a weave, otherwise "wavelet-noise".
  std::string_view backend;
  // How far its second differences are from a normal distribution, once it has one itself and its
  // weave is taken away. Noise has about 0, pebbles and bricks about 0.2.
  double structure = 0;
  // Noise loses nothing that shows, so it is the best choice.
  bool suits = false;
  // Noise loses most of what the exemplar shows.
  bool too_structured = false;
};

// Looks at the middle 256x256 texels of an image that is not empty.
NoiseSuitability JudgeForNoise(const Image& image);

}  // namespace untile
