// dlsym, for programs that look GL up in a handle of their own: SDL, GLFW, libepoxy, glretrace.
#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>
#include <stddef.h>

#include "interposer/loader/loader.h"

UntileDlsym* untile_next_dlsym(void) {
  static const char* const versions[] = {"GLIBC_2.34", "GLIBC_2.2.5", "GLIBC_2.0"};
  static UntileDlsym* cached;
  UntileDlsym* next = __atomic_load_n(&cached, __ATOMIC_ACQUIRE);
  if (next) return next;
  for (size_t i = 0; !next && i < sizeof versions / sizeof *versions; ++i) {
    next = (UntileDlsym*)dlvsym(RTLD_NEXT, "dlsym", versions[i]);
  }
  __atomic_store_n(&cached, next, __ATOMIC_RELEASE);
  return next;
}

static const struct link_map* object_at(const void* address) {
  Dl_info info;
  struct link_map* object = NULL;
  return dladdr1(address, &info, (void**)&object, RTLD_DL_LINKMAP) ? object : NULL;
}

// True of the program itself and of earlier preloads.
static bool precedes_us(const struct link_map* object) {
  for (const struct link_map* at = object_at(untile_entries)->l_prev; at; at = at->l_prev) {
    if (at == object) return true;
  }
  return false;
}

// What `name` is in an object and the libraries that it links.
static void* seen_from(const struct link_map* object, const char* name) {
  void* handle = object && object->l_name[0] ? dlopen(object->l_name, RTLD_LAZY | RTLD_NOLOAD) : 0;
  if (!handle) return NULL;
  void* function = untile_next_dlsym()(handle, name);
  dlclose(handle);
  return function;
}

static void* answer_with_export(void* handle, const char* name) {
  (void)handle;
  dlerror();
  return untile_entries[untile_entry_named(name)].exported;
}

// Our export must not make a function seem to exist. This fails, and sets dlerror as it should.
static void* answer_with_failure(void* handle, const char* name) {
  (void)handle;
  void* volatile nothing = untile_next_dlsym()(RTLD_NEXT, name);  // volatile: no tail call
  return nothing;
}

// Picks the function that dlsym jumps to.
__attribute__((used)) UntileDlsym* untile_route_dlsym(void* handle, const char* name,
                                                      const void* return_address) {
  UntileDlsym* const real = untile_next_dlsym();
  const int entry = untile_entry_named(name);
  if (entry < 0) return real;

  const struct link_map* caller = object_at(return_address);
  void* const in_caller = seen_from(caller, name);
  if (!precedes_us(caller)) {
    // A wrapper beneath us is looking for what lies beneath it.
    if (handle == RTLD_NEXT || (in_caller && object_at(in_caller) == caller)) return real;
  }
  void* found = real(handle, name);
  if (found == untile_entries[entry].exported) {
    found = real(RTLD_NEXT, name);
    if (!found && handle == RTLD_DEFAULT) found = in_caller;
  }
  if (!found) return handle == RTLD_NEXT || real(handle, name) ? answer_with_failure : real;
  // A wrapper above us, which will call us in its turn.
  if (precedes_us(object_at(found))) return real;
  untile_learn(entry, found);
  return answer_with_export;
}

// glibc finds the scope of RTLD_NEXT and RTLD_DEFAULT from the return address, so we must jump to
// it, not call it, and C cannot promise a jump.
__asm__(
    ".text\n"
    ".globl dlsym\n"
    ".type dlsym, @function\n"
    "dlsym:\n"
    ".cfi_startproc\n"
#if defined(__x86_64__)
    "  endbr64\n"
    "  mov (%rsp), %rdx\n"
    "  push %rdi\n"
    "  push %rsi\n"
    "  push %rsi\n"
    ".cfi_adjust_cfa_offset 24\n"
    "  call untile_route_dlsym\n"
    "  pop %rsi\n"
    "  pop %rsi\n"
    "  pop %rdi\n"
    ".cfi_adjust_cfa_offset -24\n"
    "  jmp *%rax\n"
#elif defined(__i386__)
    "  endbr32\n"
    "  pushl (%esp)\n"
    "  pushl 12(%esp)\n"
    "  pushl 12(%esp)\n"
    ".cfi_adjust_cfa_offset 12\n"
    "  call untile_route_dlsym\n"
    "  add $12, %esp\n"
    ".cfi_adjust_cfa_offset -12\n"
    "  jmp *%eax\n"
#else
#error "dlsym needs a tail jump for this processor"
#endif
    ".cfi_endproc\n"
    ".size dlsym, . - dlsym\n");
