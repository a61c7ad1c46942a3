#include <GL/gl.h>
#include <SDL.h>

#define GL(name) ((__typeof__(&(name)))SDL_GL_GetProcAddress(#name))
#include "tests/gl/routes/picture.h"

static void swap(void) { SDL_GL_SwapWindow(SDL_GL_GetCurrentWindow()); }

// Twice, as after a video restart.
int main(void) {
  for (int round = 0; round < 2; ++round) {
    if (SDL_Init(SDL_INIT_VIDEO) != 0) return 1;
    SDL_Window* window = SDL_CreateWindow("", 0, 0, kSide, kSide, SDL_WINDOW_OPENGL);
    SDL_GLContext context = window ? SDL_GL_CreateContext(window) : NULL;
    if (!context) return 1;
    draw_picture(swap);
    SDL_GL_DeleteContext(context);
    SDL_Quit();
  }
  return 0;
}
