#pragma once

#include <array>

namespace untile {

class Context;

// A change of state that Untile tracks. In a display list it is kept until the list is called.
struct Event {
  void (*handler)(Context& context, unsigned, unsigned, unsigned);
  std::array<unsigned, 3> arguments;

  void Apply(Context& context) const { handler(context, arguments[0], arguments[1], arguments[2]); }
};

}  // namespace untile
