// What every route draws. The includer says through GL(name) how a function is reached.
#pragma once

#include <stdio.h>

enum { kSide = 128 };

// Prints whether the picture repeats with the texture's period.
static void draw_picture(void (*swap)(void)) {
  enum { kPeriod = 32, kFrames = 4 };
  static unsigned texels[kPeriod * kPeriod];
  static unsigned pixels[kSide * kSide];
  for (unsigned i = 0; i < kPeriod * kPeriod; ++i)
    texels[i] = i * i * 2654435761u >> 8 | 0xff000000u;
  GL(glBindTexture)(GL_TEXTURE_2D, 1);
  GL(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  GL(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  GL(glTexImage2D)
  (GL_TEXTURE_2D, 0, GL_RGBA, kPeriod, kPeriod, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
  GL(glEnable)(GL_TEXTURE_2D);
  GL(glViewport)(0, 0, kSide, kSide);
  for (int frame = 0; frame < kFrames; ++frame) {
    GL(glBegin)(GL_TRIANGLE_STRIP);
    for (int corner = 0; corner < 4; ++corner) {
      GL(glTexCoord2i)(corner % 2 * kSide / kPeriod, corner / 2 * kSide / kPeriod);
      GL(glVertex2i)(corner % 2 * 2 - 1, corner / 2 * 2 - 1);
    }
    GL(glEnd)();
    GL(glReadPixels)(0, 0, kSide, kSide, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    swap();
  }
  int differing = 0, lit = 0;
  for (int i = 0; i < kSide * (kSide - kPeriod); ++i) {
    differing += pixels[i] != pixels[i + kSide * kPeriod];
    lit += pixels[i] != pixels[i + 1];
  }
  puts(GL(glGetError)() != GL_NO_ERROR ? "error"
       : lit < kSide                   ? "blank"
       : differing                     ? "varied"
                                       : "tiled");
  fflush(stdout);
}
