// MangoHud reaches libGL behind the back of every later preload, which then sees no context and no
// swap. The other way round, both work. So where it comes first, the process starts over, before
// its main has run, with the two exchanged.
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

__attribute__((constructor)) static void get_ahead_of_mangohud(int argc, char** argv) {
  const char* preload = getenv("LD_PRELOAD");
  const char* mangohud = preload ? strstr(preload, "libMangoHud") : NULL;
  Dl_info self;
  if (!mangohud || argc < 1 || !dladdr((void*)get_ahead_of_mangohud, &self)) return;
  const char* name = strrchr(self.dli_fname, '/');
  const char* ours = strstr(preload, name ? name + 1 : self.dli_fname);
  if (!ours || ours < mangohud) return;

  // As it was written, for it may hold $PLATFORM. A library that is named twice is loaded once.
  while (ours > preload && !strchr(": ", ours[-1])) --ours;
  char program[PATH_MAX] = "";
  char* reordered = NULL;
  if (readlink("/proc/self/exe", program, sizeof program - 1) > 0 &&
      asprintf(&reordered, "%.*s:%s", (int)strcspn(ours, ": "), ours, preload) > 0 &&
      setenv("LD_PRELOAD", reordered, 1) == 0) {
    execv(program, argv);
  }
  free(reordered);
}
