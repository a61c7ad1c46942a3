#include "synth/order_independent/patch_edges.h"

#include <array>
#include <bit>
#include <cstring>

#include "synth/hash.h"
#include "synth/order_independent/pca.h"

namespace untile {
namespace {

constexpr int kEdgeSamples = 1024;

// From 32 to 63 places along a side.
int PlaceStep(int length) { return std::max(0, static_cast<int>(std::bit_width(1u * length)) - 6); }

}  // namespace

PatchEdges::PatchEdges(Size exemplar, int cell_level)
    : cell_level_(cell_level),
      step_{PlaceStep(exemplar.width), PlaceStep(exemplar.height)},
      places_{((exemplar.width - 1) >> step_.x) + 1, ((exemplar.height - 1) >> step_.y) + 1},
      data_(places_.area() * kBytes + kKernelOverread) {}

void PatchEdges::Learn(const Stack& matching) {
  const Size size = matching.size();
  const Stack::Level& colours = matching.level(cell_level_ - 2);
  const int side = 1 << cell_level_, quarter = side / 4;
  for (const bool across : {true, false}) {
    // Four by four texels, centred on the left or the top edge of the patch at (u, v).
    const auto gather = [&](int u, int v, uint8_t* to) {
      (across ? u : v) -= side / 2;
      for (int i = 0; i < 16; ++i) {
        std::memcpy(to + 4 * i,
                    colours.At(Wrap(u + i % 4 * quarter, size.width),
                               Wrap(v + i / 4 * quarter, size.height)),
                    4);
      }
    };
    std::vector<double> weights(64);
    for (int i = 0; i < 64; ++i) {
      const int depth = across ? i / 4 % 4 : i / 16;
      weights[i] = depth == 1 || depth == 2 ? 1 : 0.5;
    }
    const Projection projection(weights, kSideBytes, kEdgeSamples, [&](int i, uint8_t* to) {
      PositionRandom random(0, 0, i, 0);
      const int u = random.Below(size.width);
      gather(u, random.Below(size.height), to);
    });
    std::array<uint8_t, 64> square{};
    for (int place = 0; place < places_.area(); ++place) {
      const int u = place % places_.width << step_.x, v = place / places_.width << step_.y;
      uint8_t* sides = &data_[place * kBytes + (across ? kLeft : kTop) * kSideBytes];
      gather(u, v, square.data());
      projection.Apply(square.data(), sides);
      gather(across ? u + side : u, across ? v : v + side, square.data());
      projection.Apply(square.data(), sides + kSideBytes);
    }
  }
}

}  // namespace untile
