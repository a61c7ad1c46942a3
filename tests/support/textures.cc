#include "tests/support/textures.h"

#include <cmath>
#include <cstring>
#include <stdexcept>

#include "synth/grid.h"
#include "synth/hash.h"

namespace untile {

Image Mottle(Size size, uint64_t seed) {
  Image image(size, {3});
  ForEachCell({0, 0, size.width, size.height}, [&](int x, int y) {
    int value = 0;
    for (const int pitch : {1, 3, 8}) {
      const int across = std::max(1, size.width / pitch), down = std::max(1, size.height / pitch);
      const int u = x * across * 16 / size.width, v = y * down * 16 / size.height;
      for (int corner = 0; corner < 4; ++corner) {
        const int i = corner % 2, j = corner / 2;
        value += PositionRandom(seed, pitch, (u / 16 + i) % across, (v / 16 + j) % down).Below(70) *
                 (i == 1 ? u % 16 : 16 - u % 16) * (j == 1 ? v % 16 : 16 - v % 16);
      }
    }
    for (int c = 0; c < 3; ++c) image.texel(x, y)[c] = value / (256 + 64 * c);
  });
  return image;
}

bool IsMortar(int x, int y) { return Wrap(y, 16) < 2 || Wrap(x + (y & 16), 32) < 2; }

Image BrickWall(Size size) {
  Image image = Mottle(size);
  ForEachCell({0, 0, size.width, size.height}, [&](int x, int y) {
    PositionRandom brick(2, 0, (x + (y & 16)) % size.width / 32, y / 16);
    for (int c = 0; c < 3; ++c) {
      uint8_t& sample = image.texel(x, y)[c];
      sample = IsMortar(x, y) ? 255 : sample / 8 + 40 + brick.Below(50);
    }
  });
  return image;
}

Image Road(Size size) {
  Image image = Mottle(size);
  std::memset(image.texel(0, size.height / 4), 255, 3 * image.row_bytes());
  return image;
}

Map Coordinates(Size size) {
  Image image(size, {2, SampleType::kUint16});
  ForEachCell({0, 0, size.width, size.height}, [&](int x, int y) {
    const uint16_t position[] = {static_cast<uint16_t>(x), static_cast<uint16_t>(y)};
    std::memcpy(image.texel(x, y), position, sizeof position);
  });
  return {image, Encoding::kIndex};
}

std::pair<int, int> CoordinateAt(const Image& coordinates, int x, int y) {
  uint16_t position[2];
  std::memcpy(position, coordinates.texel(x, y), sizeof position);
  return {position[0], position[1]};
}

Params ParamsOf(NamedValues settings) {
  Params params;
  for (const auto& [name, value] : settings) {
    const absl::Status status = SetParameter(params, name, value);
    if (!status.ok()) throw std::invalid_argument(std::string(status.message()));
  }
  return params;
}

double Correlation(const Image& a, const Image& b) {
  double sum_a = 0, sum_b = 0, aa = 0, bb = 0, ab = 0;
  ForEachCell({0, 0, a.width(), a.height()}, [&](int x, int y) {
    const double p = a.Get(x, y, 0), q = b.Get(x, y, 0);
    sum_a += p;
    sum_b += q;
    aa += p * p;
    bb += q * q;
    ab += p * q;
  });
  const double n = a.size().area();
  return (n * ab - sum_a * sum_b) / std::sqrt((n * aa - sum_a * sum_a) * (n * bb - sum_b * sum_b));
}

}  // namespace untile
