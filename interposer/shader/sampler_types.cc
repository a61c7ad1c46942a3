#include "interposer/shader/sampler_types.h"

namespace untile {

bool SamplerTypes::Carries(const std::string& type) const {
  return type == "sampler2D" || type == "sampler2DArray" || structs_.contains(type);
}

std::string SamplerTypes::FieldType(const std::string& type, const std::string& field) const {
  const auto fields = structs_.find(type);
  if (fields == structs_.end()) return "";
  const auto found = fields->second.find(field);
  return found == fields->second.end() ? "" : found->second;
}

TypedNames SamplerTypes::Declare(TokenSpan declaration, int depth) {
  constexpr int kMaxDepth = 16;
  TypedNames names;
  std::string type;
  for (size_t i = 0; i < declaration.size() && depth < kMaxDepth; ++i) {
    const std::string& token = declaration[i];
    if (token == "(" || token == "[") {
      i = Closing(declaration, i);
    } else if (token == "{") {
      const size_t end = Closing(declaration, i);
      TypedNames fields = Declare(declaration.subspan(i + 1, end - i - 1), depth + 1);
      type = fields.empty() || i == 0 ? "" : declaration[i - 1];
      if (!type.empty()) structs_[type] = std::move(fields);
      i = end;
    } else if (token == ";") {
      type.clear();
    } else if (type.empty()) {
      if (Carries(token)) type = token;
    } else if (IsWord(token)) {
      names[token] = type;
    }
  }
  return names;
}

}  // namespace untile
