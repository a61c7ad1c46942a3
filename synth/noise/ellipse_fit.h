// Spectral decomposition using ellipses: section 3 of Gilet, Dischler and Soler, "Procedural
// Descriptions of Anisotropic Noisy Textures by Example", 2010.
#pragma once

#include <vector>

#include "synth/noise/model.h"
#include "synth/noise/spectrum.h"

namespace untile::noise {

// Quantizes a normalized spectrum into `areas` nested areas, and covers each with one or two
// ellipses and their mirror images. The weights are left at 0.
std::vector<NoiseEllipse> FitEllipses(const Spectrum& spectrum, int areas);

// The normalized spectrum of an ellipse's Gabor noise, sampled at texels.
Spectrum EllipseSpectrum(const NoiseEllipse& ellipse, Size size);

}  // namespace untile::noise
