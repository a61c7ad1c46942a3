#include "interposer/state/buffer_copies.h"

#include <cstring>

#include "interposer/gl/guards.h"

namespace untile {

bool BufferCopies::Resize(Copy& copy, int64_t size) {
  if (size >= 0 && static_cast<uint64_t>(size) <= copy.bytes.capacity()) {
    copy.bytes.resize(size);
    return true;
  }
  const auto release = [](Copy& other) {
    other.bytes = {};
    other.bytes.shrink_to_fit();
    other.charge.Set(0);
    other.current = false;
  };
  release(copy);
  // A third of the pool stays for the anchors.
  const auto fits = [&] {
    return size + PoolSize(Pool::kGeometry) / 3 <= Headroom(Pool::kGeometry);
  };
  for (auto& [name, other] : copies_) {
    if (size >= 0 && !fits() && other.used < frame_ - 1) release(other);
  }
  if (size < 0 || !fits()) return false;
  copy.bytes.resize(size);
  copy.charge.Set(size);
  return true;
}

std::span<const uint8_t> BufferCopies::Read(const Features& features, GLuint buffer, int frame) {
  constexpr int kMaxReadBacks = 8;
  constexpr int kQuietFrames = 300;
  Copy& copy = copies_[buffer];
  copy.used = frame_ = frame;
  if (copy.current) return copy.bytes;
  if (frame - copy.read_back > kQuietFrames) copy.read_backs = 0;
  copy.read_back = frame;
  if (copy.read_backs++ >= kMaxReadBacks)
    return copy.read_backs = kMaxReadBacks, std::span<uint8_t>();

  const BufferBinding bound(GL_ARRAY_BUFFER, buffer);
  GLint size = 0, mapped = GL_FALSE;
  glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE, &size);
  glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_MAPPED, &mapped);
  if (mapped || size == 0 || !Resize(copy, size)) return {};
  if (!features.es) {
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, size, copy.bytes.data());
  } else {
    ReadBuffer(buffer, 0, size, copy.bytes.data());
  }
  copy.current = ErrorFlags::Discard() == GL_NO_ERROR;
  return copy.current ? copy.bytes : std::span<const uint8_t>();
}

void BufferCopies::Defined(GLuint buffer, int64_t size, const void* data) {
  const auto found = copies_.find(buffer);
  if (found == copies_.end()) return;
  found->second.current = Resize(found->second, size);
  Written(buffer, 0, size, data);
}

void BufferCopies::Written(GLuint buffer, int64_t offset, int64_t size, const void* data) {
  const auto found = copies_.find(buffer);
  if (found == copies_.end() || data == nullptr || offset < 0 || size <= 0) return;
  std::vector<uint8_t>& bytes = found->second.bytes;
  if (static_cast<uint64_t>(offset) + size <= bytes.size()) std::memcpy(&bytes[offset], data, size);
}

void BufferCopies::ChangedUnseen(GLuint buffer) {
  const auto found = copies_.find(buffer);
  if (found != copies_.end()) found->second.current = false;
}

}  // namespace untile
