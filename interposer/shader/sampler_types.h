// Which types, variables and parameters of a shader carry a 2D sampler.
#pragma once

#include <string>

#include "absl/container/flat_hash_map.h"
#include "interposer/shader/tokens.h"

namespace untile {

// Names and their types, with array sizes dropped.
using TypedNames = absl::flat_hash_map<std::string, std::string>;

class SamplerTypes {
 public:
  bool Carries(const std::string& type) const;
  // Empty unless the field carries a sampler.
  std::string FieldType(const std::string& type, const std::string& field) const;

  // The carriers that one statement or parameter declares. Learns any struct that it defines.
  TypedNames Declare(TokenSpan declaration, int depth = 0);

 private:
  absl::flat_hash_map<std::string, TypedNames> structs_;
};

}  // namespace untile
