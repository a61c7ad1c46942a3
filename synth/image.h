// Images in memory: interleaved channels, top row first, no padding between rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "synth/geometry.h"

namespace untile {

enum class SampleType { kUint8, kUint16, kFloat };

// 1 channel is grey, 2 are grey and alpha, 3 are RGB, 4 are RGBA. Alpha is not premultiplied.
struct PixelFormat {
  int channels = 4;
  SampleType type = SampleType::kUint8;

  int sample_bytes() const { return 1 << static_cast<int>(type); }
  int texel_bytes() const { return channels * sample_bytes(); }
  bool has_alpha() const { return channels % 2 == 0; }
  friend bool operator==(PixelFormat, PixelFormat) = default;
};

class Image {
 public:
  Image() = default;
  // All samples start at zero.
  Image(Size size, PixelFormat format)
      : size_(size), format_(format), bytes_(size.area() * format.texel_bytes()) {}

  Size size() const { return size_; }
  int width() const { return size_.width; }
  int height() const { return size_.height; }
  PixelFormat format() const { return format_; }
  bool empty() const { return bytes_.empty(); }
  size_t row_bytes() const { return static_cast<size_t>(width()) * format_.texel_bytes(); }

  std::span<uint8_t> bytes() { return bytes_; }
  std::span<const uint8_t> bytes() const { return bytes_; }
  uint8_t* texel(int x, int y) { return bytes_.data() + Offset(x, y); }
  const uint8_t* texel(int x, int y) const { return bytes_.data() + Offset(x, y); }

  // One sample, with integer types mapped to [0, 1]. Set rounds and clamps those.
  float Get(int x, int y, int channel) const;
  void Set(int x, int y, int channel, float value);

  friend bool operator==(const Image&, const Image&) = default;

 private:
  size_t Offset(int x, int y) const {
    return y * row_bytes() + static_cast<size_t>(x) * format_.texel_bytes();
  }

  Size size_;
  PixelFormat format_;
  std::vector<uint8_t> bytes_;
};

// The texels of `region`, with the image repeated in all directions.
Image Crop(const Image& image, Rect region);

// Grey spreads to RGB, RGB averages to grey, and a missing alpha is opaque.
Image Convert(const Image& image, PixelFormat format);

}  // namespace untile
