#include <GLFW/glfw3.h>

#define GL(name) ((__typeof__(&(name)))glfwGetProcAddress(#name))
#include "tests/gl/routes/picture.h"

static void swap(void) { glfwSwapBuffers(glfwGetCurrentContext()); }

// With any argument, through EGL.
int main(int argc, char** argv) {
  (void)argv;
  if (!glfwInit()) return 1;
  if (argc > 1) glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
  GLFWwindow* window = glfwCreateWindow(kSide, kSide, "", NULL, NULL);
  if (!window) return 1;
  glfwMakeContextCurrent(window);
  draw_picture(swap);
  glfwTerminate();
  return 0;
}
