// Sharp peaks of the spectrum become cosine waves: section 3 of Gilet, Dischler and Soler, 2010.
#pragma once

#include <vector>

#include "synth/noise/model.h"
#include "synth/noise/spectrum.h"

namespace untile::noise {

// Finds the periodic part of an image of about unit variance, strongest first, and subtracts it.
// The phases are kept, since they give a weave its shape.
std::vector<NoiseWave> ExtractWaves(Grid<float>& image);

}  // namespace untile::noise
