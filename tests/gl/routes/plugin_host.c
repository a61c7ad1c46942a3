// Knows nothing of GL, and runs a plug-in that links it, as engines do with their renderers.
#include <dlfcn.h>

int main(int argc, char** argv) {
  void* plugin = argc > 1 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : 0;
  int (*run)(void) = plugin ? dlsym(plugin, "run_plugin") : 0;
  return run ? run() : 1;
}
