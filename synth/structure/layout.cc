// Everything is read from the autocorrelation of edges. A lattice shows there as isolated peaks far
// from the origin, and lines that run right across the texture as a ridge through it.
#include "synth/structure/layout.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "synth/filter.h"
#include "synth/hash.h"
#include "synth/structure/autocorrelation.h"
#include "synth/structure/likeness.h"

namespace untile {
namespace {

using Field = Grid<float>;

constexpr int kSmallestStructured = 8;  // texels a side
constexpr size_t kMostShifts = 16384;
constexpr float kWeakestPeak = 0.15f;
constexpr float kWeakestUnlinedPeak = 0.21f;
constexpr float kWeakestLines = 0.07f;  // share of the edges that lie on lines right across
constexpr float kFaintestLines = 0.02f;
constexpr float kWeakestBands = 0.18f;  // share of the colour that depends on one axis alone
constexpr float kBandTolerance = 0.15f;
constexpr float kCopy = 0.9f;  // correlation of a part that was pasted twice

Field Transposed(const Field& field) {
  Field out(Size{field.height(), field.width()});
  for (int y = 0; y < field.height(); ++y) {
    for (int x = 0; x < field.width(); ++x) out.at(y, x) = field.at(x, y);
  }
  return out;
}

// Whether the step from the last row to the first stands out from all the others.
bool HasSeamBelow(const Field& field) {
  if (field.height() < kSmallestStructured) return false;
  std::vector<double> steps(field.height());
  for (int y = 0; y < field.height(); ++y) {
    const int next = (y + 1) % field.height();
    for (int x = 0; x < field.width(); ++x) {
      const float step = field.at(x, y) - field.at(x, next);
      steps[y] += step * step;
    }
  }
  const double seam = steps.back();
  steps.pop_back();
  std::sort(steps.begin(), steps.end());
  return seam > 2 * steps[steps.size() / 2] && seam > 1.2 * steps.back();
}

// The slightly blurred difference between rows.
Field RowEdges(const Field& field, bool wraps) {
  Field steps(field.rect()), edges(field.rect());
  const int width = field.width(), height = field.height();
  const auto blurred = [](float a, float b, float c) { return a + 2 * b + c; };
  for (int y = 0; y < height - (wraps ? 0 : 1); ++y) {
    const int next = (y + 1) % height;
    const auto step = [&](int x) { return field.at(x, next) - field.at(x, y); };
    for (int x = 0; x < width; ++x) {
      steps.at(x, y) =
          blurred(step(x > 0 ? x - 1 : width - 1), step(x), step(AddWrapped(x, 1, width)));
    }
  }
  for (int y = 0; y < height; ++y) {
    const int above = Wrap(y - 1, height), below = Wrap(y + 1, height);
    for (int x = 0; x < width; ++x) {
      edges.at(x, y) = blurred(steps.at(x, above), steps.at(x, y), steps.at(x, below));
    }
  }
  return edges;
}

Field Normalized(Field covariance) {
  const float variance = covariance.at(0, 0);
  for (float& value : covariance.values()) value = variance > 1e-9f ? value / variance : 0;
  return covariance;
}

// For each dy, the mean correlation at long horizontal distances.
std::vector<float> FarProfile(const Field& correlation) {
  std::vector<float> profile(correlation.height());
  const int first = correlation.width() / 4, last = correlation.width() / 2;
  for (int y = 0; y < correlation.height(); ++y) {
    for (int x = first; x <= last; ++x) {
      profile[y] += (correlation.at(x, y) + correlation.wrapped(-x, y)) / (2 * (last - first + 1));
    }
  }
  return profile;
}

// For each dy, how much of the variance in colour is shared by rows that far apart. It compares
// opposite quarters of the rows, so that a large blotch does not pass for a band.
std::vector<float> BandProfile(const Image& likeness, bool transposed) {
  const Size size = transposed ? Size{likeness.height(), likeness.width()} : likeness.size();
  std::vector<double> shared(size.height);
  double variance = 1e-3;
  for (int channel = 0; channel < 4; ++channel) {
    Grid<double> quarters(Size{4, size.height});
    int64_t sum = 0, squares = 0;
    ForEachCell({0, 0, size.width, size.height}, [&](int x, int y) {
      const int value = (transposed ? likeness.texel(y, x) : likeness.texel(x, y))[channel];
      quarters.at(x * 4 / size.width, y) += value;
      sum += value;
      squares += value * value;
    });
    const double mean = 1.0 * sum / size.area();
    variance += 1.0 * squares / size.area() - mean * mean;
    ForEachCell(quarters.rect(), [&](int i, int y) {
      const int members = ((i + 1) * size.width + 3) / 4 - (i * size.width + 3) / 4;
      quarters.at(i, y) = quarters.at(i, y) / members - mean;
    });
    ForEachCell({0, 0, size.height, size.height}, [&](int y, int dy) {
      const int other = AddWrapped(y, dy, size.height);
      for (int i = 0; i < 4; ++i) shared[dy] += quarters.at(i, y) * quarters.at(i ^ 2, other);
    });
  }
  std::vector<float> profile(size.height);
  for (int dy = 0; dy < size.height; ++dy) profile[dy] = shared[dy] / (4 * size.height * variance);
  return profile;
}

// What runs across the rows of a texture.
struct Rows {
  Rows(const Field& brightness, std::vector<float> band_profile, bool wraps)
      : edges(Autocovariance(RowEdges(brightness, wraps))),
        line_energy(FarProfile(edges)[0]),
        lines(FarProfile(edges = Normalized(std::move(edges)))),
        bands(std::move(band_profile)),
        // Edges that do not join are themselves a sign of a trim.
        structured(lines[0] > kWeakestLines || bands[0] > kWeakestBands * (wraps ? 1 : 0.6f)) {}

