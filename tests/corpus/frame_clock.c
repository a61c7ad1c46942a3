// Preloaded into glretrace, last. It prints the time of each swap, and ends the program after
// FRAME_LIMIT of them.
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void* real_dlsym(void* handle, const char* name) {
  return ((void* (*)(void*, const char*))dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34"))(handle, name);
}

static void tick(void) {
  static long frames;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  printf("swap %.3f\n", now.tv_sec * 1e3 + now.tv_nsec / 1e6);
  const char* limit = getenv("FRAME_LIMIT");
  if (limit && ++frames >= atol(limit)) exit(0);
}

void glXSwapBuffers(void* display, unsigned long drawable) {
  void (*next)(void*, unsigned long) = real_dlsym(RTLD_NEXT, "glXSwapBuffers");
  next(display, drawable);
  tick();
}

unsigned eglSwapBuffers(void* display, void* surface) {
  unsigned (*next)(void*, void*) = real_dlsym(RTLD_NEXT, "eglSwapBuffers");
  const unsigned result = next(display, surface);
  tick();
  return result;
}

void* dlsym(void* handle, const char* name) {
  if (strcmp(name, "glXSwapBuffers") == 0) return (void*)glXSwapBuffers;
  if (strcmp(name, "eglSwapBuffers") == 0) return (void*)eglSwapBuffers;
  return real_dlsym(handle, name);
}
