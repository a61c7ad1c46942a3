#include "interposer/residency/page_table.h"

namespace untile {
namespace {

uint32_t Following(uint32_t position) { return (position + 1) & ((1 << kTableBits) - 1); }

}  // namespace

uint32_t PageTable::Position(uint32_t key) const {
  uint32_t position = (key ^ (key >> 15)) * 0x9e3779b1u >> (32 - kTableBits);
  while (entries_[position].key != 0 && entries_[position].key != key) {
    position = Following(position);
  }
  return position;
}

void PageTable::Write(uint32_t position, Entry entry) {
  entries_[position] = entry;
  changed_.set(position / kWidth);
}

void PageTable::Set(PageKey key, int x, int y, int fade) {
  Write(Position(key.bits()), {key.bits(), x | y << 13 | static_cast<uint32_t>(fade) << 26});
}

void PageTable::Erase(PageKey key) {
  const uint32_t position = Position(key.bits());
  Write(position, {});
  // A search stops at a gap, so what follows this one is placed anew.
  for (uint32_t at = Following(position); entries_[at].key != 0; at = Following(at)) {
    const Entry entry = entries_[at];
    Write(at, {});
    Write(Position(entry.key), entry);
  }
}

const PageTable::Entry* PageTable::Find(PageKey key) const {
  const Entry& entry = entries_[Position(key.bits())];
  return entry.key == 0 ? nullptr : &entry;
}

}  // namespace untile
