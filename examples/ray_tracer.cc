// Casts rays at an endless floor and asks Untile for each texel that one hits.
// Usage: ray_tracer > floor.ppm
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>

#include "synth/backend.h"

namespace {

// Speckled stone that tiles every 64 texels. A real program would load a picture.
untile::Image Stone() {
  untile::Image stone({64, 64}, {.channels = 3});
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 64; ++x) {
      float grey = 0.5f;
      for (int k = 1; k < 24; ++k)
        grey += 0.05f *
                std::sin((k * 5 % 13 - 6) * x * 0.09817f + (k * 3 % 11 + 1) * y * 0.09817f + k * k);
      for (int c = 0; c < 3; ++c) stone.Set(x, y, c, grey * (1.1f - 0.15f * c));
    }
  }
  return stone;
}

}  // namespace

int main() {
  untile::Exemplar exemplar;
  exemplar.maps.push_back({Stone()});
  const untile::BackendOr floor = untile::CreateBackend(exemplar, untile::Params());
  if (!floor.ok()) {
    std::fprintf(stderr, "%s\n", std::string(floor.status().message()).c_str());
    return 1;
  }

  constexpr int kWidth = 320, kHeight = 160;
  constexpr double kEyeHeight = 200, kFocalLength = 240;  // in texels, and in pixels
  std::printf("P6 %d %d 255\n", kWidth, kHeight);
  untile::Image texel({1, 1}, (*floor)->format(0));
  for (int y = 0; y < kHeight; ++y) {
    // The horizon is just above the top row. A pixel covers `spread` texels from side to side.
    const double spread = kEyeHeight / (y + 4);
    const int level = std::max(0, static_cast<int>(std::log2(spread) + 1));
    for (int x = 0; x < kWidth; ++x) {
      const int s = std::floor((x - kWidth / 2.0) * spread), t = kFocalLength * spread;
      (*floor)->Fill(0, level, s >> level, t >> level, texel);
      std::fwrite(texel.bytes().data(), 1, 3, stdout);
    }
  }
  return 0;
}
