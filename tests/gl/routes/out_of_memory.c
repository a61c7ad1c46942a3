// Preloaded beneath the shim, this stands for a driver that has no room for another texture.
#include <GL/gl.h>
#include <dlfcn.h>

static GLenum error;

void glTexStorage2D(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height) {
  (void)target, (void)levels, (void)format, (void)width, (void)height;
  error = GL_OUT_OF_MEMORY;
}

GLenum glGetError(void) {
  void* (*get)(const char*) = dlsym(RTLD_NEXT, "eglGetProcAddress");
  const GLenum result = error ? error : ((GLenum(*)(void))get("glGetError"))();
  error = GL_NO_ERROR;
  return result;
}
