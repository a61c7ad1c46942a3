// The weights of a sum of noises. Each noise first gets the power of the part of the spectrum that
// it covers: equation 12 of Lagae et al., 2010. Relaxation then allows for noises that overlap, and
// for what the histogram does to the spectrum: section 3 of Gilet, Dischler and Soler, 2010.
#pragma once

#include <span>
#include <vector>

#include "synth/noise/histogram.h"
#include "synth/noise/spectrum.h"

namespace untile::noise {

// The variances, with a sum of 1, for which the noises' spectra add up to about `target`.
// All spectra are normalized.
std::vector<double> ShareSpectrum(std::span<const Spectrum> noises, const Spectrum& target);

// Adjusts `variances` so that the sum has the spectrum and the sharpness of `original` after it
// has passed through `histogram`.
void RelaxThroughHistogram(std::span<const Spectrum> noises, const HistogramSpline& histogram,
                           const Spectrum& original, std::vector<double>& variances);

}  // namespace untile::noise
