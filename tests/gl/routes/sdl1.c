#include <GL/gl.h>
#include <SDL.h>

#define GL(name) ((__typeof__(&(name)))SDL_GL_GetProcAddress(#name))
#include "tests/gl/routes/picture.h"

int main(void) {
  if (SDL_Init(SDL_INIT_VIDEO) != 0 || !SDL_SetVideoMode(kSide, kSide, 0, SDL_OPENGL)) return 1;
  draw_picture(SDL_GL_SwapBuffers);
  SDL_Quit();
  return 0;
}
