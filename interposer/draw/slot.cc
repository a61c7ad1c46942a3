#include "interposer/draw/slot.h"

#include "interposer/runtime/session.h"

namespace untile {

void Slot::LeaveAlone(std::string_view reason) {
  dropped = true;
  TextureContent& content = texture->content;
  if (reason.empty() || content.reported == reason || lead != nullptr) return;
  if (!content.identity || !content.identity->known) return;
  content.reported = reason;
  for (const Identity::Layer& layer : content.identity->layers) {
    if (layer.rule == nullptr || layer.rule->off) continue;
    Session::Get().statistics().LeftAlone(layer.hash, texture_size(), reason);
  }
}

std::array<int, 2> Slot::Texels(Periods periods) const {
  std::array<int, 2> texels = {};
  for (const int axis : {0, 1}) {
    if (!sampling.Repeats(axis)) continue;
    const int64_t period = (axis == 0 ? texture_size().width : texture_size().height)
                           << sampling.Mirrors(axis);
    const int extent = uniforms.integers.extent[axis];
    // The representative nearest to 0, where a float is most exact.
    texels[axis] =
        Wrap((axis == 0 ? periods.s : periods.t) * period + extent / 2, extent) - extent / 2;
  }
  return texels;
}

}  // namespace untile