  Field edges;
  float line_energy;
  std::vector<float> lines;
  std::vector<float> bands;
  bool structured;

  // Lines that are far fainter than those across them are not worth keeping.
  bool MustStay(const Rows& across) const {
    return structured && (bands[0] > kWeakestBands || !across.structured ||
                          line_energy > 0.01f * across.line_energy);
  }
  bool KeepsBands(int dy, float tolerance = kBandTolerance) const {
    return bands[0] - bands[dy] < tolerance;
  }

  // The distances by which courses can be swapped for one another.
  std::vector<int> CourseShifts() const {
    const int n = static_cast<int>(lines.size());
    std::vector<int> shifts = {0};
    for (int dy = 2; dy < n - 1 && lines[0] > kWeakestLines; ++dy) {
      const bool peak = lines[dy] > lines[dy - 1] && lines[dy] >= lines[dy + 1];
      if (peak && lines[dy] > 0.8f * lines[0] && KeepsBands(dy, kBandTolerance / 4))
        shifts.push_back(dy);
    }
    return shifts;
  }
};

struct Peak {
  int x;
  int y;
  float height;
};

// The larger of the two distances, each as a share of the side.
float LagBetween(const Field& field, int x, int y, Peak other) {
  const int dx = std::abs(x - other.x), dy = std::abs(y - other.y);
  return std::max(1.0f * std::min(dx, field.width() - dx) / field.width(),
                  1.0f * std::min(dy, field.height() - dy) / field.height());
}

// What chance alone can reach, from Bartlett's formula for the variance of a correlation.
float ChanceLevel(const Field& correlation) {
  const int reach_x = correlation.width() / 16, reach_y = correlation.height() / 16;
  float sum = 0;
  for (int y = -reach_y; y <= reach_y; ++y) {
    for (int x = -reach_x; x <= reach_x; ++x) {
      sum += correlation.wrapped(x, y) * correlation.wrapped(x, y);
    }
  }
  return 5.5f * std::sqrt(sum / correlation.values().size());
}

// Local maxima above `floor`, other than the origin, highest first.
std::vector<Peak> Peaks(const Field& field, float floor) {
  std::vector<Peak> peaks;
  for (int y = 0; y < field.height(); ++y) {
    for (int x = y == 0 ? 1 : 0; x < field.width(); ++x) {
      const float height = field.at(x, y);
      bool highest = height > floor;
      for (int i = 0; i < 9 && highest; ++i) {
        highest = field.wrapped(x + i % 3 - 1, y + i / 3 - 1) <= height + 1e-4f;
      }
      if (highest) peaks.push_back({x, y, height});
    }
  }
  std::stable_sort(peaks.begin(), peaks.end(), [](Peak a, Peak b) { return a.height > b.height; });
  return peaks;
}

// Whether the peaks are only those of a stochastic texture that was pasted two to four times.
bool AreMereCopies(std::vector<Peak> peaks, const Field& match, float chance) {
  if (peaks.size() > 3 || peaks.back().height < kCopy) return false;
  peaks.push_back({0, 0, 1});
  for (const Peak other : Peaks(match, chance)) {
    const auto near = [&](Peak peak) { return LagBetween(match, other.x, other.y, peak) < 0.08f; };
    if (std::none_of(peaks.begin(), peaks.end(), near)) return false;
  }
  return true;
}

// Whether joints run both ways, though too faint or broken to count as lines on their own.
bool HasFaintGrid(const Rows& rows, const Rows& columns) {
  const auto faint = [](const Rows& along) {
    return !along.structured &&
           along.lines[0] > std::max(kFaintestLines, 0.15f * ChanceLevel(along.edges));
  };
  return faint(rows) && faint(columns);
}

std::vector<Peak> LatticePeaks(const Rows& rows, const Rows& columns) {
  Field match = Transposed(columns.edges);
  for (size_t i = 0; i < match.values().size(); ++i) {
    match.values()[i] = std::min(match.values()[i], rows.edges.values()[i]);
  }
  // Without lines to back it, a weak peak is more likely the work of a cloning brush.
  const bool lines = rows.structured || columns.structured;
  const float chance =
      HasFaintGrid(rows, columns)
          ? 0.8f * ChanceLevel(match)
          : std::max(ChanceLevel(match), lines ? kWeakestPeak : kWeakestUnlinedPeak);
  std::vector<Peak> peaks = Peaks(match, 0.6f * chance);
  std::erase_if(peaks, [&](Peak p) { return !rows.KeepsBands(p.y) || !columns.KeepsBands(p.x); });
  // Ripples and grain have peaks too, but only near the origin.
  const auto far = std::find_if(peaks.begin(), peaks.end(),
                                [&](Peak p) { return LagBetween(match, p.x, p.y, {}) >= 0.19f; });
  if (far == peaks.end() || far->height < chance) return {};
  // Shifts that match only part of the pattern lie below a gap in the heights.
  const float floor = 0.55f * far->height;
  size_t kept = 0;
  float widest = -1;
  for (size_t i = far - peaks.begin(); i < peaks.size() && peaks[i].height > floor; ++i) {
    const float next = i + 1 < peaks.size() ? peaks[i + 1].height : 0;
    const float gap = peaks[i].height - std::max(next, 0.8f * floor);
    if (gap > widest) {
      widest = gap;
      kept = i + 1;
    }
  }
  peaks.resize(std::min(kept, kMostShifts));

  return !lines && AreMereCopies(peaks, match, chance) ? std::vector<Peak>() : peaks;
}

// At most 128 distances, a power of two apart.
std::vector<int> EvenShifts(int length) {
  const int step = static_cast<int>(std::bit_floor(std::max(1u, length / 64u)));
  std::vector<int> shifts;
  for (int shift = 0; shift < length; shift += step) shifts.push_back(shift);
  return shifts;
}

int Enlarged(int shift, int from, int to) { return (2 * shift * to + from) / (2 * from) % to; }

void AddProduct(const std::vector<int>& xs, const std::vector<int>& ys, Layout& layout) {
  for (const int x : xs) {
    for (const int y : ys) {
      layout.shifts.push_back({static_cast<uint16_t>(x), static_cast<uint16_t>(y)});
    }
  }
}

void FindStructure(const Image& likeness, Layout& layout) {
  const Size size = likeness.size(), small = {QuickLength(size.width), QuickLength(size.height)};
  const Image image = Resize(likeness, small, Encoding::kLinear);
  const Field brightness = Brightness(image);
  const Rows rows(brightness, BandProfile(image, false), layout.wraps_y);
  const Rows columns(Transposed(brightness), BandProfile(image, true), layout.wraps_x);

  const bool photograph = !layout.wraps_x && !layout.wraps_y;
  const std::vector<Peak> lattice = photograph ? std::vector<Peak>() : LatticePeaks(rows, columns);
  if (!lattice.empty()) {
    layout.free_x = layout.free_y = false;
    layout.lattice_strength = lattice[0].height;
    layout.shifts.emplace_back();
    for (const Peak peak : lattice) {
      AddProduct({Enlarged(peak.x, small.width, size.width)},
                 {Enlarged(peak.y, small.height, size.height)}, layout);
    }
    return;
  }
  layout.loose_grid = HasFaintGrid(rows, columns);
  layout.free_x = !columns.MustStay(rows);
  layout.free_y = !rows.MustStay(columns);
  const auto distances = [](bool free, bool wraps, const Rows& along, int from, int to) {
    if (free) return EvenShifts(to);
    std::vector<int> shifts = wraps ? along.CourseShifts() : std::vector<int>{0};
    for (int& shift : shifts) shift = Enlarged(shift, from, to);
    shifts.resize(std::min<size_t>(shifts.size(), 128));
    return shifts;
  };
  AddProduct(distances(layout.free_x, layout.wraps_x, columns, small.width, size.width),
             distances(layout.free_y, layout.wraps_y, rows, small.height, size.height), layout);
}

}  // namespace

std::vector<Shift> SampleShifts(const std::vector<Shift>& shifts, int count) {
  if (std::ssize(shifts) <= count) return shifts;
  PositionRandom random(0, 0, 0, 0);
  std::vector<Shift> sample(count);
  for (Shift& shift : sample) shift = shifts[random.Below(static_cast<int>(shifts.size()))];
  return sample;
}

Layout FindLayout(const Image& exemplar, const Params& params) {
  const Image likeness = Likeness(exemplar);
  Layout layout;
  layout.wraps_x = layout.wraps_y = params.tileable == Tileable::kYes;
  if (params.tileable == Tileable::kAuto) {
    const Field brightness = Brightness(likeness);
    layout.wraps_x = !HasSeamBelow(Transposed(brightness));
    layout.wraps_y = !HasSeamBelow(brightness);
  }
  if (params.structure == Structure::kAuto &&
      std::min(likeness.width(), likeness.height()) >= kSmallestStructured) {
    FindStructure(likeness, layout);
  } else {
    AddProduct(EvenShifts(likeness.width()), EvenShifts(likeness.height()), layout);
  }
  std::sort(layout.shifts.begin(), layout.shifts.end());
  layout.shifts.erase(std::unique(layout.shifts.begin(), layout.shifts.end()), layout.shifts.end());
  return layout;
}

}  // namespace untile
