// What a context can do.
#pragma once

#include <set>
#include <string>

namespace untile {

struct Features {
  // Of the current context.
  static Features Query();

  bool Has(const std::string& extension) const { return extensions.contains(extension); }
  // Whether it is desktop GL of version `desktop` or later, or ES of version `embedded` or later.
  bool Since(int desktop, int embedded) const { return version >= (es ? embedded : desktop); }

  int version = 0;  // 21 for 2.1
  bool es = false;
  bool fixed_function = false;
  std::set<std::string> extensions;

  bool usable = false;  // has shaders, and can say how large its textures are
  bool paging = false;  // fragment shaders can write to buffers
  bool samplers = false;
  bool anisotropy = false;
  bool rectangles = false;
  bool swizzle = false;
  bool srgb_decode = false;
  bool texture_views = false;
  bool parallel_compile = false;
  bool arb_programs = false;
  bool vendor_fragment_stages[2] = {};  // ATI's fragment shaders, NVIDIA's register combiners

  int texture_units = 0;
  int fixed_units = 0;
  int storage_bindings = 0;
  int draw_buffers = 1;
};

}  // namespace untile
