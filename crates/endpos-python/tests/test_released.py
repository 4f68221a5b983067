"""The package still has the names and signatures of its releases.

`released.jsonl` only ever grows, by hand. Run as a program, this file prints the lines that the
record lacks. docs/releases.md has the rules.
"""

import inspect
import json
import re
from inspect import Parameter
from pathlib import Path

import pytest

import endpos
import endpos.distributed
import endpos.drafting

RECORD = Path(__file__).with_name("released.jsonl")

POSITIONAL = ("positional_only", "positional_or_keyword")
VARIADIC = ("var_positional", "var_keyword")

# Python calls these for operators, statements and built-in functions.
PROTOCOL = re.compile(
    "__(bool|call|contains|copy|deepcopy|delitem|enter|eq|exit|getitem|hash|iter|len|lt|next"
    "|reversed|setitem)__"
)


def parameters(function, *, is_method=False):
    """Each as its name, its kind and, if it has one, its default."""
    listed = list(inspect.signature(function).parameters.values())[1 if is_method else 0 :]
    return [
        [each.name, each.kind.name.lower()]
        + ([] if each.default is Parameter.empty else [repr(each.default)])
        for each in listed
    ]


def is_ours(value):
    return value.__module__.partition(".")[0] == "endpos"


def describe_member(owner, name):
    member = inspect.getattr_static(owner, name)
    if isinstance(member, classmethod | staticmethod):
        return {"kind": "class method", "parameters": parameters(getattr(owner, name))}
    if inspect.isfunction(member):
        return {"kind": "method", "parameters": parameters(member, is_method=True)}
    # A reader cannot tell a property from a field, so one may become the other.
    if isinstance(member, property) and member.fset:
        return {"kind": "attribute", "can": ["set"]}
    return {"kind": "attribute"}


def describe_class(path, cls, public_classes):
    bases = [base for base in cls.__mro__[1:-1] if base in public_classes or not is_ours(base)]
    names = [base.__name__ for base in bases if base.__module__ not in ("abc", "typing")]
    entry = {"kind": "class", "bases": names}
    if issubclass(cls, tuple):
        entry["tuple"] = list(cls._fields)
    if inspect.isfunction(cls.__init__) or inspect.isfunction(cls.__new__):
        entry["parameters"] = parameters(cls)
    yield path, entry

    ours = [base for base in cls.__mro__ if is_ours(base)]
    members = {name for base in ours for name in vars(base) if getattr(cls, name, 0) is not None}
    fields = {name for base in ours for name in inspect.get_annotations(base)}
    for name in sorted(members | fields):
        if PROTOCOL.fullmatch(name):
            # Their arguments are passed by Python, so the parameters' names do not matter.
            yield f"{path}.{name}", {"kind": "protocol"}
        elif not name.startswith("_"):
            is_member = name in members
            yield (
                f"{path}.{name}",
                describe_member(cls, name) if is_member else {"kind": "attribute"},
            )


def surface():
    """Every public name, with what a caller can rely on."""
    public = {}
    for module in (endpos, endpos.distributed):
        for name, value in sorted(vars(module).items()):
            if name == "__version__" or not (name.startswith("_") or inspect.ismodule(value)):
                public[f"{module.__name__}.{name}"] = value, name in module.__all__
    # This one is no package, so its other names are its imports.
    for name in endpos.drafting.__all__:
        public[f"endpos.drafting.{name}"] = getattr(endpos.drafting, name), True
    classes = [value for value, _ in public.values() if inspect.isclass(value)]
    found = {}
    for path, (value, is_in_all) in public.items():
        if inspect.isclass(value):
            found.update(describe_class(path, value, classes))
        elif callable(value):
            found[path] = {"kind": "function", "parameters": parameters(value)}
        else:
            found[path] = {"kind": type(value).__name__}
        if is_in_all:
            found[path]["can"] = ["import *"]
    return found


def parameter_breaks(old, new):
    places = {name: place for place, (name, *_) in enumerate(new)}
    for place, (name, kind, *default) in enumerate(old):
        if name not in places:
            yield f"lost the parameter {name}"
            continue
        _, new_kind, *new_default = new[places[name]]
        if new_kind != kind and (kind in VARIADIC or new_kind != "positional_or_keyword"):
            yield f"{name} was {kind} and is {new_kind}"
        elif kind in (*POSITIONAL, "var_positional") and places[name] != place:
            yield f"{name} has moved"
        if default and new_default != default:
            yield f"{name} no longer defaults to {default[0]}"
    known = {name for name, *_ in old}
    for name, kind, *default in new:
        if name not in known and not default and kind not in VARIADIC:
            yield f"needs the new parameter {name}"


def breaks(old, new):
    """The ways in which a program that relies on the old entry could fail with the new."""
    if new is None:
        return ["is gone"]
    # Even a new last field of a tuple would break unpacking.
    found = [
        f"its {key} was {old[key]} and is {new.get(key)}"
        for key in ("kind", "tuple")
        if key in old and old[key] != new.get(key)
    ]
    for key in ("bases", "can"):
        found += [f"lost {each}" for each in old.get(key, []) if each not in new.get(key, [])]
    if "parameters" in old:
        found += parameter_breaks(old["parameters"], new.get("parameters", []))
    return found


def released():
    """Pairs of a name and its entry. A name has an entry for each release that extended it."""
    return [json.loads(line) for line in RECORD.read_text().splitlines()]


def test_every_released_name_remains():
    now = surface()
    found = [f"{name}: {each}" for name, old in released() for each in breaks(old, now.get(name))]
    assert not found, "\n".join(found)


def function(signature):
    return {"kind": "function", "parameters": parameters(signature)}


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (lambda a, b=1, *, c=2: 0, []),
        (lambda a=0, b=1, d=3, c=2, *, e=4, **rest: 0, []),
        (lambda a, b=1, *, d=2: 0, ["lost the parameter c"]),
        (lambda a, d=0, b=1, *, c=2: 0, ["b has moved"]),
        (lambda a, b=True, *, c=2: 0, ["b no longer defaults to 1"]),
        (lambda a, b=1, *, c: 0, ["c no longer defaults to 2"]),
        (lambda a, b=1, *, c=2, d: 0, ["needs the new parameter d"]),
        (lambda a, *, b=1, c=2: 0, ["b was positional_or_keyword and is keyword_only"]),
        (lambda a, /, b=1, *, c=2: 0, ["a was positional_or_keyword and is positional_only"]),
    ],
)
def test_a_signature_may_only_grow(new, expected):
    assert breaks(function(lambda a, b=1, *, c=2: 0), function(new)) == expected


def test_a_class_keeps_its_bases_and_a_tuple_its_fields():
    old = {"kind": "class", "bases": ["tuple"], "tuple": ["a", "b"]}
    assert not breaks(old, old | {"bases": ["New", "tuple"]})
    assert breaks(old, None) == ["is gone"]
    for change in ({"bases": []}, {"tuple": ["b", "a"]}, {"tuple": [*"abc"]}, {"kind": "function"}):
        assert len(breaks(old, old | change)) == 1


if __name__ == "__main__":
    recorded = released()
    for name, entry in surface().items():
        if [name, entry] not in recorded:
            print(json.dumps([name, entry]))
