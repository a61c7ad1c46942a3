#include "synth/noise/spectrum.h"

#include <kissfft/kissfft.hh>
#include <numeric>

namespace untile::noise {
namespace {

// cos(2 pi f) for each bin.
std::vector<double> BinCosines(int count) {
  std::vector<double> cosines(count);
  for (int i = 0; i < count; ++i) cosines[i] = std::cos(kTau * i / count);
  return cosines;
}

// The jumps between opposite edges, which are the Laplacian of the smooth component.
Grid<float> EdgeJumps(const Grid<float>& image) {
  const auto [width, height] = image.size;
  Grid<float> jumps(image.size);
  for (int y = 0; y < height; ++y) {
    jumps(0, y) += image(width - 1, y) - image(0, y);
    jumps(width - 1, y) -= image(width - 1, y) - image(0, y);
  }
  for (int x = 0; x < width; ++x) {
    jumps(x, 0) += image(x, height - 1) - image(x, 0);
    jumps(x, height - 1) -= image(x, height - 1) - image(x, 0);
  }
  return jumps;
}

void AddPeriodicPower(const Grid<float>& image, Spectrum& power) {
  const auto whole = Transform(image);
  const auto jumps = Transform(EdgeJumps(image));
  const std::vector<double> cos_x = BinCosines(image.size.width);
  const std::vector<double> cos_y = BinCosines(image.size.height);
  for (int y = 0; y < image.size.height; ++y) {
    for (int x = y == 0 ? 1 : 0; x < image.size.width; ++x) {
      const float laplacian = 2 * (cos_x[x] + cos_y[y]) - 4;
      power(x, y) += std::norm(whole(x, y) - jumps(x, y) / laplacian);
    }
  }
}

double SumOf(const Grid<float>& grid) {
  return std::accumulate(grid.values.begin(), grid.values.end(), 0.0);
}

}  // namespace

int FastLength(int limit) {
  for (int length = limit;; --length) {
    int rest = length;
    for (const int factor : {2, 3, 5}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return length;
  }
}

Grid<std::complex<float>> Transform(const Grid<float>& grid) {
  const auto [width, height] = grid.size;
  Grid<std::complex<float>> out(grid.size);
  std::vector<std::complex<float>> line(std::max(width, height));
  const kissfft<float> rows(width, false);
  for (int y = 0; y < height; ++y) {
    std::copy_n(&grid.values[y * width], width, line.begin());
    rows.transform(line.data(), &out(0, y));
  }
  // The input is real, so the columns on the right mirror those on the left.
  const kissfft<float> columns(height, false);
  for (int x = 0; 2 * x <= width; ++x) {
    columns.transform(&out(x, 0), line.data(), 0, 1, width);
    for (int y = 0; y < height; ++y) {
      out(x == 0 ? 0 : width - x, y == 0 ? 0 : height - y) = std::conj(line[y]);
      out(x, y) = line[y];
    }
  }
  return out;
}

Spectrum PowerSpectrum(std::span<const Grid<float>> windows) {
  const Size size = windows.front().size;
  Spectrum power(size);
  double mean_sum = 0;
  for (const Grid<float>& window : windows) mean_sum += SumOf(window) / windows.size();
  for (const Grid<float>& window : windows) {
    AddPeriodicPower(window, power);
    const double between = std::pow(SumOf(window) - mean_sum, 2);
    for (const int step : {-1, 1}) {
      power(Wrap(step, size.width), 0) += between / 4;
      power(0, Wrap(step, size.height)) += between / 4;
    }
  }
  power(0, 0) = 0;
  Normalize(power);
  return power;
}

void Normalize(Spectrum& spectrum) {
  const double sum = SumOf(spectrum);
  if (sum <= 0) return;
  for (float& value : spectrum.values) value /= sum;
}

NeighbourCorrelation CorrelationOf(const Spectrum& spectrum) {
  const std::vector<double> cos_x = BinCosines(spectrum.size.width);
  const std::vector<double> cos_y = BinCosines(spectrum.size.height);
  NeighbourCorrelation correlation;
  for (int y = 0; y < spectrum.size.height; ++y) {
    for (int x = 0; x < spectrum.size.width; ++x) {
      correlation.x += spectrum(x, y) * cos_x[x];
      correlation.y += spectrum(x, y) * cos_y[y];
    }
  }
  return correlation;
}

}  // namespace untile::noise
