#include "interposer/gl/compile.h"

namespace untile {

void AttachSource(GLuint program, GLenum type, const std::string& text) {
  const GLuint shader = glCreateShader(type);
  const char* pointer = text.c_str();
  glShaderSource(shader, 1, &pointer, nullptr);
  glCompileShader(shader);
  glAttachShader(program, shader);
  glDeleteShader(shader);
}

std::string LinkError(GLuint program) {
  char log[400] = "";
  GLuint shaders[16];
  GLsizei count = 0;
  glGetAttachedShaders(program, std::size(shaders), &count, shaders);
  glGetProgramInfoLog(program, sizeof log, nullptr, log);
  for (int i = 0; i < count; ++i) {
    GLint compiled = GL_FALSE;
    glGetShaderiv(shaders[i], GL_COMPILE_STATUS, &compiled);
    if (!compiled) glGetShaderInfoLog(shaders[i], sizeof log, nullptr, log);
  }
  const std::string text = log;
  return text.substr(0, text.find('\n'));
}

}  // namespace untile
