#include "interposer/paging/feedback.h"

#include "interposer/gl/guards.h"

namespace untile {
namespace {

constexpr size_t kRequestCount = 1 << kRequestBits;
constexpr size_t kRequestBytes = kRequestCount * sizeof(uint32_t);

const uint32_t* NoRequests() {
  static uint32_t zeros[kRequestCount];
  return zeros;
}

}  // namespace

Feedback::Feedback(PrivateNames& names)
    : names_(names), charge_(Pool::kTransit, ring_.size() * kRequestBytes) {
  for (Buffer& buffer : ring_) {
    buffer.handle = names.Create(Kind::kBuffer);
    const BufferBinding bound(GL_COPY_READ_BUFFER, buffer.handle.name());
    glBufferData(GL_COPY_READ_BUFFER, kRequestBytes, NoRequests(), GL_DYNAMIC_READ);
  }
}

GLuint Feedback::Use() {
  ring_[current_].written = true;
  return ring_[current_].handle.name();
}

void Feedback::Empty(Buffer& buffer, std::vector<PageKey>& requests) {
  std::vector<uint32_t> words(kRequestCount);
  ReadBuffer(buffer.handle.name(), 0, kRequestBytes, words.data());
  const BufferBinding bound(GL_COPY_READ_BUFFER, buffer.handle.name());
  const size_t before = requests.size();
  for (const uint32_t word : words) {
    if (word != 0) requests.emplace_back(word);
  }
  if (requests.size() > before)
    glBufferSubData(GL_COPY_READ_BUFFER, 0, kRequestBytes, NoRequests());
  buffer.written = false;
  buffer.fence.reset();
}

std::vector<PageKey> Feedback::Poll() {
  std::vector<PageKey> requests;
  for (Buffer& buffer : ring_) {
    if (buffer.fence && buffer.fence->passed()) Empty(buffer, requests);
  }
  // If the GPU is a whole ring behind, the next frame adds to this one's buffer.
  const size_t next = (current_ + 1) % ring_.size();
  if (ring_[current_].written && !ring_[next].fence) {
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    ring_[current_].fence.emplace(names_);
    current_ = next;
  }
  return requests;
}

std::vector<PageKey> Feedback::Drain() {
  std::vector<PageKey> requests;
  for (Buffer& buffer : ring_) {
    if (!buffer.written) continue;
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    Empty(buffer, requests);
  }
  return requests;
}

}  // namespace untile
