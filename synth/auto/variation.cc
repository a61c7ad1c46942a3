#include "synth/auto/variation.h"

#include <array>
#include <cmath>

#include "synth/filter.h"
#include "synth/structure/likeness.h"

namespace untile {
namespace {

using Plane = Grid<float>;

constexpr int kWorkingSide = 256;
constexpr int kLatticeSamples = 24;

// Less its mean over the allowed shifts of a texture of size `period`.
Plane Rest(const Plane& plane, const Layout& layout, Size period) {
  const int width = plane.width(), height = plane.height();
  Plane rest = plane;
  if (layout.free_x || layout.free_y) {
    std::vector<double> sums(std::max(width, height));
    const auto group = [&](int x, int y) { return !layout.free_x ? x : layout.free_y ? 0 : y; };
    const int members = (layout.free_x ? width : 1) * (layout.free_y ? height : 1);
    ForEachCell(plane.rect(), [&](int x, int y) { sums[group(x, y)] += plane.at(x, y); });
    ForEachCell(plane.rect(), [&](int x, int y) { rest.at(x, y) -= sums[group(x, y)] / members; });
    return rest;
  }
  const std::vector<Shift> shifts = SampleShifts(layout.shifts, kLatticeSamples);
  for (const Shift shift : shifts) {
    const int dx = (shift.x * width + period.width / 2) / period.width % width;
    const int dy = (shift.y * height + period.height / 2) / period.height % height;
    ForEachCell(plane.rect(), [&](int x, int y) {
      rest.at(x, y) -=
          plane.at(AddWrapped(x, dx, width), AddWrapped(y, dy, height)) / shifts.size();
    });
  }
  return rest;
}

Plane Shrunk(const Plane& plane, int side) {
  const Size size = {std::min(side, plane.width()), std::min(side, plane.height())};
  Plane sums(size), counts(size);
  ForEachCell(plane.rect(), [&](int x, int y) {
    const int i = x * size.width / plane.width(), j = y * size.height / plane.height();
    sums.at(i, j) += plane.at(x, y);
    ++counts.at(i, j);
  });
  ForEachCell(sums.rect(), [&](int x, int y) { sums.at(x, y) /= counts.at(x, y); });
  return sums;
}

Plane BoxBlurred(const Plane& plane, int side) {
  Plane rows(plane.rect()), blurred(plane.rect());
  for (int i = -side / 2; i < side - side / 2; ++i) {
    ForEachCell(plane.rect(),
                [&](int x, int y) { rows.at(x, y) += plane.wrapped(x + i, y) / side; });
  }
  for (int j = -side / 2; j < side - side / 2; ++j) {
    ForEachCell(plane.rect(),
                [&](int x, int y) { blurred.at(x, y) += rows.wrapped(x, y + j) / side; });
  }
  return blurred;
}

// The mean of the values to the power 1, 2 or 4.
float Moment(const Plane& plane, int power) {
  double sum = 0;
  for (const double value : plane.values()) {
    sum += power == 1 ? value : power == 2 ? value * value : value * value * value * value;
  }
  return sum / plane.values().size();
}

// The greatest mean product with a mirror image, about any vertical or horizontal line.
float MirrorProduct(const Plane& plane) {
  const int width = plane.width(), height = plane.height();
  float best = 0;
  for (int line = 0; line < width + height; ++line) {
    float sum = 0;
    ForEachCell(plane.rect(), [&](int x, int y) {
      sum += plane.at(x, y) * (line < width
                                   ? plane.at(AddWrapped(line, width - 1 - x, width), y)
                                   : plane.at(x, AddWrapped(line - width, height - 1 - y, height)));
    });
    best = std::max(best, sum);
  }
  return best / plane.values().size();
}

}  // namespace

Variation MeasureVariation(const Image& exemplar, const Layout& layout) {
  const Size period = exemplar.size();
  const int factor = std::max(1, std::max(period.width, period.height) / kWorkingSide);
  const Size size = {std::max(1, period.width / factor), std::max(1, period.height / factor)};
  const Image image = Resize(Likeness(exemplar), size, Encoding::kLinear);

  Plane edges(size), total(size), local = Shrunk(total, 32);
  float variance = 0, energy = 0, broad_energy = 0;
  for (int channel = 0; channel < 4; ++channel) {
    Plane plane(size);
    ForEachCell(plane.rect(), [&](int x, int y) { plane.at(x, y) = image.texel(x, y)[channel]; });
    const Plane rest = Rest(plane, layout, period);
    ForEachCell(plane.rect(), [&](int x, int y) {
      const float across = plane.at(x, y) - plane.at(x > 0 ? x - 1 : size.width - 1, y);
      const float down = plane.at(x, y) - plane.at(x, y > 0 ? y - 1 : size.height - 1);
      edges.at(x, y) += across * across + down * down;
      total.at(x, y) += rest.at(x, y);
    });
    const Plane small = Shrunk(rest, 32), squares = BoxBlurred(small, 2);
    ForEachCell(small.rect(),
                [&](int x, int y) { local.at(x, y) += squares.at(x, y) * squares.at(x, y); });
    variance += Moment(Rest(plane, Layout(), period), 2);
    energy += Moment(rest, 2);
    broad_energy += Moment(BoxBlurred(small, 6), 2);
  }
  for (float& edge : edges.values()) edge = std::sqrt(edge);
  const Plane density = BoxBlurred(Shrunk(Rest(edges, layout, period), 32), 4);

  Plane detail = Shrunk(total, 64);
  const Plane shading = BoxBlurred(detail, 7);
  ForEachCell(detail.rect(), [&](int x, int y) { detail.at(x, y) -= shading.at(x, y); });
  // The constants keep rounding noise in a flat texture from counting.
  const float detail_energy = Moment(detail, 2) + 0.5f;
  return {std::sqrt(energy),
          energy / (variance + 1),
          std::sqrt(*std::max_element(local.values().begin(), local.values().end())),
          broad_energy / (energy + 1),
          std::sqrt(Moment(density, 2)) / (Moment(edges, 1) + 0.5f),
          MirrorProduct(detail) / detail_energy,
          Moment(detail, 4) / (detail_energy * detail_energy)};
}

}  // namespace untile
