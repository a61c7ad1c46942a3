#include "synth/auto/advice.h"

#include <array>

namespace untile {

std::string_view TextureClassName(TextureClass kind) {
  constexpr std::array kNames = {"stochastic", "regular", "one-axis", "motif", "flat"};
  return kNames[static_cast<size_t>(kind)];
}

Advice Advise(const Exemplar& exemplar, const Params& params) {
  const Image& image = exemplar.maps[0].image;
  if (image == Crop(image, {1, 0, image.width(), image.height()})) {
    return {TextureClass::kFlat, params, "its rows are flat"};
  }
  Advice advice = {TextureClass::kStochastic, params, "not flat"};
  advice.params.backend = "order-independent";
  return advice;
}

BackendOr CreateAuto(const Exemplar& exemplar, const Params& params, const Resources& resources) {
  const Advice advice = Advise(exemplar, params);
  if (advice.leave_alone()) return absl::FailedPreconditionError(advice.reason);
  return CreateBackend(exemplar, advice.params, resources);
}

}  // namespace untile
