#include "interposer/gl/readback.h"

#include <cstring>

#include "interposer/gl/compile.h"
#include "interposer/gl/guards.h"

namespace untile {
namespace {

constexpr char kReadTexelsGlsl[] =
#include "interposer/gl/read_texels.glsl.inc"
    ;

// glGetTexImage puts luminance and intensity in red alone.
void SpreadRed(Image& image, bool to_alpha) {
  const std::span<uint8_t> bytes = image.bytes();
  for (size_t i = 0; i < bytes.size(); i += 4) std::memset(&bytes[i + 1], bytes[i], 2 + to_alpha);
}

}  // namespace

Readback::Readback(const Features& features, PrivateNames& names, GLenum target, GLuint texture,
                   const TextureLevels& levels, int level_count)
    : features_(features),
      levels_(levels),
      level_count_(level_count),
      buffer_(names.Create(Kind::kBuffer)) {
  const TextureBinding bound(target, texture);
  const PlainPixels plain(features, PlainPixels::kPack, buffer_.name());
  glBufferData(GL_PIXEL_PACK_BUFFER, OffsetOf(level_count), nullptr, GL_STREAM_READ);
  if (!features.es) {
    for (int level = 0; level < level_count; ++level) {
      glGetTexImage(target, levels.base + level, GL_RGBA, GL_UNSIGNED_BYTE,
                    reinterpret_cast<void*>(OffsetOf(level)));
    }
  } else if (!ReadThroughFramebuffer(target, texture)) {
    failed_ = target != GL_TEXTURE_2D;
    if (!failed_) ReadThroughShader(names);
  }
  if (features.Since(32, 30)) fence_.emplace(names);
  failed_ |= ErrorFlags::Discard() != GL_NO_ERROR;
}

size_t Readback::OffsetOf(int level) const {
  size_t offset = 0;
  while (level-- > 0) offset += LevelSize(levels_.size, level).area() * levels_.layers * 4;
  return offset;
}

bool Readback::ReadThroughFramebuffer(GLenum target, GLuint texture) {
  const GLuint before = GetInteger(GL_READ_FRAMEBUFFER_BINDING);
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
  bool complete = texture != 0;
  for (int level = 0; level < level_count_; ++level) {
    const Size size = LevelSize(levels_.size, level);
    for (int layer = 0; complete && layer < levels_.layers; ++layer) {
      if (target == GL_TEXTURE_2D) {
        glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target, texture,
                               levels_.base + level);
      } else {
        glFramebufferTextureLayer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture,
                                  levels_.base + level, layer);
      }
      complete = glCheckFramebufferStatus(GL_READ_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
      if (!complete) break;
      glReadPixels(
          0, 0, size.width, size.height, GL_RGBA, GL_UNSIGNED_BYTE,
          reinterpret_cast<void*>(OffsetOf(level) + static_cast<size_t>(layer * size.area() * 4)));
    }
  }
  glBindFramebuffer(GL_READ_FRAMEBUFFER, before);
  glDeleteFramebuffers(1, &framebuffer);
  return complete;
}

void Readback::ReadThroughShader(PrivateNames& names) {
  const PrivateNames::Handle program = names.Create(Kind::kProgram);
  AttachSource(program.name(), GL_COMPUTE_SHADER, kReadTexelsGlsl);
  glLinkProgram(program.name());
  const GLuint before = GetInteger(GL_CURRENT_PROGRAM);
  // Leaving a program that is flagged for deletion would be the end of it.
  failed_ = !ProgramInteger(program.name(), GL_LINK_STATUS) ||
            (before != 0 && ProgramInteger(before, GL_DELETE_STATUS));
  if (failed_) return;
  const StorageBinding storage(0, buffer_.name());
  glUseProgram(program.name());
  glUniform1i(glGetUniformLocation(program.name(), "source"),
              GetInteger(GL_ACTIVE_TEXTURE) - GL_TEXTURE0);
  for (int level = 0; level < level_count_; ++level) {
    const Size size = LevelSize(levels_.size, level);
    glUniform3i(glGetUniformLocation(program.name(), "job"), level, OffsetOf(level) / 4,
                levels_.srgb);
    glDispatchCompute((size.width + 7) / 8, (size.height + 7) / 8, 1);
  }
  glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
  glUseProgram(before);
}

absl::StatusOr<TexturePixels> Readback::Finish() {
  using Format = TextureLevels::Format;
  TexturePixels pixels(levels_.layers);
  for (std::vector<Image>& layer : pixels) {
    for (int level = 0; level < level_count_; ++level) {
      layer.emplace_back(LevelSize(levels_.size, level), PixelFormat());
    }
  }
  const BufferBinding bound(GL_PIXEL_PACK_BUFFER, buffer_.name());
  const void* mapped = failed_        ? nullptr
                       : features_.es ? glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0,
                                                         OffsetOf(level_count_), GL_MAP_READ_BIT)
                                      : glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY);
  if (mapped == nullptr) return absl::UnavailableError("the driver would not read it back");
  const auto* from = static_cast<const uint8_t*>(mapped);
  for (int level = 0; level < level_count_; ++level) {
    for (std::vector<Image>& layer : pixels) {
      const std::span<uint8_t> bytes = layer[level].bytes();
      std::memcpy(bytes.data(), from, bytes.size());
      from += bytes.size();
      if (levels_.format == Format::kLuminance || levels_.format == Format::kIntensity) {
        SpreadRed(layer[level], levels_.format == Format::kIntensity);
      }
    }
  }
  glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
  return pixels;
}

}  // namespace untile
