#include "interposer/runtime/keyboard.h"

#include <dlfcn.h>
#include <xcb/xcb.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <map>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "interposer/runtime/log.h"

namespace untile {
namespace {

// Looked up at run time, so that the core loads where there is no X.
#define UNTILE_XCB(function) reinterpret_cast<decltype(&(function))>(dlsym(xcb_, #function))

template <typename T>
std::unique_ptr<T, void (*)(void*)> Owned(T* reply) {
  return {reply, std::free};
}

class XcbKeyboard : public Keyboard {
 public:
  XcbKeyboard(void* xcb, void* xlib)
      : xcb_(xcb),
        to_keysym_(reinterpret_cast<ToKeysym>(dlsym(xlib, "XStringToKeysym"))),
        connection_(UNTILE_XCB(xcb_connect)(nullptr, nullptr)) {}
  ~XcbKeyboard() override { UNTILE_XCB(xcb_disconnect)(connection_); }

  bool connected() const { return UNTILE_XCB(xcb_connection_has_error)(connection_) == 0; }

  void Poll() override {
    before_ = keys_;
    const auto reply = Owned(query_reply_(connection_, query_(connection_), nullptr));
    if (reply) std::memcpy(keys_.data(), reply->keys, keys_.size());
  }

  bool Pressed(const std::string& combination) override {
    return keys_ != before_ && !combination.empty() && Holds(keys_, combination) &&
           !Holds(before_, combination);
  }

  bool HasFocus(uint32_t window) override {
    const auto focus = Owned(UNTILE_XCB(xcb_get_input_focus_reply)(
        connection_, UNTILE_XCB(xcb_get_input_focus)(connection_), nullptr));
    if (!focus) return false;
    if (focus->focus == XCB_INPUT_FOCUS_POINTER_ROOT) return true;
    for (uint32_t at = window; at != focus->focus;) {
      const auto tree = Owned(UNTILE_XCB(xcb_query_tree_reply)(
          connection_, UNTILE_XCB(xcb_query_tree)(connection_, at), nullptr));
      if (!tree) return at == window;  // an EGL surface or a GLXWindow, which X cannot place
      if (tree->parent == XCB_NONE) return false;
      at = tree->parent;
    }
    return true;
  }

 private:
  using ToKeysym = unsigned long (*)(const char*);
  using Keys = std::array<uint8_t, 32>;

  bool Holds(const Keys& keys, const std::string& combination) {
    for (const absl::string_view name : absl::StrSplit(combination, '+')) {
      bool down = false;
      for (const int code : CodesOf(std::string(name))) down |= keys[code / 8] >> code % 8 & 1;
      if (!down) return false;
    }
    return true;
  }

  const std::vector<int>& CodesOf(const std::string& name) {
    const auto [known, is_new] = codes_.try_emplace(name);
    if (!is_new) return known->second;
    std::vector<std::string> spellings = {name, absl::AsciiStrToUpper(name)};
    for (const auto& [modifier, key] : {std::pair{"ctrl", "Control"},
                                        {"control", "Control"},
                                        {"shift", "Shift"},
                                        {"alt", "Alt"},
                                        {"super", "Super"}}) {
      if (absl::AsciiStrToLower(name) == modifier) {
        spellings = {key + std::string("_L"), key + std::string("_R")};
      }
    }
    const xcb_setup_t* setup = UNTILE_XCB(xcb_get_setup)(connection_);
    const int first = setup->min_keycode, count = setup->max_keycode - first + 1;
    const auto map = Owned(UNTILE_XCB(xcb_get_keyboard_mapping_reply)(
        connection_, UNTILE_XCB(xcb_get_keyboard_mapping)(connection_, first, count), nullptr));
    if (!map) return known->second;
    const xcb_keysym_t* symbols = UNTILE_XCB(xcb_get_keyboard_mapping_keysyms)(map.get());
    for (const std::string& spelling : spellings) {
      const unsigned long symbol = to_keysym_(spelling.c_str());
      for (int i = 0; symbol != 0 && i < count * map->keysyms_per_keycode; ++i) {
        if (symbols[i] == symbol) known->second.push_back(first + i / map->keysyms_per_keycode);
      }
    }
    if (known->second.empty()) LogOnce(LogLevel::kWarning, "this keyboard has no key " + name);
    return known->second;
  }

  void* xcb_;
  ToKeysym to_keysym_;
  xcb_connection_t* connection_;
  decltype(&xcb_query_keymap) query_ = UNTILE_XCB(xcb_query_keymap);
  decltype(&xcb_query_keymap_reply) query_reply_ = UNTILE_XCB(xcb_query_keymap_reply);
  Keys keys_ = {};
  Keys before_ = {};
  std::map<std::string, std::vector<int>> codes_;
};

}  // namespace

std::unique_ptr<Keyboard> Keyboard::Open() {
  void* xcb = dlopen("libxcb.so.1", RTLD_LAZY | RTLD_NOLOAD);
  void* xlib = dlopen("libX11.so.6", RTLD_LAZY | RTLD_NOLOAD);
  if (xcb == nullptr || xlib == nullptr) return nullptr;
  auto keyboard = std::make_unique<XcbKeyboard>(xcb, xlib);
  if (!keyboard->connected()) return nullptr;
  return keyboard;
}

}  // namespace untile
