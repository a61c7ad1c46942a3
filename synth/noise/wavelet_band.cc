#include "synth/noise/wavelet_band.h"

#include <cmath>

namespace untile::noise {
namespace {

struct TapProducts {
  void Add(const BandTaps& taps, double weight) {
    for (size_t i = 0; i < taps.own.size(); ++i) {
      own_own += weight * taps.own[i] * taps.own[i];
      own_low += weight * taps.own[i] * taps.low[i];
      low_low += weight * taps.low[i] * taps.low[i];
    }
  }

  double own_own = 0;
  double own_low = 0;
  double low_low = 0;
};

struct AxisResponse {
  double spline;  // power
  double low;     // amplitude
};

std::vector<AxisResponse> AxisResponses(int band, int count) {
  std::vector<AxisResponse> responses;
  for (int bin = 0; bin < count; ++bin) {
    double angle = kTau / 2 * bin / count;
    double spline = 0.75 + 0.25 * std::cos(2 * angle);
    for (int i = 0; i < band; ++i, angle *= 2) spline *= std::pow(std::cos(angle), 3);
    responses.push_back({spline * spline, 1 - std::pow(std::sin(angle), 4)});
  }
  return responses;
}

}  // namespace

BandTaps::BandTaps(double position) : cell(static_cast<int>(std::floor(position))) {
  const double f = position - cell;
  own[2] = (1 - f) * (1 - f) / 2;
  own[4] = f * f / 2;
  own[3] = 1 - own[2] - own[4];
  for (int i = 2; i <= 4; ++i) {
    for (int k = -2; k <= 2; ++k) low[i + k] += own[i] * kLowPass[k + 2];
  }
}

double BandVariance(int band, int level, const BandTaps* depth) {
  // Eight places in a cell give the mean over all of it.
  const int places = 1 << std::min(band - level, 3);
  TapProducts plane;
  for (int i = 0; i < places; ++i) {
    plane.Add(BandTaps((i + 0.5) / places + std::ldexp(BandOffset(band), -band)), 1.0 / places);
  }
  TapProducts third = {1, 1, 1};
  if (depth != nullptr) (third = {}).Add(*depth, 1);
  return plane.own_own * plane.own_own * third.own_own -
         2 * plane.own_low * plane.own_low * third.own_low +
         plane.low_low * plane.low_low * third.low_low;
}

Spectrum BandSpectrum(int band, Size size) {
  const std::vector<AxisResponse> across = AxisResponses(band, size.width);
  const std::vector<AxisResponse> down = AxisResponses(band, size.height);
  Spectrum spectrum(size);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const double high = 1 - across[x].low * down[y].low;
      const double power = across[x].spline * down[y].spline * high * high;
      spectrum(x, y) = power < 1e-15 ? 0 : power;  // denormal floats would slow the fit
    }
  }
  Normalize(spectrum);
  return spectrum;
}

}  // namespace untile::noise
