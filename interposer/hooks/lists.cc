#include "interposer/hooks/lists.h"

#include <algorithm>
#include <cstring>

#include "interposer/hooks/current.h"
#include "interposer/hooks/draws.h"
#include "interposer/hooks/notifications.h"

namespace untile {
namespace {

class SegmentDraw : public Draw {
 public:
  explicit SegmentDraw(const ListSegment& segment) : segment_(segment) {}

  void Submit() override { glCallList(segment_.list); }
  bool ReadMesh(const MeshSource& source, Mesh& mesh) override {
    if (source != MeshSource() || segment_.mesh.runs.empty()) return false;
    mesh = segment_.mesh;
    return true;
  }
  bool immediate() const override { return true; }

 private:
  const ListSegment& segment_;
};

void RunList(GLuint name, int depth);

void RunLists(std::span<const GLuint> names, bool adds_list_base, int depth) {
  // Within a primitive, the base cannot be asked for.
  if (adds_list_base && current->context.inside_begin)
    return glCallLists(names.size(), GL_UNSIGNED_INT, names.data());
  const GLuint base = adds_list_base ? GetInteger(GL_LIST_BASE) : 0;
  for (const GLuint name : names) RunList(base + name, depth);
}

void RunList(GLuint name, int depth) {
  constexpr int kMaxNesting = 64;  // GL_MAX_LIST_NESTING
  if (depth >= kMaxNesting) return;
  std::shared_ptr<const DisplayList> list;
  bool ours = false;
  WithContext([&](Context& context) {
    list = context.group().lists.Find(name);
    ours = !list && context.group().lists.IsPrivate(name);
  });
  if (!list && !ours) glCallList(name);
  if (!list) return;
  for (const ListSegment& segment : list->segments) {
    if (segment.draws) {
      SegmentDraw draw(segment);
      Dispatch(draw);
    } else if (segment.list != 0) {
      glCallList(segment.list);
    }
    for (const Event& event : segment.events)
      WithContext([&](Context& context) { event.Apply(context); });
    RunLists(segment.calls, segment.adds_list_base, depth + 1);
  }
}

// False if the driver should have the call as it is.
bool Call(std::span<const GLuint> names, bool adds_list_base) {
  Context& context = current->context;
  if (!context.compiler) return RunLists(names, adds_list_base, 0), true;
  if (context.inside_begin) return false;
  context.compiler->EndSegment();
  if (context.compiler->executes()) {
    ListCompiler suspended = std::move(*context.compiler);
    context.compiler.reset();
    RunLists(names, adds_list_base, 0);
    context.compiler.emplace(std::move(suspended));
  }
  WithContext([&](Context&) {
    context.compiler->AddCalls({names.begin(), names.end()}, adds_list_base);
    context.compiler->BeginSegment();
  });
  return true;
}

template <typename T>
GLuint NameAs(const uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<GLint>(value);
}

// Empty if the type is not valid.
std::vector<GLuint> DecodeNames(GLsizei count, GLenum type, const uint8_t* bytes) {
  constexpr int kSizes[] = {1, 1, 2, 2, 4, 4, 4, 2, 3, 4};  // from GL_BYTE to GL_4_BYTES
  constexpr GLuint (*kReaders[])(const uint8_t*) = {
      NameAs<int8_t>,  NameAs<uint8_t>,  NameAs<int16_t>, NameAs<uint16_t>,
      NameAs<int32_t>, NameAs<uint32_t>, NameAs<float>};
  std::vector<GLuint> names;
  if (type < GL_BYTE || type > GL_4_BYTES || bytes == nullptr) return names;
  const int size = kSizes[type - GL_BYTE];
  for (GLsizei i = 0; i < count; ++i, bytes += size) {
    GLuint name = type <= GL_FLOAT ? kReaders[type - GL_BYTE](bytes) : 0;
    for (int b = 0; type > GL_FLOAT && b < size; ++b) name = name << 8 | bytes[b];
    names.push_back(name);
  }
  return names;
}

bool SharesCorner(const Mesh& mesh, const Run& a, const Run& b) {
  constexpr int kReach = 8;
  const auto corners = mesh.corners.begin();
  const auto same = [](const Corner& p, const Corner& q) {
    return p.x == q.x && p.y == q.y && p.z == q.z && p.s == q.s && p.t == q.t;
  };
  return std::find_first_of(corners + std::max(a.begin, a.end - kReach), corners + a.end,
                            corners + b.begin, corners + std::min(b.end, b.begin + kReach),
                            same) != corners + a.end;
}

// The runs from `first` up to `end`, as a mesh of their own.
Mesh Part(const Mesh& mesh, size_t first, size_t end) {
  Mesh part;
  const int begin = mesh.runs[first].begin, last = mesh.runs[end - 1].end;
  part.corners.assign(mesh.corners.begin() + begin, mesh.corners.begin() + last);
  if (!mesh.indices.empty())
    part.indices.assign(mesh.indices.begin() + begin, mesh.indices.begin() + last);
  for (size_t i = first; i < end; ++i) {
    part.runs.push_back(
        {mesh.runs[i].topology, mesh.runs[i].begin - begin, mesh.runs[i].end - begin});
  }
  return part;
}

}  // namespace

void CompileDraw(Context& context, Draw& draw, bool& drawn) {
  constexpr size_t kMaxParts = 1024;
  ListCompiler& compiler = *context.compiler;
  if (!compiler.may_split()) return;
  compiler.EndSegment();
  Mesh mesh;
  {
    const OwnErrors own(context.errors);
    if (!draw.ReadMesh({}, mesh)) mesh.Clear();
  }
  // A segment can have only one place in a substitute, so faces that come apart get one each.
  FindPieces(mesh);
  std::vector<size_t> starts;
  for (size_t i = 0; i < mesh.runs.size(); ++i) {
    if (i == 0 || !SharesCorner(mesh, mesh.runs[i - 1], mesh.runs[i])) starts.push_back(i);
  }
  drawn = true;
  if (starts.size() < 2 || starts.size() > kMaxParts) {
    compiler.BeginSegment();
    draw.Submit();
    compiler.SetDraw(starts.size() == 1 ? Part(mesh, 0, mesh.runs.size()) : Mesh());
    compiler.EndSegment();
  } else {
    starts.push_back(mesh.runs.size());
    for (size_t part = 0; part + 1 < starts.size(); ++part) {
      compiler.BeginSegment();
      for (size_t i = starts[part]; i < starts[part + 1]; ++i)
        draw.SubmitRun(mesh.runs[i], i + 1 == mesh.runs.size());
      compiler.SetDraw(Part(mesh, starts[part], starts[part + 1]));
      compiler.EndSegment();
    }
  }
  compiler.BeginSegment();
}

void NewList(GLuint name, GLenum mode) {
  StopRecording();
  bool begun = false;
  WithContext([&](Context& context) {
    if (name == 0 || (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE) || context.compiler ||
        context.inside_begin || !context.features().fixed_function) {
      return;
    }
    context.compiler.emplace(context.group().lists, name, mode);
    begun = true;
  });
  if (!begun) glNewList(name, mode);
}

void EndList() {
  StopRecording();
  if (current == nullptr || !current->context.compiler) return glEndList();
  WithContext([](Context& context) {
    // A list may end within a primitive, which is an error only if it is being executed.
    if (context.compiler->executes() && context.inside_begin) return glEndList();
    if (std::exchange(context.inside_begin, false)) {
      context.compiler->segment().events.push_back({PrimitiveToggled, {true}});
    }
    ListCompiler compiler = std::move(*context.compiler);
    context.compiler.reset();
    compiler.Finish();
  });
}

void CallList(GLuint name) {
  StopRecording();
  if (current == nullptr || !Call({&name, 1}, false)) glCallList(name);
}

void CallLists(GLsizei count, GLenum type, const void* names) {
  StopRecording();
  std::vector<GLuint> decoded;
  WithContext(
      [&](Context&) { decoded = DecodeNames(count, type, static_cast<const uint8_t*>(names)); });
  if (decoded.empty() || !Call(decoded, true)) glCallLists(count, type, names);
}

void DeleteLists(GLuint first, GLsizei count) {
  if (current == nullptr || count <= 0 || current->context.inside_begin)
    return glDeleteLists(first, count);
  WithContext([&](Context& context) { context.group().lists.Delete(first, count); });
}

GLboolean IsList(GLuint name, absl::FunctionRef<GLboolean()> call) {
  bool hidden = false;
  WithContext([&](Context& context) {
    hidden = context.group().lists.IsPrivate(name) && !context.group().lists.Find(name);
  });
  return hidden ? GL_FALSE : call();
}

}  // namespace untile
