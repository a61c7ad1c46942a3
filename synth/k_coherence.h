// k-coherence search (Tong and others 2002, "Synthesis of bidirectional texture functions on
// arbitrary surfaces", section 5.2). Each synthesized neighbour of a texel proposes its own source,
// forward-shifted, and the k - 1 places of the exemplar that are most similar to that one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

namespace untile {

// The `k` nearest of the places offered so far, nearest first. Ties go to the earlier offer.
template <typename Place, typename Distance, int kCapacity = 16>
class SimilaritySet {
 public:
  explicit SimilaritySet(int k) : k_(std::min(k, kCapacity)) {}

  bool Contains(const Place& place) const {
    return std::find(places_.begin(), places_.begin() + size_, place) != places_.begin() + size_;
  }

  void Offer(const Place& place, Distance distance) {
    if (k_ == 0 || (size_ == k_ && !(distance < distances_[size_ - 1])) || Contains(place)) return;
    int i = size_ < k_ ? size_++ : size_ - 1;
    for (; i > 0 && distance < distances_[i - 1]; --i) {
      places_[i] = places_[i - 1];
      distances_[i] = distances_[i - 1];
    }
    places_[i] = place;
    distances_[i] = distance;
  }

  std::span<const Place> places() const { return {places_.data(), static_cast<size_t>(size_)}; }

 private:
  int k_;
  int size_ = 0;
  std::array<Place, kCapacity> places_;
  std::array<Distance, kCapacity> distances_;
};

// A texel's candidates, each once, in the order in which they were proposed.
template <typename Place, int kCapacity>
class CandidateSet {
 public:
  void Clear() { size_ = 0; }
  // Proposals beyond the capacity are dropped.
  void Propose(const Place& place) {
    for (int i = 0; i < size_; ++i) {
      if (places_[i] == place) return;
    }
    if (size_ < kCapacity) places_[size_++] = place;
  }

  int size() const { return size_; }
  const Place& operator[](int i) const { return places_[i]; }

 private:
  int size_ = 0;
  std::array<Place, kCapacity> places_;
};

}  // namespace untile
