// What was substituted, what was left alone and why. Thread-safe.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <string_view>

#include "config/rules.h"
#include "interposer/anchor/anchors.h"

namespace untile {

class Statistics {
 public:
  // The counters of one texture, which live as long as the process.
  struct Counters {
    std::atomic<int64_t> draws = 0;
    std::atomic<int64_t> pages = 0;
    std::atomic<int64_t> texels = 0;
  };

  void Matched(const Rule& rule);
  Counters& Substituting(uint64_t hash, Size size, Size substitute_size, std::string_view backend,
                         std::string_view method);
  void LeftAlone(uint64_t hash, Size size, std::string_view reason);
  void AddEdges(const EdgeCounts& edges);
  // `complete` says that no page or analysis was outstanding.
  void FrameEnded(bool complete, int coarsening);

  std::string Json(const RuleSet& rules) const;
  // A few lines for a person. None if there was nothing to say.
  std::vector<std::string> Summary(const RuleSet& rules) const;

 private:
  struct Entry {
    Size size;
    Size substitute_size;
    std::string backend;
    std::string method;
    std::string reason;
    Counters counters;
  };

  std::vector<std::string> UnmatchedRules(const RuleSet& rules) const;

  mutable std::mutex mutex_;
  std::map<uint64_t, Entry> textures_;
  std::set<std::string> matched_rules_;
  EdgeCounts edges_;
  int64_t frames_ = 0;
  int64_t incomplete_frames_ = 0;
  int64_t last_incomplete_frame_ = -1;
  int worst_coarsening_ = 0;
};

}  // namespace untile
