// Reads key combinations from the X server, over a connection of its own. It uses xcb because
// Xlib's error handlers are global, and belong to the game.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

namespace untile {

class Keyboard {
 public:
  // Null without an X server or its libraries.
  static std::unique_ptr<Keyboard> Open();
  virtual ~Keyboard() = default;

  // Takes in the state of the keys.
  virtual void Poll() = 0;
  // Whether the last poll found a combination such as "ctrl+F9" newly complete.
  virtual bool Pressed(const std::string& combination) = 0;
  // Whether keys go to the window, to one around it, or to whatever the pointer is on.
  virtual bool HasFocus(uint32_t window) = 0;
};

}  // namespace untile
