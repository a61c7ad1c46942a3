// Stands in for libGL under glretrace. It prints the time of each swap, and ends the program after
// FRAME_LIMIT of them.
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void tick(void) {
  static long frames;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  printf("swap %.3f\n", now.tv_sec * 1e3 + now.tv_nsec / 1e6);
  const char* limit = getenv("FRAME_LIMIT");
  if (limit && ++frames >= atol(limit)) exit(0);
}

void glXSwapBuffers(void* display, unsigned long drawable) {
  ((void (*)(void*, unsigned long))dlsym(RTLD_NEXT, "glXSwapBuffers"))(display, drawable);
  tick();
}

unsigned eglSwapBuffers(void* display, void* surface) {
  const unsigned result =
      ((unsigned (*)(void*, void*))dlsym(RTLD_NEXT, "eglSwapBuffers"))(display, surface);
  tick();
  return result;
}

static void* look_up(const char* getter, const char* name) {
  if (strcmp(name, "glXSwapBuffers") == 0) return (void*)glXSwapBuffers;
  if (strcmp(name, "eglSwapBuffers") == 0) return (void*)eglSwapBuffers;
  return ((void* (*)(const char*))dlsym(RTLD_NEXT, getter))(name);
}

void* glXGetProcAddress(const char* name) { return look_up("glXGetProcAddress", name); }
void* glXGetProcAddressARB(const char* name) { return look_up("glXGetProcAddressARB", name); }
void* eglGetProcAddress(const char* name) { return look_up("eglGetProcAddress", name); }
