#include "synth/limits.h"

#include "absl/strings/str_format.h"

namespace untile {

absl::Status CheckExemplarSize(Size size) {
  if (std::max(size.width, size.height) <= kMaxExemplarSide && size.area() <= kMaxExemplarTexels) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrFormat("the image is %dx%d; the limit is %d texels a side and %d in all", size.width,
                      size.height, kMaxExemplarSide, kMaxExemplarTexels));
}

}  // namespace untile
