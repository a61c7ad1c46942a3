// The core's own GL calls. They go to the driver, or to a tracer beneath us, never to our hooks.
#pragma once

#include <glad/gl.h>

namespace untile {

inline GLint GetInteger(GLenum name) {
  GLint value = 0;
  glGetIntegerv(name, &value);
  return value;
}

inline GLint ArbFragmentInteger(GLenum name) {
  GLint value = 0;
  glGetProgramivARB(GL_FRAGMENT_PROGRAM_ARB, name, &value);
  return value;
}

}  // namespace untile
