#include <GL/glut.h>

#define GL(name) name
#include "tests/gl/routes/picture.h"

int main(int argc, char** argv) {
  glutInit(&argc, argv);
  glutInitDisplayMode(GLUT_RGBA | GLUT_DOUBLE);
  glutInitWindowSize(kSide, kSide);
  glutCreateWindow("");
  draw_picture(glutSwapBuffers);
  return 0;
}
