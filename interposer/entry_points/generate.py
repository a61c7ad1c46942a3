"""generate.py HOOKS.toml FOLDER: writes the loader's exports and the core's hooks."""

import pathlib
import re
import sys
import tomllib
from typing import Any

from registry import C_TYPES, Function, read_functions

Hook = dict[str, Any]
SUFFIX = "(ARB|EXT|OES|KHR)?"


def export(index: int, function: Function, hook: Hook) -> str:
    name, result = function.name, function.result.c_type
    keyword = "" if result == "void" else "return "
    if "loader" in hook:
        body = f"return {hook['loader']}({index}, (const char*){function.arguments});"
    else:
        target = f"(({function.pointer_type})untile_target({index}))"
        body = f"{keyword}{target}({function.arguments});"
    return f"UNTILE_EXPORT {result} {name}({function.declarations}) {{ {body} }}"


def observation(function: Function) -> str:
    """Tells the recorder what a position or a texture coordinate was."""
    if function.name.startswith("glArrayElement"):
        return "recorder->Element(a0);"
    match = re.fullmatch(
        r"gl(Vertex|TexCoord|MultiTexCoord|VertexAttrib)([1-4])[sifd](v?)(ARB)?", function.name
    )
    if not match:
        return ""
    kind, count, vector = match[1], min(int(match[2]), 3), match[3]
    first = int(kind in ("MultiTexCoord", "VertexAttrib"))
    values = [f"a{first}[{i}]" if vector else f"a{first + i}" for i in range(count)]
    index = "a0, " if first else ""
    return f"recorder->{kind}({index}{', '.join(values + ['0'] * (3 - count))});"


def recording(index: int, function: Function) -> str:
    """Stores the call with the recorder, or has it give up where the call cannot be stored."""
    if "Restart" in function.name:
        return "recorder->Release();"
    scalars, replayed, vector = [], [], "nullptr, 0"
    for i, parameter in enumerate(function.parameters):
        if "64" in parameter.base:
            return "recorder->Release();"
        if parameter.depth == 0:
            scalars.append(f"static_cast<double>(a{i})")
            replayed.append(f"static_cast<{parameter.c_type}>(c.scalars[{i}])")
            continue
        count = "MaterialSize(a1)" if "Material" in function.name else parameter.length
        if not (count.isdigit() or "Material" in function.name):
            return "recorder->Release();"
        vector = f"a{i}, {count} * sizeof({C_TYPES[parameter.base]})"
        replayed.append(f"reinterpret_cast<{parameter.c_type}>(c.vector)")
    replay = f"[]([[maybe_unused]] const Recorder::Command& c) {{ {driver(index, function)}"
    replay += f"({', '.join(replayed)}); }}"
    add = f"recorder->Add({replay}, {{{', '.join(scalars)}}}, {vector})"
    return f"if ({add}) {{ {observation(function)} return; }}"


def driver(index: int, function: Function) -> str:
    return f"reinterpret_cast<{function.pointer_type}>(Next({index}))"


def body(index: int, function: Function, hook: Hook) -> list[str]:
    call = f"next({function.arguments})"
    lines = [f"[[maybe_unused]] const auto next = {driver(index, function)};"]
    if "replace" in hook:
        lines.append(f"[[maybe_unused]] const auto call = [&] {{ return {call}; }};")
        return lines + [f"return {hook['replace']};"]
    if "claim" in hook:
        lines.append(f"Claim(Kind::{hook['claim'][0]}, {hook['claim'][1]});")
    if hook.get("vertex"):
        lines.append(f"if (Recorder* recorder = Recording()) {{ {recording(index, function)} }}")
    if "notify" not in hook:
        return lines + [f"return {call};"]
    handler, arguments = hook["notify"].rstrip(")").split("(", 1)
    numbers = ", ".join(f"static_cast<GLuint>({a})" for a in arguments.split(", ") if a)
    listed = "true" if hook.get("listed") else "false"
    notify = f"Notify({{{handler}, {{{numbers}}}}}, {listed});"
    if function.result.c_type == "void":
        return lines + [f"{call};", notify]
    return lines + [f"const auto result = {call};", notify, "return result;"]


def main(description: pathlib.Path, folder: pathlib.Path) -> None:
    hooks = tomllib.loads(description.read_text())["hooks"]
    patterns = [re.compile(f"({hook['names']}){SUFFIX}") for hook in hooks]
    entries = []
    for function in read_functions():
        matching = [h for h, pattern in zip(hooks, patterns) if pattern.fullmatch(function.name)]
        if matching:
            entries.append((function, matching[0]))
    for hook in hooks:
        if not any(hook is used for _, used in entries):
            raise SystemExit(f"{description}: no function is called {hook['names']}")

    exports = [export(i, function, hook) for i, (function, hook) in enumerate(entries)]
    names = [f'{{"{function.name}", (void*){function.name}}},' for function, _ in entries]
    definitions, table = [], []
    for i, (function, hook) in enumerate(entries):
        if "loader" in hook:
            table.append("nullptr,")
            continue
        head = f"{function.result.c_type} Hook_{function.name}({function.declarations})"
        definitions.append("\n  ".join([head + " {"] + body(i, function, hook)) + "\n}")
        table.append(f"reinterpret_cast<void*>(Hook_{function.name}),")

    folder.mkdir(parents=True, exist_ok=True)
    parts = {"exports": exports, "names": names, "hooks": definitions, "hook_table": table}
    for name, lines in parts.items():
        (folder / f"{name}.inc").write_text("\n".join(lines) + "\n")
    (folder / "count.h").write_text(f"#pragma once\n#define UNTILE_ENTRY_COUNT {len(entries)}\n")


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[2]))
