// What the loader and the core know of each other. Both come from one build.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

struct UntileLoader {
  // The function behind an entry point: the driver's, or that of the next preloaded library.
  void* (*next)(int entry);
  // The same for any GL, GLX or EGL function. Null if there is none.
  void* (*find)(const char* name);
  // The working folder at start. Many games leave it before they draw.
  const char* folder;
};

// The core's one export. It returns a hook or null for each entry point, or null to stay out.
typedef void* const* UntileAttach(const struct UntileLoader* loader, int entry_count);

#ifdef __cplusplus
}
#endif
