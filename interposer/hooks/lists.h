// Hooks on display lists. state/display_lists.h says how they are kept.
#pragma once

#include "absl/functional/function_ref.h"
#include "interposer/draw/draw.h"
#include "interposer/state/context.h"

namespace untile {

void NewList(GLuint name, GLenum mode);
void EndList();
void CallList(GLuint name);
void CallLists(GLsizei count, GLenum type, const void* names);
void DeleteLists(GLuint first, GLsizei count);
GLboolean IsList(GLuint name, absl::FunctionRef<GLboolean()> call);

// Puts the draw in segments of its own. Sets `drawn` as soon as the driver has had any of it.
void CompileDraw(Context& context, Draw& draw, bool& drawn);

}  // namespace untile
