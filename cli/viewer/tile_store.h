#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <tuple>
#include <vector>

#include "synth/backend.h"

namespace untile {

// The tiles of a substitute that were wanted lately, synthesized on worker threads.
class TileStore {
 public:
  static constexpr int kSideBits = 7;
  static constexpr int kSide = 1 << kSideBits;
  // 32 MB. A window that shows more tiles than this keeps just those.
  static constexpr size_t kCapacity = 512;

  struct Key {
    int level = 0;
    int column = 0;
    int row = 0;

    friend bool operator<(Key a, Key b) {
      return std::tie(a.level, a.column, a.row) < std::tie(b.level, b.column, b.row);
    }
  };

  // A worker calls `on_tile` after each tile that it adds.
  TileStore(std::unique_ptr<Backend> backend, int threads, std::function<void()> on_tile);
  TileStore(const TileStore&) = delete;
  TileStore& operator=(const TileStore&) = delete;
  ~TileStore();

  const Backend& backend() const { return *backend_; }

  // Replaces the work still to do, most urgent first, and drops the tiles unwanted for longest.
  void Want(const std::vector<Key>& keys);
  // RGBA8, or null.
  std::shared_ptr<const Image> Find(Key key) const;
  size_t tile_count() const;

 private:
  struct Entry {
    uint64_t last_wanted = 0;
    bool started = false;
    std::shared_ptr<const Image> image;
  };

  void Work();

  const std::unique_ptr<Backend> backend_;
  const std::function<void()> on_tile_;
  mutable std::mutex mutex_;
  std::condition_variable wake_;
  std::map<Key, Entry> entries_;
  std::deque<Key> queue_;
  uint64_t clock_ = 0;
  bool stopping_ = false;
  std::vector<std::jthread> workers_;
};

}  // namespace untile
