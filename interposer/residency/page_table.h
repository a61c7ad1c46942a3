// The page table, as the shader reads it: one open-addressed hash table for all substitutes. Its
// size depends on how many pages are resident, not on how large the substitutes are.
#pragma once

#include <bitset>
#include <cstdint>
#include <utility>
#include <vector>

#include "interposer/residency/page.h"

namespace untile {

class PageTable {
 public:
  static constexpr int kWidth = 128;
  static constexpr int kHeight = (1 << kTableBits) / kWidth;
  static constexpr int kMaxPages = (1 << kTableBits) / 4;
  static constexpr int kMaxFade = 63;

  struct Entry {
    uint32_t key = 0;
    uint32_t value = 0;  // x and y in the atlas, 13 bits each, and the fade in 6
  };

  // At a fade of kMaxFade a page shows only its coarser level.
  void Set(PageKey key, int x, int y, int fade);
  void Erase(PageKey key);
  // Null if absent.
  const Entry* Find(PageKey key) const;

  const Entry* row(int y) const { return &entries_[y * kWidth]; }
  std::bitset<kHeight> TakeChangedRows() { return std::exchange(changed_, {}); }

 private:
  // Where `key` is, or would go.
  uint32_t Position(uint32_t key) const;
  void Write(uint32_t position, Entry entry);

  std::vector<Entry> entries_ = std::vector<Entry>(1 << kTableBits);
  std::bitset<kHeight> changed_ = ~std::bitset<kHeight>();
};

}  // namespace untile
