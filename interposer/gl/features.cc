#include "interposer/gl/features.h"

#include <cstdio>
#include <cstring>

#include "absl/strings/str_split.h"
#include "interposer/gl/gl.h"

namespace untile {
namespace {

const char* AsText(const GLubyte* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

}  // namespace

Features Features::Query() {
  Features f;
  const char* text = AsText(glGetString(GL_VERSION));
  int major = 0, minor = 0;
  std::sscanf(text + std::strcspn(text, "0123456789"), "%d.%d", &major, &minor);
  f.version = major * 10 + minor;
  f.es = std::string_view(text).starts_with("OpenGL ES");
  f.usable = f.Since(21, 31);
  if (!f.usable) return f;

  if (f.version >= 30) {
    for (int i = GetInteger(GL_NUM_EXTENSIONS); i-- > 0;) {
      f.extensions.insert(AsText(glGetStringi(GL_EXTENSIONS, i)));
    }
    f.draw_buffers = GetInteger(GL_MAX_DRAW_BUFFERS);
  } else {
    f.extensions = absl::StrSplit(AsText(glGetString(GL_EXTENSIONS)), ' ');
  }
  if (f.es) {
    f.fixed_function = false;
  } else if (f.version >= 32) {
    f.fixed_function = GetInteger(GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_COMPATIBILITY_PROFILE_BIT;
  } else if (f.version == 31) {
    f.fixed_function = f.Has("GL_ARB_compatibility");
  } else {
    f.fixed_function = true;
  }
  if (!f.es && f.version >= 30 &&
      (GetInteger(GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT)) {
    f.fixed_function = false;
  }

  f.paging = f.Since(43, 31) && GetInteger(GL_MAX_FRAGMENT_SHADER_STORAGE_BLOCKS) > 0;
  f.samplers = f.Since(33, 30) || f.Has("GL_ARB_sampler_objects");
  f.anisotropy = f.Has("GL_EXT_texture_filter_anisotropic") || f.Since(46, 99);
  f.rectangles = f.Has("GL_ARB_texture_rectangle");
  f.swizzle = f.Since(33, 30) || f.Has("GL_EXT_texture_swizzle");
  f.srgb_decode = f.Has("GL_EXT_texture_sRGB_decode");
  f.texture_views = f.Since(43, 99);
  f.parallel_compile = f.Has("GL_KHR_parallel_shader_compile");
  f.arb_programs = f.fixed_function && f.Has("GL_ARB_fragment_program");
  f.vendor_fragment_stages[0] = f.fixed_function && f.Has("GL_ATI_fragment_shader");
  f.vendor_fragment_stages[1] = f.fixed_function && f.Has("GL_NV_register_combiners");
  f.texture_units = GetInteger(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
  if (f.fixed_function) f.fixed_units = GetInteger(GL_MAX_TEXTURE_UNITS);
  if (f.paging) f.storage_bindings = GetInteger(GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS);
  return f;
}

}  // namespace untile
