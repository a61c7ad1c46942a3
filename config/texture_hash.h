// Texture identity. Users' rules store these hashes, so a version of them never changes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "synth/image.h"

namespace untile {

// Version 1: XXH3-64 of the texels, seeded with 1 << 56 | width << 28 | height.
uint64_t TextureHash(const Image& rgba8);

// Sixteen hexadecimal digits.
std::string FormatHash(uint64_t hash);

// Either case, with or without "0x".
std::optional<uint64_t> ParseHash(std::string_view text);

// XXH3-64, for telling damaged bytes from good ones.
uint64_t Checksum(std::string_view bytes, uint64_t seed = 0);

}  // namespace untile
