#include "synth/order_independent/pyramid_cache.h"

namespace untile {

const PyramidCache::Tile* PyramidCache::Access::Find(Key key) {
  const auto found = cache_.index_.find(key);
  if (found == cache_.index_.end()) return nullptr;
  cache_.entries_.splice(cache_.entries_.begin(), cache_.entries_, found->second);
  return &found->second->tile;
}

PyramidCache::Tile* PyramidCache::Access::Insert(Key key) {
  if (cache_.capacity_ == 0) return nullptr;
  auto& entries = cache_.entries_;
  if (Find(key) != nullptr) return &entries.front().tile;
  if (entries.size() < cache_.capacity_) {
    entries.emplace_front();
  } else {
    cache_.index_.erase(entries.back().key);
    entries.splice(entries.begin(), entries, std::prev(entries.end()));
  }
  entries.front().key = key;
  cache_.index_.emplace(key, entries.begin());
  return &entries.front().tile;
}

size_t PyramidCache::bytes() const {
  const std::lock_guard lock(mutex_);
  return entries_.size() * kEntryBytes;
}

}  // namespace untile
