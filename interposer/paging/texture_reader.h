// Brings textures' texels to the workers, to be identified or analysed.
#pragma once

#include <functional>
#include <list>
#include <memory>

#include "interposer/gl/readback.h"
#include "interposer/paging/substitute.h"
#include "interposer/runtime/workers.h"
#include "interposer/state/context.h"

namespace untile {

// Unless the session waits, nothing here does: a copy is begun at a draw and collected at a later
// swap. When too much is on its way, a request is ignored, and is simply made again.
class TextureReader {
 public:
  explicit TextureReader(Context& context) : context_(context) {}
  ~TextureReader();

  // Gives the texture an Identity.
  void Identify(Texture& texture);
  // Has the substitute built, unless it is built or being built.
  void Load(const std::shared_ptr<Substitute>& substitute);
  absl::StatusOr<TexturePixels> ReadNow(Texture& texture);

  void Poll();
  bool idle() const { return jobs_.empty() && *running_ == 0; }

 private:
  using Result = absl::StatusOr<std::vector<TexturePixels>>;
  struct Job {
    std::list<Readback> copies;
    std::shared_ptr<Charge> charge;
    Workers::Length length;
    std::function<void(Result)> work;
  };

  Job Begin(const std::vector<Texture*>& textures, bool with_mips);
  void Submit(Job job);
  void Finish(Job job);
  bool HasRoomFor(size_t bytes) const;

  Context& context_;
  std::list<Job> jobs_;
  std::shared_ptr<std::atomic<int>> running_ = std::make_shared<std::atomic<int>>(0);
};

}  // namespace untile
