// Finds which samplers of a draw have a texture that a rule wants, or that follows one.
#pragma once

#include <list>

#include "interposer/draw/fragment_stage.h"
#include "interposer/draw/slot.h"
#include "interposer/paging/texture_reader.h"

namespace untile {

// A list, since slots point to their leads.
using Slots = std::list<Slot>;

// Starts to identify the bound textures that are new, and sets aside those that no rule wants.
// True if some bound texture has a rule.
bool ExamineBoundTextures(Context& context, TextureReader& reader);

// Tells the statistics why no bound texture is substituted in this draw.
void LeaveBoundTexturesAlone(Context& context, std::string_view reason);

// Leads come before their followers. With `all`, every texture that can be read gets a slot.
Slots FindSlots(Context& context, const FragmentStage& stage, bool all);

}  // namespace untile
