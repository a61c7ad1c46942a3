#include "synth/structure/autocorrelation.h"

#include <bit>
#include <complex>
#include <kissfft/kissfft.hh>

namespace untile {
namespace {

using Spectrum = Grid<std::complex<float>>;

// Transforms each row, and returns the result transposed.
Spectrum TransformRows(const Spectrum& in) {
  const kissfft<float> fft(in.width(), false);
  Spectrum out(Size{in.height(), in.width()});
  std::vector<std::complex<float>> row(in.width());
  for (int y = 0; y < in.height(); ++y) {
    fft.transform(&in.at(0, y), row.data());
    for (int x = 0; x < in.width(); ++x) out.at(y, x) = row[x];
  }
  return out;
}

}  // namespace

Grid<float> Autocovariance(const Grid<float>& values) {
  Spectrum spectrum(values.rect());
  std::copy(values.values().begin(), values.values().end(), spectrum.values().begin());
  spectrum = TransformRows(TransformRows(spectrum));
  for (auto& z : spectrum.values()) z = z.real() * z.real() + z.imag() * z.imag();
  spectrum.at(0, 0) = 0;
  // A power spectrum is symmetric, so the forward transform inverts it.
  spectrum = TransformRows(TransformRows(spectrum));
  Grid<float> covariance(values.rect());
  const float count = values.values().size();
  for (size_t i = 0; i < values.values().size(); ++i) {
    covariance.values()[i] = spectrum.values()[i].real() / (count * count);
  }
  return covariance;
}

int QuickLength(int length) {
  while (length > 512) length = (length + 1) / 2;
  int rest = length;
  for (const int prime : {2, 3, 5, 7, 11, 13}) {
    while (rest % prime == 0) rest /= prime;
  }
  return rest == 1 ? length : static_cast<int>(std::bit_ceil(static_cast<unsigned>(length)));
}

}  // namespace untile
