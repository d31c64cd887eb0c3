"""Write docs/api.md from the docstrings, and add new public names to tests/public_api.txt."""

import enum
import functools
import importlib
import inspect
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
REFERENCE, PROMISED = ROOT / "docs" / "api.md", ROOT / "tests" / "public_api.txt"
MODULES = [
    "hyperwidgets",
    "hyperwidgets.geometry",
    "hyperwidgets.util",
    "hyperwidgets.neighbors",
    "hyperwidgets.filters",
    "hyperwidgets.operators",
    "hyperwidgets.simulate",
    "hyperwidgets.graphics.plot",
    "hyperwidgets.graphics.svg",
    "hyperwidgets.graphics.animation",
]
# Classes that the package hands out, and whose constructors are not for users.
HANDED_OUT = {"Lattice", "FiniteLattice", "Tiling", "CellCollection"}


def signature(thing):
    """The parameters and their defaults; nothing for what is not called."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, enum.Enum | Exception)):
        return ""
    if getattr(thing, "__name__", None) in HANDED_OUT:
        return ""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:
        return ""
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "unknown")]
    return re.sub(r" at 0x\w+", "", str(inspect.Signature(bare)))


def members(cls):
    """(name, member, the class that defines it) for what this package gives a class."""
    found, foreign = {}, set()
    for owner in reversed(cls.__mro__):
        names = {*vars(owner), *getattr(owner, "__dataclass_fields__", ())}
        if owner.__module__.startswith("hyperwidgets"):
            found |= {name: owner for name in names if not name.startswith("_")}
        else:  # another library's signatures change with its version
            foreign |= names - {"close"}
    own = sorted(found.keys() - foreign)
    return [(name, getattr(cls, name, None), found[name]) for name in own]


@functools.cache
def public_names():
    """(module, name, object) for everything in the modules' __all__."""
    return [
        (name, attribute, getattr(module, attribute))
        for name, module in zip(MODULES, map(importlib.import_module, MODULES), strict=True)
        for attribute in module.__all__
        if not inspect.ismodule(getattr(module, attribute))
    ]


def promises():
    """One line for each public name, with its signature."""
    lines = []
    for module, name, thing in public_names():
        lines.append(f"{module}.{name}{signature(thing)}")
        if inspect.isclass(thing):
            lines += [f"{module}.{name}.{n}{signature(member)}" for n, member, _ in members(thing)]
    return lines


def own_doc(thing):
    if hasattr(thing, "help") and isinstance(thing.help, str):  # a widget's trait
        return thing.help
    documented = callable(thing) or isinstance(thing, property | functools.cached_property)
    return (inspect.getdoc(thing) or "") if documented else ""


def entry(title, thing):
    summary, _, details = own_doc(thing).partition("\n\n")
    block = f"\n\n```text\n{details}\n```" if details else ""
    return f"{title}\n\n{summary}{block}".strip()


def reference():
    parts = ["# API reference", "Written from the docstrings by `make api`."]
    last_module, described = None, set()
    classes = {thing for _, _, thing in public_names() if inspect.isclass(thing)}
    for module, name, thing in public_names():
        if module != last_module:
            parts.append(f"## {module}")
        last_module = module
        if inspect.isfunction(thing) or inspect.isclass(thing):
            if thing in described:
                parts.append(f"### `{name}`\n\nThe same as `{thing.__name__}` above.")
                continue
            described.add(thing)
        parts.append(entry(f"### `{name}{signature(thing)}`", thing))
        if inspect.isclass(thing):
            bases = [base for base in thing.__mro__[1:] if base in classes]
            if bases:
                parts.append(f"It also has all of {', '.join(f'`{b.__name__}`' for b in bases)}.")
            parts += [
                entry(f"**`{name}.{member_name}{signature(member)}`**", member)
                for member_name, member, owner in members(thing)
                if not any(issubclass(base, owner) for base in bases)
            ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    REFERENCE.write_text(reference(), encoding="utf-8")
    earlier = PROMISED.read_text(encoding="utf-8").splitlines() if PROMISED.exists() else []
    PROMISED.write_text("\n".join(sorted({*earlier, *promises()})) + "\n", encoding="utf-8")
